// SPDX-License-Identifier: GPL-2.0-only

// Friction against statics, at the loads and speeds of a laboratory. These samples are in SI, of the
// paper's material M2.

#include "samples.h"

namespace {

constexpr double H = 1.25e-4, DENSITY = 1200, MU = 0.5;

/// With the sample and the box scaled to the spacing H.
std::unique_ptr<Simulation> in_si(Sample sample, Box box)
{
  for (TestNode &node : sample) node = {H * node.x, node.grain, {}, H * H * H, DENSITY};
  box.lo = H * box.lo;
  box.hi = H * box.hi;
  auto sim = std::make_unique<Simulation>(sample, box);
  sim->run(words("neighbor", 0.4 * H, "bin"));
  return sim;
}

std::string material(double friction, double damping, double safety = 0.8)
{
  return pair_script(words("horizon", 3.015 * H, "bulk 2e9 unbreakable"),
                     words("friction", friction, "damping", damping)) +
      words("fix dt all peridem/timestep", safety, "\n");
}

void run_for(Simulation &sim, double time)
{
  sim.run("run 0");
  sim.run(words("run", std::lround(time / sim.dt())));
}

/// 27 turned balls of unequal sizes between six smooth servos.
class Triaxial {
 public:
  static constexpr double CONFINING = 2e6;

  /// Consolidates them without friction.
  explicit Triaxial(unsigned seed)
  {
    Random random(seed);
    Sample sample;
    int grain = 0;
    for (const TestNode &place : block(3, 3, 3)) {
      const V3 centre = 7 * place.x + random.vector(0.5), axis = random.direction();
      const Sample one = ball(random.between(0, 1) < 0.5 ? 4 : 5, centre, ++grain);
      sample = sample + turned(one, axis, random.between(0, 3));
    }
    sim = in_si(sample, {});
    sim->run(material(0, 0.5) + "fix move all nve");
    sim->run(words("fix walls all wall/peridem law mirror", servos(3, 10.5 * H)));
    run_for(*sim, 3e-4);
    sim->run("write_restart " + scratch_path("consolidated"));
    walls = servos(2) + words("zlo", sim->wall(5, 4), "zhi", sim->wall(6, 4));
    height = sim->wall(6, 4) - sim->wall(5, 4);
  }

  /// From the consolidated state: the mean ratio of the stresses, from 5 to 10 % of strain.
  double strength(double safety, double speed)
  {
    sim = std::make_unique<Simulation>();
    sim->restart(scratch_path("consolidated"));
    sim->run(words("neighbor", 0.4 * H, "bin\n") + material(MU, 0.1, safety) + "fix move all nve");
    sim->run(
        words("fix walls all wall/peridem law mirror friction 0", walls, "velocity 0 0", -speed));
    run_for(*sim, 0.05 * height / speed);
    return mean_ratio(0.05 * height / speed);
  }

  /// The ratio in the last moments of the shear, and long after the lid has stopped.
  std::array<double, 2> stop_the_lid()
  {
    const double before = mean_ratio(1e-5);
    sim->run(words("fix walls all wall/peridem law mirror friction 0", servos(2), "zlo",
                   sim->wall(5, 4), "zhi", sim->wall(6, 4)));
    run_for(*sim, 5e-4);
    return {before, mean_ratio(1e-5)};
  }

 private:
  std::unique_ptr<Simulation> sim;
  std::string walls;
  double height;

  /// Around the centre, or else where they stand.
  std::string servos(int axes, double half_side = 0) const
  {
    std::string text;
    for (int w = 0; w < 2 * axes; ++w)
      text += "xyz"[w / 2] +
          words(w % 2 ? "hi" : "lo",
                half_side > 0 ? (w % 2 ? half_side : -half_side) : sim->wall(w + 1, 4), "stress",
                CONFINING, 5);
    return text;
  }

