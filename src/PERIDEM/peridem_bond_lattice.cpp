// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_lattice.h"

#include "peridem_sample_anchors.h"

#include <tuple>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

enum Verdict { FITS, UNEQUAL, IRREGULAR, ENDLESS, LONG, CORRECTED, CRUSHABLE, FLAWED, VERDICTS };
const char *const REASONS[VERDICTS] = {"",
                                       "their nodes differ in type or volume",
                                       "their nodes are not on a cubic lattice",
                                       "they may be bonded to their own periodic images",
                                       "their bonds are longer than 3 spacings",
                                       "they have correction surface",
                                       "their bonds break in compression",
                                       "their flaws have more than 6 levels"};

/// How far a node may be from its site, in spacings. Single precision rounds a bond by more.
constexpr double TOLERANCE = 1e-8;

/// The shortest of some vectors, and of equal ones that to the node with the lowest ID.
struct Nearest {
  double distance2 = HUGE_VAL;
  tagint id = 0;
  Vec3 vector{0, 0, 0};

  void join(const Nearest &other)
  {
    if (std::tie(other.distance2, other.id) < std::tie(distance2, id)) *this = other;
  }
};

/// What must be true of all of a grain's nodes.
struct Survey {
  Bounds sites, places;
  Bounds properties;    // the type, the radius, and the distance from the site
  // The change of the ID in a step from the origin along each axis
  Vec3 strides{HUGE_VAL, HUGE_VAL, HUGE_VAL};

  void join(const Survey &other)
  {
    sites.join(other.sites);
    places.join(other.places);
    properties.join(other.properties);
    strides = {smaller(strides.x, other.strides.x), smaller(strides.y, other.strides.y),
               smaller(strides.z, other.strides.z)};
  }
};

struct Lattice {
  double spacing, per_length;
  Rotation axes{};

  /// From the vectors to the nearest node, and to the nearest one off that line. Either may be zero.
  Lattice(const Vec3 &first, const Vec3 &second)
  {
    // The spacing is rounded, so that any two neighbors give the same.
    const double length = norm(first);
    spacing = length > 0 ? round_with_offset(rounding_offset(length, 30), length) : 1;
    axes.x = length > 0 ? unit(first) : Vec3{1, 0, 0};
    const Vec3 across = std::fabs(axes.x.x) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0};
    axes.z = unit(cross(axes.x, norm2(second) > 0 ? second : across));
    axes.y = cross(axes.z, axes.x);
    per_length = length > 0 ? 1 / length : 0;
  }

  /// In spacings along the axes.
  Vec3 coordinates(const Vec3 &place) const { return per_length * axes.forth(place); }
};

// The axes get the order and the signs in which the IDs ascend. If the nodes are numbered row by row,
// the kernel then finds each row in one piece, and the choice does not depend on the origin.
Site site_on(const Lattice &lattice, const Vec3 &place, const Vec3 &strides, int longest2)
{
  const Vec3 at = nearest_integers(lattice.coordinates(place));
  Site site{lattice.spacing, {}, std::int16_t(longest2)};
  const auto precedes = [&strides](int a, int b) -> int {
    return std::make_pair(std::fabs(strides[a]), a) < std::make_pair(std::fabs(strides[b]), b);
  };
  for (int axis = 0; axis < 3; ++axis)
    site.at[precedes((axis + 1) % 3, axis) + precedes((axis + 2) % 3, axis)] =
        std::int16_t(strides[axis] < 0 ? -at[axis] : at[axis]);
  return site;
}

Verdict judge(const Survey &grain, const Batch &batch, const BondMaterial &material, double reach,
              double spacing)
{
  const Vec3 &least = grain.properties.lo, &most = grain.properties.hi;
  const Vec3 extent = grain.sites.hi - grain.sites.lo, size = grain.places.hi - grain.places.lo;
  if (most.z > TOLERANCE || extent[grain.sites.longest_axis()] > INT16_MAX) return IRREGULAR;
  if (least.x != most.x || least.y != most.y) return UNEQUAL;
  for (int axis = 0; axis < 3; ++axis)
    if ((size[axis] + reach) * batch.period.inverse[axis] >= 1) return ENDLESS;
  if (batch.correction == Correction::SURFACE) return CORRECTED;
  if (square(reach / spacing) >= StencilRows::LONGEST2 + 1) return LONG;
  if (!std::isinf(material.compression)) return CRUSHABLE;
  return material.flaws.levels() < StencilRows::MOST_LIMITS ? FITS : FLAWED;
}

