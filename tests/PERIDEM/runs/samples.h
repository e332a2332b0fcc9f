// SPDX-License-Identifier: GPL-2.0-only

// Samples in units where the spacing, the density and Young's modulus are about 1.

#pragma once

#include "simulation.h"

#include <random>

/// The same numbers with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine(seed) {}
  double between(double lo, double hi) { return lo + (hi - lo) * (engine() + 0.5) / 4294967296.0; }
  V3 vector(double size)
  {
    return V3{between(-size, size), between(-size, size), between(-size, size)};
  }
  V3 direction()
  {
    const V3 v = vector(1);
    return (1 / norm(v)) * v;
  }

 private:
  std::mt19937 engine;
};

/// Unit cells, nx by ny by nz, around a centre.
Sample block(int nx, int ny, int nz, const V3 &centre = {}, int grain = 1);
Sample ball(int across, const V3 &centre = {}, int grain = 1);
Sample operator+(Sample a, const Sample &b);
Sample moving(Sample sample, const V3 &velocity);
V3 rotate(const V3 &x, const V3 &axis, double angle);
/// About its own centre.
Sample turned(Sample sample, const V3 &axis, double angle);
std::vector<V3> positions_of(const Sample &sample);

/// Three touching grains of two types, with scattered positions, volumes, densities and velocities.
Sample irregular_sample(unsigned seed, int dimension = 3);

/// Eight turned balls, 6 nodes across, that fill the container of crush_script().
Sample crush_sample();
/// Brittle bonds, friction, damping and six walls, the top one closing at 0.01.
std::string crush_script(const std::string &bond_options = "",
                         const std::string &contact = "friction 0.5 damping 0.1");

/// Both pair styles, with the given coefficients for all types.
std::string pair_script(const std::string &bonds, const std::string &contact,
                        const std::string &bond_options = "", const std::string &stick = "spring");

inline Box flat_box()
{
  Box box;
  box.dimension = 2;
  box.boundary = "f f p";
  box.lo[2] = -0.5;
  box.hi[2] = 0.5;
  return box;
}
