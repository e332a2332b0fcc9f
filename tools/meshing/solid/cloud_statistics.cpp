// SPDX-License-Identifier: GPL-2.0-only
#include "solid/cloud_statistics.h"

#include "package.h"
#include "parallel.h"

#include <vtkMath.h>

#include <map>

namespace peridem::mesh {
namespace {

  using Found = std::vector<NeighbourSearch::Found>;

  /// The best plane through some points, in units of `scale` and seen from `origin`.
  struct Plane {
    Vec3 mean, normal;
    double across = 0, total = 0;    ///< sums of squares about the mean

    Plane(const std::vector<Vec3> &points, const Found &found, const Vec3 &origin, double scale)
    {
      for (const auto &one : found)
        mean = mean + 1.0 / found.size() * (points[one.number] - origin);
      double covariance[3][3] = {}, axes[3][3], variances[3];
      for (const auto &one : found) {
        const Vec3 offset = 1 / scale * (points[one.number] - origin - mean);
        for (int i = 0; i < 3; ++i)
          for (int j = 0; j < 3; ++j) covariance[i][j] += offset[i] * offset[j];
      }
      vtkMath::Diagonalize3x3(covariance, variances, axes);
      const auto least = std::min_element(variances, variances + 3) - variances;
      mean = 1 / scale * mean;
      normal = {axes[0][least], axes[1][least], axes[2][least]};
      across = variances[least];
      total = variances[0] + variances[1] + variances[2];
    }
  };

}    // namespace

double roughness(const NeighbourSearch &cloud, const Vec3 &point, std::size_t count)
{
  const Found found = cloud.nearest(point, count);
  if (!(found.back().distance > 0)) return 0;
  const Plane plane(cloud.points(), found, point, found.back().distance);
  return plane.across / plane.total;
}

std::vector<double> stray_scores(const NeighbourSearch &cloud)
{
  constexpr std::size_t NEIGHBOURS = 12;
  const std::vector<Vec3> &points = cloud.points();
  std::vector<double> scores(points.size());
  parallel_for(points.size(), [&](std::size_t p) {
    Found found = cloud.nearest(points[p], NEIGHBOURS + 1);
    found.erase(found.begin());
    const double reach = found.back().distance;
    if (!(reach > 0)) return;
    const Plane plane(points, found, points[p], reach);
    scores[p] = reach *
        (std::abs(dot(plane.mean, plane.normal)) +
         std::sqrt(std::max(0.0, plane.across) / NEIGHBOURS));
  });
  return scores;
}

std::vector<std::vector<Vec3>> separate_groups(const std::vector<Vec3> &points)
{
  // Two points are linked if each is within twice the other's distance to its tenth neighbour, and
  // neither is in a much thinner region than is usual, where strays would bridge a gap.
  constexpr std::size_t NEIGHBOURS = 10;
  constexpr double THINNEST = 2;
  const NeighbourSearch search(points);
  std::vector<double> reaches(points.size());
  parallel_for(points.size(), [&](std::size_t p) {
    reaches[p] = search.nearest(points[p], NEIGHBOURS + 1).back().distance;
  });
  const double longest = THINNEST * quantile(reaches, 0.8);
  DisjointSets sets(points.size());
  for (std::size_t p = 0; p < points.size(); ++p)
    search.for_each_within(points[p], std::min(2 * reaches[p], longest),
                           [&](std::uint32_t q, double squared) {
                             if (squared <= 4 * reaches[q] * reaches[q]) sets.join(p, q);
                           });
  std::map<std::size_t, std::vector<Vec3>> by_first;
  for (std::size_t p = 0; p < points.size(); ++p) by_first[sets.root(p)].push_back(points[p]);
  std::vector<std::vector<Vec3>> groups;
  groups.reserve(by_first.size());
  for (auto &[first, group] : by_first) groups.push_back(std::move(group));
  return groups;
}

double quantile(std::vector<double> values, double share)
{
  const auto place = values.begin() + static_cast<std::ptrdiff_t>(share * (values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

std::vector<std::size_t> some_of(std::size_t size, std::size_t count)
{
  constexpr double GOLDEN = 0.6180339887498949;
  std::vector<std::size_t> numbers;
  for (std::size_t i = 0; i < std::min(size, count); ++i)
    numbers.push_back(size <= count ? i
                                    : static_cast<std::size_t>(std::fmod(i * GOLDEN, 1) * size));
  return numbers;
}

}    // namespace peridem::mesh
