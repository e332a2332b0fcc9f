// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/surface.h"
#include "volumes/element_mesh.h"
#include "volumes/image.h"

#include <variant>

namespace peridem::mesh {

using VtkContents = std::variant<Image, Surface, ElementMesh>;

/// The image, polygons or unstructured grid in a VTK file, XML or legacy. Throws with the cause.
VtkContents parse_vtk(std::string bytes);

}    // namespace peridem::mesh
