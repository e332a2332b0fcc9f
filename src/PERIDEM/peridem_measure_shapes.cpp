// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_measure_shapes.h"

#include "atom.h"
#include "domain.h"
#include "peridem_measure_sieve.h"
#include "peridem_sample_anchors.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// A grain's key, or a fragment's label and 0.
using BodyKey = Key<2>;

/// A node's position, and the periodic box that it is in.
struct Place {
  Vec3 x;
  Period period;
};

/// The owned nodes of one body.
struct Portion {
  BodyKey key;
  std::vector<int> members;
  bool whole;    ///< whether no other rank has any
  Vec3
      middle;    ///< the body is in one piece around it, whatever periodic boundaries run through it

  Vec3 offset(const Place &place) const { return place.period.nearest(place.x - middle); }
};

struct Headcount {
  BodyKey key;
  bigint nodes;
  Phases phases;

  void join(const Headcount &part)
  {
    nodes += part.nodes;
    phases.join(part.phases);
  }
};

/// In the order of their keys. `keys` has one for each owned node.
std::vector<Portion> find_portions(MPI_Comm world, const std::vector<BodyKey> &keys,
                                   const std::function<Place(int)> &place_of)
{
  std::vector<int> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&keys](int a, int b) {
    return keys[a] < keys[b];
  });
  std::vector<Portion> portions;
  Directory<Headcount> counts(world);
  for (int i : order) {
    if (portions.empty() || portions.back().key != keys[i])
      portions.push_back({keys[i], {}, false, {0, 0, 0}});
    portions.back().members.push_back(i);
    Headcount node{keys[i], 1, Phases()};
    const Place place = place_of(i);
    if (place.period.any()) node.phases.add(place.period, place.x);
    counts.add(node);
  }
  counts.gather();
  const Entries<Headcount> bodies = counts.look_up_own();
  for (Portion &portion : portions) {
    const Headcount &body = *bodies.find(portion.key);
    portion.whole = body.nodes == bigint(portion.members.size());
    portion.middle = body.phases.mean(place_of(portion.members[0]).period);
  }
  return portions;
}

struct Sieved {
  BodyKey key;
  double size;

  /// Every rank that has a portion finds the same size.
  void join(const Sieved &) {}
};

/// A body that lies on several ranks. Each of them takes the same steps, from the same answers.
struct SharedSieving {
  BodyKey key;
  std::vector<NodeBall> own;
  Sieving sieving;
};

struct Answer {
  Key<3> key;    ///< the body's, and the number of the direction
  Outermost found;

  void join(const Answer &part) { found.offer(part.found.reach, part.found.ball); }
};

/// Returns whether any of this rank's bodies needs a further one.
bool take_round(std::vector<SharedSieving> &shared, MPI_Comm world)
{
  Directory<Answer> answers(world);
  for (const SharedSieving &body : shared) {
    bigint number = 0;
    for (const Outermost &found : body.sieving.probe(body.own))
      answers.add({{{body.key[0], body.key[1], number++}}, found});
  }
  answers.gather();
  const Entries<Answer> all = answers.look_up_own();

  bool unfinished = false;
  auto next = all.begin();
  for (SharedSieving &body : shared) {
    if (body.sieving.done()) continue;
    std::vector<Outermost> found;
    for (; next != all.end() && BodyKey{{next->key[0], next->key[1]}} == body.key; ++next)
      found.push_back(next->found);
    body.sieving.take(found);
    unfinished = unfinished || !body.sieving.done();
  }
  return unfinished;
}

