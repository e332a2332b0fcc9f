// SPDX-License-Identifier: GPL-2.0-only

// The internal fix's part in moving and saving atoms.

#include "fix_peridem_state.h"

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "peridem_compat.h"
#include "update.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

FixPeridemState::FixPeridemState(LAMMPS *lammps, int narg, char **arg) :
    Fix(lammps, narg, arg), nodes(lammps, this), table(lammps, nodes), cuts(lammps, nodes, table),
    order(lammps, nodes)
{
  if (find(lmp))
    error->all(FLERR, std::string("Fix PERIDEM/STATE is internal, and exists already"));
  if (!atom->radius_flag || !atom->rmass_flag)
    error->all(
        FLERR,
        std::string(
            "PERIDEM needs an atom style with a radius and a per-atom mass, such as sphere"));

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
    error->one(
        FLERR,
        fmt::format(
            "Node {} does not match its PERIDEM restart data: give pair_style straight after "
            "read_restart, before any command that moves or renumbers atoms",
            atom->tag[i]));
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
               std::string("Atoms were added or deleted before PERIDEM could read its restart "
                           "data: give pair_style "
                           "straight after read_restart"));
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
                   std::string("write_data loses PERIDEM's bonds, cuts, damage and reference "
                               "positions: read back, each "
                               "grain is bonded afresh as it stands. write_restart keeps them"));
}

double FixPeridemState::memory_usage()
{
  return nodes.memory_usage() + table.memory_usage();
}
