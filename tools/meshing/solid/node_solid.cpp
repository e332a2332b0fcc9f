// SPDX-License-Identifier: GPL-2.0-only
#include "solid/node_solid.h"

#include "solid/cloud_statistics.h"

namespace peridem::mesh {
namespace {

  // In cells of a cubic lattice: past a cell's corner (0.87), short of a missing layer's middle (1).
  constexpr double LATTICE_RADIUS = 0.93;
  // Scattered nodes leave wider gaps by chance. This many standard deviations cover them.
  constexpr double SCATTER_MARGIN = 2;
  constexpr std::size_t FACE_NEIGHBOURS = 6;

  /// The volumes give the relative sizes, and the distances between nodes give the scale.
  std::vector<double> ball_radii(const Grain &grain)
  {
    if (grain.nodes.size() == 1) return {LATTICE_RADIUS * std::cbrt(grain.volumes[0])};
    const NeighbourSearch neighbours(grain.nodes);
    std::vector<double> cells, reaches;
    double sum = 0, squares = 0;
    for (std::size_t n = 0; n < grain.nodes.size(); ++n) {
      const auto found = neighbours.nearest(grain.nodes[n], FACE_NEIGHBOURS + 1);
      // A node on a mesh's boundary has only part of a cell.
      double mean = 0;
      for (const auto &one : found) mean += grain.volumes[one.number] / found.size();
      cells.push_back(std::cbrt(std::max(grain.volumes[n], mean)));
      reaches.push_back(found.back().distance / cells[n]);
      const double nearest = found[1].distance / cells[n];
      sum += nearest;
      squares += nearest * nearest;
    }
    const double scatter = std::sqrt(std::max(0.0, squares * cells.size() / (sum * sum) - 1));
    // Most nodes of a thin body lack a neighbour, so the scale comes from the best surrounded.
    const double scale = (LATTICE_RADIUS + SCATTER_MARGIN * scatter) * quantile(reaches, 0.25);
    for (double &cell : cells) cell *= scale;
    return cells;
  }

  std::vector<Box> ball_boxes(const std::vector<Vec3> &centres, const std::vector<double> &radii)
  {
    std::vector<Box> boxes;
    boxes.reserve(centres.size());
    for (std::size_t n = 0; n < centres.size(); ++n)
      boxes.push_back(Box{centres[n], centres[n]}.grown(radii[n]));
    return boxes;
  }

  /// Whether part of a ball's surface lies in no other ball, as far as 48 directions show.
  bool is_exposed(std::size_t ball, const std::vector<Vec3> &centres,
                  const std::vector<double> &radii, const BoxTree &tree)
  {
    constexpr int DIRECTIONS = 48;
    static const std::vector<Vec3> spiral = [] {
      std::vector<Vec3> directions;
      for (int i = 0; i < DIRECTIONS; ++i) {
        const double z = 1 - (2 * i + 1.0) / DIRECTIONS, phi = PI * (3 - std::sqrt(5.0)) * i;
        directions.emplace_back(std::sqrt(1 - z * z) * std::cos(phi),
                                std::sqrt(1 - z * z) * std::sin(phi), z);
      }
      return directions;
    }();

    std::vector<std::uint32_t> near;
    tree.around(centres[ball], radii[ball] * radii[ball], [&](std::uint32_t n) {
      if (n != ball && norm(centres[n] - centres[ball]) < radii[n] + radii[ball]) near.push_back(n);
    });
    return std::any_of(spiral.begin(), spiral.end(), [&](const Vec3 &direction) {
      const Vec3 point = centres[ball] + radii[ball] * direction;
      return std::none_of(near.begin(), near.end(), [&](std::uint32_t n) {
        return dot(point - centres[n], point - centres[n]) < radii[n] * radii[n];
      });
    });
  }

  class NodeSolid : public Solid {
   public:
    explicit NodeSolid(const Grain &grain) :
        centres(grain.nodes), radii(ball_radii(grain)), tree(ball_boxes(centres, radii)),
        total(grain.volume())
    {
      const std::vector<Box> balls = ball_boxes(centres, radii);
      for (std::size_t n = 0; n < balls.size(); ++n) {
        enlarge(box, balls[n]);
        if (is_exposed(n, centres, radii, tree)) skin.push_back(n);
      }
      std::vector<Box> skin_balls;
      skin_balls.reserve(skin.size());
      for (const std::uint32_t n : skin) skin_balls.push_back(balls[n]);
      skin_tree = BoxTree(skin_balls);
    }

    double volume() const override { return total; }
    Box bounds() const override { return box; }
    bool contains(const Vec3 &point) const override { return depth_in_a_ball(point) > 0; }

    double clearance(const Vec3 &point, double enough) const override
    {
      double to_skin = enough, reach = enough * enough;
      skin_tree.around(point, reach, [&](std::uint32_t s) {
        to_skin = std::clamp(norm(point - centres[skin[s]]) - radii[skin[s]], 0.0, to_skin);
        reach = to_skin * to_skin;
      });
      return std::min(std::max(to_skin, depth_in_a_ball(point)), enough);
    }

    bool holds_segment(const Vec3 &from, const Vec3 &to) const override
    {
      const double length = norm(to - from);
      const Vec3 direction = 1 / length * (to - from);
      // From ball to ball, each time to the farthest exit.
      for (double reached = 0; reached < length;) {
        const double start = reached;
        tree.around(from + start * direction, 0, [&](std::uint32_t n) {
          const Vec3 offset = centres[n] - from;
          const double along = dot(offset, direction);
          const double squared = radii[n] * radii[n] - dot(offset, offset) + along * along;
          if (squared >= (along - start) * (along - start))
            reached = std::max(reached, along + std::sqrt(squared));
        });
        if (reached == start) return false;
      }
      return true;
    }

   private:
    std::vector<Vec3> centres;
    std::vector<double> radii;
    BoxTree tree;
    double total;
    Box box;
    std::vector<std::uint32_t> skin;    // the balls that the surface consists of
    BoxTree skin_tree{std::vector<Box>()};

    double depth_in_a_ball(const Vec3 &point) const
    {
      double deepest = 0;
      tree.around(point, 0, [&](std::uint32_t n) {
        deepest = std::max(deepest, radii[n] - norm(point - centres[n]));
      });
      return deepest;
    }
  };

}    // namespace

std::shared_ptr<const Solid> solid_around(const Grain &grain)
{
  return std::make_shared<NodeSolid>(grain);
}

}    // namespace peridem::mesh
