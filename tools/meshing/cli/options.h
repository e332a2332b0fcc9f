// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace peridem::mesh {

/// More nodes than this almost always come from a mistake in units.
constexpr std::int64_t MAX_NODES = 50'000'000;

enum class Command { HELP, GRAIN, PACK };
enum class Packing { RANDOM, GRID };

struct Options {
  Command command = Command::HELP;
  std::vector<std::string> sources;
  std::size_t count = 1;
  double spacing = 0;    ///< zero when `nodes` is given
  std::int64_t nodes = 0;
  double scale = 1;
  double density = 2650;
  std::uint32_t seed = 1;
  Packing packing = Packing::RANDOM;
  bool rotate = true;
  std::filesystem::path output;
};

extern const char *const USAGE;

/// Throws with a message that names the option at fault.
Options parse_options(const std::vector<std::string> &arguments);

}    // namespace peridem::mesh
