// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/body_pairs.h"

namespace peridem::mesh {

/// Nodes repel up to this much beyond a gap, so overlaps need only fall below it, not to zero.
constexpr double SLACK = 0.02;

enum class Detail {
  SMOOTH,    ///< probes against envelopes: quick, and bodies slide freely
  NODES      ///< node against node: exact, but rough
};

/// The sum of the contacts on one body.
struct Load {
  Vec3 force, torque;
  double stiffness = 0;
};

struct Loads {
  std::vector<Load> on_body;
  double virial = 0;              ///< the energy released by a unit of dilation
  double virial_stiffness = 0;    ///< the virial lost in it
  double deepest = 0;             ///< overlap
};

/// Frictionless repulsion between bodies, and from the walls. A contact whose points overlap by d
/// has the energy k sqrt(sum d^4) / 2, which depends mostly on the deepest and little on how many.
/// It hardens steeply where the overlap nears the inner radius of the thinner body.
class Contacts {
 public:
  /// Keeps references to both.
  Contacts(const std::vector<Body> &all_bodies, const Layout &their_layout, bool use_threads);

  /// For the layout as it now stands.
  const Loads &evaluate(Detail detail);

 private:
  struct Push;
  struct Frame {
    std::array<Vec3, 3> rows;
    Vec3 shift;

    explicit Frame(const Pose &pose);
    Vec3 turn(const Vec3 &p) const { return {dot(rows[0], p), dot(rows[1], p), dot(rows[2], p)}; }
    Vec3 turn_back(const Vec3 &p) const { return p[0] * rows[0] + p[1] * rows[1] + p[2] * rows[2]; }
    Vec3 operator()(const Vec3 &p) const { return turn(p) + shift; }
    Vec3 back(const Vec3 &p) const { return turn_back(p - shift); }
  };

  /// What a contact does to one body; the torque is about that body's centre.
  struct Contact {
    Load load;
    double deepest = 0;
  };

  /// The first body is the smaller.
  struct Pair {
    BodyPair bodies;
    Vec3 offset;        ///< from the second to the first
    Contact contact;    ///< on the first
    /// The first body in the second's frame, when the nodes near enough to meet were listed.
    std::optional<Pose> listed_at;
    std::vector<std::array<const Vec3 *, 2>> near_nodes;
    std::vector<const Vec3 *> near_envelope;    ///< of the first's nodes
  };

  void update_pairs();
  void touch(Pair &pair, Detail detail) const;
  void list_near_nodes(Pair &pair, const Pose &relative) const;
  void touch_nodes(Pair &pair, const Pose &relative, Push &push) const;
  void touch_walls(std::size_t n, Detail detail);
  void add(std::size_t n, const Contact &contact, const Vec3 &offset);

  const std::vector<Body> &bodies;
  const Layout &layout;
  bool threaded;
  std::vector<Pair> pairs;
  std::vector<Vec3> paired_centres;    ///< when the pairs were found
  double paired_width = 0;
  Loads loads;
};

}    // namespace peridem::mesh
