// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_flaw_atom.h"

#include "atom.h"
#include "fix_peridem_state.h"
#include "peridem_io_arguments.h"
#include "peridem_sample.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemFlawAtom::ComputePeridemFlawAtom(LAMMPS *lammps, int narg, char **arg) :
    Compute(lammps, narg, arg)
{
  Arguments args(error, "compute peridem/flaw/atom", narg, arg, 3);
  bigint levels = 4;
  while (args.more()) {
    if (args.keyword() != "levels") args.unknown_keyword("levels");
    args.only_once();
    levels = args.positive_integer();
    if (levels > Flaws::MOST_LEVELS)
      args.fail(fmt::format("keyword levels needs a number up to {}", +Flaws::MOST_LEVELS));
  }
  peratom_flag = 1;
  size_peratom_cols = levels;
}

void ComputePeridemFlawAtom::compute_peratom()
{
  constexpr std::uint64_t LABELS = 1 << 24;    // single precision holds them
  invoked_peratom = update->ntimestep;
  const Sample &sample = FixPeridemState::sample_for(lmp, style);
  labels.assign(std::size_t(atom->nmax) * size_peratom_cols, 0);
  rows.resize(atom->nmax);
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = &labels[i * size_peratom_cols];
  array_atom = rows.data();
  if (!sample.bond_model) return;

  for (int i = 0; i < atom->nlocal; ++i) {
    const Flaws &flaws = sample.bond_model->material(atom->type[i], atom->type[i]).flaws;
    if (!flaws.any() || !sample.nodes.anchored(i) || !(atom->mask[i] & groupbit)) continue;
    const Flaws::Cells cells =
        flaws.cells(sample.nodes[i].grain, sample.nodes.place_in_grain(i), sample.space().flat());
    for (int level = 0; level < flaws.levels() && level < size_peratom_cols; ++level)
      rows[i][level] = 1 + cells[level] % LABELS;
  }
}

double ComputePeridemFlawAtom::memory_usage()
{
  return double(labels.size()) * sizeof(double) + double(rows.size()) * sizeof(double *);
}
