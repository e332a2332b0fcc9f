// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_grain_contacts.h"

#include "atom.h"
#include "fix_peridem_state.h"
#include "pair_peridem_contact.h"
#include "peridem_backend.h"
#include "update.h"

#include <map>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

class Totals {
 public:
  void add(const GrainContact &part)
  {
    GrainContact &sum = sums[{part.a, part.b}];
    sum = {part.a, part.b, sum.force + part.force, sum.touching + part.touching};
  }

  std::vector<GrainContact> list() const
  {
    std::vector<GrainContact> all;
    all.reserve(sums.size());
    for (const auto &entry : sums) all.push_back(entry.second);
    return all;
  }

 private:
  std::map<std::pair<int, int>, GrainContact> sums;
};

}    // namespace

// The loops keep no force for each pair, so the law is evaluated again on what they saw.
std::vector<GrainContact>
PeriDEM::find_grain_contacts(const LAMMPS *lmp, const FixPeridemState &state, const Grains &grains)
{
  const PairPeridemContact *style = state.contact_style;
  if (!style || !style->compute_flag) return {};
  state.backend->fetch_contacts();
  const Atom &atom = *lmp->atom;
  const Nodes &nodes = state.nodes;
  const double *x = flat(atom.x);
  const auto node = [&](int i) {
    return ContactNode{nodes.volume[i], mass_unit(lmp) * atom.rmass[i], double(nodes.contacts[i])};
  };

  // A pair within a grain is all that a broken bond frees, so `found` has those between grains.
  Totals own;
  for (const ContactList::Part &part : style->pairs->parts)
    for (const ContactPair &pair : part.found) {
      const Vec3 offset = row(x, pair.a) - row(x, pair.b);
      if (!part.nodes.has(pair.a) || nodes.same_grain(pair.a, pair.b) ||
          !touching(offset, pair.rest_length))
        continue;
      const Vec3 force =
          contact_force(style->coefficients(atom.type[pair.a], atom.type[pair.b]), pair.rest_length,
                        node(pair.a), node(pair.b), offset,
                        nodes.last_force_velocity(pair.a) - nodes.last_force_velocity(pair.b),
                        lmp->update->dt)
              .total;
      const int a = grains.of(pair.a), b = grains.of(pair.b);
      own.add(a < b ? GrainContact{a, b, force, 1} : GrainContact{b, a, -1 * force, 1});
    }

  const auto home = [](const GrainContact &contact) {
    return contact.a;
  };
  Totals whole;
  for (const GrainContact &part : deliver(own.list(), home, lmp->world)) whole.add(part);
  return whole.list();
}
