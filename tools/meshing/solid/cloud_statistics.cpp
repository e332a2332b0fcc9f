// SPDX-License-Identifier: GPL-2.0-only
#include "solid/cloud_statistics.h"

#include <vtkMath.h>

namespace peridem::mesh {

double roughness(const NeighbourSearch &cloud, const Vec3 &point, std::size_t count)
{
  const std::vector<Vec3> &points = cloud.points();
  const auto found = cloud.nearest(point, count);
  if (!(found.back().distance > 0)) return 0;
  Vec3 mean;
  for (const auto &one : found) mean = mean + 1.0 / found.size() * (points[one.number] - point);
  double covariance[3][3] = {}, axes[3][3], variances[3];
  for (const auto &one : found) {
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
