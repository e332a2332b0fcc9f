// SPDX-License-Identifier: GPL-2.0-only

#include "fix_peridem_breaks.h"

#include "atom.h"
#include "atom_masks.h"
#include "comm.h"
#include "compute_peridem_grain.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "peridem_io_arguments.h"
#include "peridem_io_files.h"
#include "peridem_measure_grains.h"
#include "peridem_step_backend.h"
#include "peridem_util_compat.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

const char *const FIX_NAME = "Fix peridem/breaks";

enum State { WHOLE, CHIPPED, SPLIT, SHATTERED };
const char *const STATE_NAMES[] = {"whole", "chipped", "split", "shattered"};

/// From the shares of the mass in the grain's two largest fragments.
State state_of(double largest, double second)
{
  if (largest < 1.0 / 3) return SHATTERED;
  if (second >= 0.15) return SPLIT;
  return largest < 0.95 ? CHIPPED : WHOLE;
}

/// Each node has its grain's, so that it migrates and restarts.
struct Past {
  double state;     ///< of the grain's last row
  double stress;    ///< the highest mean stress since that row
};

Field<Past> declare_past(Nodes &nodes)
{
  return nodes.declare<Past>("past breaks", Saved::YES, Ghosts::ON_REQUEST);
}

struct GrainPast {
  GrainKey key;
  Past past;

  void join(const GrainPast &) {}
};

struct Break {
  GrainKey key;
  State state;
  double stress, fragments, largest, second, diameter;

  bool operator<(const Break &other) const { return key < other.key; }
};

}    // namespace

FixPeridemBreaks::FixPeridemBreaks(LAMMPS *lammps, int narg, char **arg) :
    Fix(lammps, narg, arg), grains(nullptr)
{
  Arguments args(error, "fix peridem/breaks", narg, arg, 3);
  if (!args.more()) args.fail("it needs the number of steps between checks, and a file");
  nevery = std::min<bigint>(args.positive_integer(), MAXSMALLINT);
  const std::string path = args.word("a file");
  args.expect_end();
  if (!fixes_of_class<FixPeridemBreaks>(modify).empty())
    args.fail("there can be only one such fix");
  datamask_read = datamask_modify = EMPTY_MASK;    // end_of_step() fetches the atoms

  table.reset(new StepTable(path, "grain,state,stress,fragments,largest,second,diameter"));
  with_files(lmp, FIX_NAME, comm->me == 0, [&] {
    try_replacing(path);
  });
  modify->add_compute(fmt::format("{} {} peridem/grain local", compute_id(), arg[1]), 0);
}

FixPeridemBreaks::~FixPeridemBreaks()
{
  if (get_compute_by_id(modify, compute_id())) modify->delete_compute(compute_id());
}

void FixPeridemBreaks::init()
{
  grains = dynamic_cast<ComputePeridemGrain *>(get_compute_by_id(modify, compute_id()));
  if (!grains)
    error->all(FLERR, "{} needs its compute {}, which has been deleted", FIX_NAME, compute_id());
  const FixPeridemState *state = FixPeridemState::find(lmp);
  if (!state) error->all(FLERR, "{} needs a PERIDEM pair style", FIX_NAME);
  declare_past(state->sample->nodes);
}

// The rows of the present step stay, since a set-up makes no check.
void FixPeridemBreaks::setup(int)
{
  with_files(lmp, FIX_NAME, comm->me == 0, [this] {
    table->rewind(update->ntimestep > 0 ? update->ntimestep + 1 : 0);
  });
  ask_for_stresses();
}

void FixPeridemBreaks::ask_for_stresses() const
{
  grains->addstep((update->ntimestep / nevery + 1) * nevery);
}

void FixPeridemBreaks::end_of_step()
{
  const FixPeridemState &state = *FixPeridemState::find(lmp);
  state.backend->fetch_atoms();
  Nodes &nodes = state.sample->nodes;
  Field<Past> past = declare_past(nodes);
  Directory<GrainPast> pasts(world);
  for (int i = 0; i < atom->nlocal; ++i) pasts.add({grain_key(*atom, nodes, i), past[i]});
  pasts.gather();

  // Both tables have a grain on the same rank, and in the same order.
  std::vector<Break> breaks;
  auto entry = pasts.here.begin();
  for (const ComputePeridemGrain::Row &row : grains->own_rows()) {
    using Row = ComputePeridemGrain::Row;
    while (entry->key != row.key) ++entry;
    Past &known = entry->past;
    keep_largest(known.stress, row.cells[Row::MEAN_STRESS]);
    const State now = state_of(row.cells[Row::LARGEST], row.second);
    if (now <= known.state) continue;
    breaks.push_back({row.key, now, known.stress, row.cells[Row::FRAGMENTS],
                      row.cells[Row::LARGEST], row.second, row.cells[Row::DIAMETER]});
    known = {double(now), 0};
  }
  const Entries<GrainPast> renewed = pasts.look_up_own();
  for (int i = 0; i < atom->nlocal; ++i) past[i] = renewed.find(grain_key(*atom, nodes, i))->past;

  breaks = gather_everywhere(breaks, world);
  std::sort(breaks.begin(), breaks.end());
  std::string rows;
  for (const Break &each : breaks)
    rows += fmt::format(
        "{}{},{},{}{}\n", update->ntimestep, csv_cells({simulated_time(update)}), each.key[0],
        STATE_NAMES[each.state],
        csv_cells({each.stress, each.fragments, each.largest, each.second, each.diameter}));
  with_files(lmp, FIX_NAME, comm->me == 0 && !rows.empty(), [&] {
    table->append(rows);
  });
  ask_for_stresses();
}
