// SPDX-License-Identifier: GPL-2.0-only
#include "packing/annealing.h"

#include "packing/contacts.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr double FRICTION = 0.02;    // of the velocity, each step; much less lets the steps heat

  struct Conditions {
    double squeeze;      // the pressure, as the usual overlap over a body's inner radius
    double agitation;    // N k T / (P V); a liquid of hard grains freezes at about 0.03
  };

  struct Stage {
    Detail detail;
    double share;    // of the steps
    Conditions from, to;
  };

  /// Langevin dynamics with a unit time step, under a pressure.
  class Shaker {
   public:
    Shaker(const std::vector<Body> &all_bodies, Layout &their_layout, const Annealing &annealing,
           Random &noise) :
        bodies(all_bodies),
        layout(their_layout), settings(annealing), random(noise),
        contacts(bodies, layout, settings.use_threads), motions(bodies.size())
    {
      for (const Body &body : bodies) {
        // Three contacts a body, each with the force k * squeeze * r and two mean radii long.
        unit_virial += 2 * layout.dimension * body.stiffness * body.inner_radius * body.mean_radius;
        fastest_strain = std::min(fastest_strain, 0.02 * body.inner_radius / body.outer_radius);
      }
    }

    const Loads &feel(Detail detail) { return contacts.evaluate(detail); }
    bool closed() const { return layout.size[0] <= settings.least_width * (1 + 1e-12); }
    double squeeze(const Loads &loads) const { return loads.virial / unit_virial; }

    void move(const Loads &loads, Detail detail, const Conditions &conditions, double friction)
    {
      for (std::size_t n = 0; n < bodies.size(); ++n)
        move_body(n, loads.on_body[n], detail, conditions, friction);
    }

    /// Half a Newton step towards the pressure, as if the bodies only followed the container.
    void press(const Loads &loads, double target)
    {
      const double strain =
          0.5 * (loads.virial - target * unit_virial) / (loads.virial_stiffness + unit_virial);
      layout.dilate(std::max(1 + std::clamp(strain, -fastest_strain, fastest_strain),
                             settings.least_width / layout.size[0]));
    }

   private:
    struct Motion {
      Vec3 velocity, spin;
      double mass = 0;
    };

    void move_body(std::size_t n, const Load &load, Detail detail, const Conditions &conditions,
                   double friction)
    {
      const Body &body = bodies[n];
      Motion &motion = motions[n];
      // A mass that follows the stiffness keeps each body near its own stable step.
      motion.mass = std::max({0.7 * load.stiffness, 2 * body.stiffness, 0.99 * motion.mass});
      const double arm = 0.6 * body.mean_radius;    // of gyration

      // Uniform kicks in [-a, a] have the variance a^2 / 3, and friction removes 2 f kT / m.
      const double temperature = 2 * conditions.agitation * conditions.squeeze * body.stiffness *
          body.inner_radius * body.inner_radius;
      const double kick = std::sqrt(6 * friction * temperature / motion.mass);
      for (int d = 0; d < 3; ++d) {
        if (d < layout.dimension)
          motion.velocity[d] += load.force[d] / motion.mass - friction * motion.velocity[d] +
              random.uniform(-kick, kick);
        if (settings.rotate && (d == 2 || layout.dimension == 3))
          motion.spin[d] += load.torque[d] / (motion.mass * arm * arm) - friction * motion.spin[d] +
              random.uniform(-kick, kick) / arm;
      }

      // No point may jump through a body, or past a node.
      const double limit = detail == Detail::NODES ? 0.25 : 0.5 * body.inner_radius;
      const double speed = norm(motion.velocity) + norm(motion.spin) * body.outer_radius;
      if (speed > limit) {
        motion.velocity = limit / speed * motion.velocity;
        motion.spin = limit / speed * motion.spin;
      }
      Pose &pose = layout.poses[n];
      pose.centre = pose.centre + motion.velocity;
      if (settings.rotate)
        pose.rotation = (Rotation{1, 0.5 * motion.spin} * pose.rotation).normalised();
    }

    const std::vector<Body> &bodies;
    Layout &layout;
    const Annealing &settings;
    Random &random;
    Contacts contacts;
    std::vector<Motion> motions;
    double unit_virial = 0, fastest_strain = INF;
  };

  /// Weighted by area, as the larger bodies carry the load.
  double usual_inner_radius(const std::vector<Body> &bodies)
  {
    double sum = 0, weights = 0;
    for (const Body &body : bodies) {
      sum += std::pow(body.mean_radius, 2) * body.inner_radius;
      weights += std::pow(body.mean_radius, 2);
    }
    return sum / weights;
  }

  /// Lets the last overlaps relax, and opens the container ever faster while any remains.
  void release(Shaker &shaker, Layout &layout, double squeeze, double radius)
  {
    constexpr int PATIENCE = 200, GIVE_UP = 3000;
    for (int step = 0; step < GIVE_UP; ++step) {
      const Loads &loads = shaker.feel(Detail::NODES);
      if (loads.deepest < 0.99 * SLACK) return;
      shaker.move(loads, Detail::NODES, {0, 0}, 0.1);
      if (step < PATIENCE)
        shaker.press(loads, squeeze * (PATIENCE - step) / PATIENCE);
      else
        layout.dilate(1 + std::min(1e-5 * std::pow(1.01, step - PATIENCE), 0.1) / radius);
    }
    throw std::runtime_error("the grains are tangled and cannot be parted; try another --seed");
  }

}    // namespace

void anneal(const std::vector<Body> &bodies, Layout &layout, const Annealing &settings,
            Random &random)
{
  const double radius = usual_inner_radius(bodies);
  // Soft bodies flow past each other in few steps. Nodes must overlap by much less than a gap.
  const Conditions molten{0.08, 0.06}, frozen{0.05, 0.015};
  const Conditions firm{std::min(0.2 / radius, frozen.squeeze), 0.015};
  const Conditions still{0.005 / radius, 0.002};
  const std::array<Stage, 3> stages{{{Detail::SMOOTH, 0.65, molten, frozen},
                                     {Detail::SMOOTH, 0.1, frozen, firm},
                                     {Detail::NODES, 0.25, firm, still}}};

  Shaker shaker(bodies, layout, settings, random);
  constexpr int MOST_CLOSING_STEPS = 100000;
  for (int step = 0; step < MOST_CLOSING_STEPS && !shaker.closed(); ++step) {
    const Loads &loads = shaker.feel(Detail::SMOOTH);
    if (shaker.squeeze(loads) > molten.squeeze / 2) break;
    shaker.move(loads, Detail::SMOOTH, molten, FRICTION);
    shaker.press(loads, molten.squeeze);
  }

  double done = 0;
  for (const auto &[detail, share, from, to] : stages) {
    const int steps = static_cast<int>(share * settings.steps);
    for (int step = 0; step < steps; ++step) {
      const double time = (step + 1.0) / steps;
      const Conditions now{from.squeeze * std::pow(to.squeeze / from.squeeze, time),
                           from.agitation * std::pow(to.agitation / from.agitation, time)};
      const Loads &loads = shaker.feel(detail);
      shaker.move(loads, detail, now, FRICTION);
      shaker.press(loads, now.squeeze);
      if (step % 16 == 0) settings.progress(done + share * time);
    }
    done += share;
  }
  release(shaker, layout, still.squeeze, radius);
}

}    // namespace peridem::mesh