/// No bond of the node was longer when it was made, whatever the node's type and the horizon are now.
double longest_bond(const Batch &batch, double spacing)
{
  double horizon = 0;
  for (double each : batch.horizon) horizon = larger(horizon, each);
  return (horizon + (batch.correction == Correction::NONE ? 0 : spacing / 2)) * (1 + 4 * TOLERANCE);
}

std::string describe(const double *grains)
{
  std::string text =
      fmt::format("  precision mixed: {:.0f} of {:.0f} grains use single precision\n", grains[FITS],
                  std::accumulate(grains, grains + VERDICTS, 0.0));
  for (int verdict = FITS + 1; verdict < VERDICTS; ++verdict)
    if (grains[verdict] > 0)
      text += fmt::format("  {:.0f} grains keep double precision, since {}\n", grains[verdict],
                          REASONS[verdict]);
  return text;
}

}    // namespace

std::string PeriDEM::find_lattices(const LAMMPS *lmp, Nodes &nodes, const BondModel &model)
{
  const Atom &atom = *lmp->atom;
  nodes.site = nodes.declare<Site>("site", Saved::YES, Ghosts::AT_RENEIGHBORING);
  std::vector<int> all(atom.nlocal);
  std::iota(all.begin(), all.end(), 0);
  std::vector<Vec3> place = middles_of_grains(lmp, nodes, all);
  for (int i : all)
    place[i] = nodes.batches[nodes.batch[i]].period.nearest(nodes.reference[i] - place[i]);

  // The node nearest to the middle is the origin, and two of its neighbors give the axes.
  const auto nearest_that = [&](const std::function<bool(int)> &counts) {
    return over_grains<Nearest>(lmp, nodes, all, [&](int i, Nearest &nearest) {
      if (!counts(i)) return;
      nearest.distance2 = norm2(place[i]);
      nearest.id = atom.tag[i];
      nearest.vector = place[i];
    });
  };
  const auto origins = nearest_that([](int) {
    return true;
  });
  for (int i : all) place[i] = place[i] - origins(i).vector;
  const auto firsts = nearest_that([&](int i) {
    return atom.tag[i] != origins(i).id;
  });
  const auto seconds = nearest_that([&](int i) {
    const Nearest &first = firsts(i);
    return norm2(cross(place[i], first.vector)) > square(first.distance2) / 4;
  });
  const auto lattice_of = [&](int i) {
    return Lattice(firsts(i).vector, seconds(i).vector);
  };

  const auto surveys = over_grains<Survey>(lmp, nodes, all, [&](int i, Survey &survey) {
    const Vec3 at = lattice_of(i).coordinates(place[i]);
    const Vec3 site = nearest_integers(at);
    const auto stride = [&](double step) {
      return step != 0 && norm2(site) == 1 ? step * double(atom.tag[i] - origins(i).id) : HUGE_VAL;
    };
    survey.strides = {stride(site.x), stride(site.y), stride(site.z)};
    survey.sites.add(site);
    survey.places.add(place[i]);
    survey.properties.add({double(atom.type[i]), atom.radius[i], norm(at - site)});
  });

  double grains[VERDICTS] = {};
  for (int i : all) {
    const Lattice lattice = lattice_of(i);
    const Batch &batch = nodes.batches[nodes.batch[i]];
    const BondMaterial &material = model.material(atom.type[i], atom.type[i]);
    const double reach = longest_bond(batch, model.space.spacing(nodes.volume[i]));
    const Verdict verdict = judge(surveys(i), batch, material, reach, lattice.spacing);
    const bool bonded = firsts(i).id != 0 && reach >= lattice.spacing && material.bonds();
    nodes.site[i] = bonded && verdict == FITS
        ? site_on(lattice, place[i], surveys(i).strides, int(square(reach / lattice.spacing)))
        : Site();
    grains[verdict] += bonded && atom.tag[i] == origins(i).id;
  }
  sum_in_place(grains, VERDICTS, lmp->world);
  return describe(grains);
}
