// SPDX-License-Identifier: GPL-2.0-only
#include "solid/ball_pivoting.h"

#include <open3d/geometry/PointCloud.h>
#include <open3d/geometry/TriangleMesh.h>

namespace peridem::mesh {
namespace {

  std::vector<Eigen::Vector3d> to_eigen(const std::vector<Vec3> &vectors)
  {
    std::vector<Eigen::Vector3d> converted;
    converted.reserve(vectors.size());
    for (const Vec3 &v : vectors) converted.emplace_back(v[0], v[1], v[2]);
    return converted;
  }

}    // namespace

std::vector<Vec3> estimate_normals(const std::vector<Vec3> &points)
{
  open3d::geometry::PointCloud cloud(to_eigen(points));
  cloud.EstimateNormals(open3d::geometry::KDTreeSearchParamKNN(NORMAL_NEIGHBOURS), false);
  std::vector<Vec3> normals;
  normals.reserve(points.size());
  for (const auto &n : cloud.normals_) normals.emplace_back(n[0], n[1], n[2]);
  return normals;
}

std::vector<Triangle> pivot_balls(const std::vector<Vec3> &points, const std::vector<Vec3> &normals,
                                  const std::vector<double> &radii)
{
  open3d::geometry::PointCloud cloud(to_eigen(points));
  cloud.normals_ = to_eigen(normals);
  const auto mesh = open3d::geometry::TriangleMesh::CreateFromPointCloudBallPivoting(cloud, radii);
  std::vector<Triangle> faces;
  for (const auto &t : mesh->triangles_)
    faces.push_back({std::uint32_t(t[0]), std::uint32_t(t[1]), std::uint32_t(t[2])});
  return faces;
}

}    // namespace peridem::mesh
