// SPDX-License-Identifier: GPL-2.0-only
#include "sources/bodies.h"

#include "parallel.h"
#include "solid/cloud_solid.h"
#include "solid/cloud_statistics.h"
#include "solid/shells.h"
#include "solid/surface_solid.h"
#include "volumes/watershed.h"

#include <ostream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  struct Bodies {
    Solids solids;
    std::size_t repaired = 0, scraps = 0;
  };

  void append(Surface &to, const Surface &more)
  {
    for (auto face : more.faces) {
      for (std::int64_t &corner : face) corner += to.vertices.size();
      to.faces.push_back(std::move(face));
    }
    to.vertices.insert(to.vertices.end(), more.vertices.begin(), more.vertices.end());
  }

  Bodies bodies_within(const std::vector<Surface> &shells, std::size_t faces)
  {
    Solids solids(shells.size());
    std::vector<Repairs> repairs(shells.size());
    parallel_for(shells.size(), [&](std::size_t n) {
      try {
        solids[n] = solid_within(shells[n], repairs[n]);
      } catch (const std::runtime_error &) {
        solids[n] = nullptr;
      }
    });
    Bodies bodies;
    Solids closed;
    std::size_t lost_faces = 0;
    std::vector<const Surface *> surfaces;
    for (std::size_t n = 0; n < shells.size(); ++n) {
      bodies.scraps += !solids[n];
      lost_faces += solids[n] ? 0 : shells[n].faces.size();
      if (!solids[n]) continue;
      bodies.repaired += repairs[n].holes > 0;
      closed.push_back(solids[n]);
      surfaces.push_back(&shells[n]);
    }
    // What could not be closed is then no scrap, but the sample.
    if (5 * lost_faces > faces) return {};
    for (const auto &group : with_their_voids(closed)) {
      Surface hollow;
      for (const std::size_t n : group) append(hollow, *surfaces[n]);
      bodies.solids.push_back(group.size() == 1 ? closed[group[0]] : solid_within(hollow));
    }
    return bodies;
  }

  std::size_t count_bodies(const Surface &surface)
  {
    try {
      const std::vector<Surface> shells = shells_of(surface);
      return shells.size() < 2 ? 1 : bodies_within(shells, surface.faces.size()).solids.size();
    } catch (const std::runtime_error &) {
      return 1;
    }
  }

  void note_reconstruction(const Reconstruction &result, const std::string &name,
                           std::ostream &notes)
  {
    if (result.stray_share > 0)
      notes << "note: " << name << ": left out " << as_percentage(result.stray_share)
            << " of the points as strays, which lie off the surface\n";
    if (result.patched_share > USUAL_PATCHED_SHARE)
      notes << "note: " << name << ": closed gaps between the points that make up "
            << as_percentage(result.patched_share) << " of the area\n";
  }

  /// About as fine as the solid's faces or points, and enough to show the necks of a few grains.
  Grid grid_over(const Solid &solid, std::size_t detail)
  {
    constexpr double MOST_A_SIDE = 400, MARGIN = 4;
    const double inside = std::clamp(10.0 * detail, 2e4, 1e7);
    const Box box = solid.bounds();
    const double step =
        std::max(std::cbrt(solid.volume() / inside), box.longest_side() / MOST_A_SIDE);
    Grid grid{{}, box.grown(MARGIN * step).lo, {step, step, step}};
    for (int d = 0; d < 3; ++d) grid.size[d] = std::ceil(box.size()[d] / step) + 2 * MARGIN + 1;
    return grid;
  }

  /// One shell around most of the volume is likely drawn round touching grains, as from a mask.
  Solids with_necks_cut(const Solids &bodies, std::size_t faces, double neck)
  {
    double total = 0;
    for (const auto &body : bodies) total += body->volume();
    Solids parts;
    for (const auto &body : bodies)
      for (const auto &part : 2 * body->volume() > total
               ? parted_solid(body, grid_over(*body, faces), neck)
               : Solids{body})
        parts.push_back(part);
    return parts;
  }

  /// Each group of points on its own, so that it is sampled as finely as a single grain.
  Solids bodies_among(const std::vector<Vec3> &points, double neck, const std::string &name,
                      std::ostream &notes)
  {
    std::vector<std::vector<Vec3>> groups;
    std::vector<Reconstruction> shells;
    double unfitted = 0;
    for (std::vector<Vec3> &group : separate_groups(points)) {
      try {
        shells.push_back(solid_from_cloud(group));
        groups.push_back(std::move(group));
      } catch (const std::runtime_error &) {
        unfitted += 1.0 * group.size() / points.size();
      }
    }
    if (unfitted > MOST_STRAYS) {
      // The groups may be parts of one surface.
      groups = {points};
      shells = {solid_from_cloud(points)};
      unfitted = 0;
    }
    Solids solids, bodies;
    Reconstruction all;
    all.stray_share = unfitted;
    for (const Reconstruction &shell : shells) solids.push_back(shell.solid);
    for (const auto &numbers : with_their_voids(solids)) {
      std::vector<Vec3> own;
      for (const std::size_t n : numbers) own.insert(own.end(), groups[n].begin(), groups[n].end());
      const Reconstruction body = numbers.size() == 1 ? shells[numbers[0]] : solid_from_cloud(own);
      all.stray_share += body.stray_share * own.size() / points.size();
      all.patched_share = std::max(all.patched_share, body.patched_share);
      for (auto &part : parted_solid(body.solid, grid_over(*body.solid, own.size()), neck))
        bodies.push_back(std::move(part));
    }
    note_reconstruction(all, name, notes);
    return bodies;
  }

}    // namespace

