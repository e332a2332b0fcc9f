// SPDX-License-Identifier: GPL-2.0-only
#include "packing/contacts.h"

#include "parallel.h"

#include <utility>

namespace peridem::mesh {
namespace {

  constexpr double RANGE = 1 + SLACK;
  /// Between nodes, envelopes only keep bodies out of each other's voids and wide meshes.
  constexpr double GUARD = 0.5;
  /// Nodes nearer than this to an envelope could lock between its nodes, so only it repels them.
  constexpr double SUNK = 0.3;
  constexpr double BODY_SKIN = 0.2;    // of the outer radius
  constexpr double NODE_SKIN = 0.4;
  constexpr std::size_t PAIRS_A_TASK = 512;

  /// Calls visit(probe, distance) for the probes that place() puts within `range` of the envelope.
  template <class Place, class Visit>
  void probe(const Body &prober, const Body &probed, double range, Place place, Visit visit)
  {
    prober.probes.search(
        [&](const Vec3 &centre, double radius) {
          return probed.envelope.distance(place(centre)) < range + radius;
        },
        [&](const Vec3 &point) {
          const Vec3 placed = place(point);
          if (const double distance = probed.envelope.distance(placed); distance < range)
            visit(placed, distance);
        });
  }

}    // namespace

/// The sums over one contact's points.
struct Contacts::Push {
  Vec3 force, torque;
  double squares = 0, fourth_powers = 0, deepest = 0;

  void add(double overlap, const Vec3 &arm, const Vec3 &normal)
  {
    const double square = overlap * overlap;
    const Vec3 share = square * overlap * normal;
    force = force + share;
    torque = torque + cross(arm, share);
    squares += square;
    fourth_powers += square * square;
    deepest = std::max(deepest, overlap);
  }

  Contact contact(double stiffness, double inner_radius, const Rotation &to_container) const
  {
    if (fourth_powers == 0) return {};
    const double scale = stiffness / std::sqrt(fourth_powers);
    // A small body between large ones bears their load, and must not be pressed into another.
    const double hardening = fourth_powers / std::pow(0.4 * inner_radius, 4);
    return {{scale * (1 + hardening) * to_container(force),
             scale * (1 + hardening) * to_container(torque), scale * (1 + 5 * hardening) * squares},
            deepest};
  }
};

Contacts::Frame::Frame(const Pose &pose) : shift(pose.centre)
{
  const double w = pose.rotation.w, x = pose.rotation.v[0], y = pose.rotation.v[1],
               z = pose.rotation.v[2];
  rows = {Vec3(1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)),
          Vec3(2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)),
          Vec3(2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y))};
}

Contacts::Contacts(const std::vector<Body> &all_bodies, const Layout &their_layout,
                   bool use_threads) :
    bodies(all_bodies),
    layout(their_layout), threaded(use_threads)
{
}

void Contacts::update_pairs()
{
  // In the lengths of the time of pairing, each ball must still lie within the one that was paired.
  const double shrinkage = paired_width / layout.size[0];
  bool valid = !paired_centres.empty();
  for (std::size_t n = 0; valid && n < bodies.size(); ++n)
    valid = norm(shrinkage * layout.poses[n].centre - paired_centres[n]) +
            shrinkage * (bodies[n].outer_radius + SLACK) <
        (1 + BODY_SKIN) * bodies[n].outer_radius;
  if (valid) return;

  paired_width = layout.size[0];
  paired_centres.clear();
  std::vector<double> radii;
  for (std::size_t n = 0; n < bodies.size(); ++n) {
    paired_centres.push_back(layout.poses[n].centre);
    radii.push_back((1 + BODY_SKIN) * bodies[n].outer_radius);
  }
  pairs.clear();
  for (BodyPair near : meeting_bodies(layout, radii)) {
    if (radii[near.first] > radii[near.second]) {
      std::swap(near.first, near.second);
      for (int &image : near.image) image = -image;
    }
    pairs.emplace_back().bodies = near;
  }
}

