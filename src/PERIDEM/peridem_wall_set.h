// SPDX-License-Identifier: GPL-2.0-only

// Where the walls of one fix touch a node, and what each contact takes over from the step before.

#ifndef LMP_PERIDEM_WALL_SET_H
#define LMP_PERIDEM_WALL_SET_H

#include "peridem_wall_contact.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The walls of one fix, from `first` up to but without `last`.
  struct WallSet {
    const WallPose *poses;
    int first, last;
    double thickness;    ///< 0 in 3D

    /// The cap's unit of force, over the node's volume.
    PERIDEM_INLINE double force_scale(const ContactCoefficients &c) const
    {
      return c.stiffness * cube(c.radius) * (thickness > 0 ? thickness : c.radius);
    }

    /// The stiffness of one wall at its stiffest, over the volume, for nodes of at most this volume.
    double largest_stiffness(WallLaw law, const ContactCoefficients &c, double volume) const
    {
      if (c.radius <= 0) return 0;
      if (law == WallLaw::MIRROR)
        return volume > 0 ? mirror_spring(c, volume, 0).stiffness / volume : 0;
      const bool flat = thickness > 0;
      return force_scale(c) / c.radius * wall_spring(stiffest_wall_distance(flat), flat).stiffness;
    }

    /// Calls visit(tangent planes, their number, point) for wall w, or for each image of its mesh, if that is
    /// within range of x. The point is x as the mesh itself would see it. search(wall, pose, point in
    /// the mesh's frame, range, places) does what find_places() does.
    template <class Search, class Visit>
    PERIDEM_INLINE void for_each_part(int w, const Vec3 &x, double range, const Search &search,
                                      Visit visit) const
    {
      const WallPose &pose = poses[w];
      HalfSpace sides[MOST_PLACES];
      if (!pose.meshed()) {
        sides[0] = pose.seen_from(x);
        if (sides[0].distance < range) visit(sides, 1, x);
        return;
      }
      pose.for_each_image(x, range, [&](const Vec3 &point) {
        const int count = search(w, pose, pose.to_mesh(point), range, sides);
        for (int k = 0; k < count; ++k) {
          const Vec3 normal = pose.turn.forth(sides[k].normal);
          sides[k].normal = thickness > 0 ? Vec3{normal.x, normal.y, 0} : normal;
        }
        if (count > 0) visit(sides, count, point);
      });
    }

    /// Whether two walls push as one surface would. A mesh does so with its own images.
    PERIDEM_INLINE bool join(int a, int b) const
    {
      if (a == b) return poses[a].images.any();
      return (poses[a].meshed() || poses[b].meshed()) && poses[a].law == poses[b].law;
    }

    /// A bit for each of the places of one part of wall w that is part of a nearer place on a joining one. Of
    /// two that are as near, the first counts.
    template <class Search>
    PERIDEM_INLINE int covered_places(int w, int part, const HalfSpace *sides, int count,
                                      const Vec3 &x, double range, const Search &search) const
    {
      int covered = 0;
      for (int other = first; other < last; ++other) {
        if (!join(w, other)) continue;
        int other_part = -1;
        for_each_part(
            other, x, range, search, [&](const HalfSpace *rivals, int rival_count, const Vec3 &) {
              if (++other_part == part && other == w) return;
              const bool earlier = other < w || (other == w && other_part < part);
              for (int k = 0; k < count; ++k)
                for (const HalfSpace *rival = rivals; rival < rivals + rival_count; ++rival) {
                  const double distance = sides[k].distance;
                  const bool nearer = rival->distance < distance ||
                      (rival->distance == distance && earlier);
                  if (nearer && rival->distance > 0 &&
                      is_part_of(*rival, distance * sides[k].normal, MESH_SLACK * range))
                    covered |= 1 << k;
                }
            });
      }
      return covered;
    }

    /// Calls visit(wall, tangent plane, point) for each place that pushes a node, up to MOST_PLACES of each
    /// wall. The point is as in for_each_part().
    template <class Search, class Visit>
    PERIDEM_INLINE void for_each_place(const Vec3 &x, const ContactCoefficients &c,
                                       const Search &search, Visit visit) const
    {
      for (int w = first; w < last; ++w) {
        const double range = wall_range(poses[w].law, c);
        int part = 0, places = 0;
        for_each_part(
            w, x, range, search, [&](const HalfSpace *sides, int count, const Vec3 &point) {
              const int covered = covered_places(w, part++, sides, count, x, range, search);
              for (int k = 0; k < count; ++k)
                if (!(covered >> k & 1) && places++ < MOST_PLACES) visit(w, sides[k], point);
            });
      }
    }

    template <class Search>
    PERIDEM_INLINE int count_contacts(const Vec3 &x, const ContactCoefficients &c,
                                      const Search &search) const
    {
      int found = 0;
      for_each_place(x, c, search, [&found](int, const HalfSpace &, const Vec3 &) {
        ++found;
      });
      return found;
    }

    /// Gives the contacts of a node at x the memories of its earlier ones. Where there is a mesh, each in turn
    /// takes that of the place which faced most nearly its way, on its own wall or else on a joining one. So
    /// friction holds from one triangle to the next, over edges, and from one wall to the next.
    PERIDEM_INLINE void inherit(const Vec3 &x, WallContact *contacts, int count,
                                const WallContact *earlier, int known) const
    {
      constexpr double ALIKE = SAME_PLACE - 0.05;    // with room for the rounding of a Facing
      std::uint64_t taken = 0;
      for (int turn = 0; turn < 2 * count; ++turn) {
        const bool own_wall = turn < count;
        WallContact &contact = contacts[own_wall ? turn : turn - count];
        int best = -1;
        double likeness = ALIKE;
        for (int e = 0; e < known && contact.memory.blank(); ++e) {
          const WallContact &old = earlier[e];
          if ((old.wall == contact.wall) != own_wall ||
              (!own_wall && !join(old.wall, contact.wall)))
            continue;
          if (own_wall && contact.facing == 0) {
            best = e;
            break;
          }
          if (old.memory.blank() || (taken >> e % 64 & 1)) continue;
          const double cosine = dot(contact.side.normal,
                                    old.facing != 0 ? Facing::normal(old.facing)
                                                    : poses[old.wall].seen_from(x).normal);
          if (cosine > likeness ||
              (cosine == likeness && best >= 0 && old.precedes(earlier[best]))) {
            best = e;
            likeness = cosine;
          }
        }
        if (best < 0) continue;
        contact.memory = earlier[best].memory;
        taken |= std::uint64_t(1) << best % 64;
      }
    }

    /// Writes a node's contacts, with their elastic forces, and returns their number. The three arrays
    /// have room for that many; the last two are scratch.
    template <class Search>
    PERIDEM_INLINE int touch(int node, const Vec3 &x, double volume, const ContactCoefficients &c,
                             const Search &search, WallContact *contacts, HalfSpace *caps,
                             double *corrections) const
    {
      const double scale = force_scale(c) * volume;
      int found = 0, capped = 0;
      for_each_place(x, c, search, [&](int w, const HalfSpace &side, const Vec3 &point) {
        WallContact &contact = contacts[found++] = WallContact();
        contact.node = node;
        contact.wall = w;
        contact.facing = poses[w].meshed() ? Facing::of(side.normal) : 0;
        contact.side = side;
        contact.arm = point - poses[w].pivot;
        if (poses[w].law == WallLaw::MIRROR) {
          contact.spring = mirror_spring(c, volume, side.distance);
        } else {
          caps[capped] = {side.normal, side.distance / c.radius};
          const Spring unit = wall_spring(caps[capped++].distance, thickness > 0);
          contact.spring = {scale * unit.force, scale / c.radius * unit.stiffness,
                            scale * c.radius * unit.energy};
        }
      });
      if (capped < 2) return found;
      corner_corrections(caps, capped, thickness > 0, corrections);
      for (int k = 0; k < found; ++k)
        if (poses[contacts[k].wall].law == WallLaw::CAP)
          contacts[k].corner = scale * *corrections++;
      return found;
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
