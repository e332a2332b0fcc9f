// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sources/source.h"
#include "volumes/image.h"

namespace peridem::mesh {

// Each gives a source for each grain, in scaled lengths, or throws with the cause.

/// A labelled or two-valued volume, or a level set, as its values tell.
std::vector<Source> image_sources(Image image, const std::string &name, double scale,
                                  std::ostream &notes);
/// For an image that is straight, scaled and of whole numbers, none negative.
std::vector<Source> label_sources(const Image &image, const std::string &name, std::ostream &notes);

bool is_morphology(const std::filesystem::path &path, const std::string &extension);
std::vector<Source> open_morphology(const std::filesystem::path &path,
                                    const SourceSettings &settings, std::ostream &notes);

std::vector<Source> open_gmsh(const std::filesystem::path &path, const SourceSettings &settings,
                              std::ostream &notes);

}    // namespace peridem::mesh
