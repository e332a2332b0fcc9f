// SPDX-License-Identifier: GPL-2.0-only
#include "solid/cloud_solid.h"

#include "package.h"
#include "solid/ball_pivoting.h"
#include "solid/cloud_statistics.h"
#include "solid/surface_solid.h"

#include <map>
#include <optional>
#include <queue>
#include <random>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr std::size_t MAX_SAMPLES = 10000, PROBES = 2000;
  // Ten random points within a volume have a median roughness of about 0.12.
  constexpr double MAX_ROUGHNESS = 0.08;
  // Of the ratio of volume to area, for all but 3 % of the points. A filled ball has 2.
  constexpr double MAX_MISFIT = 0.3;

  using Points = std::vector<Vec3>;

  /// Each point joins the nearest of a set of seeds that are at least `gap` apart, and each group
  /// becomes its mean, which also averages noise away.
  Points subsampled(const NeighbourSearch &neighbours, double gap)
  {
    const Points &points = neighbours.points();
    std::vector<std::uint32_t> group(points.size());
    std::vector<double> to_seed(points.size(), INF);
    std::uint32_t seeds = 0;
    for (std::size_t p = 0; p < points.size(); ++p) {
      if (to_seed[p] < gap * gap) continue;
      neighbours.for_each_within(points[p], gap, [&](std::uint32_t n, double squared) {
        if (squared >= to_seed[n]) return;
        to_seed[n] = squared;
        group[n] = seeds;
      });
      ++seeds;
    }
    Points means(seeds);
    std::vector<double> counts(seeds, 0);
    for (std::size_t p = 0; p < points.size(); ++p) {
      Vec3 &mean = means[group[p]];
      mean = mean + 1 / ++counts[group[p]] * (points[p] - mean);
    }
    return means;
  }

  /// Turns the normals to one side along a spanning tree of the surest links between neighbours,
  /// and each connected part outwards.
  void orient(const Points &points, const NeighbourSearch &neighbours, Points &normals)
  {
    std::vector<std::vector<std::uint32_t>> links(points.size());
    std::vector<double> areas;
    for (std::uint32_t p = 0; p < points.size(); ++p) {
      const auto found = neighbours.nearest(points[p], NORMAL_NEIGHBOURS);
      areas.push_back(found.back().distance * found.back().distance);
      for (const auto &one : found) {
        if (one.distance == 0) continue;
        links[p].push_back(one.number);
        links[one.number].push_back(p);
      }
    }

    std::vector<bool> done(points.size(), false);
    std::vector<double> votes(points.size(), 0);
    for (std::uint32_t seed = 0; seed < points.size(); ++seed) {
      std::vector<std::uint32_t> part;
      std::priority_queue<std::pair<double, std::uint32_t>> front;
      for (front.emplace(0, seed); !front.empty();) {
        const auto [sureness, p] = front.top();
        front.pop();
        if (done[p] || sureness != std::abs(votes[p])) continue;
        done[p] = true;
        part.push_back(p);
        if (votes[p] < 0) normals[p] = -1 * normals[p];
        for (const std::uint32_t q : links[p]) {
          if (done[q]) continue;
          // Along an arc, the normals at the ends mirror each other. Unlike a test for parallel
          // normals, this holds round a sharp edge and across a thin plate.
          const Vec3 chord = points[q] - points[p];
          const Vec3 mirrored = normals[p] - 2 * dot(normals[p], chord) / dot(chord, chord) * chord;
          votes[q] += std::pow(dot(mirrored, normals[q]), 3);
          front.emplace(std::abs(votes[q]), q);
        }
      }
      // The flux of position through a closed surface is three times its volume.
      Vec3 centre;
      for (const std::uint32_t p : part) centre = centre + 1.0 / part.size() * points[p];
      double flux = 0;
      for (const std::uint32_t p : part) flux += areas[p] * dot(points[p] - centre, normals[p]);
      for (const std::uint32_t p : part) normals[p] = (flux < 0 ? -1 : 1) * normals[p];
    }
  }

  /// For points spread over the cloud, the distance to the last of their ten neighbours.
  std::vector<double> reaches_of(const Points &points, const NeighbourSearch &neighbours)
  {
    std::vector<double> reaches;
    for (const std::size_t p : some_of(points.size(), PROBES))
      reaches.push_back(neighbours.nearest(points[p], NORMAL_NEIGHBOURS).back().distance);
    return reaches;
  }

  double median_roughness(const Points &points, const NeighbourSearch &neighbours)
  {
    std::vector<double> values;
    for (const std::size_t p : some_of(points.size(), PROBES))
      values.push_back(roughness(neighbours, points[p], NORMAL_NEIGHBOURS));
    return quantile(values, 0.5);
  }

  Triangles pivoted(const Points &points, const Points &normals, const std::vector<double> &reaches)
  {
    std::vector<double> radii{0.6 * quantile(reaches, 0.5)};
    const double largest = 1.5 * quantile(reaches, 0.98);
    while (radii.back() < largest && radii.size() < 6) radii.push_back(1.5 * radii.back());

    // A ball that touches four points of a regular grid at once makes triangles that overlap.
    Points shaken = points;
    std::minstd_rand engine;
    for (Vec3 &point : shaken)
      for (double &x : point) x += 1e-4 * radii[0] * engine() / std::minstd_rand::max();
    return {points, pivot_balls(shaken, normals, radii)};
  }

  /// Splits each face in four, with the new vertices on the cubic curves that meet the normals at
  /// right angles. Flat faces between sparse points would cut several per cent off the volume.
  void refine(Triangles &mesh, Points &normals, double longest_curve)
  {
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> middles;
    const auto middle = [&](std::uint32_t a, std::uint32_t b) {
      const auto [entry, is_new] = middles.emplace(std::minmax(a, b), mesh.vertices.size());
      if (!is_new) return entry->second;
      const Vec3 chord = mesh.vertices[b] - mesh.vertices[a], na = normals[a], nb = normals[b];
      const double bend = norm(chord) < longest_curve ? 0.125 : 0;
      mesh.vertices.push_back(mesh.vertices[a] + 0.5 * chord +
                              bend * (dot(chord, nb) * nb - dot(chord, na) * na));
      normals.push_back(norm(na + nb) > 0 ? 1 / norm(na + nb) * (na + nb) : na);
      return entry->second;
    };
    std::vector<Triangle> faces;
    for (const auto &[a, b, c] : mesh.faces) {
      const std::uint32_t ab = middle(a, b), bc = middle(b, c), ca = middle(c, a);
      faces.insert(faces.end(), {{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, {ab, bc, ca}});
    }
    mesh.faces = faces;
  }

  /// The points, and what carries them back from a box of unit length at the origin.
  struct Cloud {
    Points points;
    Vec3 centre;
    double size;
    bool has_strays = false;

    Vec3 in_place(const Vec3 &point) const { return centre + size * point; }
  };

  /// With a null solid if the mesh encloses nothing, or crosses itself.
  Reconstruction in_place(const Cloud &cloud, const Triangles &mesh, double patched_share)
  {
    Reconstruction result{nullptr, {}, 0, patched_share};
    for (const Vec3 &vertex : mesh.vertices)
      result.surface.vertices.push_back(cloud.in_place(vertex));
    for (const auto &[a, b, c] : mesh.faces) result.surface.faces.push_back({a, b, c});
    try {
      result.solid = solid_within(result.surface);
    } catch (const std::runtime_error &) {
      result.solid = nullptr;
    }
    return result;
  }

  /// How the points lie about a surface, leaving out the farthest 3 % as strays.
  struct Residuals {
    double spread = 0;    ///< the greatest distance
    double mean = 0;      ///< positive outside

    Residuals(const Cloud &cloud, const Solid &solid)
    {
      std::vector<double> distances, heights;
      for (const std::size_t p : some_of(cloud.points.size(), PROBES)) {
        const Vec3 point = cloud.in_place(cloud.points[p]);
        distances.push_back(solid.clearance(point, cloud.size) / cloud.size);
        heights.push_back(solid.contains(point) ? -distances.back() : distances.back());
      }
      spread = quantile(distances, 0.97);
      for (const double height : heights)
        if (std::abs(height) <= spread) mean += height / heights.size();
    }
  };

  /// A knot of strays gives a little surface of its own.
  void drop_islands(Triangles &mesh)
  {
    constexpr double SMALLEST_SHARE = 0.1;    // of the largest area
    DisjointSets islands(mesh.vertices.size());
    for (const auto &[a, b, c] : mesh.faces) {
      islands.join(a, b);
      islands.join(a, c);
    }
    std::vector<double> areas(mesh.vertices.size(), 0);
    for (const Triangle &face : mesh.faces) areas[islands.root(face[0])] += mesh.area(face);
    const double largest = *std::max_element(areas.begin(), areas.end());
    std::vector<Triangle> kept;
    for (const Triangle &face : mesh.faces)
      if (areas[islands.root(face[0])] >= SMALLEST_SHARE * largest) kept.push_back(face);
    mesh.faces = std::move(kept);
  }

  /// Nothing if the surface through the samples is not closed enough, or misses the cloud.
  std::optional<Reconstruction> reconstruct(const Cloud &cloud, const Points &samples,
                                            const NeighbourSearch &neighbours)
  {
    Points normals = estimate_normals(samples);
    orient(samples, neighbours, normals);
    const std::vector<double> reaches = reaches_of(samples, neighbours);
    Triangles mesh = pivoted(samples, normals, reaches);
    if (cloud.has_strays) drop_islands(mesh);
    Repairs repairs;
    close_up(mesh, repairs);
    if (mesh.faces.empty() || repairs.patched_share > MAX_PATCHED_SHARE) return {};
    for (double longest = 2 * quantile(reaches, 0.98); mesh.faces.size() < MAX_SAMPLES;
         longest /= 2)
      refine(mesh, normals, longest);

    Reconstruction first = in_place(cloud, mesh, repairs.patched_share);
    if (!first.solid) return {};
    const Residuals residuals(cloud, *first.solid);
    first.tolerance = MAX_MISFIT * first.solid->volume() / mesh.area() / cloud.size / cloud.size;
    if (residuals.spread * cloud.size > first.tolerance) return {};

    // Balls rest on the outermost of noisy points, and means lie inside a curved surface.
    for (std::size_t v = 0; v < normals.size(); ++v) {
      const Vec3 step = residuals.mean * normals[v];
      const bool inwards = first.solid->contains(cloud.in_place(mesh.vertices[v] + step));
      mesh.vertices[v] = mesh.vertices[v] + (inwards == (residuals.mean < 0) ? 1 : -1) * step;
    }
    Reconstruction centred = in_place(cloud, mesh, repairs.patched_share);
    centred.tolerance = first.tolerance;
    return centred.solid ? std::move(centred) : std::move(first);
  }

  /// From the finest subsample that is affordable to coarser ones, which hide more of the noise and
  /// of the unevenness, until one closes well.
  std::optional<Reconstruction> best_fit(const Cloud &cloud, bool &was_smooth)
  {
    constexpr double COARSENING = 1.4;
    const NeighbourSearch all(cloud.points);
    double gap = std::max(0.15 * quantile(reaches_of(cloud.points, all), 0.9), 1e-4);
    std::optional<Reconstruction> best;
    for (std::size_t most = MAX_SAMPLES; !best || best->patched_share > USUAL_PATCHED_SHARE;
         gap *= COARSENING) {
      const Points samples = subsampled(all, gap);
      if (samples.size() < MIN_CLOUD_POINTS / 2) break;
      if (samples.size() > 4 * MAX_SAMPLES) gap *= COARSENING;
      if (samples.size() > most) continue;
      most = samples.size() * 9 / 10;
      const NeighbourSearch neighbours(samples);
      if (median_roughness(samples, neighbours) > MAX_ROUGHNESS) continue;
      was_smooth = true;
      // A coarser surface has to be clearly better closed, to make up for its lost detail.
      auto attempt = reconstruct(cloud, samples, neighbours);
      if (attempt && (!best || attempt->patched_share < 0.5 * best->patched_share))
        best = std::move(attempt);
    }
    return best;
  }

  /// The points whose values are at most `most`.
  Cloud part_of(const Cloud &cloud, const std::vector<double> &values, double most)
  {
    Cloud part{{}, cloud.centre, cloud.size, true};
    for (std::size_t p = 0; p < values.size(); ++p)
      if (values[p] <= most) part.points.push_back(cloud.points[p]);
    return part;
  }

  /// A draft goes through the points that best agree with their neighbours. As it lacks the sharp
  /// edges too, the surface is then fitted again to all points that are near the draft.
  std::optional<Reconstruction> fit_without_strays(const Cloud &cloud)
  {
    const std::vector<double> scores = stray_scores(NeighbourSearch(cloud.points));
    bool was_smooth = false;
    for (const double suspects : {0.12, 0.24}) {
      auto draft = best_fit(part_of(cloud, scores, quantile(scores, 1 - suspects)), was_smooth);
      if (!draft) continue;
      std::vector<double> distances;
      for (const Vec3 &point : cloud.points)
        distances.push_back(draft->solid->clearance(cloud.in_place(point), 2 * draft->tolerance));
      const double near = quantile(distances, 1 - MOST_STRAYS);
      if (near > draft->tolerance) continue;
      const Cloud sound =
          part_of(cloud, distances, std::clamp(2 * near, draft->tolerance / 3, draft->tolerance));
      auto fitted = best_fit(sound, was_smooth);
      if (!fitted) fitted = std::move(draft);
      fitted->stray_share = 1 - 1.0 * sound.points.size() / cloud.points.size();
      return fitted;
    }
    return {};
  }

}    // namespace

