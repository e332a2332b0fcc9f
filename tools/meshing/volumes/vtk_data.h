// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/surface.h"
#include "sources/frame.h"
#include "volumes/element_mesh.h"
#include "volumes/image.h"

class vtkDataArray;
class vtkImageData;
class vtkPolyData;
class vtkUnstructuredGrid;

namespace peridem::mesh {

// VTK's data sets in this program's terms. Each throws with the cause.

/// An image without its voxels, and the array that holds them.
std::pair<Image, vtkDataArray *> image_in(vtkImageData &data);
Surface surface_in(vtkPolyData &data);
ElementMesh elements_in(vtkUnstructuredGrid &data);
/// If the grid, whose elements these are, has only points with radii, as dump peridem/vtk writes.
std::optional<Frame> frame_in(vtkUnstructuredGrid &data, const ElementMesh &mesh);

}    // namespace peridem::mesh
