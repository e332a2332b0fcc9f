// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/surface.h"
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

}    // namespace peridem::mesh
