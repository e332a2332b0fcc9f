// SPDX-License-Identifier: GPL-2.0-only

// The model's forces by brute force over all pairs. It shares no code with the package.

#pragma once

#include "samples.h"

/// Two materials and an interface, and the commands that give them to LAMMPS.
struct AllPairsModel {
  int dimension = 3;
  bool conic = false;
  double compression = 0;    ///< 0 for none
  bool viscous = false;
  static constexpr double THICKNESS = 0.8, DT = 0.3;

  // For the pairs of types 1 1, 1 2 and 2 2
  static constexpr double HORIZON[3] = {2.6, 2.2, 3.1}, YOUNGS[3] = {1, 0.6, 2.5},
                          STRETCH[3] = {0.09, 0.04, 0.12};
  static constexpr double RADIUS[3] = {1.1, 1.25, 1.0}, KN[3] = {0.9, 0.5, 1.7};
  static constexpr double MU[3] = {0.5, 0.9, 0.2}, ZETA[3] = {0.1, 1.0, 0.4},
                          TANGENTIAL[3] = {0.5, 1.4, 0.3};

  std::string script() const;
};

struct AllPairsResult {
  std::vector<V3> force;
  std::vector<double> energy, damage;
  std::vector<std::array<double, 6>> virial;
  double intact = 0, broken = 0;
  int contacts = 0, self_contacts = 0, stuck = 0;
};

/// One evaluation at positions x, of a sample that was bonded where it stands. The nodes have
/// had their velocities, at those positions, for that many steps.
AllPairsResult all_pairs(const AllPairsModel &model, const Sample &sample, const std::vector<V3> &x,
                         const Box &box, int steps);

/// The sample's positions, each moved a little at random.
std::vector<V3> shaken(const Sample &sample, unsigned seed, int dimension = 3);
