// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_contact_local.h"

#include "pair_peridem_contact.h"
#include "peridem_io_arguments.h"
#include "peridem_measure_grains.h"
#include "peridem_sample.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemContactLocal::ComputePeridemContactLocal(LAMMPS *lammps, int narg, char **arg) :
    ComputePeridem(lammps, narg, arg)
{
  Arguments(error, "compute peridem/contact/local", narg, arg, 3).expect_end();
  local_flag = 1;
  size_local_rows = 0;
  size_local_cols = 12;
}

void ComputePeridemContactLocal::compute_local()
{
  invoked_local = update->ntimestep;
  const Sample &sample = known_sample();
  sample.require_forces(style);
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
    for (const Vec3 &each :
         {contact.force, a.centre, a.centre + period.nearest(b.centre - a.centre)})
      table.insert(table.end(), {each.x, each.y, each.z});
    table.push_back(contact.touching);
  }
  publish(table);
}