void note_bodies(std::size_t count, const std::string &name, std::ostream &notes)
{
  if (count > 1)
    notes << "note: " << name << " holds " << count
          << " bodies, which become one grain; --split makes each a grain\n";
}

std::vector<Source> split_sources(const Solids &bodies, const std::string &name,
                                  std::ostream &notes)
{
  notes << "note: " << name << ": --split found " << bodies.size()
        << (bodies.size() == 1 ? " body\n" : " bodies\n");
  if (bodies.size() == 1) return {fixed_source(bodies[0])};
  std::vector<Source> sources;
  for (const auto &body : bodies) {
    sources.push_back(fixed_source(body));
    sources.back().name = name + " body " + std::to_string(sources.size());
    sources.back().on_common_grid = true;
  }
  return sources;
}

SurfaceSources surface_sources(const Surface &surface, const std::string &name, Split split,
                               std::ostream &notes)
{
  require_extent(surface);
  const Bodies bodies = split ? bodies_within(shells_of(surface), surface.faces.size()) : Bodies();
  if (bodies.solids.size() > 1) {
    auto sources = split_sources(
        with_necks_cut(made_disjoint(bodies.solids), surface.faces.size(), *split), name, notes);
    if (bodies.repaired)
      notes << "note: " << name << ": closed holes in " << bodies.repaired << " of its shells\n";
    if (bodies.scraps)
      notes << "warning: " << name << ": left out " << bodies.scraps
            << " of its shells, as they are too open or cross themselves\n";
    return {std::move(sources), bodies.repaired > 0};
  }

  Repairs repairs;
  std::shared_ptr<const Solid> solid;
  try {
    solid = solid_within(surface, repairs);
  } catch (const std::runtime_error &error) {
    if (count_bodies(surface) < 2) throw;
    throw std::runtime_error(error.what() + std::string(", or give --split if they are grains"));
  }
  // This comes before the notes, as a file that is refused gets only its error.
  const Solids parts = split ? with_necks_cut({solid}, surface.faces.size(), *split) : Solids();
  if (const std::string done = repairs.description(); !done.empty())
    notes << "note: " << name << ": repaired the surface: " << done << '\n';
  if (split) return {split_sources(parts, name, notes), repairs.holes > 0};
  if (repairs.patches > 1 || repairs.dropped_faces > 0)
    note_bodies(count_bodies(surface), name, notes);
  return {{fixed_source(solid)}, repairs.holes > 0};
}

SurfaceSources surface_or_cloud_sources(const Surface &surface, const std::string &name,
                                        Split split, std::ostream &notes)
{
  if (surface.faces.empty() && !surface.vertices.empty())
    return {cloud_sources(surface.vertices, name, split, notes)};
  return surface_sources(surface, name, split, notes);
}

std::vector<Source> cloud_sources(const std::vector<Vec3> &points, const std::string &name,
                                  Split split, std::ostream &notes)
{
  require_depth(points, "the points are flat: they enclose no volume");
  if (split)
    return split_sources(made_disjoint(bodies_among(points, *split, name, notes)), name, notes);
  const Reconstruction result = solid_from_cloud(points);
  note_reconstruction(result, name, notes);
  note_bodies(count_bodies(result.surface), name, notes);
  return {fixed_source(result.solid)};
}

}    // namespace peridem::mesh
