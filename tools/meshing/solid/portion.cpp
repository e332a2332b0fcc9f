// SPDX-License-Identifier: GPL-2.0-only
#include "solid/portion.h"

#include "parallel.h"
#include "search/box_tree.h"
#include "solid/repair.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr double MOST_GIVEN_WAY = 0.25;

  /// What lies in the whole and in the region, if there is one, but in none of the others.
  class Portion : public Solid {
   public:
    Portion(std::shared_ptr<const Solid> solid, std::shared_ptr<const Solid> within, Solids without,
            const Box &extent, double measure) :
        whole(std::move(solid)),
        region(std::move(within)), others(std::move(without)), box(extent), size(measure)
    {
    }

    double volume() const override { return size; }
    Box bounds() const override { return box; }

    bool contains(const Vec3 &point) const override
    {
      return (!region || region->contains(point)) && whole->contains(point) &&
          std::none_of(others.begin(), others.end(), [&point](const auto &other) {
               return other->contains(point);
             });
    }

    // A bond may pass through the dent that another body leaves.
    bool holds_segment(const Vec3 &from, const Vec3 &to) const override
    {
      return (!region || region->holds_segment(from, to)) && whole->holds_segment(from, to);
    }

    double clearance(const Vec3 &point, double enough) const override
    {
      return std::min(whole->clearance(point, enough),
                      region ? region->clearance(point, enough) : enough);
    }

   private:
    std::shared_ptr<const Solid> whole, region;
    Solids others;
    Box box;
    double size;
  };

  Box common(const Box &a, const Box &b)
  {
    Box box;
    for (int d = 0; d < 3; ++d) {
      box.lo[d] = std::max(a.lo[d], b.lo[d]);
      box.hi[d] = std::max(box.lo[d], std::min(a.hi[d], b.hi[d]));
    }
    return box;
  }

  /// The volume in the box where the test holds, from points that fill it evenly: steps of 1/p,
  /// 1/p^2 and 1/p^3, where p^4 = p + 1.
  template <class Test> double volume_where(const Box &box, int points, Test test)
  {
    const Vec3 stride(0.8191725133961645, 0.6710436067037893, 0.5497004779019703);
    if (!(box.volume() > 0)) return 0;
    int found = 0;
    // From 1, as the centre of the box often lies on a face that two solids share.
    for (int n = 1; n <= points; ++n) {
      Vec3 point = box.lo;
      for (int d = 0; d < 3; ++d) point[d] += box.size()[d] * std::fmod(0.5 + n * stride[d], 1.0);
      found += test(point);
    }
    return box.volume() * found / points;
  }

  /// For each solid, the others whose boxes meet its own, in order.
  std::vector<std::vector<std::size_t>> neighbours_of(const Solids &solids)
  {
    std::vector<Box> boxes;
    for (const auto &solid : solids) boxes.push_back(solid->bounds());
    std::vector<std::vector<std::size_t>> neighbours(solids.size());
    for (const auto &[a, b] : close_pairs(boxes, 0)) {
      neighbours[a].push_back(b);
      neighbours[b].push_back(a);
    }
    return neighbours;
  }

  bool lies_within(const Solid &inner, const Solid &outer)
  {
    constexpr int POINTS = 500;
    const Box box = inner.bounds();
    if (!(inner.volume() < outer.volume()) ||
        common(box, outer.bounds()).volume() < 0.99 * box.volume())
      return false;
    return volume_where(box, POINTS, [&](const Vec3 &point) {
             return inner.contains(point) && !outer.contains(point);
           }) < 0.01 * inner.volume();
  }

}    // namespace

Solids portions_within(const std::shared_ptr<const Solid> &solid, const Solids &regions)
{
  constexpr int POINTS = 50000;
  std::vector<Box> boxes(regions.size());
  std::vector<double> volumes(regions.size());
  parallel_for(regions.size(), [&](std::size_t n) {
    boxes[n] = common(regions[n]->bounds(), solid->bounds());
    volumes[n] = volume_where(boxes[n], POINTS, [&](const Vec3 &point) {
      return regions[n]->contains(point) && solid->contains(point);
    });
  });
  double total = 0;
  for (const double volume : volumes) total += volume;
  Solids portions;
  for (std::size_t n = 0; n < regions.size(); ++n)
    portions.push_back(std::make_shared<Portion>(solid, regions[n], Solids(), boxes[n],
                                                 volumes[n] / total * solid->volume()));
  return portions;
}

std::vector<std::vector<std::size_t>> with_their_voids(const Solids &shells)
{
  const auto neighbours = neighbours_of(shells);
  std::vector<std::vector<std::size_t>> groups(shells.size());
  for (std::size_t n = 0; n < shells.size(); ++n) {
    std::size_t depth = 0, smallest = n;
    for (const std::size_t other : neighbours[n])
      if (lies_within(*shells[n], *shells[other]) &&
          (depth++ == 0 || shells[other]->volume() < shells[smallest]->volume()))
        smallest = other;
    auto &group = groups[depth % 2 ? smallest : n];
    group.insert(depth % 2 ? group.end() : group.begin(), n);
  }
  groups.erase(std::remove(groups.begin(), groups.end(), std::vector<std::size_t>()), groups.end());
  return groups;
}

Solids made_disjoint(const Solids &bodies)
{
  constexpr int POINTS = 2000;
  const auto neighbours = neighbours_of(bodies);
  Solids disjoint = bodies;
  parallel_for(bodies.size(), [&](std::size_t n) {
    const Solid &body = *bodies[n];
    Solids earlier;
    double lost = 0;
    for (const std::size_t other : neighbours[n]) {
      if (other > n) break;
      const double shared =
          volume_where(common(body.bounds(), bodies[other]->bounds()), POINTS, [&](const Vec3 &p) {
            return body.contains(p) && bodies[other]->contains(p);
          });
      lost += shared;
      const double share = std::max(lost / body.volume(), shared / bodies[other]->volume());
      if (share > MOST_GIVEN_WAY)
        throw std::runtime_error("bodies " + std::to_string(other + 1) + " and " +
                                 std::to_string(n + 1) + " overlap by " + as_percentage(share) +
                                 ", which is too much for two grains; unite them first");
      earlier.push_back(bodies[other]);
    }
    if (!earlier.empty())
      disjoint[n] = std::make_shared<Portion>(bodies[n], nullptr, earlier, body.bounds(),
                                              body.volume() - lost);
  });
  return disjoint;
}

}    // namespace peridem::mesh