  double mean_ratio(double time)
  {
    constexpr int SAMPLES = 50;
    double sum = 0;
    for (int k = 0; k < SAMPLES; ++k) {
      sim->run(words("run", std::lround(time / SAMPLES / sim->dt()), "pre no post no"));
      sum += (sim->wall(5, 5) + sim->wall(6, 5)) / 2 / CONFINING;
    }
    return sum / SAMPLES;
  }
};

}    // namespace

// The floor slows down in steps. From rest it would take most of a million steps to load the springs.
TEST(Friction, IsCoulombsAtAnySpeedAndLoad)
{
  for (const std::string law : {"cap", "mirror"})
    for (double stress : {1e5, 1e7}) {
      const auto sim = in_si(block(8, 8, 2), {{-4, -4, -4}, {4, 4, 4}, "p p f"});
      sim->run(material(MU, 0.5) + "fix move all nve");
      const double floor = law == "cap" ? -1.5 * H : -H;
      double lid = -floor;
      for (double speed : {10.0, 1.0, 0.1, 0.01, 0.001}) {
        sim->run(words("fix walls all wall/peridem law", law, "zlo", floor, "velocity", speed,
                       "0 0 zhi", lid, "stress", stress, 2));
        run_for(*sim, 1e-4);
        lid = sim->wall(2, 4);
        SCOPED_TRACE(words(law, stress, "Pa", speed, "m/s"));
        EXPECT_NEAR(sim->wall(2, 5), stress, 0.02 * stress);
        for (int w : {1, 2}) EXPECT_NEAR(sim->wall(w, 1) / sim->wall(w, 3), MU, 0.02 * MU);
      }
    }
}

// One node goes round another, at the overlap that carries that stress on its square.
TEST(Friction, IsCoulombsBetweenNodesAtAnySpeedAndLoad)
{
  const double stiffness = 15 * 18 * 2e9 / (M_PI * std::pow(3.015 * H, 5)) * std::pow(H, 6);
  for (double stress : {1e5, 1e7}) {
    const double load = stress * H * H, radius = H - load / stiffness;
    const auto sim = in_si({{{radius / H, 0, 0}, 1}, {{0, 0, 0}, 2}}, {});
    sim->run(material(MU, 0.5) + "group one id 1\nrun 0");
    for (double speed : {10.0, 1.0, 0.1, 0.01, 0.001}) {
      sim->run(words("fix turn one move rotate 0 0 0 0 0 1", 2 * M_PI * radius / speed,
                     "units box\nrun 1000"));
      const V3 normal = (1 / radius) * sim->positions()[0], along = cross({0, 0, 1}, normal);
      EXPECT_THAT(sim->forces()[0], IsNear(load * (normal - MU * along), 0.02 * MU * load))
          << stress << " Pa, " << speed << " m/s";
    }
  }
}

// The block's nodes stand on top of the other grain's, where only friction can hold them.
TEST(Friction, HoldsABlockOnAWallAndOnAGrain)
{
  constexpr double GRAVITY = 1e5;
  for (const std::string ground : {"cap", "mirror", "grain"})
    for (double slope : {0.9 * MU, 1.1 * MU}) {
      SCOPED_TRACE(words(ground, "slope", slope));
      const Sample top = block(4, 4, 1, {0, 0, ground == "cap" ? 1 : 0.5});
      const auto sim = in_si(ground == "grain" ? top + block(8, 6, 1, {0, 0, -0.5}, 2) : top, {});
      sim->run(material(MU, 0.5) + "group top molecule 1\nfix move top nve");
      if (ground != "grain") sim->run("fix walls all wall/peridem zlo 0 law " + ground);
      sim->run(words("fix weight top gravity", GRAVITY, "vector 0 0 -1"));
      run_for(*sim, 1e-4);

      // Tilted at once, the block would overshoot.
      const double push = slope * GRAVITY * DENSITY * H * H * H;
      sim->run(
          words("variable tilt equal 'ramp(0,1) *", push, "'\nfix push top addforce v_tilt 0 0"));
      run_for(*sim, 1e-4);
      sim->run(words("fix push top addforce", push, "0 0"));
      run_for(*sim, 1e-4);
      const double early = sim->positions()[0][0];
      if (slope > MU) {
        EXPECT_GT(early - H * top[0].x[0], 0.1 * H);
        continue;
      }
      run_for(*sim, 2e-4);
      EXPECT_NEAR(sim->positions()[0][0], early, 1e-8 * H);
    }
}

