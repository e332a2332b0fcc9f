// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/surface.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <map>
#include <string>

namespace peridem::mesh {

/// A sample as read back from out.data and out.lmp.
struct Written {
  std::vector<std::vector<Vec3>> grains;
  std::vector<double> volumes;    ///< of each grain, summed over its nodes' spheres
  std::vector<double> densities;
  std::vector<int> types;
  std::vector<double> node_volumes;    ///< by atom ID
  double density = 0;                  ///< of the last grain
  double spacing = 0;
  Box box, container;

  Box node_bounds() const;
};

/// Runs the program in an empty working folder of its own.
class MeshTest : public ::testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  /// The arguments are split at spaces, except within double quotes.
  int run(const std::string &arguments);
  /// Adds "-o out.data", and throws if the run fails.
  Written mesh(const std::string &arguments);
  /// Expects failure with that exit status, one line that holds each of `words`, and no new file.
  void expect_refusal(const std::string &arguments, const std::vector<std::string> &words,
                      int status = 1);

  std::string output, errors;

 private:
  std::filesystem::path folder, previous_folder;
};

void save(const std::string &name, const std::string &bytes);
std::string contents(const std::string &name);

/// Six quadrilaterals that face outwards.
Surface cuboid(const Vec3 &lo, const Vec3 &hi);
/// Both surfaces in one.
Surface joined(Surface first, const Surface &second);

std::string as_obj(const Surface &surface);
std::string as_ascii_stl(const Surface &surface);
std::string as_binary_stl(const Surface &surface);
std::string as_ply(const Surface &surface, const std::string &format);

}    // namespace peridem::mesh
