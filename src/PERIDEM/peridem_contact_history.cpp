// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_history.h"

#include "atom.h"
#include "domain.h"
#include "error.h"
#include "peridem_sample_record.h"
#include "peridem_util_collective.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

static bool is_wall(ContactHistory::Partner partner)
{
  return partner % 2 != 0;
}

ContactHistory::Partner ContactHistory::name_wall(const Vec3 &normal, int groupbit)
{
  Partner name = hash_bits(groupbit, normal + Vec3{0, 0, 0}) | 1;    // -0 becomes 0
  while (!wall_names.insert(name).second) name += 2;
  return name;
}

ContactHistory::Partner ContactHistory::name_mesh(std::uint64_t mark, int groupbit, int place_bits)
{
  Partner name = hash(groupbit, mark) << (place_bits + 1) | 1;
  while (!wall_names.insert(name).second) name += Partner(2) << place_bits;
  return name;
}

void ContactHistory::clear()
{
  if (!entries.empty()) std::fill(first.begin(), first.end(), -1);
  entries.clear();
}

void ContactHistory::keep(int i, Partner partner, const ContactMemory &kept)
{
  if (kept.blank()) return;
  if (count(i) == MOST_PER_NODE)
    error->one(FLERR,
               "Node {} has more than the limit of {} contacts with friction: the contact radius "
               "is too large for the node spacing",
               nodes.id[i], +MOST_PER_NODE);
  entries.push_back({partner, first[i], short(count(i)), -1, kept});
  first[i] = int(entries.size()) - 1;
}

const ContactHistory::Entry *ContactHistory::find(int i, Partner partner) const
{
  for (int e = first[i]; e >= 0; e = entries[e].next)
    if (entries[e].partner == partner) return &entries[e];
  return nullptr;
}

ContactMemory ContactHistory::recall_pair(int a, int b) const
{
  if (const Entry *own = find(a, partner_for(b))) return own->memory;
  const Entry *entry = find(b, partner_for(a));
  return (entry ? entry->memory : ContactMemory()).reversed();
}

// All images of a node have the same entries, or fewer than the node itself.
void ContactHistory::for_each_end(
    const std::function<void(int, tagint, const ContactMemory &)> &visit) const
{
  for (int i = 0; !entries.empty() && i < atom->nlocal + atom->nghost; ++i)
    for_each_of(i, [&](Partner partner, const ContactMemory &kept) {
      if (is_wall(partner) || atom->map(atom->tag[i]) != i) return;
      const int j = atom->map(tagint(partner / 2));
      if (i < atom->nlocal) visit(i, tagint(partner / 2), kept);
      if (j >= 0 && j < atom->nlocal) visit(j, atom->tag[i], kept.reversed());
    });
}

bool ContactHistory::crosses_boundary(int i, Partner partner) const
{
  if (is_wall(partner)) return false;
  const int j = atom->map(tagint(partner / 2));
  return j >= 0 && domain->closest_image(i, j) >= atom->nlocal;
}

// Across a periodic boundary the two sides of a contact round differently. Both start again from one
// memory here, so the result does not depend on which rank has them.
void ContactHistory::share()
{
  // LAMMPS's buffers hold only a few entries for each node, so the entries are sent in turns.
  constexpr int ENTRY_SIZE = 1 + ContactMemory::SIZE;
  constexpr int IN_A_TURN = (Nodes::LARGEST_SHARE - Nodes::SEND_SOME_OVERHEAD) / ENTRY_SIZE;
  static_assert(IN_A_TURN > 0, "the memory needs a larger LARGEST_SHARE");
  std::fill(first.begin() + atom->nlocal, first.end(), -1);
  int turns = 0;
  for (int i = 0; atom->nghost > 0 && i < atom->nlocal; ++i)
    for (int e = first[i], sent = 0; e >= 0; e = entries[e].next) {
      Entry &entry = entries[e];
      entry.turn = crosses_boundary(i, entry.partner) ? sent++ / IN_A_TURN : -1;
      turns = std::max(turns, entry.turn + 1);
    }
  turns = reduce(turns, MPI_INT, MPI_MAX, world);
  for (int turn = 0; turn < turns; ++turn) {
    const auto pack = [&](int i, double *numbers) -> int {
      int size = 0;
      for (int e = first[i]; e >= 0; e = entries[e].next) {
        if (entries[e].turn != turn) continue;
        std::memcpy(numbers + size, &entries[e].partner, sizeof(Partner));
        std::copy_n(entries[e].memory.number, +ContactMemory::SIZE, numbers + size + 1);
        size += ENTRY_SIZE;
      }
      return size;
    };
    nodes.send_some(IN_A_TURN * ENTRY_SIZE, pack, [&](int ghost, const double *numbers, int size) {
      for (int at = 0; at < size; at += ENTRY_SIZE) {
        Entry entry{};
        std::memcpy(&entry.partner, numbers + at, sizeof(Partner));
        std::copy_n(numbers + at + 1, +ContactMemory::SIZE, entry.memory.number);
        keep(ghost, entry.partner, entry.memory);
        entries.back().turn = turn;    // so that the ghost passes it on to its own ghosts
      }
    });
  }
}

void ContactHistory::renumber(const std::unordered_map<tagint, tagint> &new_id)
{
  std::vector<Entry> old;
  old.swap(entries);
  for (int i = 0; i < atom->nlocal; ++i) {
    const int head = first[i];
    reset(i);
    for (int e = head; e >= 0; e = old[e].next) {
      const Partner partner = old[e].partner;
      const auto found = new_id.find(tagint(partner / 2));
      if (is_wall(partner))
        keep(i, partner, old[e].memory);
      else if (found != new_id.end())
        keep(i, 2 * Partner(found->second), old[e].memory);
    }
  }
  std::fill(first.begin() + atom->nlocal, first.end(), -1);
}

void ContactHistory::transfer(int i, Record &record)
{
  const std::size_t listed = record.version() < 4 ? 0 : record.count(count(i));
  if (listed > MOST_PER_NODE) record.damaged();
  for (int k = 0, e = first[i]; k < int(listed); ++k) {
    Entry entry = record.reading() ? Entry() : entries[e];
    const Partner partner = record.integer(entry.partner);
    if (!is_wall(partner) && (partner == 0 || partner / 2 > Partner(MAXTAGINT))) record.damaged();
    if (record.version() >= 6) record.value(&entry.memory, sizeof(entry.memory));
    for (int n = 0; record.version() < 6 && n < 3; ++n) record.real(entry.memory.number[n]);
    if (record.reading()) keep(i, partner, entry.memory);
    e = entry.next;
  }
}

double ContactHistory::memory_usage() const
{
  return double(first.size()) * sizeof(int) + double(entries.capacity()) * sizeof(Entry);
}
