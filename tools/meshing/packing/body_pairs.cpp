// SPDX-License-Identifier: GPL-2.0-only
#include "packing/body_pairs.h"

#include "search/box_tree.h"

namespace peridem::mesh {
namespace {

  using Index = std::array<int, 3>;
  /// A zone, and then two bodies, each with the image in which it covers that zone, z first.
  using Place = std::array<int, 9>;

  /// The container itself, and one of each two opposite images that a ball in it can reach.
  std::vector<Index> near_images(const Layout &layout, double largest_radius)
  {
    Index most{};
    for (int d = 0; layout.repeats(d); ++d)
      most[d] = 1 + static_cast<int>(2 * largest_radius / layout.size[d]);
    std::vector<Index> images;
    for (int k = -most[2]; k <= most[2]; ++k)
      for (int j = -most[1]; j <= most[1]; ++j)
        for (int i = -most[0]; i <= most[0]; ++i) images.push_back({i, j, k});
    images.resize(images.size() / 2 + 1);
    return images;
  }

  Vec3 shift_of(const Layout &layout, const Index &image)
  {
    return {image[0] * layout.size[0], image[1] * layout.size[1], image[2] * layout.size[2]};
  }

  /// Zone by zone, which is several times faster than one sort of all.
  std::vector<Place> sorted(const std::vector<Place> &places, int zone_count)
  {
    std::vector<int> starts(zone_count + 1);
    for (const Place &place : places) ++starts[place[0]];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<Place> in_order(places.size());
    for (const Place &place : places) in_order[--starts[place[0]]] = place;
    for (int zone = 0; zone < zone_count; ++zone)
      std::sort(in_order.begin() + starts[zone], in_order.begin() + starts[zone + 1]);
    return in_order;
  }

  /// Forces are summed in the order of the pairs, and shaking magnifies their rounding. So a seed
  /// keeps its packing only if that order is fixed, whatever the search: by the zone that holds the
  /// lowest corner common to the two balls' boxes, with x fastest, and then by body and image.
  void sort_by_place(std::vector<BodyPair> &pairs, const Layout &layout,
                     const std::vector<double> &radii)
  {
    // About one zone for every two bodies.
    double volume = 1;
    for (int d = 0; d < layout.dimension; ++d) volume *= layout.size[d];
    const double side = std::pow(2 * volume / radii.size(), 1.0 / layout.dimension);
    Index zones{1, 1, 1};
    std::vector<Index> corners(radii.size());
    for (int d = 0; d < layout.dimension; ++d) {
      zones[d] = static_cast<int>(std::clamp<double>(layout.size[d] / side, 1, radii.size()));
      for (std::size_t n = 0; n < radii.size(); ++n) {
        const double share = (layout.poses[n].centre[d] - radii[n]) / layout.size[d] + 0.5;
        corners[n][d] = static_cast<int>(std::floor(share * zones[d]));
        if (!layout.repeats(d)) corners[n][d] = std::clamp(corners[n][d], 0, zones[d] - 1);
      }
    }

    std::vector<Place> places;
    places.reserve(pairs.size());
    for (const auto &[a, b, image] : pairs) {
      Place &place = places.emplace_back();
      place[1] = a;
      place[5] = b;
      for (int d = 2; d >= 0; --d) {
        const int corner = std::max(corners[a][d], corners[b][d] + image[d] * zones[d]);
        place[4 - d] = (corner < 0 ? corner - zones[d] + 1 : corner) / zones[d];
        place[8 - d] = place[4 - d] - image[d];
        place[0] = place[0] * zones[d] + corner - place[4 - d] * zones[d];
      }
    }
    places = sorted(places, zones[0] * zones[1] * zones[2]);
    for (std::size_t p = 0; p < pairs.size(); ++p) {
      const auto [zone, a, az, ay, ax, b, bz, by, bx] = places[p];
      pairs[p] = {std::uint32_t(a), std::uint32_t(b), {ax - bx, ay - by, az - bz}};
    }
  }

}    // namespace

std::vector<BodyPair> meeting_bodies(const Layout &layout, const std::vector<double> &radii)
{
  // Bodies drift out of a periodic cell, so they are searched for at their images within it.
  std::vector<Index> homes(radii.size());
  std::vector<Vec3> centres(radii.size());
  std::vector<Box> boxes(radii.size());
  for (std::size_t n = 0; n < radii.size(); ++n) {
    for (int d = 0; layout.repeats(d); ++d)
      homes[n][d] = static_cast<int>(std::floor(layout.poses[n].centre[d] / layout.size[d] + 0.5));
    centres[n] = layout.poses[n].centre - shift_of(layout, homes[n]);
    boxes[n] = Box{centres[n], centres[n]}.grown(radii[n]);
  }
  const BoxTree tree(boxes);

  std::vector<BodyPair> pairs;
  for (const Index &near : near_images(layout, *std::max_element(radii.begin(), radii.end()))) {
    const Vec3 shift = shift_of(layout, near);
    tree.pairs(0, shift, [&](std::uint32_t a, std::uint32_t b) {
      const Vec3 offset = centres[b] + shift - centres[a];
      const double reach = radii[a] + radii[b];
      if (dot(offset, offset) >= reach * reach) return;
      BodyPair &pair = pairs.emplace_back(BodyPair{std::min(a, b), std::max(a, b), {}});
      for (int d = 0; d < 3; ++d)
        pair.image[d] = (a <= b ? 1 : -1) * (near[d] + homes[a][d] - homes[b][d]);
    });
  }
  sort_by_place(pairs, layout, radii);
  return pairs;
}

}    // namespace peridem::mesh
