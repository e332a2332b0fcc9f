// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/meshing.h"
#include "packing/packing.h"
#include "sources/source.h"

namespace peridem::mesh {

/// More nodes than this almost always come from a mistake in units.
constexpr std::int64_t MAX_NODES = 50'000'000;

/// More would take days to pack.
constexpr std::size_t MAX_RANDOM_GRAINS = 1'000'000;

enum class Command { HELP, GRAIN, PACK, COMBINE, VERSION };

/// What a sieve sheet's openings measure: the equal sphere, or the square that a grain passes.
enum class SieveSize { VOLUME, SIEVE };

/// A word that is no option, and for `combine` how that body is moved.
struct Input {
  std::string name;
  Rotation turn;
  Vec3 shift;
};

struct Options {
  Command command = Command::HELP;
  std::vector<Input> inputs;
  SourceSettings reading;
  std::vector<Material> materials;    ///< one for each input
  std::vector<double> shares;    ///< of the mass, for each input; empty if the sources take turns

  MeshSettings meshing;    ///< with zeros for what was not given
  std::int64_t nodes = 0;

  std::size_t count = 1;
  PackSettings packing;    ///< its seed serves the shapes too
  std::filesystem::path sieve;
  SieveSize sieve_size = SieveSize::SIEVE;

  std::filesystem::path output;
  std::filesystem::path summary;    ///< empty if none is wanted
  bool preview = false, molecules = false;
};

std::string usage();

/// Throws with a message that names the option at fault.
Options parse_options(const std::vector<std::string> &arguments);

}    // namespace peridem::mesh
