// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_measure_fragments.h"

#include "atom.h"
#include "peridem_util_components.h"
#include "peridem_util_disjoint_sets.h"

#include <algorithm>
#include <unordered_map>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// The owned nodes by their indices, and after them their partners on other ranks.
class Graph {
 public:
  Graph(std::vector<tagint> owned_ids, const BondTable &table, const BondTest &holds) :
      sets(owned_ids.size()), id(std::move(owned_ids)), shared(id.size(), false), owned(id.size())
  {
    vertices.reserve(owned);
    for (int i = 0; i < owned; ++i) vertices[id[i]] = i;
    for (const BondTile &tile : table.tiles) add(tile);
    for (int i = 0; i < owned; ++i)
      if (table.is_loose(i))
        for (tagint partner : table.partners(i))
          if (!holds || holds(i, partner)) add_bond(i, vertex(partner));
  }

  DisjointSets sets;
  std::vector<tagint> id;      ///< as the bonds know it
  std::vector<char> shared;    ///< whether another rank knows the node too

 private:
  const int owned;
  std::unordered_map<tagint, int> vertices;

  int vertex(tagint node)
  {
    const auto found = vertices.find(node);
    if (found != vertices.end()) return found->second;
    id.push_back(node);
    shared.push_back(true);
    return vertices[node] = sets.add();
  }

  void add_bond(int a, int b)
  {
    sets.join(a, b);
    if (a >= owned || b >= owned) shared[a] = shared[b] = true;
  }

  void add(const BondTile &tile)
  {
    std::vector<int> of_slot(tile.slots(), -1);
    for (int s = 0; s < tile.slots(); ++s)
      if (tile.bonds(s) > 0) of_slot[s] = vertex(tile.id[s]);
    tile.for_each_bond([&](int s, int other, int) {
      add_bond(of_slot[s], of_slot[other]);
    });
  }
};

/// A piece knows a node that another rank knows too.
struct Claim {
  bigint node, piece;
};

/// Links the pieces that claim the same node.
std::vector<Edge> link_pieces(const std::vector<Claim> &own, MPI_Comm world)
{
  std::vector<Claim> claims = deliver(
      own,
      [](const Claim &claim) {
        return home_of<1>({{claim.node}});
      },
      world);
  std::sort(claims.begin(), claims.end(), [](const Claim &a, const Claim &b) {
    return a.node < b.node;
  });
  std::vector<Edge> links;
  for (std::size_t k = 1; k < claims.size(); ++k)
    if (claims[k].node == claims[k - 1].node)
      links.push_back({claims[k - 1].piece, claims[k].piece});
  return links;
}

Fragments measure(const LAMMPS *lmp, const Nodes &nodes, Graph graph)
{
  const Atom &atom = *lmp->atom;

  // A root comes first in its set, so it is an owned node if the set has any.
  std::vector<Fragment> pieces;
  std::vector<int> piece_of(atom.nlocal);
  for (int i = 0; i < atom.nlocal; ++i) {
    const Fragment node{{{atom.tag[i]}},
                        grain_key(atom, nodes, i),
                        atom.rmass[i],
                        sphere_volume(atom.radius[i]),
                        1};
    const int root = graph.sets.root(i);
    piece_of[i] = root == i ? int(pieces.size()) : piece_of[root];
    if (root == i)
      pieces.push_back(node);
    else
      pieces[piece_of[i]].join(node);
  }

  std::vector<Claim> claims;
  std::vector<char> partial(pieces.size(), false);
  for (int v = 0; v < int(graph.id.size()); ++v) {
    if (!graph.shared[v] || graph.sets.root(v) >= atom.nlocal) continue;
    const int p = piece_of[graph.sets.root(v)];
    partial[p] = true;
    claims.push_back({graph.id[v], pieces[p].key[0]});
  }
  std::vector<bigint> labels;
  for (std::size_t p = 0; p < pieces.size(); ++p)
    if (partial[p]) labels.push_back(pieces[p].key[0]);
  lower_to_components(labels, link_pieces(claims, lmp->world), lmp->world);

  Fragments result;
  Directory<Fragment> spread(lmp->world);
  for (std::size_t p = 0, next = 0; p < pieces.size(); ++p) {
    if (partial[p]) {
      pieces[p].key[0] = labels[next++];
      spread.add(pieces[p]);
    } else {
      result.here.push_back(pieces[p]);
    }
  }
  spread.gather();
  result.here.insert(result.here.end(), spread.here.begin(), spread.here.end());
  result.label.reserve(atom.nlocal);
  for (int p : piece_of) result.label.push_back(pieces[p].key[0]);
  return result;
}

}    // namespace

void Fragment::join(const Fragment &part)
{
  key = std::min(key, part.key);
  mass += part.mass;
  volume += part.volume;
  nodes += part.nodes;
}

Fragments PeriDEM::find_fragments(const LAMMPS *lmp, const Nodes &nodes, const BondTable &table)
{
  std::vector<tagint> ids(lmp->atom->nlocal);
  for (int i = 0; i < lmp->atom->nlocal; ++i) ids[i] = nodes.id[i];
  return measure(lmp, nodes, Graph(std::move(ids), table, nullptr));
}

Fragments PeriDEM::find_new_pieces(const LAMMPS *lmp, const Nodes &nodes, const BondTable &table,
                                   const BondTest &holds)
{
  const tagint *ids = lmp->atom->tag;
  return measure(lmp, nodes, Graph({ids, ids + lmp->atom->nlocal}, table, holds));
}

FragmentContact FragmentContact::of(bigint a, bigint b, const Vec3 &point, const ContactForce &on_a)
{
  const double sign = a < b ? 1 : -1;
  const Vec3 push = on_a.total - on_a.friction - on_a.damping;
  return {{{std::min(a, b), std::max(a, b)}}, sign * on_a.total, sign * push, point, norm(push), 1};
}

void JoinFragmentContacts::operator()(FragmentContact &whole, const FragmentContact &part) const
{
  whole.force = whole.force + part.force;
  whole.push = whole.push + part.push;
  whole.weight += part.weight;
  whole.touching += part.touching;
  if (part.weight > 0)
    whole.point =
        whole.point + part.weight / whole.weight * period.nearest(part.point - whole.point);
}
