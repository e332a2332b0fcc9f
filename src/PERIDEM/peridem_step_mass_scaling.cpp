// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_mass_scaling.h"

#include "error.h"
#include "peridem_util_compat.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// The lowest number that no more than `most` of all ranks' values exceed. They are not negative, and so
/// in the order of their bits. Counts are exact, which makes it the same on any ranks.
double lowest_with_few_above(std::vector<double> values, bigint most, MPI_Comm world)
{
  std::sort(values.begin(), values.end());
  const auto number = [](std::uint64_t bits) {
    double value = 0;
    std::memcpy(&value, &bits, sizeof(value));
    return value;
  };
  constexpr std::uint64_t INFINITE = std::uint64_t(0x7ff) << 52;
  std::uint64_t low = 0, high = INFINITE;
  while (low < high) {
    const std::uint64_t middle = low + (high - low) / 2;
    const bigint above =
        values.end() - std::upper_bound(values.begin(), values.end(), number(middle));
    if (global_sum(above, world) <= most)
      high = middle;
    else
      low = middle + 1;
  }
  return number(low);
}

/// Such a fix has added up its bodies' masses by now, and cannot be made to do so again.
void refuse_rigid(LAMMPS *lmp, int groups)
{
  for (const Fix *fix : fixes_of_class<Fix>(lmp->modify))
    if (is_among(fix, {"^rigid", "^poems", "^tmd"}) && anywhere(groups & fix->groupbit, lmp->world))
      lmp->error->all(FLERR,
                      "Keyword mass of fix peridem/timestep makes nodes of fix {} {} heavier, "
                      "which would go on "
                      "with their old masses. Give that fix after a run 0",
                      fix->id, fix->style);
}

}    // namespace

Sample::Amount PeriDEM::scale_masses(LAMMPS *lmp, Sample &sample, const StableStep &step,
                                     double share)
{
  Atom *atom = lmp->atom;
  const std::vector<double> omega2 = step.squared_frequencies();
  const double wanted = lowest_with_few_above(omega2, bigint(share * atom->natoms), lmp->world);

  // The margin is for the rounding of an earlier scaling.
  std::vector<double> masses(atom->rmass, atom->rmass + atom->nlocal + atom->nghost);
  double added[2] = {0, 0};
  int groups = 0;
  for (int i = 0; wanted > 0 && i < atom->nlocal; ++i) {
    if (omega2[i] <= wanted * (1 + 1e-9)) continue;
    masses[i] *= omega2[i] / wanted;
    groups |= atom->mask[i];
    added[0] += 1;
    added[1] += masses[i] - atom->rmass[i];
  }
  if (lmp->update->setupflag) refuse_rigid(lmp, groups);
  sum_in_place(added, 2, lmp->world);
  sample.nodes.share(masses);
  std::copy(masses.begin(), masses.end(), atom->rmass);
  sample.gain_mass(added[1]);
  return {added[0], added[1]};
}

// These are LAMMPS's styles that add up a group's mass in init(), which can be repeated before a run.
void PeriDEM::renew_total_masses(LAMMPS *lmp)
{
  const Modify *modify = lmp->modify;
  for (int k = 0; k < modify->ncompute; ++k)
    if (is_among(modify->compute[k],
                 {"^com$", "^gyration$", "^msd$", "^msd/nongauss", "^temp/com", "^temp/rotate"}))
      modify->compute[k]->init();
  for (Fix *fix : fixes_of_class<Fix>(modify))
    if (is_among(fix,
                 {"^flow/gauss", "^heat$", "^lb/momentum", "^momentum$", "^momentum/kk",
                  "^recenter", "^smd$", "^spring$", "^spring/rg"}))
      fix->init();
}
