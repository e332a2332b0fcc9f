// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_renumbering.h"

#include "atom.h"
#include "comm.h"
#include "error.h"

#include <algorithm>
#include <unordered_map>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// A partner that is not on this rank was deleted, unless another rank has it.
void refuse_if_out_of_reach(LAMMPS *lmp, const Nodes &nodes, const BondTable &table,
                            const std::unordered_map<tagint, tagint> &absent)
{
  std::vector<bigint> listed;
  for (const auto &bond : absent) listed.insert(listed.end(), {bond.first, bond.second});
  listed = gather_everywhere(listed, lmp->world);
  std::unordered_map<tagint, tagint> wanted_by;
  for (std::size_t k = 0; k < listed.size(); k += 2) wanted_by[listed[k]] = listed[k + 1];

  Culprit distant;
  for (int i = 0; i < lmp->atom->nlocal; ++i) {
    const auto wanted = wanted_by.find(nodes[i].id);
    if (nodes[i].batch >= 0 && wanted != wanted_by.end())
      distant.note(wanted->second, lmp->atom->tag[i]);
  }
  if (distant.found(lmp->world)) table.partner_out_of_reach(distant);
}

}    // namespace

void PeriDEM::follow_renumbering(LAMMPS *lmp, Nodes &nodes, BondTable &table)
{
  const Atom *atom = lmp->atom;
  bigint known = 0;
  bool renumbered = false;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (nodes[i].batch < 0) continue;
    ++known;
    if (nodes[i].id != atom->tag[i]) renumbered = true;
  }
  const bool deleted = global_sum(known, lmp->world) != nodes.known_count;
  if (!anywhere(renumbered, lmp->world) && !deleted) return;

  std::unordered_map<tagint, tagint> new_id, absent;
  for (int i = 0; i < atom->nlocal + atom->nghost; ++i)
    if (nodes[i].batch >= 0) new_id[nodes[i].id] = atom->tag[i];
  for (int i = 0; i < atom->nlocal; ++i)
    for (tagint id : table.partners(i))
      if (!new_id.count(id)) absent[id] = atom->tag[i];
  refuse_if_out_of_reach(lmp, nodes, table, absent);

  bigint dropped = 0;
  Culprit bereft;
  for (int i = 0; i < atom->nlocal; ++i) {
    std::vector<tagint> kept;
    for (tagint id : table.partners(i)) {
      const auto partner = new_id.find(id);
      if (partner != new_id.end()) kept.push_back(partner->second);
    }
    if (kept.size() < table.partners(i).size()) bereft.note(atom->tag[i]);
    dropped += table.partners(i).size() - kept.size();
    std::sort(kept.begin(), kept.end());
    table.partners(i) = kept;
  }
  dropped = global_sum(dropped, lmp->world);
  if (bereft.found(lmp->world) && lmp->comm->me == 0)
    lmp->error->warning(FLERR,
                        "{} intact bonds to deleted or lost nodes are removed, with the energy "
                        "they held; node {} had one",
                        dropped, bereft.node);
}
