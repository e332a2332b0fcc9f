// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace peridem::mesh {

enum class NumberKind { SIGNED, UNSIGNED, REAL };

/// The number that one to eight bytes hold; a real one takes four or eight.
inline double binary_number(std::string_view bytes, NumberKind kind, bool big_endian)
{
  const std::size_t size = bytes.size();
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < size; ++i)
    bits = bits << 8 | static_cast<unsigned char>(bytes[big_endian ? i : size - 1 - i]);

  if (kind == NumberKind::REAL) {
    const auto low_bits = static_cast<std::uint32_t>(bits);
    float single = 0;
    double full = 0;
    std::memcpy(&single, &low_bits, sizeof single);
    std::memcpy(&full, &bits, sizeof full);
    return size == sizeof full ? full : single;
  }
  const double range = std::ldexp(1.0, 8 * size), value = bits;
  // Rounding must not turn a small negative number of eight bytes into zero.
  return kind == NumberKind::SIGNED && value >= range / 2 ? std::fmin(value - range, -1) : value;
}

}    // namespace peridem::mesh
