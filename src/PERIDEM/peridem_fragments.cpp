// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_fragments.h"

#include "atom.h"
#include "comm.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <unordered_map>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// Union-find over the numbers from 0. A set's root is its lowest number.
class DisjointSets {
 public:
  explicit DisjointSets(int count) : parent(count) { std::iota(parent.begin(), parent.end(), 0); }

  /// A new number, in a set of its own.
  int add()
  {
    parent.push_back(parent.size());
    return parent.back();
  }

  int root(int k)
  {
    for (; parent[k] != k; k = parent[k]) parent[k] = parent[parent[k]];
    return k;
  }

  void join(int a, int b)
  {
    if (parent[a] == parent[b]) return;
    a = root(a);
    b = root(b);
    parent[a] = parent[b] = a < b ? a : b;
  }

 private:
  std::vector<int> parent;
};

/// The owned nodes by their indices, and after them their partners on other ranks.
class Graph {
 public:
  Graph(int nlocal, const Nodes &nodes, const BondTable &table) :
      sets(nlocal), id(nlocal), shared(nlocal, false), owned(nlocal)
  {
    vertices.reserve(owned);
    for (int i = 0; i < owned; ++i) vertices[id[i] = nodes[i].id] = i;
    for (const BondTile &tile : table.tiles) add(tile);
    for (int i = 0; i < owned; ++i)
      if (const std::vector<tagint> *partners = table.loose_partners(i))
        for (tagint partner : *partners) add_bond(i, vertex(partner));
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
    for (int s = 0; s < tile.slots(); ++s)
      for (int k = 0; k < tile.bonds_to_higher(s); ++k)
        add_bond(of_slot[s], of_slot[tile.higher_slot(tile.first_entry(s) + k)]);
  }
};

/// The part of a fragment that one rank owns, and its place in that rank's list.
struct Piece {
  Fragment part;
  int rank, number;
};

/// Two IDs within a grain.
struct Link {
  tagint from, to;
  int grain;

  bool operator<(const Link &other) const
  {
    return std::tie(from, to) < std::tie(other.from, other.to);
  }
  bool operator==(const Link &other) const { return from == other.from && to == other.to; }
};

/// Makes links between pieces' labels, out of links from shared nodes to those labels.
std::vector<Link> link_pieces(std::vector<Link> claims)
{
  std::sort(claims.begin(), claims.end());
  std::vector<Link> links;
  for (std::size_t k = 1; k < claims.size(); ++k)
    if (claims[k].from == claims[k - 1].from)
      links.push_back({claims[k - 1].to, claims[k].to, claims[k].grain});
  std::sort(links.begin(), links.end());
  links.erase(std::unique(links.begin(), links.end()), links.end());
  return links;
}

/// Gives each piece the label of its fragment.
std::vector<Fragment> join_pieces(std::vector<Piece> &pieces, const std::vector<Link> &links)
{
  std::sort(pieces.begin(), pieces.end(), [](const Piece &a, const Piece &b) {
    return a.part.label < b.part.label;
  });
  const auto labelled = [&pieces](tagint label) {
    return std::partition_point(pieces.begin(), pieces.end(),
                                [label](const Piece &piece) {
                                  return piece.part.label < label;
                                }) -
        pieces.begin();
  };
  DisjointSets sets(pieces.size());
  for (const Link &link : links) sets.join(labelled(link.from), labelled(link.to));

  std::vector<Fragment> fragments;
  std::vector<int> fragment_of(pieces.size());
  for (int p = 0; p < int(pieces.size()); ++p) {
    Fragment &part = pieces[p].part;
    if (sets.root(p) == p) {
      fragment_of[p] = fragments.size();
      fragments.push_back({part.label, part.grain, 0, 0, 0});
    }
    Fragment &whole = fragments[fragment_of[sets.root(p)]];
    whole.mass += part.mass;
    whole.volume += part.volume;
    whole.nodes += part.nodes;
    part.label = whole.label;
  }
  return fragments;
}

}    // namespace

Fragments PeriDEM::find_fragments(const LAMMPS *lmp, const Nodes &nodes, const BondTable &table,
                                  const Grains &grains)
{
  const Atom &atom = *lmp->atom;
  Graph graph(atom.nlocal, nodes, table);

  // A root comes first in its set, so it is an owned node if the set has any.
  std::vector<Piece> pieces;
  std::vector<int> piece_of(atom.nlocal);
  for (int i = 0; i < atom.nlocal; ++i) {
    const int root = graph.sets.root(i);
    piece_of[i] = root == i ? int(pieces.size()) : piece_of[root];
    if (root == i)
      pieces.push_back({{atom.tag[i], grains.of(i), 0, 0, 0}, lmp->comm->me, piece_of[i]});
    Fragment &part = pieces[piece_of[i]].part;
    part.label = std::min(part.label, atom.tag[i]);
    part.mass += atom.rmass[i];
    part.volume += sphere_volume(atom.radius[i]);
    ++part.nodes;
  }

  std::vector<Link> claims;
  for (int v = 0; v < int(graph.id.size()); ++v) {
    if (!graph.shared[v] || graph.sets.root(v) >= atom.nlocal) continue;
    const Fragment &part = pieces[piece_of[graph.sets.root(v)]].part;
    claims.push_back({graph.id[v], part.label, part.grain});
  }
  claims = deliver(
      claims,
      [](const Link &claim) {
        return claim.from;
      },
      lmp->world);
  const std::vector<Link> links = deliver(
      link_pieces(claims),
      [](const Link &link) {
        return link.grain;
      },
      lmp->world);
  std::vector<Piece> gathered = deliver(
      pieces,
      [](const Piece &piece) {
        return piece.part.grain;
      },
      lmp->world);

  Fragments result;
  result.here = join_pieces(gathered, links);
  gathered = deliver(
      gathered,
      [](const Piece &piece) {
        return piece.rank;
      },
      lmp->world);
  for (const Piece &piece : gathered) pieces[piece.number] = piece;
  result.label.reserve(atom.nlocal);
  for (int piece : piece_of) result.label.push_back(pieces[piece].part.label);
  return result;
}
