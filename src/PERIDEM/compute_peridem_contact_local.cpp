// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_contact_local.h"

#include "pair_peridem_contact.h"
#include "peridem_io_arguments.h"
#include "peridem_measure_shapes.h"
#include "peridem_sample.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemContactLocal::ComputePeridemContactLocal(LAMMPS *lammps, int narg, char **arg) :
    ComputePeridem(lammps, narg, arg)
{
  Arguments args(error, "compute peridem/contact/local", narg, arg, 3);
  if (args.more()) {
    if (args.keyword() != "between") args.unknown_keyword("between");
    between_fragments = args.choice({"grains", "fragments"}) == 1;
  }
  args.expect_end();
  local_flag = 1;
  size_local_rows = 0;
  size_local_cols = between_fragments ? 18 : 12;
}

void ComputePeridemContactLocal::compute_local()
{
  invoked_local = update->ntimestep;
  const Sample &sample = known_sample();
  sample.require_forces(style);
  publish(between_fragments ? fragment_rows(sample) : grain_rows(sample));
}

std::vector<double> ComputePeridemContactLocal::grain_rows(const Sample &sample) const
{
  const std::vector<GrainContact> contacts = PairPeridemContact::grain_contacts(lmp);
  std::vector<GrainKey> keys;
  for (const GrainContact &contact : contacts)
    keys.insert(keys.end(), {contact.first(), contact.second()});
  const Entries<Grain> grains = find_grains(lmp, sample.nodes, groupbit).look_up(keys);
  const Period period = sample.nodes.period();

  std::vector<double> table;
  for (const GrainContact &contact : contacts) {
    const Grain &a = *grains.find(contact.first()), &b = *grains.find(contact.second());
    if (!a.chosen || !b.chosen) continue;
    table.insert(table.end(), {double(a.key[0]), double(b.key[0])});
    append(table, {contact.force, a.centre, a.centre + period.nearest(b.centre - a.centre)});
    table.push_back(contact.touching);
  }
  return table;
}

std::vector<double> ComputePeridemContactLocal::fragment_rows(const Sample &sample) const
{
  const std::vector<tagint> labels = find_fragments(lmp, sample.nodes, sample.bonds).label;
  const std::vector<FragmentContact> contacts = PairPeridemContact::fragment_contacts(lmp, labels);
  std::vector<Key<1>> keys;
  for (const FragmentContact &contact : contacts)
    for (bigint label : contact.key) keys.push_back({{label}});
  const Entries<FragmentBody> bodies =
      find_bodies(lmp, sample.nodes, sample.space(), labels).look_up(keys);
  std::vector<GrainKey> parents;
  for (const FragmentBody &body : bodies) parents.push_back(body.grain);
  const Entries<Grain> grains = find_grains(lmp, sample.nodes, groupbit).look_up(parents);
  const Period period = sample.nodes.period();

  std::vector<double> table;
  for (const FragmentContact &contact : contacts) {
    const FragmentBody &a = *bodies.find({{contact.key[0]}}), &b = *bodies.find({{contact.key[1]}});
    if (!grains.find(a.grain)->chosen || !grains.find(b.grain)->chosen) continue;
    const Vec3 point = a.centre + period.nearest(contact.point - a.centre);
    table.insert(table.end(), {double(a.key[0]), double(b.key[0])});
    append(table, {contact.force, a.centre, point + period.nearest(b.centre - point)});
    table.push_back(contact.touching);
    const bool cancels = norm(contact.push) <= 1e-12 * contact.weight;
    append(table, {point, cancels ? Vec3() : unit(contact.push)});
  }
  return table;
}
