// SPDX-License-Identifier: GPL-2.0-only
#include "shapes/sand.h"

#include <vtkIdList.h>
#include <vtkMassProperties.h>
#include <vtkNew.h>
#include <vtkPolyData.h>
#include <vtkSphereSource.h>

namespace peridem::mesh {
namespace {

  constexpr int MERIDIANS = 72;
  constexpr int PARALLELS = 48;

  // A fracture face at `distance` from the centre, hollow like the shell-shaped scars on quartz.
  struct Facet {
    Vec3 normal;
    double distance, curvature;
  };

  std::vector<Facet> draw_facets(Random &random)
  {
    // Six large faces make a skewed block; the others chip its edges and corners.
    std::vector<Facet> facets;
    const int count = 13 + random.below(6);
    for (int i = 0; i < count; ++i) {
      const bool large = i < 6;
      Vec3 normal = random.direction();
      if (large) {
        normal = 0.5 * normal;
        normal[i / 2] += i % 2 ? 1 : -1;
      }
      facets.push_back({1 / norm(normal) * normal,
                        large ? random.uniform(0.75, 1.1) : random.uniform(0.85, 1.2),
                        random.uniform(0, 0.25)});
    }
    return facets;
  }

  // Along the ray, a facet is the paraboloid r cos = distance + curvature (r sin)^2 / 2.
  double radius_towards(const Vec3 &direction, const std::vector<Facet> &facets)
  {
    double radius = 1.7;    // blunts any spike that the facets leave
    for (const auto &[normal, distance, curvature] : facets) {
      const double cosine = dot(direction, normal);
      const double discriminant =
          cosine * cosine - 2 * curvature * distance * (1 - cosine * cosine);
      if (cosine > 0 && discriminant > 0)
        radius = std::min(radius, 2 * distance / (cosine + std::sqrt(discriminant)));
    }
    return radius;
  }

}    // namespace

Surface sand_surface(double radius, double wear, Random &random)
{
  const std::vector<Facet> facets = draw_facets(random);
  const double elongation = random.uniform(0.65, 0.95);    // middle axis over long axis
  const double flatness = random.uniform(0.65, 0.95);      // short axis over middle axis

  vtkNew<vtkSphereSource> sphere;
  sphere->SetRadius(1);
  sphere->SetThetaResolution(MERIDIANS);
  sphere->SetPhiResolution(PARALLELS);
  sphere->SetOutputPointsPrecision(vtkAlgorithm::DOUBLE_PRECISION);
  sphere->Update();
  vtkNew<vtkPolyData> mesh;
  mesh->DeepCopy(sphere->GetOutput());

  Surface surface;
  for (vtkIdType i = 0; i < mesh->GetNumberOfPoints(); ++i) {
    Vec3 direction;
    mesh->GetPoint(i, direction.data());
    const Vec3 p = ((1 - wear) * radius_towards(direction, facets) + wear) * direction;
    surface.vertices.emplace_back(p[0], elongation * p[1], elongation * flatness * p[2]);
    mesh->GetPoints()->SetPoint(i, surface.vertices.back().data());
  }
  vtkNew<vtkIdList> corners;
  for (vtkIdType i = 0; i < mesh->GetNumberOfCells(); ++i) {
    mesh->GetCellPoints(i, corners);
    surface.faces.emplace_back(corners->begin(), corners->end());
  }

  vtkNew<vtkMassProperties> mass;
  mass->SetInputData(mesh);
  const double scale = 2 * radius / sphere_diameter(mass->GetVolume());
  const Vec3 centre = bounds_of(surface.vertices).centre();
  for (Vec3 &vertex : surface.vertices) vertex = scale * (vertex - centre);
  return surface;
}

}    // namespace peridem::mesh
