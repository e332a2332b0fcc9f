// SPDX-License-Identifier: GPL-2.0-only
#include "packing/layout.h"

#include "search/neighbour_search.h"

namespace peridem::mesh {
namespace {

  constexpr double BALL_FRACTION = 0.2;    // random addition is quick well below its limit of 0.38
  constexpr int ATTEMPTS = 1000;

  /// Balls added from the largest down, in a class for each halving of the radius.
  class Balls {
   public:
    void add(const Vec3 &centre, double radius)
    {
      if (classes.empty() || radius < classes.back().radii[0] / 2) classes.emplace_back();
      classes.back().centres.add(centre);
      classes.back().radii.push_back(radius);
    }

    bool touch(const Vec3 &centre, double radius) const
    {
      bool touching = false;
      for (const SizeClass &like : classes)
        like.centres.for_each_within(centre, radius + like.radii[0],
                                     [&](std::uint32_t n, double squared) {
                                       touching |= std::sqrt(squared) < radius + like.radii[n];
                                     });
      return touching;
    }

   private:
    struct SizeClass {
      NeighbourSearch centres;
      std::vector<double> radii;
    };
    std::vector<SizeClass> classes;
  };

  /// The centre, and in a periodic cell those of its images within `reach` of the cell.
  std::vector<Vec3> with_images(const Vec3 &centre, double reach, const Layout &layout)
  {
    std::vector<Vec3> images{centre};
    for (int d = 0; layout.repeats(d); ++d)
      for (std::size_t n = images.size(); n-- > 0;)
        for (const int side : {-1, 1}) {
          Vec3 image = images[n];
          image[d] += side * layout.size[d];
          if (std::abs(image[d]) < layout.size[d] / 2 + reach) images.push_back(image);
        }
    return images;
  }

  bool add_in_turn(const std::vector<Body> &bodies, const std::vector<std::size_t> &order,
                   Layout &layout, Random &random)
  {
    Balls balls;
    for (const std::size_t n : order) {
      const double radius = bodies[n].outer_radius;
      Vec3 room = 0.5 * layout.size;
      for (int d = 0; d < 3; ++d) room[d] -= layout.repeats(d) ? 0 : radius + 0.5;
      Vec3 &centre = layout.poses[n].centre;
      for (int attempt = 0;; ++attempt) {
        if (attempt == ATTEMPTS) return false;
        for (int d = 0; d < layout.dimension; ++d) centre[d] = random.uniform(-room[d], room[d]);
        if (layout.shape == ContainerShape::CYLINDER && std::hypot(centre[0], centre[1]) > room[0])
          continue;
        if (!balls.touch(centre, radius)) break;
      }
      for (const Vec3 &image : with_images(centre, 2 * radius, layout)) balls.add(image, radius);
    }
    return true;
  }

}    // namespace

void scatter(const std::vector<Body> &bodies, Layout &layout, Random &random)
{
  std::vector<std::size_t> order(bodies.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return bodies[a].outer_radius > bodies[b].outer_radius;
  });

  const bool flat = layout.dimension == 2;
  double filled = 0;
  for (const Body &body : bodies)
    filled += flat ? PI * std::pow(body.outer_radius, 2) : sphere_volume(body.outer_radius);
  const double room = layout.size[0] * layout.size[1] * (flat ? 1 : layout.size[2]);
  double growth = std::max(1.0, std::pow(filled / BALL_FRACTION / room, 1.0 / layout.dimension));
  for (int d = 0; d < layout.dimension; ++d)
    growth = std::max(growth, (2 * bodies[order[0]].outer_radius + 1) / layout.size[d]);

  layout.dilate(growth);
  while (!add_in_turn(bodies, order, layout, random)) layout.dilate(1.1);
}

}    // namespace peridem::mesh