TEST(Friction, GivesAStrengthThatIsFreeOfTheStepAndTheSpeed)
{
  if (styles != Styles::PLAIN || world_size() > 1)
    GTEST_SKIP() << "it is long, and other tests find the same forces on ranks and threads";
  const std::array<double, 2> others{Triaxial(2).strength(0.8, 1), Triaxial(3).strength(0.8, 1)};
  Triaxial test(1);
  const double usual = test.strength(0.8, 1), mean = (usual + others[0] + others[1]) / 3;
  const double scatter = norm(V3{usual - mean, others[0] - mean, others[1] - mean}) / std::sqrt(2);
  const double fine = test.strength(0.2, 1), slow = test.strength(0.8, 0.25);
  EXPECT_NEAR(fine, usual, scatter);
  EXPECT_NEAR(slow, usual, scatter);

  // Rankine's ratio for the contacts' friction angle, which interlocking can only raise
  EXPECT_GT(usual, std::pow(std::tan(M_PI / 4 + std::atan(MU) / 2), 2));

  const auto [sheared, rested] = test.stop_the_lid();
  EXPECT_NEAR(rested, sheared, 0.02 * sheared);
}

// The next two are limits of a solid made of nodes. The manual gives their sizes.

// A node in a hollow between four presses on two of them, along (1/2, +-1/2, root of 1/2).
TEST(Friction, FlatLatticesLockWithoutIt)
{
  const double lock = std::sqrt(0.5), load = 1e4 * H * H;
  for (double slope : {0.95 * lock, 1.05 * lock}) {
    const Sample top = block(4, 4, 1, {0.5, 0.5, std::sqrt(0.5)});
    const auto sim = in_si(top + block(10, 8, 1, {}, 2), {});
    sim->run(material(0, 0.5) + "group top molecule 1\nfix move top nve");
    sim->run(words("variable tilt equal 'ramp(0,1) *", slope * load,
                   "'\nfix push top addforce v_tilt 0", -load));
    run_for(*sim, 2e-4);
    sim->run(words("fix push top addforce", slope * load, 0, -load));
    run_for(*sim, 4e-4);
    const double travel = sim->positions()[0][0] / H - top[0].x[0];
    EXPECT_EQ(travel > 0.5, slope > lock) << travel;
  }
}

// The impulses along the flat caps act a spacing apart, and nodes cannot take up their couple.
TEST(Friction, LosesTheCoupleAcrossAContact)
{
  for (int across : {6, 12}) {
    const Sample upper = ball(across, {0, 0, across / 2.0}, 1);
    const auto sim =
        in_si(upper + ball(across, {0, 0, -across / 2.0}, 2), {{-60, -60, -60}, {60, 60, 60}});
    sim->run(material(MU, 0.1) +
             "group upper molecule 1\nvelocity all set -5 0 5 units box\n"
             "velocity upper set 5 0 -5 units box\nfix move all nve");
    run_for(*sim, 8e-6 * across);

    // For nodes of unit mass
    const std::vector<V3> x = sim->positions(), v = sim->velocities();
    const double count = upper.size(), before = count * 5 * across * H;
    const double impulse = 5 * count - sum({v.begin(), v.begin() + upper.size()})[0];
    double after = 0;
    for (std::size_t k = 0; k < x.size(); ++k) after += cross(x[k], v[k])[1];
    EXPECT_GT(impulse, count);
    EXPECT_NEAR(before - after, impulse * H, 0.2 * impulse * H);
  }
}
