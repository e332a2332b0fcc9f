// SPDX-License-Identifier: GPL-2.0-only

// A rank with millions of bonds packs their lengths.

#include "crushes.h"

#include "fix.h"
#include "lammps.h"
#include "modify.h"

namespace {

double bytes_for_each_bond(Simulation &sim)
{
  LAMMPS_NS::Modify &modify = *sim.lmp->modify;
  return modify.fix[modify.find_fix("PERIDEM_STATE")]->memory_usage() / sim.bonds()[0];
}

}    // namespace

// The crush is the same beside many grains that it never meets. Each set of limits has its own kernel.
TEST(PackedBonds, TakeLessMemoryAndGiveTheSameBits)
{
  if (world_size() > 1) GTEST_SKIP() << "each rank would need the millions";
  const Sample few = crush_sample();
  Sample many = few;
  for (const TestNode &place : block(3, 3, 2))
    many = many + block(12, 12, 12, 14 * place.x + V3{0, 0, 30}, int(many.size()));

  for (const char *limits : {"", "flaws 7 0.5 1", "compression 0.02"}) {
    SCOPED_TRACE(limits);
    const auto crushed = [limits](const Sample &sample) {
      auto sim = std::make_unique<Simulation>(sample, Box{{-30, -30, -30}, {30, 30, 60}});
      sim->run(pair_script(words("horizon 4.015 youngs 1 stretch 0.002", limits), "friction 0.5") +
               R"(group few id 1:)" + std::to_string(crush_sample().size()) + R"(
        fix walls few wall/peridem zlo -7 zhi 7 velocity 0 0 -0.15
        fix move all nve
        timestep 0.3
        run 40)");
      return sim;
    };
    const auto alone = crushed(few), beside = crushed(many);
    ASSERT_GT(alone->bonds()[1], 100);
    EXPECT_EQ(beside->bonds()[1], alone->bonds()[1]);
    std::vector<V3> x = beside->positions();
    x.resize(few.size());
    EXPECT_TRUE(x == alone->positions());
    EXPECT_NEAR(beside->energies()[Simulation::BOND], alone->energies()[Simulation::BOND], 1e-12);
    EXPECT_LT(bytes_for_each_bond(*beside), 8);    // what the lengths alone would take
  }
}