void Contacts::list_near_nodes(Pair &pair, const Pose &relative) const
{
  const Body &first = bodies[pair.bodies.first], &second = bodies[pair.bodies.second];
  const Frame frame(relative);
  constexpr double REACH = RANGE + NODE_SKIN;
  const auto within = [](const Vec3 &offset, double distance) {
    return dot(offset, offset) < distance * distance;
  };
  // Interpolation overstates a distance by less than a cell.
  const auto may_reach = [&](const Vec3 &centre, double radius) {
    return second.envelope.distance(frame(centre)) < REACH + radius + second.envelope.resolution();
  };

  pair.listed_at = relative;
  pair.near_nodes.clear();
  pair.near_envelope.clear();
  first.nodes.search(may_reach, [&](const Vec3 &node) {
    if (!may_reach(node, 0)) return;
    const Vec3 placed = frame(node);
    if (second.envelope.distance(placed) < GUARD + NODE_SKIN) pair.near_envelope.push_back(&node);
    second.nodes.search(
        [&](const Vec3 &centre, double radius) {
          return within(placed - centre, REACH + radius);
        },
        [&](const Vec3 &other) {
          if (within(placed - other, REACH)) pair.near_nodes.push_back({&node, &other});
        });
  });
}

void Contacts::touch_nodes(Pair &pair, const Pose &relative, Push &push) const
{
  // A turn by an angle moves a point at most 2 sin(angle / 2) of its radius.
  const double radius = bodies[pair.bodies.first].outer_radius;
  if (!pair.listed_at ||
      norm(relative.centre - pair.listed_at->centre) +
              2 * radius * norm((relative.rotation * pair.listed_at->rotation.inverse()).v) >
          NODE_SKIN)
    list_near_nodes(pair, relative);

  const Frame frame(relative);
  const Envelope &envelope = bodies[pair.bodies.second].envelope;
  bool sunk = false;
  for (const Vec3 *node : pair.near_envelope) {
    const Vec3 point = frame(*node);
    const double distance = envelope.distance(point);
    if (distance < GUARD) push.add(GUARD - distance, point - frame.shift, envelope.gradient(point));
    sunk = sunk || distance < SUNK;
  }
  if (sunk) return;

  for (const auto &[node, other] : pair.near_nodes) {
    const Vec3 arm = frame.turn(*node), apart = arm + frame.shift - *other;
    if (dot(apart, apart) >= RANGE * RANGE) continue;
    const double distance = norm(apart);
    push.add(RANGE - distance, arm, distance > 0 ? 1 / distance * apart : Vec3());
  }
}

void Contacts::touch(Pair &pair, Detail detail) const
{
  const Body &first = bodies[pair.bodies.first], &second = bodies[pair.bodies.second];
  const Pose &first_pose = layout.poses[pair.bodies.first],
             &second_pose = layout.poses[pair.bodies.second];
  pair.contact = {};
  pair.offset = first_pose.centre - second_pose.centre;
  for (int d = 0; d < 3; ++d) pair.offset[d] -= pair.bodies.image[d] * layout.size[d];
  const double reach = first.outer_radius + second.outer_radius + SLACK;
  if (dot(pair.offset, pair.offset) > reach * reach) return;

  // All that follows is in the second body's frame.
  const Rotation to_second = second_pose.rotation.inverse();
  const Pose relative{to_second * first_pose.rotation, to_second(pair.offset)};
  const Frame frame(relative);
  Push push;

  if (detail == Detail::NODES)
    touch_nodes(pair, relative, push);
  else
    probe(first, second, 1, frame, [&](const Vec3 &point, double distance) {
      push.add(1 - distance, point - frame.shift, second.envelope.gradient(point));
    });

  // Probes alone would let like bodies rest one within the other.
  const Vec3 core_arm = frame.turn(first.core), cores_apart = core_arm + frame.shift - second.core;
  const double core_reach = first.inner_radius + second.inner_radius - 1;
  if (const double distance = norm(cores_apart); distance < core_reach && distance > 0)
    push.add(core_reach - distance, core_arm, 1 / distance * cores_apart);

  if (detail == Detail::SMOOTH || !pair.near_envelope.empty()) {
    const double range = detail == Detail::SMOOTH ? 1 : GUARD;
    probe(
        second, first, range,
        [&](const Vec3 &point) {
          return frame.back(point);
        },
        [&](const Vec3 &point, double distance) {
          push.add(range - distance, frame.turn(point),
                   -1 * frame.turn(first.envelope.gradient(point)));
        });
  }
  pair.contact =
      push.contact(2 / (1 / first.stiffness + 1 / second.stiffness),
                   std::min(first.inner_radius, second.inner_radius), second_pose.rotation);
}

