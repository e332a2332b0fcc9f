// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/surface.h"
#include "sources/frame.h"
#include "volumes/element_mesh.h"
#include "volumes/image.h"

#include <variant>

namespace peridem::mesh {

using VtkContents = std::variant<Image, Surface, ElementMesh, Frame>;

/// The image, polygons, elements or nodes of a run in a VTK file, XML or legacy. Throws with the cause.
VtkContents parse_vtk(std::string bytes);

}    // namespace peridem::mesh
