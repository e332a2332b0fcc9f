// SPDX-License-Identifier: GPL-2.0-only
#include "packing/envelope.h"

namespace peridem::mesh {
namespace {

  constexpr double FINEST_CELL = 0.75;

  struct Ball {
    Vec3 centre;
    double radius;
  };

  struct Block {
    Vec3 corner;
    double cell;
    std::array<int, 3> count;

    int size() const { return count[0] * count[1] * count[2]; }
    int stride(int d) const { return d == 0 ? 1 : d == 1 ? count[0] : count[0] * count[1]; }

    /// Calls visit(index, steps along each axis, point), x fastest; or all in reverse.
    template <class Visit> void sweep(bool forward, Visit visit) const
    {
      const auto turned = [&](int i, int d) {
        return forward ? i : count[d] - 1 - i;
      };
      for (int k = 0; k < count[2]; ++k)
        for (int j = 0; j < count[1]; ++j)
          for (int i = 0; i < count[0]; ++i) {
            const std::array<int, 3> at{turned(i, 0), turned(j, 1), turned(k, 2)};
            visit(at[0] + count[0] * (at[1] + count[1] * at[2]), at,
                  corner + cell * Vec3(at[0], at[1], at[2]));
          }
    }
  };

  /// From each sample to the nearest ball's surface. Samples hand their nearest ball on to their
  /// neighbours, which is exact to a small part of a cell.
  std::vector<double> distances_to(const std::vector<Ball> &balls, const Block &block)
  {
    std::vector<double> distances(block.size(), INF);
    std::vector<int> nearest(block.size(), -1);
    const auto offer = [&](int index, const Vec3 &point, int ball) {
      if (ball < 0 || ball == nearest[index]) return;
      const double distance = norm(point - balls[ball].centre) - balls[ball].radius;
      if (distance >= distances[index]) return;
      distances[index] = distance;
      nearest[index] = ball;
    };
    for (std::size_t ball = 0; ball < balls.size(); ++ball) {
      Vec3 at = 1 / block.cell * (balls[ball].centre - block.corner);
      int index = 0;
      for (int d = 0; d < 3; ++d) {
        at[d] = std::floor(at[d] + 0.5);
        index += static_cast<int>(at[d]) * block.stride(d);
      }
      offer(index, block.corner + block.cell * at, ball);
    }
    for (const bool forward : {true, false, true, false})
      block.sweep(forward, [&](int index, const std::array<int, 3> &at, const Vec3 &point) {
        for (int d = 0; d < 3; ++d) {
          if (at[d] > 0) offer(index, point, nearest[index - block.stride(d)]);
          if (at[d] + 1 < block.count[d]) offer(index, point, nearest[index + block.stride(d)]);
        }
      });
    return distances;
  }

  /// The samples that can be reached from the block's rim without moving along `normal`, and
  /// without coming within `barrier` of a node.
  std::vector<bool> open_in_plane(int normal, const std::vector<double> &distances, double barrier,
                                  const Block &block)
  {
    std::vector<bool> open(block.size());
    const std::array<int, 2> axes{(normal + 1) % 3, (normal + 2) % 3};
    bool spreading = true;
    for (bool forward = true; spreading; forward = !forward) {
      spreading = false;
      block.sweep(forward, [&](int index, const std::array<int, 3> &at, const Vec3 &) {
        if (open[index] || distances[index] < barrier) return;
        for (const int d : axes)
          if (at[d] == 0 || at[d] + 1 == block.count[d] || open[index - block.stride(d)] ||
              open[index + block.stride(d)])
            open[index] = spreading = true;
      });
    }
    return open;
  }

}    // namespace

Envelope::Envelope(const std::vector<Vec3> &nodes, int dimension)
{
  const Box bounds = bounds_of(nodes);
  const double extent = std::pow(bounds.grown(0.5).volume(), 1.0 / dimension);
  cell = std::max(FINEST_CELL, extent / (dimension == 2 ? 64 : 16));
  inverse_cell = 1 / cell;
  // Neither the ball nor a path between samples may slip between neighbouring nodes.
  const double barrier = 1.1 * std::max(1.0, cell), rolling_radius = 2 * std::max(1.0, cell);

  // The middle sample is at the centre, so that a thin plate has a layer in its own plane.
  Block block{{}, cell, {1, 1, 1}};
  for (int d = 0; d < dimension; ++d) {
    const int half = static_cast<int>((bounds.size()[d] / 2 + rolling_radius) / cell + 1.01);
    block.count[d] = 2 * half + 1;
    block.corner[d] = bounds.centre()[d] - half * cell;
    last[d] = 2 * half - 1e-9;
  }
  corner = block.corner;
  row = block.stride(1);
  layer = dimension == 2 ? 0 : block.stride(2);

  std::vector<Ball> filling;
  filling.reserve(nodes.size());
  for (const Vec3 &node : nodes) filling.push_back({node, 0});
  std::vector<double> distances = distances_to(filling, block);

  const Box reach = bounds.grown(cell / 2);
  for (int normal = dimension == 2 ? 2 : 0; normal < 3; ++normal) {
    const std::vector<bool> open = open_in_plane(normal, distances, barrier, block);
    block.sweep(true, [&](int index, const std::array<int, 3> &, const Vec3 &point) {
      if (!open[index] && distances[index] >= rolling_radius && point[normal] > reach.lo[normal] &&
          point[normal] < reach.hi[normal])
        filling.push_back({point, 0});
    });
  }
  if (filling.size() > nodes.size()) distances = distances_to(filling, block);

  std::vector<Ball> outside;
  block.sweep(true, [&](int index, const std::array<int, 3> &, const Vec3 &point) {
    if (distances[index] >= rolling_radius) outside.push_back({point, distances[index]});
  });
  samples.reserve(block.size());
  for (const double distance : distances_to(outside, block)) samples.push_back(-distance);
}

Vec3 Envelope::deepest_point() const
{
  const int index = std::min_element(samples.begin(), samples.end()) - samples.begin();
  const int k = layer > 0 ? index / layer : 0, j = (index - k * layer) / row;
  return corner + cell * Vec3(index % row, j, k);
}

Vec3 Envelope::gradient(const Vec3 &point) const
{
  const Place place = locate(point);
  const float *v = &samples[place.index];
  const std::array<int, 3> stride{1, row, layer};
  Vec3 slope;
  for (int d = 0; d < 3; ++d) {
    const int e = (d + 1) % 3, f = (d + 2) % 3;
    const auto rise = [&](int offset) {
      return v[offset + stride[d]] - v[offset];
    };
    slope[d] =
        mix(mix(rise(0), rise(stride[e]), place.share[e]),
            mix(rise(stride[f]), rise(stride[e] + stride[f]), place.share[e]), place.share[f]);
  }
  return inverse_cell * slope;
}

}    // namespace peridem::mesh
