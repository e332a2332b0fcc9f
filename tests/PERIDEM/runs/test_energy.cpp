// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"

namespace {

/// Two balls that meet with their relative velocity at an angle to the line of centres.
Sample collision(double degrees, double speed)
{
  const double angle = degrees * M_PI / 180;
  const V3 velocity = speed / 2 * V3{std::cos(angle), std::sin(angle), 0};
  return moving(ball(5, {-2.505, 0.1, 0}, 1), velocity) +
      moving(ball(5, {2.505, -0.1, 0.2}, 2), -1 * velocity);
}

double losses(Simulation &sim)
{
  const std::vector<double> e = sim.energies();
  return e[Simulation::FRACTURE] + e[Simulation::FRICTION] + e[Simulation::DAMPING];
}

/// Single nodes of mixed mass, squeezed face-centred cubic so that each has twelve contacts.
Sample dense_rubble()
{
  Random random(11);
  Sample sample;
  const double half = 0.98 / std::sqrt(2.0);
  for (const TestNode &site : block(10, 10, 10, {0.5, 0.5, 0.5}))
    if (std::lround(site.x[0] + site.x[1] + site.x[2]) % 2 == 0)
      sample.push_back({half * site.x + random.vector(0.002), int(sample.size()) + 1,
                        random.vector(0.01), 1, random.between(1, 1.5)});
  return sample;
}

Box rubble_box()
{
  const double side = 5 * 0.98 / std::sqrt(2.0);
  return {{-side, -side, -side}, {side, side, side}, "p p p"};
}

}    // namespace

// What is left is Verlet's truncation error, which falls with the square of the step.
TEST(Energy, AnElasticCollisionKeepsIt)
{
  for (double degrees : {0, 40}) {
    const auto largest_error = [degrees](double safety) {
      Simulation sim(collision(degrees, 0.02), {{-40, -40, -40}, {40, 40, 40}});
      sim.run(pair_script("horizon 3.015 youngs 1 unbreakable", "") +
              words("fix move all nve\nfix dt all peridem/timestep", safety, "\nrun 0"));
      const double initial = sim.mechanical_energy();
      const V3 velocity = sim.velocities()[0];
      double error = 0;
      while (sim.step() * sim.dt() < 200) {
        sim.run("run 5 pre no post no");
        error = std::max(error, std::fabs(sim.mechanical_energy() / initial - 1));
      }
      EXPECT_GT(norm(sim.velocities()[0] - velocity), 0.005);
      EXPECT_EQ(losses(sim), 0);
      return error;
    };
    EXPECT_LT(largest_error(0.2), 1e-3);
    EXPECT_LT(largest_error(0.05), largest_error(0.2) / 8);
  }
}

// Verlet's own energy may wobble by the 0.1 % of an elastic collision. Where nothing damps that, the
// step is the elastic collision's too.
TEST(Energy, NeverGrowsInACollision)
{
  for (const std::string stick : {"spring", "viscous"})
    for (double degrees : {0, 30, 60, 85})
      for (double mu : {0.0, 0.3, 1.0})
        for (double zeta : {0.0, 0.1, 1.0})
          for (bool brittle : {false, true}) {
            if (mu == 0 && stick == "viscous") continue;
            SCOPED_TRACE(
                words(stick, degrees, "degrees, mu", mu, "zeta", zeta, "brittle", brittle));
            Simulation sim(collision(degrees, 0.05));
            sim.run(pair_script(
                words("horizon 3.015 youngs 1", brittle ? "stretch 0.004" : "unbreakable"),
                words("friction", mu, "damping", zeta), "", stick));
            const bool elastic = (mu == 0 || stick == "spring") && zeta == 0;
            sim.run(words("fix move all nve\nfix dt all peridem/timestep", elastic ? 0.2 : 0.8,
                          "\nrun 0"));
            const double initial = sim.mechanical_energy();
            double touched = 0, highest = 0;
            while (sim.step() * sim.dt() < 80) {
              sim.run("run 3 pre no post no");
              touched = std::max(touched, sim.energies()[Simulation::CONTACT]);
              highest = std::max(highest, sim.mechanical_energy());
            }
            EXPECT_GT(touched, 0);
            EXPECT_LT(highest, initial * (1 + 1e-3));
            EXPECT_NEAR(sim.mechanical_energy() + losses(sim), initial, 0.02 * initial);
          }
}

