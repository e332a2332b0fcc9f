// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_backend.h"

#include "atom.h"
#include "peridem_host_bond_loop.h"
#include "peridem_host_contact_loop.h"
#include "peridem_host_wall_loop.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

std::string Backend::describe() const
{
  return fmt::format("{} kernel", bond_kernel_target()) +
      (threads->count() > 1 ? fmt::format(" on {} threads", threads->count()) : "");
}

std::unique_ptr<BondLoop> Backend::bond_loop(BondTable &table)
{
  return std::unique_ptr<BondLoop>(new HostBondLoop(lmp, nodes, table, *threads));
}

std::unique_ptr<ContactLoop>
Backend::contact_loop(const ContactList &list, const TypeTable<ContactCoefficients> &coefficients)
{
  return std::unique_ptr<ContactLoop>(
      new HostContactLoop(lmp, nodes, list, coefficients, *threads));
}

std::unique_ptr<WallLoop> Backend::wall_loop(const std::vector<Wall> &walls,
                                             std::vector<ContactCoefficients> by_type,
                                             const Space &space)
{
  return std::unique_ptr<WallLoop>(
      new HostWallLoop(lmp, nodes, walls, std::move(by_type), space, *threads));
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
