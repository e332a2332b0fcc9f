// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"

Sample block(int nx, int ny, int nz, const V3 &centre, int grain)
{
  Sample sample;
  for (int i = 0; i < nx; ++i)
    for (int j = 0; j < ny; ++j)
      for (int k = 0; k < nz; ++k)
        sample.push_back(
            {centre + V3{i - (nx - 1) / 2.0, j - (ny - 1) / 2.0, k - (nz - 1) / 2.0}, grain});
  return sample;
}

Sample ball(int across, const V3 &centre, int grain)
{
  Sample sample;
  for (const TestNode &node : block(across, across, across, centre, grain))
    if (norm(node.x - centre) <= across / 2.0) sample.push_back(node);
  return sample;
}

Sample operator+(Sample a, const Sample &b)
{
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Sample moving(Sample sample, const V3 &velocity)
{
  for (TestNode &node : sample) node.v = velocity;
  return sample;
}

V3 rotate(const V3 &x, const V3 &axis, double angle)
{
  return std::cos(angle) * x + std::sin(angle) * cross(axis, x) +
      (1 - std::cos(angle)) * dot(axis, x) * axis;
}

std::vector<V3> positions_of(const Sample &sample)
{
  std::vector<V3> x;
  for (const TestNode &node : sample) x.push_back(node.x);
  return x;
}

Sample turned(Sample sample, const V3 &axis, double angle)
{
  const V3 centre = (1.0 / sample.size()) * sum(positions_of(sample));
  for (TestNode &node : sample) node.x = centre + rotate(node.x - centre, axis, angle);
  return sample;
}

Sample irregular_sample(unsigned seed, int dimension)
{
  Random random(seed);
  const int nz = dimension == 3 ? 4 : 1;
  Sample sample = block(6, 5, nz, {-3, -2.5, 0}, 7) + block(6, 5, nz, {3, -2.5, 0}, 2) +
      block(12, 5, nz, {0, 2.5, 0}, 40);
  for (TestNode &node : sample) {
    node.x = node.x + random.vector(0.3);
    node.v = random.vector(0.05);
    if (dimension == 2) node.x[2] = node.v[2] = 0;
    node.volume = random.between(0.5, 1.5);
    node.density = random.between(0.7, 2);
    node.type = node.grain == 7 || (node.grain == 40 && node.x[0] > 1) ? 1 : 2;
  }
  return sample;
}

Sample crush_sample()
{
  Random random(5);
  Sample sample;
  int grain = 0;
  for (const TestNode &place : block(2, 2, 2)) {
    const V3 axis = random.direction();
    sample = sample + turned(ball(6, 7 * place.x, ++grain), axis, random.between(0, 3));
  }
  return sample;
}

std::string pair_script(const std::string &bonds, const std::string &contact,
                        const std::string &bond_options, const std::string &stick)
{
  return words("pair_style hybrid/overlay peridem/pmb", bond_options, "peridem/contact",
               stick == "spring" ? "" : "stick " + stick, "\npair_coeff * * peridem/pmb", bonds,
               "\npair_coeff * * peridem/contact", contact, "\n");
}

std::string crush_script(const std::string &bond_options, const std::string &contact)
{
  return pair_script("horizon 3.015 youngs 1 stretch 0.01", contact, bond_options) + R"(
    fix walls all wall/peridem xlo -7.5 xhi 7.5 ylo -7.5 yhi 7.5 zlo -7.5 zhi 7.5 velocity 0 0 -0.01
    fix move all nve
    fix dt all peridem/timestep 0.8
  )";
}
