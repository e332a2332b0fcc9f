// SPDX-License-Identifier: GPL-2.0-only
#include "nodes/delaunay.h"

#include <open3d/geometry/Qhull.h>
#include <open3d/geometry/TetraMesh.h>
#include <vtkDelaunay2D.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>

namespace peridem::mesh {
namespace {

  std::vector<std::vector<int>> triangles(const std::vector<Vec3> &points)
  {
    vtkNew<vtkPoints> coordinates;
    coordinates->SetDataTypeToDouble();
    for (const Vec3 &point : points) coordinates->InsertNextPoint(point.data());
    vtkNew<vtkPolyData> input;
    input->SetPoints(coordinates);
    vtkNew<vtkDelaunay2D> filter;
    filter->SetInputData(input);
    filter->SetTolerance(0);
    filter->SetOffset(100);    // a near bounding ring would take triangles from the outline
    filter->Update();

    std::vector<std::vector<int>> cells;
    vtkNew<vtkIdList> corners;
    for (vtkIdType k = 0; k < filter->GetOutput()->GetNumberOfCells(); ++k) {
      filter->GetOutput()->GetCellPoints(k, corners);
      cells.emplace_back(corners->begin(), corners->end());
    }
    return cells;
  }

  std::vector<std::vector<int>> tetrahedra(const std::vector<Vec3> &points)
  {
    std::vector<Eigen::Vector3d> input;
    input.reserve(points.size());
    for (const Vec3 &point : points) input.emplace_back(point[0], point[1], point[2]);
    std::vector<std::vector<int>> cells;
    try {
      const auto [mesh, original] =
          open3d::geometry::Qhull::ComputeDelaunayTetrahedralization(input);
      for (const auto &corners : mesh->tetras_) {
        cells.emplace_back();
        for (int k = 0; k < 4; ++k) cells.back().push_back(original[corners[k]]);
      }
    } catch (const std::bad_alloc &) {
      throw;
    } catch (const std::exception &) {
      return {};    // Qhull's way of saying that the points are flat
    }
    return cells;
  }

}    // namespace

std::vector<std::vector<int>> delaunay(const std::vector<Vec3> &points, int dimension)
{
  if (points.size() < dimension + 2U) return {};
  return dimension == 2 ? triangles(points) : tetrahedra(points);
}

}    // namespace peridem::mesh
