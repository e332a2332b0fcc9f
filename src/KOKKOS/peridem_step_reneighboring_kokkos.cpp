// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_reneighboring_kokkos.h"

#include "kokkos.h"
#include "neighbor_kokkos.h"
#include "peridem_util_collective.h"
#include "peridem_util_compat.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

Reneighborings::Reneighborings(LAMMPS *lammps, DeviceNodes &device) :
    Pointers(lammps), rim(lammps, device)
{
  // Unless a style has a neighbor list on the device, LAMMPS would check the distances on the host.
  static_cast<NeighborKokkos *>(neighbor)->device_flag = 1;
  keep_atom_map_on_host(lmp->kokkos, atom);
}

// Any other fix may have work to do at each reneighboring, or may exert a torque. The fixes that balance at
// intervals or flip the box ask LAMMPS for the reneighborings that they need.
bool Reneighborings::no_fix_needs_all_atoms() const
{
  const Patterns indifferent = {
      "^PERIDEM/", "^peridem/",  "^wall/peridem", "^cell/peridem", "^property/atom", "^nve",
      "^gravity",  "^viscous$",  "^viscous/kk",   "^addforce",     "^setforce",      "^aveforce",
      "^ave/",     "^enforce2d", "^print",        "^halt",         "^STORE",         "^store/"};
  return std::all_of(modify->fix, modify->fix + modify->nfix, [&](const Fix *fix) {
    if (is_among(fix, {"^balance"})) return fix->force_reneighbor != 0;
    if (is_among(fix, {"^deform"})) return !domain->deform_vremap;
    return is_among(fix, indifferent);
  });
}

void Reneighborings::review_settings()
{
  const bool shrinks_and_tilts = domain->triclinic && domain->nonperiodic == 2;
  const bool plain_atoms = atom->molecular == Atom::ATOMIC && !atom->firstgroupname;
  const bool plain_check =
      neighbor->dist_check && !neighbor->includegroup && !reneighboring_is_delayed(neighbor);
  in_charge = no_fix_needs_all_atoms() && !shrinks_and_tilts && plain_atoms && plain_check &&
      neighbor->nlist == 0 && comm->mode == Comm::SINGLE;
  departures = 0;
}

// LAMMPS adds 1 to this count of steps, and makes no check of its own while that is below the delay. It still
// reneighbors when a fix or a restart file asks for that.
void Reneighborings::put_off(double fastest)
{
  waiting = in_charge;
  speed_limit = fastest;
  if (waiting) neighbor->ago = -2;
}

void Reneighborings::make_if_due()
{
  if (!std::exchange(waiting, false) || neighbor->ago == 0) return;
  neighbor->ago = int(update->ntimestep - neighbor->lastcall);
  if (neighbor->check_distance()) reneighbor();
}

void Reneighborings::reneighbor()
{
  if (domain->box_change) {
    domain->reset_box();
    comm->setup();
  }
  const Rim::Census census = rim.take_census(speed_limit);
  departures += census.departing;

  // The host needs all nodes to name one that is too fast, and to sort them once many have changed places.
  enum Need { NOTHING, RIM, ALL };
  const bool any_at_boundaries = census.in_rim + census.departing + atom->nghost > 0;
  const Need own = census.too_fast > 0 || departures > larger(atom->nlocal, 1000) ? ALL
      : any_at_boundaries || domain->box_change || domain->triclinic              ? RIM
                                                                                  : NOTHING;
  const int need = reduce(int(own), MPI_INT, MPI_MAX, world);
  if (need == NOTHING) return neighbor->build(1);

  Kokkos::Profiling::markEvent("peridem:exchange");
  if (need == ALL) modify->pre_exchange();
  rim.lend(need == ALL ? 0 : atom->nlocal - int(census.departing));
  if (need == ALL || census.departing > 0) domain->Domain::pbc();

  // If LAMMPS enlarges its arrays meanwhile, this keeps what the host has written into them.
  const int usual = std::exchange(lmp->kokkos->auto_sync, 1);
  comm->exchange();
  comm->borders();
  lmp->kokkos->auto_sync = usual;
  rim.take_back();
  neighbor->build(1);
  modify->post_neighbor();
  if (need == ALL) departures = 0;
}
