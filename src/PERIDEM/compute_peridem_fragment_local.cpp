// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_fragment_local.h"

#include "pair_peridem_contact.h"
#include "peridem_io_arguments.h"
#include "peridem_measure_grading.h"
#include "peridem_measure_shapes.h"
#include "peridem_sample.h"
#include "peridem_util_axes.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

struct Partners {
  Key<1> key;
  double count;

  void join(const Partners &part) { count += part.count; }
};

/// The axes of the solid ellipsoid, or the ellipse, that has the fragment's second moments.
std::array<PrincipalAxis, 3> equal_ellipsoid(const FragmentBody &body, int dimension)
{
  std::array<PrincipalAxis, 3> axes = principal_axes(body.moments);
  for (PrincipalAxis &axis : axes)
    axis.value = 2 * std::sqrt((dimension + 2) * axis.value / body.mass);
  return axes;
}

/// Krumbein's: the diameter of the sphere or the disc that is as large, over the longest axis.
double sphericity(const std::array<PrincipalAxis, 3> &axes, int dimension)
{
  const double middle = axes[1].value / axes[0].value, shortest = axes[2].value / axes[0].value;
  return dimension == 2 ? std::sqrt(middle) : std::cbrt(middle * shortest);
}

}    // namespace

ComputePeridemFragmentLocal::ComputePeridemFragmentLocal(LAMMPS *lammps, int narg, char **arg) :
    ComputePeridem(lammps, narg, arg)
{
  Arguments(error, "compute peridem/fragment/local", narg, arg, 3).expect_end();
  local_flag = 1;
  size_local_rows = 0;
  size_local_cols = 24;
}

void ComputePeridemFragmentLocal::compute_local()
{
  invoked_local = update->ntimestep;
  const Sample &sample = known_sample();
  sample.require_forces(style);
  const Space space = sample.space();
  const Fragments fragments = find_fragments(lmp, sample.nodes, sample.bonds);
  std::vector<Key<1>> labels;
  std::vector<GrainKey> parents;
  for (const Fragment &each : fragments.here) {
    labels.push_back(each.key);
    parents.push_back(each.grain);
  }

  Directory<Partners> counts(world);
  for (const FragmentContact &contact : PairPeridemContact::fragment_contacts(lmp, fragments.label))
    for (bigint label : contact.key) counts.add({{{label}}, 1});
  counts.gather();
  const Entries<Partners> partners = counts.look_up(labels);
  const Entries<Grain> grains = find_grains(lmp, sample.nodes, groupbit).look_up(parents);
  const Entries<FragmentBody> bodies =
      find_bodies(lmp, sample.nodes, space, fragments.label).look_up(labels);
  const std::vector<double> sieved = sieve_fragments(lmp, sample.nodes, space, fragments);

  std::vector<double> table;
  for (std::size_t k = 0; k < fragments.here.size(); ++k) {
    const Fragment &each = fragments.here[k];
    if (!grains.find(each.grain)->chosen) continue;
    const FragmentBody &body = *bodies.find(each.key);
    const Partners *touching = partners.find(each.key);
    const std::array<PrincipalAxis, 3> axes = equal_ellipsoid(body, space.dimension);
    table.insert(table.end(),
                 {double(each.key[0]), double(each.grain[0]), double(body.type), each.mass,
                  equivalent_diameter(each.volume), sieved[k], axes[0].value, axes[1].value,
                  axes[2].value, sphericity(axes, space.dimension), touching ? touching->count : 0,
                  double(each.nodes)});
    append(table, {body.centre, axes[0].direction, axes[1].direction, axes[2].direction});
  }
  publish(table);
}