std::vector<double> sieve_bodies(const LAMMPS *lmp, const Nodes &nodes, const Space &space,
                                 const std::vector<BodyKey> &of_nodes,
                                 const std::vector<BodyKey> &wanted)
{
  const Atom &atom = *lmp->atom;
  const Period present = nodes.period();
  // A node that no run has seen has no reference position yet.
  const auto unloaded = [&](int i) {
    return nodes.batch[i] < 0 ? Place{row(flat(atom.x), i), present}
                              : Place{nodes.reference[i], nodes.batches[nodes.batch[i]].period};
  };

  Directory<Sieved> sizes(lmp->world);
  std::vector<SharedSieving> shared;
  for (const Portion &portion : find_portions(lmp->world, of_nodes, unloaded)) {
    std::vector<NodeBall> balls;
    balls.reserve(portion.members.size());
    for (int i : portion.members) {
      balls.push_back(
          {portion.offset(unloaded(i)), space.spacing(sphere_volume(atom.radius[i])) / 2});
      if (space.flat()) balls.back().centre.z = 0;
    }
    if (portion.whole)
      sizes.add({portion.key, sieve_size(balls, space.flat())});
    else
      shared.push_back({portion.key, std::move(balls), Sieving(space.flat())});
  }
  while (anywhere(take_round(shared, lmp->world), lmp->world)) {}
  for (const SharedSieving &body : shared) sizes.add({body.key, body.sieving.size()});
  sizes.gather();

  const Entries<Sieved> found = sizes.look_up(wanted);
  std::vector<double> listed;
  listed.reserve(wanted.size());
  for (const BodyKey &key : wanted) listed.push_back(found.find(key)->size);
  return listed;
}

std::vector<BodyKey> keys_of_labels(const std::vector<tagint> &labels)
{
  std::vector<BodyKey> keys;
  keys.reserve(labels.size());
  for (tagint label : labels) keys.push_back({{label, 0}});
  return keys;
}

}    // namespace

void FragmentBody::join(const FragmentBody &part)
{
  const Vec3 apart = part.centre - centre;
  const double share = part.mass / (mass + part.mass);
  add_each(moments, part.moments);
  moments.add(mass * share, apart);
  centre = centre + share * apart;
  mass += part.mass;
  type = std::max(type, part.type);
}

Directory<FragmentBody> PeriDEM::find_bodies(const LAMMPS *lmp, const Nodes &nodes,
                                             const Space &space, const std::vector<tagint> &labels)
{
  const Atom &atom = *lmp->atom;
  const Period period = nodes.period();
  const auto present = [&](int i) {
    return Place{row(flat(atom.x), i), period};
  };
  Directory<FragmentBody> bodies(lmp->world);
  for (const Portion &portion : find_portions(lmp->world, keys_of_labels(labels), present))
    for (int i : portion.members) {
      SymmetricTensor cell;
      cell.add_identity(atom.rmass[i] * square(space.spacing(sphere_volume(atom.radius[i]))) / 12);
      if (space.flat()) cell.zz = 0;
      bodies.add({{{labels[i]}},
                  grain_key(atom, nodes, i),
                  atom.tag[i] == labels[i] ? atom.type[i] : 0,
                  atom.rmass[i],
                  portion.middle + portion.offset(present(i)),
                  cell});
    }
  bodies.gather();
  for (FragmentBody &body : bodies.here) {
    double x[3] = {body.centre.x, body.centre.y, body.centre.z};
    lmp->domain->remap(x);
    body.centre = row(x, 0);
  }
  return bodies;
}

std::vector<double> PeriDEM::sieve_grains(const LAMMPS *lmp, const Nodes &nodes, const Space &space,
                                          const std::vector<Grain> &grains)
{
  std::vector<BodyKey> of_nodes(lmp->atom->nlocal), wanted;
  for (int i = 0; i < lmp->atom->nlocal; ++i) of_nodes[i] = grain_key(*lmp->atom, nodes, i);
  wanted.reserve(grains.size());
  for (const Grain &grain : grains) wanted.push_back(grain.key);
  return sieve_bodies(lmp, nodes, space, of_nodes, wanted);
}

std::vector<double> PeriDEM::sieve_fragments(const LAMMPS *lmp, const Nodes &nodes,
                                             const Space &space, const Fragments &fragments)
{
  std::vector<BodyKey> wanted;
  wanted.reserve(fragments.here.size());
  for (const Fragment &each : fragments.here) wanted.push_back({{each.key[0], 0}});
  return sieve_bodies(lmp, nodes, space, keys_of_labels(fragments.label), wanted);
}
