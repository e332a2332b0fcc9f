// SPDX-License-Identifier: GPL-2.0-only
#include "solid/neighbours.h"

#include <vtkMath.h>

namespace peridem::mesh {
namespace {

  std::vector<Box> point_boxes(const std::vector<Vec3> &points)
  {
    std::vector<Box> boxes;
    boxes.reserve(points.size());
    for (const Vec3 &point : points) boxes.push_back({point, point});
    return boxes;
  }

}    // namespace

Neighbours::Neighbours(const std::vector<Vec3> &among) : points(among), tree(point_boxes(among)) {}

std::vector<Neighbours::Found> Neighbours::nearest(const Vec3 &point, std::size_t count) const
{
  std::vector<Found> found;
  found.reserve(count + 1);
  double reach = INF;
  tree.around(point, reach, [&](std::uint32_t n) {
    const double squared = dot(points[n] - point, points[n] - point);
    if (squared >= reach) return;
    auto place = found.end();
    while (place != found.begin() && (place - 1)->distance > squared) --place;
    found.insert(place, {squared, n});
    if (found.size() > count) found.pop_back();
    if (found.size() == count) reach = found.back().distance;
  });
  for (Found &one : found) one.distance = std::sqrt(one.distance);
  return found;
}

double Neighbours::roughness(const Vec3 &point, std::size_t count) const
{
  const std::vector<Found> found = nearest(point, count);
  if (!(found.back().distance > 0)) return 0;
  Vec3 mean;
  for (const Found &one : found) mean = mean + 1.0 / found.size() * (points[one.number] - point);
  double covariance[3][3] = {}, axes[3][3], variances[3];
  for (const Found &one : found) {
    const Vec3 offset = 1 / found.back().distance * (points[one.number] - point - mean);
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j) covariance[i][j] += offset[i] * offset[j];
  }
  vtkMath::Diagonalize3x3(covariance, variances, axes);
  return *std::min_element(variances, variances + 3) / (variances[0] + variances[1] + variances[2]);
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
