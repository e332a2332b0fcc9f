// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/vtk_data.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkFieldData.h>
#include <vtkIdList.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <stdexcept>

namespace peridem::mesh {
namespace {

  /// The array marked as the scalars, or else the only one with a number for each voxel.
  std::pair<vtkDataArray *, bool> values_of(vtkImageData &data)
  {
    std::vector<std::pair<vtkDataArray *, bool>> plain, marked;
    for (const bool on_cells : {false, true}) {
      vtkDataSetAttributes *arrays = data.GetAttributes(on_cells ? data.CELL : data.POINT);
      for (int n = 0; n < arrays->GetNumberOfArrays(); ++n) {
        vtkDataArray *array = arrays->GetArray(n);
        if (!array || array->GetNumberOfComponents() != 1 || array->GetDataType() == VTK_BIT)
          continue;
        plain.emplace_back(array, on_cells);
        if (array == arrays->GetScalars()) marked.push_back(plain.back());
      }
    }
    if (marked.size() == 1) return marked[0];
    if (plain.size() == 1) return plain[0];
    throw std::runtime_error(
        plain.empty() ? "it has no array with one number for each voxel, or is truncated or damaged"
                      : "it has " + std::to_string(plain.size()) +
                " arrays; mark one as Scalars, or save it alone");
  }

  std::vector<Vec3> vertices_of(vtkPointSet &data)
  {
    std::vector<Vec3> vertices(data.GetNumberOfPoints());
    for (std::size_t n = 0; n < vertices.size(); ++n) {
      data.GetPoint(n, vertices[n].data());
      if (!std::isfinite(norm(vertices[n])))
        throw std::runtime_error("a coordinate is out of range or not a number");
    }
    return vertices;
  }

  /// Calls visit(number of the cell, its points).
  template <class Visit> void for_each_cell(vtkCellArray *cells, vtkPointSet &data, Visit visit)
  {
    if (!cells) return;
    if (!cells->IsValid()) throw std::runtime_error("the offsets of its cells are damaged");
    vtkNew<vtkIdList> list;
    for (vtkIdType n = 0; n < cells->GetNumberOfCells(); ++n) {
      cells->GetCellAtId(n, list);
      const std::vector<std::int64_t> points(list->begin(), list->end());
      for (const std::int64_t point : points)
        if (point < 0 || point >= data.GetNumberOfPoints())
          throw std::runtime_error("a cell refers to a vertex that does not exist");
      visit(n, points);
    }
  }

