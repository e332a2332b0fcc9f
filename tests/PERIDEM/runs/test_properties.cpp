// SPDX-License-Identifier: GPL-2.0-only

// What holds for any sample, tried on seeded random ones.

#include "all_pairs.h"

namespace {

constexpr unsigned SEEDS = 12;

AllPairsModel model_for(unsigned seed)
{
  return {3, seed % 2 == 0, seed % 3 == 0 ? 0.05 : 0};
}

std::vector<V3> forces_on(unsigned seed, const Sample &sample, const std::vector<V3> &x)
{
  std::string script = model_for(seed).script();
  if (seed % 4 == 1) script.insert(script.find(" peridem/contact"), " correction surface");
  Simulation sim(sample);
  sim.run(script + "run 0");
  sim.set_positions(x);
  sim.run("run 0");
  return sim.forces();
}

}    // namespace

TEST(Properties, ForcesSumToZero)
{
  for (unsigned seed = 1; seed <= SEEDS; ++seed) {
    const Sample sample = irregular_sample(seed);
    const std::vector<V3> forces = forces_on(seed, sample, shaken(sample, seed + 100));
    double total = 0;
    for (const V3 &force : forces) total += norm(force);
    EXPECT_LT(norm(sum(forces)), 1e-14 * total) << "seed " << seed;
  }
}

TEST(Properties, RigidMotionTurnsTheForcesWithIt)
{
  for (unsigned seed = 1; seed <= SEEDS; ++seed) {
    Sample sample = irregular_sample(seed);
    std::vector<V3> x = shaken(sample, seed + 100), wanted = forces_on(seed, sample, x);

    // The reference and the deformed state each get a motion of their own, and a drift is added.
    Random random(seed);
    const V3 reference_axis = random.direction(), axis = random.direction();
    const V3 reference_shift = random.vector(8), shift = random.vector(8), drift = random.vector(1);
    const double angle = random.between(0, 2 * M_PI);
    for (std::size_t k = 0; k < sample.size(); ++k) {
      sample[k].x = rotate(sample[k].x, reference_axis, 1) + reference_shift;
      sample[k].v = rotate(sample[k].v, axis, angle) + drift;
      x[k] = rotate(x[k], axis, angle) + shift;
      wanted[k] = rotate(wanted[k], axis, angle);
    }
    EXPECT_LT(relative_error(forces_on(seed, sample, x), wanted), 1e-9) << "seed " << seed;
  }
}

TEST(Properties, RenumberingLeavesTheForces)
{
  for (unsigned seed = 1; seed <= SEEDS; ++seed) {
    Sample sample = irregular_sample(seed);
    std::vector<V3> x = shaken(sample, seed + 100), wanted = forces_on(seed, sample, x);
    Random random(seed);
    for (std::size_t k = sample.size() - 1; k > 0; --k) {
      const std::size_t other = random.between(0, k + 1);
      std::swap(sample[k], sample[other]);
      std::swap(x[k], x[other]);
      std::swap(wanted[k], wanted[other]);
    }
    for (TestNode &node : sample) node.grain = 1000 - node.grain;
    EXPECT_LT(relative_error(forces_on(seed, sample, x), wanted), 1e-9) << "seed " << seed;
  }
}
