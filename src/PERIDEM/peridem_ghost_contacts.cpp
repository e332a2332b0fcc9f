// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_ghost_contacts.h"

#include "atom.h"
#include "comm.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// A message is the number of its items, and then the items.
enum { PLACE, CONTACTS, VELOCITY, ITEM_SIZE = VELOCITY + 3 };

}    // namespace

// Across a periodic boundary, rounding may let a ghost touch a node that its owner just misses.
void GhostContacts::refresh() const
{
  if (!comm->ghost_velocity && atom->nghost > 0)
    std::fill_n(atom->v[atom->nlocal], 3 * std::size_t(atom->nghost), 0.0);
}

void GhostContacts::send()
{
  nodes.send(*this, 1 + ITEM_SIZE);
}

int GhostContacts::pack(int n, const int *list, double *buffer) const
{
  if (n == 0) return 0;
  double *item = buffer + 1;
  for (int k = 0; k < n; ++k) {
    const int i = list[k];
    if (nodes.contacts[i] == 0) continue;
    item[PLACE] = k;
    item[CONTACTS] = nodes.contacts[i];
    std::copy_n(atom->v[i], 3, item + VELOCITY);
    item += ITEM_SIZE;
  }
  buffer[0] = int((item - buffer) / ITEM_SIZE);
  return item - buffer;
}

// LAMMPS's own velocities are kept if there are any, since fix deform may have shifted them.
void GhostContacts::unpack(int n, int first, const double *buffer) const
{
  if (n == 0) return;
  const double *item = buffer + 1;
  for (int left = buffer[0]; left > 0; --left, item += ITEM_SIZE) {
    const int i = first + int(item[PLACE]);
    nodes.contacts[i] = item[CONTACTS];
    if (!comm->ghost_velocity) std::copy_n(item + VELOCITY, 3, atom->v[i]);
  }
}
