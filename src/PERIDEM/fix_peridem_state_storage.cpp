// SPDX-License-Identifier: GPL-2.0-only

// The internal fix's part in moving and saving atoms.

#include "fix_peridem_state.h"

#include "atom.h"
#include "citeme.h"
#include "comm.h"
#include "error.h"
#include "peridem_atom_order.h"
#include "peridem_backend.h"
#include "peridem_blow_up.h"
#include "peridem_compat.h"
#include "peridem_cut_list.h"
#include "peridem_record.h"
#include "update.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

static const char CITATION[] =
    "PERIDEM package: doi:10.48550/arXiv.2506.05362\n\n"
    "@Article{Bhattacharya25,\n"
    " author = {Debdeep Bhattacharya and Davood Damircheli and Robert P. Lipton},\n"
    " title = {Crushing, Comminution and Fracture: Extreme Particle Deformation in\n"
    "          Three-Dimensional Granular Aggregates},\n"
    " journal = {arXiv:2506.05362},\n"
    " year = 2025\n"
    "}\n\n";

struct FixPeridemState::Parts {
  Parts(LAMMPS *lammps, Fix *fix) :
      nodes(lammps, fix), table(lammps, nodes), cuts(lammps, nodes, table), order(lammps, nodes)
  {
  }

  Nodes nodes;
  BondTable table;
  Ledger ledger;
  CutList cuts;
  AtomOrder order;
};

FixPeridemState::FixPeridemState(LAMMPS *lammps, int narg, char **arg) :
    Fix(lammps, narg, arg), parts(new Parts(lammps, this)), nodes(parts->nodes),
    table(parts->table), ledger(parts->ledger), bond_style(nullptr), contact_style(nullptr),
    last_pair(nullptr), cuts(parts->cuts), order(parts->order), stable(0), running(false),
    forces_step(-1), fresh_batch(-1)
{
  if (find(lmp)) error->all(FLERR, "Fix PERIDEM/STATE is internal, and exists already");
  if (!atom->radius_flag || !atom->rmass_flag)
    error->all(FLERR,
               "PERIDEM needs an atom style with a radius and a per-atom mass, such as sphere");

  if (lmp->citeme) lmp->citeme->add(CITATION);

  restart_global = restart_peratom = 1;
  create_attribute = 1;
  force_reneighbor = 1;
  next_reneighbor = -1;
  wd_header = 1;
  comm_forward = Nodes::LARGEST_SHARE;

  // A partner's ID takes 10 bytes at most, and the node's own fields fewer than 32 doubles.
  maxexchange = 32 + MOST_BONDS_PER_NODE * 10 / 8;
  maxexchange_dynamic = 1;

  FixPeridemState::grow_arrays(atom->nmax);
  atom->add_callback(Atom::GROW);
  atom->add_callback(Atom::RESTART);
}

FixPeridemState::~FixPeridemState()
{
  atom->delete_callback(id, Atom::GROW);
  atom->delete_callback(id, Atom::RESTART);
}

int FixPeridemState::pack_forward_comm(int n, int *list, double *buffer, int, int *)
{
  return nodes.in_transit->pack(n, list, buffer);
}

void FixPeridemState::unpack_forward_comm(int n, int first, double *buffer)
{
  nodes.in_transit->unpack(n, first, buffer);
}

void FixPeridemState::grow_arrays(int nmax)
{
  nodes.grow(nmax);
  table.grow(nmax);
}

void FixPeridemState::copy_arrays(int from, int to, int)
{
  nodes.copy(from, to);
  table.move(from, to);
  forces_step = -1;
}

void FixPeridemState::set_arrays(int i)
{
  nodes.reset(i);
  table.reset(i);
  forces_step = -1;
}

RecordWriter FixPeridemState::node_record(int i) const
{
  RecordWriter record;
  record.integer(atom->tag[i]);
  nodes.write_node(i, record);
  table.write(i, record);
  return record;
}

void FixPeridemState::read_node_record(int i, const double *buffer)
{
  RecordReader record = RecordReader::per_atom(buffer, error);
  if (record.integer() != std::uint64_t(atom->tag[i]))
    error->one(FLERR,
               "Node {} does not match its PERIDEM restart data: give pair_style straight after "
               "read_restart, before any command that moves or renumbers atoms",
               atom->tag[i]);
  nodes.read_node(i, record);
  table.read(i, record);
  forces_step = -1;
}

int FixPeridemState::pack_exchange(int i, double *buffer)
{
  return node_record(i).write_per_atom(buffer);
}

int FixPeridemState::unpack_exchange(int i, double *buffer)
{
  read_node_record(i, buffer);
  return int(buffer[0]);
}

int FixPeridemState::pack_restart(int i, double *buffer)
{
  return pack_exchange(i, buffer);
}

void FixPeridemState::unpack_restart(int i, int nth)
{
  // Each fix's data starts with its own length.
  const double *buffer = atom->extra[i];
  for (int k = 0; k < nth; ++k) buffer += int(buffer[0]);
  read_node_record(i, buffer);
}

int FixPeridemState::size_restart(int i)
{
  return node_record(i).size_in_doubles();
}

int FixPeridemState::maxsize_restart()
{
  int largest = 0;
  for (int i = 0; i < atom->nlocal; ++i) largest = std::max(largest, size_restart(i));
  return reduce(largest, MPI_INT, MPI_MAX, world);
}

void FixPeridemState::write_restart(FILE *fp)
{
  if (running) mark_velocities();

  double totals[4] = {ledger.fracture, ledger.friction, ledger.damping, ledger.wall_work};
  sum_in_place(totals, 4, world);
  RecordWriter record;
  record.integer(global_sum(atom->nlocal, world));
  for (double total : totals) record.real(total);
  nodes.write_batches(record);
  cuts.write(record);
  record.integer(update->ntimestep);
  record.real(simulated_time(update));
  if (comm->me == 0) record.write_global(fp);
}

void FixPeridemState::restart(char *buffer)
{
  RecordReader record = RecordReader::global(buffer, error);
  if (record.integer() != std::uint64_t(atom->natoms))
    error->all(FLERR,
               "Atoms were added or deleted before PERIDEM could read its restart data: give "
               "pair_style straight after read_restart");
  for (double *total : {&ledger.fracture, &ledger.friction, &ledger.damping, &ledger.wall_work}) {
    const double saved = record.real();
    *total = comm->me == 0 ? saved : 0;
  }
  nodes.read_batches(record);
  cuts.read(record);
  if (record.version() < 2) return;
  const bigint step = record.integer();
  const double time = record.real();
  if (step == update->ntimestep) restore_time(lmp, time);
}

// Nothing is written: this is the one hook that write_data calls.
void FixPeridemState::write_data_header(FILE *, int)
{
  if (!nodes.batches.empty() || !cuts.empty())
    error->warning(FLERR,
                   "write_data loses PERIDEM's bonds, cuts, damage and reference positions: read "
                   "back, each grain is bonded afresh as it stands. write_restart keeps them");
}

double FixPeridemState::memory_usage()
{
  return nodes.memory_usage() + table.memory_usage();
}
