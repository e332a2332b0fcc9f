// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sources/source.h"
#include "volumes/element_mesh.h"
#include "volumes/image.h"

namespace peridem::mesh {

/// What holds more of an image's border surrounds the grains. In a cropped scan, they hold up to
/// about 0.7 of it themselves.
constexpr double SURROUNDS = 0.8;

// Each gives a source for each grain, in scaled lengths, or throws with the cause.

/// A labelled or two-valued volume, or a level set, as its values tell.
std::vector<Source> image_sources(Image image, const std::string &name,
                                  const SourceSettings &settings, std::ostream &notes);
/// For an image that is straight, scaled and of whole numbers. Voxels of `nothing` are void.
std::vector<Source> label_sources(const Image &image, double nothing, Split split,
                                  const std::string &name, std::ostream &notes);

bool is_morphology(const std::filesystem::path &path, const std::string &extension);
std::vector<Source> open_morphology(const std::filesystem::path &path,
                                    const SourceSettings &settings, std::ostream &notes);

/// A body for each set of elements that share vertices. Faces alone are a surface, or 2D.
std::vector<Source> element_sources(ElementMesh mesh, const std::string &name,
                                    const SourceSettings &settings, std::ostream &notes);

/// Any of VTK's files, by what it holds.
std::vector<Source> open_vtk(const std::filesystem::path &path, const SourceSettings &settings,
                             std::ostream &notes);

}    // namespace peridem::mesh
