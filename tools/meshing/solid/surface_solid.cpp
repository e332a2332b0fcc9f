// SPDX-License-Identifier: GPL-2.0-only
#include "solid/surface_solid.h"

#include <vtkCellArray.h>
#include <vtkCleanPolyData.h>
#include <vtkFeatureEdges.h>
#include <vtkImageStencilData.h>
#include <vtkMassProperties.h>
#include <vtkNew.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkPolyDataConnectivityFilter.h>
#include <vtkPolyDataNormals.h>
#include <vtkPolyDataToImageStencil.h>
#include <vtkSelectEnclosedPoints.h>
#include <vtkSmartPointer.h>
#include <vtkTriangleFilter.h>

#include <stdexcept>
#include <string>

namespace peridem::mesh {
namespace {

  using Mesh = vtkSmartPointer<vtkPolyData>;

  // Of the cube on the longest side; below it, rounding to single precision can explain the volume.
  constexpr double FLAT_VOLUME = 1e-7;

  Mesh filtered(vtkPolyDataAlgorithm *filter, const Mesh &input)
  {
    filter->SetInputData(input);
    filter->Update();
    return filter->GetOutput();
  }

  // VTK's tolerances are absolute, so it sees the surface centred and with a longest side of one.
  Mesh unit_mesh(const Surface &surface, const Box &box)
  {
    vtkNew<vtkPoints> points;
    points->SetDataTypeToDouble();
    for (const Vec3 &vertex : surface.vertices)
      points->InsertNextPoint((1 / box.longest_side() * (vertex - box.centre())).data());
    vtkNew<vtkCellArray> polygons;
    for (const auto &face : surface.faces) {
      polygons->InsertNextCell(static_cast<int>(face.size()));
      for (const auto index : face) polygons->InsertCellPoint(index);
    }
    Mesh mesh = Mesh::New();
    mesh->SetPoints(points);
    mesh->SetPolys(polygons);
    return mesh;
  }

  // Merges equal vertices, and drops unused ones and faces that collapse.
  Mesh welded(const Mesh &mesh)
  {
    vtkNew<vtkCleanPolyData> clean;
    clean->ConvertPolysToLinesOff();
    clean->ConvertLinesToPointsOff();
    return filtered(clean, mesh);
  }

  void require_closed(const Mesh &mesh)
  {
    for (const bool open : {true, false}) {
      vtkNew<vtkFeatureEdges> edges;
      edges->FeatureEdgesOff();
      edges->ManifoldEdgesOff();
      edges->ColoringOff();
      edges->SetBoundaryEdges(open);
      edges->SetNonManifoldEdges(!open);
      if (const vtkIdType count = filtered(edges, mesh)->GetNumberOfLines())
        throw std::runtime_error(
            (open ? "the surface is open: " : "the surface branches: ") + std::to_string(count) +
            (open ? " edges have only one face" : " edges have more than two faces"));
    }
  }

  Mesh consistent_triangles(const Mesh &mesh)
  {
    vtkNew<vtkTriangleFilter> triangulate;
    vtkNew<vtkPolyDataNormals> orient;
    orient->SplittingOff();
    orient->ConsistencyOn();
    return filtered(orient, filtered(triangulate, mesh));
  }

  std::vector<Mesh> shells_of(const Mesh &mesh)
  {
    vtkNew<vtkPolyDataConnectivityFilter> regions;
    regions->SetExtractionModeToAllRegions();
    filtered(regions, mesh);
    const int count = regions->GetNumberOfExtractedRegions();
    if (count == 1) return {mesh};

    std::vector<Mesh> shells;
    regions->SetExtractionModeToSpecifiedRegions();
    for (int region = 0; region < count; ++region) {
      regions->InitializeSpecifiedRegionList();
      regions->AddSpecifiedRegion(region);
      shells.push_back(welded(filtered(regions, mesh)));
    }
    return shells;
  }

