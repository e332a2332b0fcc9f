// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "volumes/image.h"

namespace peridem::mesh {

/// What ImageJ or OME says of a stack in its first page's description.
class TiffDescription {
 public:
  /// TIFF's own tags: pixels to the unit along x and y; 0 if they are missing.
  struct Resolution {
    double per_x, per_y;
    std::string unit;
  };

  explicit TiffDescription(std::string description) : text(std::move(description)) {}

  /// The number of pages that ImageJ announces.
  std::optional<double> images() const { return number("\nimages="); }
  /// Sets the step, its unit and the origin, as far as the file gives them.
  void calibrate(const Resolution &resolution, Image &image) const;
  /// Throws unless the pages are one whole stack. Returns a doubt if the file does not call them slices.
  std::string require_one_volume(int pages) const;

 private:
  std::string text;

  /// What follows the key: ImageJ writes key=1 a line, and OME key="1".
  std::optional<std::string> word(const std::string &key) const;
  std::optional<double> number(const std::string &key) const;
  void calibrate_as_ome(Image &image) const;
  void calibrate_as_imagej(const Resolution &resolution, Image &image) const;
};

}    // namespace peridem::mesh
