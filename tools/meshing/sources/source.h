// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "random.h"
#include "solid/solid.h"

#include <functional>
#include <memory>
#include <ostream>
#include <string>
#include <vector>

namespace peridem::mesh {

/// A supply of grains, all of one volume.
struct Source {
  double volume;
  /// Gives the same object each time, unless the shape is drawn at random.
  std::function<std::shared_ptr<const Solid>(Random &)> draw;
};

/// The sources that a file, a folder or a built-in shape stands for, with lengths times `scale`.
/// Errors begin with the name at fault; files passed over in a folder are listed in `notes`.
std::vector<Source> open_sources(const std::string &name, double scale, std::ostream &notes);

}    // namespace peridem::mesh