  bool encloses(const Mesh &outer, const Mesh &inner)
  {
    vtkNew<vtkSelectEnclosedPoints> select;
    select->SetTolerance(1e-9);
    select->Initialize(outer);
    const vtkIdType count = inner->GetNumberOfPoints();
    vtkIdType inside = 0;
    for (vtkIdType i = 0; i < count; ++i) inside += select->IsInsideSurface(inner->GetPoint(i));
    select->Complete();
    if (inside != 0 && inside != count)
      throw std::runtime_error("two parts of the surface cross each other; unite them first");
    return inside == count;
  }

  // Nesting decides each shell's sign, because the direction of a file's faces is unreliable.
  double enclosed_volume(const Mesh &mesh)
  {
    const std::vector<Mesh> shells = shells_of(mesh);
    double volume = 0;
    for (const Mesh &shell : shells) {
      double sign = 1;
      for (const Mesh &other : shells)
        if (other != shell && encloses(other, shell)) sign = -sign;
      vtkNew<vtkMassProperties> mass;
      mass->SetInputData(shell);
      volume += sign * mass->GetVolume();
    }
    return volume;
  }

  class SurfaceSolid : public Solid {
   public:
    explicit SurfaceSolid(const Surface &surface)
    {
      if (surface.faces.empty())
        throw std::runtime_error(surface.vertices.empty() ? "it holds no surface"
                                                          : "it holds points but no faces");
      for (const auto &face : surface.faces) {
        if (face.size() < 3) throw std::runtime_error("a face has fewer than three vertices");
        std::vector<Vec3> corners;
        for (const auto index : face) {
          if (index < 0 || index >= static_cast<std::int64_t>(surface.vertices.size()))
            throw std::runtime_error("a face refers to a vertex that does not exist");
          corners.push_back(surface.vertices[index]);
          if (!std::isfinite(norm(corners.back())))
            throw std::runtime_error("a coordinate is out of range or not a number");
        }
        box.include(corners);
      }
      const char *const flat = "the surface is flat: it encloses no volume";
      if (!(box.volume() > 0)) throw std::runtime_error(flat);

      mesh = welded(unit_mesh(surface, box));
      if (mesh->GetNumberOfPolys() == 0) throw std::runtime_error(flat);
      require_closed(mesh);
      mesh = consistent_triangles(mesh);
      unit_volume = enclosed_volume(mesh);
      if (!(unit_volume > FLAT_VOLUME)) throw std::runtime_error(flat);
    }

    double volume() const override { return unit_volume * std::pow(box.longest_side(), 3); }
    Box bounds() const override { return box; }
    bool contains(const Vec3 &p) const override
    {
      return !points_inside({p, box.longest_side(), {1, 1, 1}}).empty();
    }
    bool holds_segment(const Vec3 &, const Vec3 &) const override { return true; }

    std::vector<Vec3> points_inside(const Lattice &lattice) const override
    {
      const double to_unit = 1 / box.longest_side();
      const double h = to_unit * lattice.spacing;
      const auto [nx, ny, nz] = lattice.cells;
      const Vec3 origin =
          to_unit * (lattice.centre - box.centre()) + Lattice{{}, h, lattice.cells}.point(0, 0, 0);

      vtkNew<vtkPolyDataToImageStencil> raster;
      raster->SetInputData(mesh);
      raster->SetOutputOrigin(origin.data());
      raster->SetOutputSpacing(h, h, h);
      raster->SetOutputWholeExtent(0, nx - 1, 0, ny - 1, 0, nz - 1);
      raster->Update();
      vtkImageStencilData *stencil = raster->GetOutput();

      std::vector<Vec3> inside;
      for (int k = 0; k < nz; ++k)
        for (int j = 0; j < ny; ++j) {
          int first = 0, last = 0, run = 0;
          while (stencil->GetNextExtent(first, last, 0, nx - 1, j, k, run))
            for (int i = first; i <= last; ++i) inside.push_back(lattice.point(i, j, k));
        }
      return inside;
    }

   private:
    Box box;
    Mesh mesh;
    double unit_volume = 0;
  };

}    // namespace

std::shared_ptr<const Solid> solid_within(const Surface &surface)
{
  return std::make_shared<SurfaceSolid>(surface);
}

}    // namespace peridem::mesh
