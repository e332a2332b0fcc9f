// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_backend.h"

#include "error.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

// A device holds the counts of contacts, so the styles that share them must all be on it or none.
std::unique_ptr<Backend> Backend::choose(LAMMPS *lmp, Nodes &nodes,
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
    lmp->error->all(
        FLERR,
        "With the portable Kokkos kernels, peridem/pmb, peridem/contact and wall/peridem "
        "must all have the suffix kk: use -sf kk");
  if (chosen) return chosen->make_backend(nodes);
  return std::unique_ptr<Backend>(new Backend(lmp, nodes, std::unique_ptr<Threads>(new Threads)));
}

std::string Backend::describe() const
{
  return fmt::format("{} kernel", bond_kernel_target()) +
      (threads->count() > 1 ? fmt::format(" on {} threads", threads->count()) : "");
}

std::unique_ptr<BondLoop> Backend::bond_loop(BondTable &table)
{
  return host_bond_loop(lmp, nodes, table, *threads);
}

std::unique_ptr<ContactLoop>
Backend::contact_loop(const ContactList &list, const TypeTable<ContactCoefficients> &coefficients)
{
  return host_contact_loop(lmp, nodes, list, coefficients, *threads);
}

std::unique_ptr<WallLoop> Backend::wall_loop(const std::vector<Wall> &walls,
                                             std::vector<ContactCoefficients> by_type,
                                             const Space &space)
{
  return host_wall_loop(lmp, nodes, walls, std::move(by_type), space, *threads);
}

void Backend::clear_contacts()
{
  std::fill(nodes.contacts.begin(), nodes.contacts.end(), 0);
}

void Backend::hold_velocities()
{
  const double *v = flat(atom->v);
  const int *contacts = nodes.contacts.data();
  HeldVelocity *held = nodes.held.data();
  threads->over_blocks(atom->nlocal, [=](int, Range range) {
    for (int first = range.first; first < range.last; first += 64)
      for_each_true(
          std::min(64, range.last - first),
          [=](int k) {
            return contacts[first + k] > 0;
          },
          [=](int k) {
            held[first + k].velocity = row(v, first + k);
          });
  });
}
