// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <vector>

namespace peridem::mesh {

/// The signed distance to a smooth skin over a grain's outer nodes, negative within. The skin is
/// what a rolling ball cannot enter, and it spans voids and through holes. Lengths are in gaps.
class Envelope {
 public:
  Envelope() = default;
  /// Holes are found in the planes normal to the axes, so those should be the principal ones.
  Envelope(const std::vector<Vec3> &nodes, int dimension);

  /// The distance between samples.
  double resolution() const { return cell; }
  Vec3 deepest_point() const;

  /// A lower bound where the point is beyond the sampled block.
  double distance(const Vec3 &point) const
  {
    const Place place = locate(point);
    const float *v = &samples[place.index];
    const auto along_x = [&](int offset) {
      return mix(v[offset], v[offset + 1], place.share[0]);
    };
    const double within =
        mix(mix(along_x(0), along_x(row), place.share[1]),
            mix(along_x(layer), along_x(layer + row), place.share[1]), place.share[2]);
    return place.beyond_squared > 0 ? std::sqrt(within * within + place.beyond_squared) : within;
  }

  Vec3 gradient(const Vec3 &point) const;

 private:
  struct Place {
    int index;
    Vec3 share;
    double beyond_squared;
  };

  static double mix(double a, double b, double share) { return a + share * (b - a); }

  Place locate(const Vec3 &point) const
  {
    Place place{0, {}, 0};
    const std::array<int, 3> stride{1, row, layer};
    for (int d = 0; d < 3; ++d) {
      const double x = (point[d] - corner[d]) * inverse_cell;
      const double held = std::min(std::max(x, 0.0), last[d]);
      const int i = static_cast<int>(held);
      place.index += i * stride[d];
      place.share[d] = held - i;
      place.beyond_squared += (x - held) * (x - held);
    }
    place.beyond_squared *= cell * cell;
    return place;
  }

  double cell = 1, inverse_cell = 1;
  Vec3 corner;
  Vec3 last;                 ///< just short of the last sample's index along each axis
  int row = 0, layer = 0;    ///< strides; a 2D envelope has one layer, and a stride of 0
  std::vector<float> samples;
};

}    // namespace peridem::mesh
