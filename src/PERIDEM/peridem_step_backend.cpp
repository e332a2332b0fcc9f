// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_backend.h"

#include "error.h"
#include "peridem_bond_kernel.h"
#include "peridem_contact_host_loop.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

// A device holds the counts of contacts, so the styles that share them must all be on it or none.
std::unique_ptr<Backend> Backend::choose(LAMMPS *lmp, Sample &sample,
                                         const std::vector<Interaction *> &interactions)
{
  const Accelerated *chosen = nullptr;
  std::size_t on_device = 0;
  for (const Interaction *interaction : interactions)
    if (const auto *each = dynamic_cast<const Accelerated *>(interaction)) {
      chosen = each;
      on_device += each->on_device();
    }
  if (on_device > 0 && on_device < interactions.size())
    lmp->error->all(FLERR,
                    "With the portable Kokkos kernels, PERIDEM's pair styles and wall/peridem "
                    "must all have the suffix kk: use -sf kk");
  if (chosen) return chosen->make_backend(sample);
  return std::unique_ptr<Backend>(new Backend(lmp, sample, std::unique_ptr<Threads>(new Threads)));
}

std::string Backend::describe() const
{
  return fmt::format("{} kernel", BondKernel::loops_for(0).instruction_set) +
      (threads->count() > 1 ? fmt::format(" on {} threads", threads->count()) : "");
}

std::unique_ptr<BondLoop> Backend::bond_loop()
{
  return host_bond_loop(lmp, sample, *threads);
}

std::unique_ptr<ContactLoop> Backend::contact_loop()
{
  return host_contact_loop(lmp, sample, *threads);
}

std::unique_ptr<WallLoop> Backend::wall_loop(WallModel model)
{
  return host_wall_loop(lmp, sample, std::move(model), *threads);
}

void Backend::refresh()
{
  sample.nodes.turnover = Turnover();
  fetch_atoms();
}

void Backend::fetch_atoms()
{
  if (late_kick && update->whichflag != 0) late_kick->catch_up();
}

void Backend::fetch_contacts()
{
  fetch_field(*sample.nodes.contacts.column);
  fetch_field(*sample.nodes.held_velocity.column);
}

void Backend::clear_contacts()
{
  std::fill_n(sample.nodes.contacts.data(), atom->nlocal + atom->nghost, 0);
}

void Backend::add_forces(const std::vector<NodeLoad> &forces)
{
  for (const NodeLoad &each : forces) add_to_row(flat(atom->f), each.node, each.load);
}

void Backend::carry_nodes(const UpperTriangle &change, const Vec3 &shift)
{
  double *x = flat(atom->x);
  const CellPlace *places = sample.nodes.cell_place.data();
  threads->over_blocks(atom->nlocal, [=](int, Range range) {
    // These copies cannot be among the positions, so they stay in registers.
    const UpperTriangle matrix = change;
    const Vec3 offset = shift;
    for (int i = range.first; i < range.last; ++i)
      add_to_row(x, i, matrix * places[i].centre + offset);
  });
}

void Backend::hold_velocities()
{
  const double *v = flat(atom->v);
  const int *contacts = sample.nodes.contacts.data();
  Vec3 *held = sample.nodes.held_velocity.data();
  threads->over_blocks(atom->nlocal, [=](int, Range range) {
    for (int first = range.first; first < range.last; first += 64)
      for_each_true(
          std::min(64, range.last - first),
          [=](int k) {
            return contacts[first + k] > 0;
          },
          [=](int k) {
            held[first + k] = row(v, first + k);
          });
  });
}