void Contacts::add(std::size_t n, const Contact &contact, const Vec3 &offset)
{
  Load &load = loads.on_body[n];
  load.force = load.force + contact.load.force;
  load.torque = load.torque + contact.load.torque;
  load.stiffness += contact.load.stiffness;
  loads.virial += dot(contact.load.force, offset);
  loads.virial_stiffness += contact.load.stiffness * dot(offset, offset);
  loads.deepest = std::max(loads.deepest, contact.deepest);
}

void Contacts::touch_walls(std::size_t n, Detail detail)
{
  const Body &body = bodies[n];
  const Pose &pose = layout.poses[n];
  const double range = layout.wall_gap + SLACK;
  const auto touch_wall = [&](auto distance_to, auto normal_at) {
    if (distance_to(pose.centre) > body.outer_radius + range) return;
    const Frame frame(pose);
    Push push;
    (detail == Detail::NODES ? body.nodes : body.probes)
        .search(
            [&](const Vec3 &centre, double radius) {
              return distance_to(frame(centre)) < range + radius;
            },
            [&](const Vec3 &node) {
              const Vec3 point = frame(node);
              if (const double overlap = range - distance_to(point); overlap > 0)
                push.add(overlap, point - pose.centre, normal_at(point));
            });
    if (push.deepest > 0)
      add(n, push.contact(2 * body.stiffness, body.inner_radius, {}),
          distance_to(pose.centre) * normal_at(pose.centre));
  };

  const bool round = layout.shape == ContainerShape::CYLINDER;
  if (round)
    touch_wall(
        [&](const Vec3 &p) {
          return layout.size[0] / 2 - norm({p[0], p[1], 0});
        },
        [](const Vec3 &p) {
          const Vec3 radial(p[0], p[1], 0);
          return norm(radial) > 0 ? -1 / norm(radial) * radial : Vec3(1, 0, 0);
        });
  for (int d = round ? 2 : 0; d < layout.dimension; ++d) {
    if (layout.repeats(d)) continue;
    for (const int side : {-1, 1})
      touch_wall(
          [&](const Vec3 &p) {
            return layout.size[d] / 2 - side * p[d];
          },
          [&](const Vec3 &) {
            Vec3 normal;
            normal[d] = -side;
            return normal;
          });
  }
}

const Loads &Contacts::evaluate(Detail detail)
{
  update_pairs();
  const std::size_t tasks = threaded ? pairs.size() / PAIRS_A_TASK + 1 : 1;
  const auto touch_share = [&](std::size_t task) {
    for (std::size_t p = pairs.size() * task / tasks; p < pairs.size() * (task + 1) / tasks; ++p)
      touch(pairs[p], detail);
  };
  if (tasks > 1)
    parallel_for(tasks, touch_share);
  else
    touch_share(0);

  // One thread sums, in a fixed order.
  loads = {std::vector<Load>(bodies.size())};
  for (const Pair &pair : pairs) {
    if (pair.contact.deepest == 0) continue;
    const auto &[force, torque, stiffness] = pair.contact.load;
    add(pair.bodies.first, pair.contact, pair.offset);
    add(pair.bodies.second, {{-1 * force, cross(force, pair.offset) - torque, stiffness}}, {});
  }
  for (std::size_t n = 0; n < bodies.size(); ++n) touch_walls(n, detail);
  return loads;
}

}    // namespace peridem::mesh
