// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_flaw_atom.h"

#include "atom.h"
#include "peridem_io_arguments.h"
#include "peridem_sample.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemFlawAtom::ComputePeridemFlawAtom(LAMMPS *lammps, int narg, char **arg) :
    ComputePeridem(lammps, narg, arg)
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
  const Sample &sample = known_sample();
  publish_per_atom(0, [&](int i, double *labels) {
    if (!sample.bond_model || !sample.nodes.anchored(i)) return;
    const Flaws &flaws = sample.bond_model->material(atom->type[i], atom->type[i]).flaws;
    const Flaws::Cells found =
        flaws.cells(sample.nodes.grain[i], sample.nodes.place_in_grain(i), sample.space().flat());
    for (int level = 0; level < flaws.levels() && level < size_peratom_cols; ++level)
      labels[level] = 1 + found[level] % LABELS;
  });
}
