// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <cstdint>
#include <random>

namespace peridem::mesh {

/// Seeded variates. The standard fixes the engine's output but not that of its distributions.
class Random {
 public:
  /// Streams are independent, so that a grain's shape does not depend on how it is packed.
  enum Stream : std::uint32_t { SHAPE, PACKING, SIEVE };

  Random(std::uint32_t seed, Stream stream, std::uint32_t index = 0)
  {
    std::seed_seq sequence{seed, static_cast<std::uint32_t>(stream), index};
    engine.seed(sequence);
  }

  double uniform(double lo, double hi) { return lo + (hi - lo) * (engine() >> 11) * 0x1p-53; }
  int below(int limit) { return static_cast<int>(engine() % limit); }

  Vec3 direction()
  {
    const double z = uniform(-1, 1);
    const double azimuth = uniform(0, 2 * PI);
    const double r = std::sqrt(1 - z * z);
    return {r * std::cos(azimuth), r * std::sin(azimuth), z};
  }

  /// Uniform over all rotations: on the unit 3-sphere, w^2 + x^2 is uniform in [0, 1].
  Rotation rotation()
  {
    const double share = uniform(0, 1);
    const double alpha = uniform(0, 2 * PI);
    const double beta = uniform(0, 2 * PI);
    const double a = std::sqrt(share), b = std::sqrt(1 - share);
    return {a * std::cos(alpha), {a * std::sin(alpha), b * std::cos(beta), b * std::sin(beta)}};
  }

  /// In 2D, about z.
  Rotation rotation(int dimension)
  {
    return dimension == 2 ? Rotation::about({0, 0, uniform(0, 2 * PI)}) : rotation();
  }

  template <class T> void shuffle(std::vector<T> &items)
  {
    for (std::size_t n = items.size(); n > 1; --n) std::swap(items[n - 1], items[engine() % n]);
  }

 private:
  std::mt19937_64 engine;
};

}    // namespace peridem::mesh