Reconstruction solid_from_cloud(std::vector<Vec3> points)
{
  require_depth(points, "the points are flat: they enclose no volume");
  const Box box = bounds_of(points);
  Cloud cloud{std::move(points), box.centre(), box.longest_side()};
  for (Vec3 &point : cloud.points) point = 1 / cloud.size * (point - cloud.centre);
  // Sorting also makes the result independent of the order of the lines.
  std::sort(cloud.points.begin(), cloud.points.end());
  cloud.points.erase(std::unique(cloud.points.begin(), cloud.points.end()), cloud.points.end());
  if (cloud.points.size() < MIN_CLOUD_POINTS)
    throw std::runtime_error("a cloud needs at least " + std::to_string(MIN_CLOUD_POINTS) +
                             " different points, but it has " +
                             std::to_string(cloud.points.size()));

  bool was_smooth = false;
  std::optional<Reconstruction> best = best_fit(cloud, was_smooth);
  if (!best) best = fit_without_strays(cloud);
  if (best) return std::move(*best);
  throw std::runtime_error(
      was_smooth ? "no closed surface fits the points: part of it is missing, over 15 % of them "
                   "are strays, they are too few or too noisy for the shape, or they fill a volume"
                 : "the points fill a volume, or are too few to show a surface; a list of nodes "
                   "needs a column of volumes and --format nodes");
}

}    // namespace peridem::mesh