  Cell cell_of(int type, std::size_t points)
  {
    switch (type) {
      case VTK_EMPTY_CELL:
      case VTK_VERTEX:
      case VTK_POLY_VERTEX:
      case VTK_LINE:
      case VTK_POLY_LINE:
      case VTK_QUADRATIC_EDGE:
      case VTK_LAGRANGE_CURVE:
        return Cell::LINE;
      case VTK_TRIANGLE:
      case VTK_QUADRATIC_TRIANGLE:
      case VTK_LAGRANGE_TRIANGLE:
        return Cell::TRIANGLE;
      case VTK_QUAD:
      case VTK_PIXEL:
      case VTK_QUADRATIC_QUAD:
      case VTK_BIQUADRATIC_QUAD:
      case VTK_LAGRANGE_QUADRILATERAL:
        return Cell::QUADRANGLE;
      case VTK_TETRA:
      case VTK_QUADRATIC_TETRA:
      case VTK_LAGRANGE_TETRAHEDRON:
        return Cell::TETRAHEDRON;
      case VTK_PYRAMID:
      case VTK_QUADRATIC_PYRAMID:
        return Cell::PYRAMID;
      case VTK_WEDGE:
      case VTK_QUADRATIC_WEDGE:
      case VTK_BIQUADRATIC_QUADRATIC_WEDGE:
      case VTK_LAGRANGE_WEDGE:
        return Cell::PRISM;
      case VTK_HEXAHEDRON:
      case VTK_VOXEL:
      case VTK_QUADRATIC_HEXAHEDRON:
      case VTK_TRIQUADRATIC_HEXAHEDRON:
      case VTK_LAGRANGE_HEXAHEDRON:
        return Cell::HEXAHEDRON;
      default:
        if (type == VTK_POLYGON && points <= 4)
          return points == 4 ? Cell::QUADRANGLE : Cell::TRIANGLE;
        throw std::runtime_error("VTK's cell type " + std::to_string(type) +
                                 " is not read; make the cells triangles or tetrahedra");
    }
  }

}    // namespace

std::pair<Image, vtkDataArray *> image_in(vtkImageData &data)
{
  const auto [array, on_cells] = values_of(data);
  Image image;
  const int *extent = data.GetExtent();
  const double more = on_cells ? 0 : 1;
  image.grid.resize(more + extent[1] - extent[0], more + extent[3] - extent[2],
                    more + extent[5] - extent[4]);
  if (static_cast<std::size_t>(array->GetNumberOfTuples()) != image.grid.count())
    throw std::runtime_error("its array does not fill its extent; it is truncated or damaged");
  data.GetSpacing(image.grid.step.data());
  image.sizing = Sizing::GIVEN;
  const double inward = on_cells ? 0.5 : 0;
  data.TransformContinuousIndexToPhysicalPoint(extent[0] + inward, extent[2] + inward,
                                               extent[4] + inward, image.grid.origin.data());
  for (int n = 0; n < 9; ++n)
    image.axes[n / 3][n % 3] = data.GetDirectionMatrix()->GetElement(n % 3, n / 3);

  const bool real = array->GetDataType() == VTK_FLOAT || array->GetDataType() == VTK_DOUBLE;
  image.type = {real                              ? VoxelType::REAL
                    : array->GetDataTypeMin() < 0 ? VoxelType::SIGNED
                                                  : VoxelType::UNSIGNED,
                array->GetDataTypeSize()};
  return {image, array};
}

Surface surface_in(vtkPolyData &data)
{
  using Points = std::vector<std::int64_t>;
  Surface surface{vertices_of(data), {}};
  for_each_cell(data.GetPolys(), data, [&surface](vtkIdType, const Points &face) {
    surface.faces.push_back(face);
  });
  for_each_cell(data.GetStrips(), data, [&surface](vtkIdType, const Points &strip) {
    for (std::size_t i = 2; i < strip.size(); ++i)
      surface.faces.push_back({strip[i - 2 + i % 2], strip[i - 1 - i % 2], strip[i]});
  });
  return surface;
}

ElementMesh elements_in(vtkUnstructuredGrid &data)
{
  ElementMesh mesh{vertices_of(data), {}, {}, {}};
  vtkUnsignedCharArray *types = data.GetCellTypesArray();
  for_each_cell(data.GetCells(), data, [&](vtkIdType n, const std::vector<std::int64_t> &points) {
    if (!types || n >= types->GetNumberOfValues())
      throw std::runtime_error("a cell has no type; the file is truncated or damaged");
    const int type = types->GetValue(n);
    Element element{cell_of(type, points.size()), {}};
    if (element.cell == Cell::LINE) return;
    if (static_cast<int>(points.size()) < corner_count(element.cell))
      throw std::runtime_error("a cell has too few points for its type");
    std::copy_n(points.begin(), corner_count(element.cell), element.corners.begin());
    // These count their corners row by row, not round a face.
    if (type == VTK_PIXEL || type == VTK_VOXEL) {
      std::swap(element.corners[2], element.corners[3]);
      std::swap(element.corners[6], element.corners[7]);
    }
    mesh.add(element);
  });
  return mesh;
}

std::optional<Frame> frame_in(vtkUnstructuredGrid &data, const ElementMesh &mesh)
{
  vtkPointData &arrays = *data.GetPointData();
  vtkDataArray *radii = arrays.GetArray("radius"), *fragments = nullptr;
  for (int k = 0; k < arrays.GetNumberOfArrays(); ++k)
    if (const char *name = arrays.GetArrayName(k); name && names_fragments(name))
      fragments = arrays.GetArray(k);
  if (!mesh.faces.empty() || !mesh.solids.empty() || (!radii && !fragments)) return {};
  if (!radii || !fragments)
    throw std::runtime_error(std::string("it has no array ") + (radii ? "fragment" : "radius") +
                             FRAME_CURE);

  const auto values_of = [](vtkDataArray &array, std::size_t count) {
    if (array.GetNumberOfComponents() != 1 || std::size_t(array.GetNumberOfTuples()) != count)
      throw std::runtime_error("an array has the wrong length; the file is truncated or damaged");
    std::vector<double> values(count);
    for (std::size_t n = 0; n < count; ++n) values[n] = array.GetComponent(n, 0);
    return values;
  };
  const std::size_t count = mesh.vertices.size();
  Frame frame{mesh.vertices, values_of(*radii, count), values_of(*fragments, count), {}};
  if (vtkDataArray *box = data.GetFieldData()->GetArray("box")) {
    const std::vector<double> ends = values_of(*box, 6);
    frame.box = {ends[1] - ends[0], ends[3] - ends[2], ends[5] - ends[4]};
  }
  return frame;
}

}    // namespace peridem::mesh
