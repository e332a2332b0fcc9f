// SPDX-License-Identifier: GPL-2.0-only
#include "packing/body.h"

#include "search/neighbour_search.h"

#include <vtkMath.h>

#include <utility>

namespace peridem::mesh {
namespace {

  Rotation principal_axes(const std::vector<Vec3> &nodes, double gap, int dimension)
  {
    double moments[3][3] = {};
    for (const Vec3 &node : nodes)
      for (int i = 0; i < 3; ++i)
        for (int j = 0; j < 3; ++j) moments[i][j] += node[i] / gap * node[j] / gap;
    if (dimension == 2)
      return Rotation::about(
          {0, 0, std::atan2(2 * moments[0][1], moments[0][0] - moments[1][1]) / 2});

    double values[3], vectors[3][3], q[4];
    vtkMath::Diagonalize3x3(moments, values, vectors);
    vtkMath::Matrix3x3ToQuaternion(vectors, q);
    return {q[0], {q[1], q[2], q[3]}};
  }

  /// Outer nodes at least `pitch` apart. The mean distance around a node says how far it juts out.
  std::vector<Vec3> choose_probes(const std::vector<Vec3> &nodes, const Envelope &envelope,
                                  double pitch, int dimension)
  {
    const double step = 1.5 * envelope.resolution();
    std::vector<std::pair<double, Vec3>> outer;
    double outermost = -INF;
    for (const Vec3 &node : nodes) outermost = std::max(outermost, envelope.distance(node));
    for (const Vec3 &node : nodes) {
      if (envelope.distance(node) < std::min(outermost, 0.0) - 0.5 * envelope.resolution())
        continue;
      double exposure = 0;
      for (int d = 0; d < dimension; ++d) {
        Vec3 offset;
        offset[d] = step;
        exposure += envelope.distance(node + offset) + envelope.distance(node - offset);
      }
      outer.emplace_back(-exposure, node);
    }
    std::sort(outer.begin(), outer.end());

    NeighbourSearch probes;
    for (const auto &[rank, node] : outer)
      if (!probes.any_within(node, pitch)) probes.add(node);
    return probes.points();
  }

}    // namespace

Body::Body(const Grain &grain, double gap, int dimension) :
    axes(principal_axes(grain.nodes, gap, dimension))
{
  std::vector<Vec3> points;
  points.reserve(grain.nodes.size());
  double gyration_squared = 0;
  for (const Vec3 &node : grain.nodes) {
    points.push_back(axes.inverse()(1 / gap * node));
    outer_radius = std::max(outer_radius, norm(points.back()) + 0.5);
    gyration_squared += dot(points.back(), points.back()) / grain.nodes.size();
  }
  envelope = Envelope(points, dimension);
  core = envelope.deepest_point();
  inner_radius = std::max(0.0, -envelope.distance(core)) + 0.5;
  mean_radius = std::sqrt(gyration_squared * (dimension + 2) / dimension) + 0.5;
  stiffness = std::pow(mean_radius, dimension - 1) / inner_radius;

  // No part of a like body may pass between the probes.
  const double pitch = std::min(0.27 * mean_radius, inner_radius);
  probes = BallTree(choose_probes(points, envelope, pitch, dimension));
  nodes = BallTree(std::move(points));
}

}    // namespace peridem::mesh
