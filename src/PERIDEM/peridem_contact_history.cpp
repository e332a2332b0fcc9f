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

/// The entries of one turn: their number, and then each of them. LAMMPS's buffers hold only a few for
/// each node, hence the turns.
class ContactHistory::Parcel : public Message {
 public:
  enum { PLACE, PARTNER, MEMORY, ITEM_SIZE = MEMORY + ContactMemory::SIZE };
  static constexpr int ITEMS_PER_NODE = (Nodes::LARGEST_SHARE - 1) / ITEM_SIZE;
  static_assert(ITEMS_PER_NODE > 0, "the memory needs a larger LARGEST_SHARE");

  Parcel(ContactHistory &whole, int number) : history(whole), turn(number) {}

  int pack(int n, const int *list, double *buffer) const override
  {
    if (n == 0) return 0;
    double *item = buffer + 1;
    for (int k = 0; k < n; ++k)
      for (int e = history.first[list[k]]; e >= 0; e = history.entries[e].next) {
        const Entry &entry = history.entries[e];
        if (entry.turn != turn) continue;
        item[PLACE] = k;
        std::memcpy(item + PARTNER, &entry.partner, sizeof(Partner));
        std::copy_n(entry.memory.number, +ContactMemory::SIZE, item + MEMORY);
        item += ITEM_SIZE;
      }
    buffer[0] = int((item - buffer) / ITEM_SIZE);
    return item - buffer;
  }

  // A ghost passes on what it gets, in the same turn.
  void unpack(int n, int first_ghost, const double *buffer) const override
  {
    if (n == 0) return;
    const double *item = buffer + 1;
    for (int left = buffer[0]; left > 0; --left, item += ITEM_SIZE) {
      Partner partner = 0;
      ContactMemory kept{};
      std::memcpy(&partner, item + PARTNER, sizeof(Partner));
      std::copy_n(item + MEMORY, +ContactMemory::SIZE, kept.number);
      history.keep(first_ghost + int(item[PLACE]), partner, kept);
      history.entries.back().turn = turn;
    }
  }

 private:
  ContactHistory &history;
  int turn;
};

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
               nodes[i].id, +MOST_PER_NODE);
  entries.push_back({partner, first[i], short(count(i)), -1, kept});
  first[i] = int(entries.size()) - 1;
}

const ContactHistory::Entry *ContactHistory::find(int i, Partner partner) const
{
  for (int e = first[i]; e >= 0; e = entries[e].next)
    if (entries[e].partner == partner) return &entries[e];
  return nullptr;
}

ContactMemory ContactHistory::recall(int i, Partner partner) const
{
  const Entry *entry = find(i, partner);
  return entry ? entry->memory : ContactMemory();
}

ContactMemory ContactHistory::recall_pair(int a, int b) const
{
  if (const Entry *entry = find(a, partner_for(b))) return entry->memory;
  return recall(b, partner_for(a)).reversed();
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
  std::fill(first.begin() + atom->nlocal, first.end(), -1);
  int turns = 0;
  for (int i = 0; atom->nghost > 0 && i < atom->nlocal; ++i)
    for (int e = first[i], sent = 0; e >= 0; e = entries[e].next) {
      Entry &entry = entries[e];
      entry.turn = crosses_boundary(i, entry.partner) ? sent++ / Parcel::ITEMS_PER_NODE : -1;
      turns = std::max(turns, entry.turn + 1);
    }
  turns = reduce(turns, MPI_INT, MPI_MAX, world);
  for (int turn = 0; turn < turns; ++turn) nodes.send(Parcel(*this, turn), Nodes::LARGEST_SHARE);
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

void ContactHistory::write(int i, RecordWriter &record) const
{
  record.integer(count(i));
  for (int e = first[i]; e >= 0; e = entries[e].next) {
    record.integer(entries[e].partner);
    for (double number : entries[e].memory.number) record.real(number);
  }
}

void ContactHistory::read(int i, RecordReader &record)
{
  reset(i);
  const std::size_t listed = record.version() < 3 ? 0 : record.count();
  if (listed > MOST_PER_NODE) record.damaged();
  for (std::size_t k = 0; k < listed; ++k) {
    const Partner partner = record.integer();
    if (!is_wall(partner) && (partner == 0 || partner / 2 > Partner(MAXTAGINT))) record.damaged();
    ContactMemory kept{};
    for (double &number : kept.number) number = record.real();
    keep(i, partner, kept);
  }
}

double ContactHistory::memory_usage() const
{
  return double(first.size()) * sizeof(int) + double(entries.capacity()) * sizeof(Entry);
}