TEST(Energy, NeverGrowsInDenseRubble)
{
  for (const std::string stick : {"spring", "viscous"})
    for (double mu : {0.0, 0.3, 1.0})
      for (double zeta : {0.0, 0.1, 1.0}) {
        if ((mu == 0 || stick == "spring") && zeta == 0) continue;
        SCOPED_TRACE(words(stick, "mu", mu, "zeta", zeta));
        Simulation sim(dense_rubble(), rubble_box());
        sim.run(words("pair_style peridem/contact stick", stick,
                      "\npair_coeff * * radius 1 stiffness 1 friction", mu, "damping", zeta));
        sim.run("fix move all nve\nfix dt all peridem/timestep 1\nrun 0");
        const double initial_motion = sim.kinetic_energy();
        double before = sim.mechanical_energy();
        for (int k = 0; k < 30; ++k) {
          sim.run("run 10 pre no post no");
          EXPECT_LE(sim.mechanical_energy(), before * (1 + 1e-13)) << "step " << sim.step();
          before = sim.mechanical_energy();
        }
        EXPECT_LT(sim.kinetic_energy(), 0.05 * initial_motion);
      }
}

// With nothing to damp them the springs ring, and Verlet keeps the energy less m (a dt)^2 / 8 of each node.
TEST(Energy, NeverGrowsInDenseRubbleThatOnlySlipDamps)
{
  const Sample sample = dense_rubble();
  for (double mu : {0.03, 0.3, 1.0})
    for (double safety : {1.0, 0.25}) {
      SCOPED_TRACE(words("mu", mu, "safety", safety));
      Simulation sim(sample, rubble_box());
      sim.run(words("pair_style peridem/contact\npair_coeff * * radius 1 stiffness 1 friction", mu,
                    "\nfix move all nve\nfix dt all peridem/timestep", safety, "\nrun 0"));
      const auto kept = [&] {
        double energy = sim.mechanical_energy();
        const std::vector<V3> f = sim.forces();
        for (std::size_t k = 0; k < f.size(); ++k)
          energy -= dot(f[k], f[k]) / sample[k].mass() * sim.dt() * sim.dt() / 8;
        return energy;
      };
      const double initial = kept(), motion = sim.kinetic_energy();
      for (int k = 0; k < 20; ++k) {
        sim.run("run 50 pre no post no");
        EXPECT_LT(kept(), initial + 1e-3 * motion) << "step " << sim.step();
        EXPECT_NEAR(kept() + losses(sim), initial, 0.005 * motion) << "step " << sim.step();
      }
    }
}

TEST(Energy, TheLedgerOfACrushMatchesTheWallsWork)
{
  Simulation sim(crush_sample());
  sim.run(crush_script() + "run 0");
  double work = 0, force = 0;
  for (int part = 0; part < 6; ++part) {
    for (int k = 0; k < 240; ++k) {
      sim.run("run 1 pre no post no");
      work += (force + sim.wall(6, 3)) / 2 * 0.01 * sim.dt();
      force = sim.wall(6, 3);
    }
    EXPECT_NEAR(sim.energies()[Simulation::WALL_WORK], work, 1e-9 * work);
    EXPECT_NEAR(sim.mechanical_energy() + losses(sim), work, 0.005 * work) << "step " << sim.step();
  }
  EXPECT_LT(sim.wall(6, 4), 0);    // half of the container
  std::vector<double> terms = sim.energies();
  EXPECT_EQ(terms.at(Simulation::BOX_WORK), 0);
  terms.pop_back();
  EXPECT_THAT(terms, testing::Each(testing::Gt(0)));
}

TEST(Energy, ANodeThrownIntoACornerKeepsItsLedger)
{
  Simulation sim({{{1.5, 1.6, 1.4}, 1, {-0.6, -0.7, -0.5}}});
  sim.run("fix walls all wall/peridem xlo 0 ylo 0 zlo 0 radius 1 stiffness 1 friction 0.2 damping "
          "0.1\nfix_modify walls energy yes");
  sim.run("fix move all nve\ntimestep 0.002\nrun 0");
  const double initial = sim.kinetic_energy();
  for (int k = 0; k < 10; ++k) {
    sim.run("run 300");
    EXPECT_NEAR(sim.mechanical_energy() + losses(sim), initial, 1e-5 * initial);
  }
  EXPECT_GT(losses(sim), 0.1 * initial);
}
