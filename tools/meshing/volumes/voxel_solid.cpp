// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/voxel_solid.h"

namespace peridem::mesh {
namespace {

  // In voxels. A point on a face belongs to the upper voxel, however it was rounded.
  constexpr double NUDGE = 1e-6;
  // A segment that cuts a corner by less than this only grazes it.
  constexpr double GRAZE = 1e-4;

  int cell(double x)
  {
    return static_cast<int>(std::floor(std::clamp(x, -2.0, 1e9)));
  }

  /// From x to the interval from n to n + 1.
  double distance_to_cell(double x, int n)
  {
    return std::max({n - x, x - n - 1, 0.0});
  }

}    // namespace

VoxelSolid::VoxelSolid(const Grid &voxels, const std::vector<Run> &runs) : grid(voxels)
{
  if (runs.empty()) return;
  first_slice = runs.front().k;
  slices.resize(runs.back().k - first_slice + 1);
  spans.reserve(runs.size());
  Vec3 lo(INF, INF, first_slice), hi(0, 0, runs.back().k + 1);
  for (const Run &run : runs) {
    Slice &slice = slices[run.k - first_slice];
    if (slice.starts.empty()) slice.first_row = run.j;
    slice.starts.resize(run.j - slice.first_row + 2, spans.size());
    spans.push_back({run.begin, run.end});
    slice.starts.back() = spans.size();
    count += run.end - run.begin;
    lo = {std::min<double>(lo[0], run.begin), std::min<double>(lo[1], run.j), lo[2]};
    hi = {std::max<double>(hi[0], run.end), std::max<double>(hi[1], run.j + 1), hi[2]};
  }
  const Vec3 half(0.5, 0.5, 0.5);
  box = {grid.point(lo - half), grid.point(hi - half)};
}

Vec3 VoxelSolid::in_voxels(const Vec3 &point) const
{
  return grid.indices(point) + (0.5 + NUDGE) * Vec3(1, 1, 1);
}

const VoxelSolid::Span *VoxelSolid::span_at(double x, int j, int k) const
{
  if (k < first_slice || k - first_slice >= static_cast<int>(slices.size())) return nullptr;
  const Slice &slice = slices[k - first_slice];
  const int row = j - slice.first_row;
  if (row < 0 || row + 1 >= static_cast<int>(slice.starts.size())) return nullptr;
  const Span *last = spans.data() + slice.starts[row + 1];
  const Span *found = std::partition_point(spans.data() + slice.starts[row], last, [x](Span span) {
    return span[1] <= x;
  });
  return found != last && (*found)[0] <= x ? found : nullptr;
}

bool VoxelSolid::contains(const Vec3 &point) const
{
  const Vec3 p = in_voxels(point);
  return span_at(p[0], cell(p[1]), cell(p[2])) != nullptr;
}

// Within each row that it passes, the segment must stay in one run.
bool VoxelSolid::holds_segment(const Vec3 &from, const Vec3 &to) const
{
  const Vec3 start = in_voxels(from), way = in_voxels(to) - start;
  const double graze = GRAZE / norm(way);
  std::array<int, 3> at{0, cell(start[1]), cell(start[2])};
  Vec3 leaves(INF, INF, INF);
  for (const int d : {1, 2})
    if (way[d] != 0) leaves[d] = (at[d] + (way[d] > 0) - start[d]) / way[d];

  for (double t = 0; t < 1;) {
    const int d = leaves[1] < leaves[2] ? 1 : 2;
    const double until = std::min(leaves[d], 1.0);
    if (until - t > 2 * graze) {
      const double a = start[0] + (t + graze) * way[0], b = start[0] + (until - graze) * way[0];
      const Span *span = span_at(std::min(a, b), at[1], at[2]);
      if (!span || std::max(a, b) > (*span)[1]) return false;
    }
    t = until;
    at[d] += way[d] > 0 ? 1 : -1;
    leaves[d] += 1 / std::abs(way[d]);
  }
  return true;
}

double VoxelSolid::clearance(const Vec3 &point, double enough) const
{
  const Vec3 p = in_voxels(point);
  double least = enough * enough;
  // Outwards from the point's own row, so that a near boundary soon ends the search.
  const auto outwards = [&](int d, double so_far, auto visit) {
    for (const int sense : {1, -1})
      for (int n = cell(p[d]) - (sense < 0);; n += sense) {
        const double gap = grid.step[d] * distance_to_cell(p[d], n);
        if (!(so_far + gap * gap < least)) break;
        visit(n, so_far + gap * gap);
      }
  };
  outwards(2, 0, [&](int k, double to_slice) {
    outwards(1, to_slice, [&](int j, double to_row) {
      const Span *span = span_at(p[0], j, k);
      const double along = span ? grid.step[0] * std::min(p[0] - (*span)[0], (*span)[1] - p[0]) : 0;
      least = std::min(least, to_row + along * along);
    });
  });
  return least < enough * enough ? std::sqrt(least) : enough;
}

}    // namespace peridem::mesh
