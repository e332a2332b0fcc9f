// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_host_loop.h"

#include "comm.h"
#include "peridem_contact_kernel.h"
#include "peridem_contact_list.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

/// Picks the candidates that touch. `marks` is working space.
static void pick_close(const ContactPairs &candidates, const double *x,
                       std::vector<std::uint64_t> &marks, ContactPairs &touching)
{
  mark_close(candidates, x, 0, marks);
  touching.resize(count_marks(marks));
  ContactPair *next = touching.data();
  const ContactPair *pairs = candidates.data();
  for_each_mark(marks, [pairs, &next](std::size_t k) {
    *next++ = pairs[k];
  });
}

namespace {

constexpr std::size_t BATCH = ContactBatch::SIZE;

/// The contact loop on a CPU, with a task for each part of the list.
class HostContactLoop : public ContactLoop {
 public:
  HostContactLoop(LAMMPS *lammps, Sample &sample, const Threads &team);

  void refresh(bool altered) override;
  void run(const Tally &tally, const std::function<void()> &counted,
           const Receiver<Outcome> &then) override;
  std::vector<NodeLoad> couples() override { return listed(couple_on); }
  void power_now(const Receiver<ContactPower> &then) const override;
  void hand_back(ContactHistory &store) const override;
  double memory_usage() const override { return list.memory_usage(); }

 protected:
  ContactPairs touching_now() const override;

 private:
  struct Workspace {
    Range own{0, 0};
    std::vector<std::uint64_t> marks;
    ContactPairs touching, touching_freed;
    // One of each for every batch of touching pairs, and maybe more
    std::vector<ContactBatch::Resisting> resisting;
    std::vector<ContactBatch::Memories> memories;

    // The touching pairs of the step before, and the first of them that may still be wanted
    ContactPairs earlier;
    std::vector<ContactBatch::Memories> earlier_memories;
    std::size_t next_earlier = 0;

    ContactBatch batch{};
    ContactFrame::Motion motions[BATCH] = {};
    FrameSums frame{};
    EnergyVirial total{};
    ContactPower power{};
    double shear_energy = 0;
    bool apart = true;
  };

  const Threads &threads;
  const BondTable *bonds;    // null if none act
  ContactList list;
  std::vector<Workspace> workspaces;
  std::vector<Vec3> couple_on;    // each owned node
  bool reneighbored = true;       // since the last run(), so that the memories are in the history

  void update_touching_ghosts();
  void pick_touching(const ContactPairs &candidates, Workspace &work, ContactPairs &touching) const;
  void prefetch_nodes(const ContactPair *pairs, int count) const;
  void gather(const ContactPair *pairs, int count, ContactBatch &batch) const;
  void recall(const ContactPair *pairs, int count, Workspace &work,
              ContactBatch::Memories &memories) const;
  void enter_frame(const ContactPair *pairs, int count, Workspace &work,
                   ContactBatch::Memories *memories) const;
  void leave_frame(const ContactPair *pairs, int count, const ContactBatch::Resisting &resisting,
                   Workspace &work);
  void scatter(const ContactPair *pairs, int count, const Tally &tally, Workspace &work) const;
  void apply(const Tally &tally, Workspace &work);
};

}    // namespace

HostContactLoop::HostContactLoop(LAMMPS *lammps, Sample &sample, const Threads &team) :
    ContactLoop(lammps, sample), threads(team), bonds(sample.bond_model ? &sample.bonds : nullptr),
    list(lammps, nodes, ContactRule(lammps, nodes, bonds, coefficients, sample.self_contact), team,
         sample.largest_contact_radius()),
    workspaces(list.parts.size())
{
  // With one atom type, the coefficients never have to be set again.
  for (Workspace &work : workspaces)
    for (int k = 0; k < ContactBatch::SIZE; ++k) work.batch.coefficients.set(k, coefficients(1, 1));
}

void HostContactLoop::refresh(bool altered)
{
  if (altered) list.forget();
  list.build();

  // Across a periodic boundary, rounding may let a ghost touch a node that its owner just misses.
  if (!comm->ghost_velocity && atom->nghost > 0)
    std::fill_n(atom->v[atom->nlocal], 3 * std::size_t(atom->nghost), 0.0);
  reneighbored = true;
}

// Two threads may hold a pair. The one that has the pair's first owned node gives it.
ContactPairs HostContactLoop::touching_now() const
{
  ContactPairs all, found, freed;
  std::vector<std::uint64_t> marks;
  for (const ContactList::Part &part : list.parts) {
    pick_close(part.found, flat(atom->x), marks, found);
    pick_close(part.freed, flat(atom->x), marks, freed);
    merge_by_ids(found, freed, atom->tag);
    for (const ContactPair &pair : found)
      if (part.nodes.has(pair.a < atom->nlocal ? pair.a : pair.b)) all.push_back(pair);
  }
  if (list.parts.size() > 1) sort_by_ids(all, atom->tag);
  return all;
}

// The law needs the velocity and some fields of a ghost, but only if the ghost touches something. Sending
// just those is far cheaper than LAMMPS's velocities and spins for every ghost.
void HostContactLoop::update_touching_ghosts()
{
  const std::vector<Column *> columns = nodes.columns_shared(Ghosts::WHILE_TOUCHING);
  int size = 3;
  for (const Column *column : columns) size += (column->row_size() + 7) / 8;
  const int *contacts = nodes.contacts.data();
  const auto touches = [contacts](int i) {
    return contacts[i] != 0;
  };
  const auto pack = [&](int i, double *numbers) -> int {
    std::memcpy(numbers, atom->v[i], sizeof(Vec3));
    auto *next = reinterpret_cast<unsigned char *>(numbers + 3);
    for (Column *column : columns) {
      column->copy_row(column->row(i), next);
      next += column->row_size();
    }
    return size;
  };
  nodes.send_chosen(size, touches, pack, [&](int ghost, const double *numbers, int) {
    // LAMMPS's own velocities are kept if there are any, since fix deform may have shifted them.
    if (!comm->ghost_velocity) std::memcpy(atom->v[ghost], numbers, sizeof(Vec3));
    const auto *next = reinterpret_cast<const unsigned char *>(numbers + 3);
    for (Column *column : columns) {
      column->copy_row(next, column->row(ghost));
      next += column->row_size();
    }
  });
}

void HostContactLoop::pick_touching(const ContactPairs &candidates, Workspace &work,
                                    ContactPairs &touching) const
{
  pick_close(candidates, flat(atom->x), work.marks, touching);
  const Range own = work.own;
  int *contacts = nodes.contacts.data();
  for (const ContactPair &pair : touching) {
    if (own.has(pair.a)) ++contacts[pair.a];
    if (own.has(pair.b)) ++contacts[pair.b];
  }
}

// A batch's nodes arrive while the law works on the batch before.
void HostContactLoop::prefetch_nodes(const ContactPair *pairs, int count) const
{
  const double *x = flat(atom->x), *f = flat(atom->f), *v = nodes.force_velocities();
  const double *mass = atom->rmass, *volume = nodes.volume.data();
  for (int k = 0; k < count; ++k)
    for (const std::ptrdiff_t i : {pairs[k].a, pairs[k].b}) {
      prefetch(x + 3 * i);
      prefetch(v + 3 * i);
      prefetch(f + 3 * i);
      prefetch(mass + i);
      prefetch(volume + i);
    }
}

void HostContactLoop::gather(const ContactPair *pairs, int count, ContactBatch &batch) const
{
  const ContactInputs inputs = nodes.contact_inputs();
  const double inertia = mass_unit(lmp), *mass = atom->rmass;
  const int *type = atom->type;
  for (int k = 0; k < count; ++k) {
    const int a = pairs[k].a, b = pairs[k].b;
    batch.a.set(k, inputs(a, inertia * mass[a]));
    batch.b.set(k, inputs(b, inertia * mass[b]));
  }
  for (int k = 0; coefficients.types() > 1 && k < count; ++k)
    batch.coefficients.set(k, coefficients(type[pairs[k].a], type[pairs[k].b]));
}

// Both steps' pairs are in the order of their IDs, and most of them are the same. Two periodic images
// of a pair have equal IDs, and come in either order.
void HostContactLoop::recall(const ContactPair *pairs, int count, Workspace &work,
                             ContactBatch::Memories &memories) const
{
  if (reneighbored) {
    for (int k = 0; k < count; ++k) memories.set(k, history.recall_pair(pairs[k].a, pairs[k].b));
    return;
  }
  const ByIds before{atom->tag};
  const ContactPair *earlier = work.earlier.data();
  const std::size_t end = work.earlier.size();
  std::size_t next = work.next_earlier;
  for (int k = 0; k < count; ++k) {
    const ContactPair &pair = pairs[k];
    const auto is_at = [&](std::size_t place) {
      return place < end && earlier[place].a == pair.a && earlier[place].b == pair.b;
    };
    std::size_t place = next;
    if (!is_at(place)) {
      while (next < end && before(earlier[next], pair)) ++next;
      place = next;
      while (place < end && !is_at(place) && !before(pair, earlier[place])) ++place;
      if (!is_at(place)) {
        memories.set(k, ContactMemory());
        continue;
      }
    }
    memories.set(k, work.earlier_memories[place / BATCH][place % BATCH]);
    next += place == next;
  }
  work.next_earlier = next;
}

void HostContactLoop::hand_back(ContactHistory &store) const
{
  if (!remembers()) return;
  for (const Workspace &work : workspaces)
    for (std::size_t k = 0; k < work.touching.size(); ++k)
      if (work.own.has(work.touching[k].a))
        store.keep_pair(work.touching[k].a, work.touching[k].b,
                        work.memories[k / BATCH][k % BATCH]);
}

void HostContactLoop::enter_frame(const ContactPair *pairs, int count, Workspace &work,
                                  ContactBatch::Memories *memories) const
{
  const ContactFrame frame = nodes.contact_frame();
  const double *x = flat(atom->x), elapsed = nodes.contact_time().elapsed;
  ContactBatch &batch = work.batch;
  for (int k = 0; k < count; ++k) {
    const int a = pairs[k].a, b = pairs[k].b;
    ContactNode node_a = batch.a[k], node_b = batch.b[k];
    ContactMemory kept = memories ? (*memories)[k] : ContactMemory();
    work.motions[k] = frame.enter(a, b, row(x, a) - row(x, b), elapsed, node_a, node_b, kept);
    batch.added_velocity.set(k, work.motions[k].velocity);
    if (!frame.spins) continue;
    batch.a.set(k, node_a);
    batch.b.set(k, node_b);
    if (memories) memories->set(k, kept);
  }
}

void HostContactLoop::leave_frame(const ContactPair *pairs, int count,
                                  const ContactBatch::Resisting &resisting, Workspace &work)
{
  const ContactFrame frame = nodes.contact_frame();
  const double dt = nodes.contact_time().dt;
  const ContactBatch &batch = work.batch;
  FrameSums total = work.frame;
  for (int k = 0; k < count; ++k) {
    const ContactFrame::Motion &motion = work.motions[k];
    const ContactForce push{batch.push[k], resisting.friction[k], resisting.damping[k], 0};
    const bool owns_a = work.own.has(pairs[k].a), owns_b = work.own.has(pairs[k].b);
    add_share(total, owns_a && owns_b ? 1 : 0.5,
              frame.leave(motion, push, batch.coefficients[k], batch.rest_length[k], batch.a[k],
                          batch.b[k], dt));
    const auto add_couple = [&](int i, double lever) {
      couple_on[i] = couple_on[i] + ContactFrame::couple(lever, batch.offset[k], push.total);
    };
    if (owns_a && motion.lever_a > 0) add_couple(pairs[k].a, motion.lever_a);
    if (owns_b && motion.lever_b > 0) add_couple(pairs[k].b, motion.lever_b);
  }
  work.frame = total;
}

void HostContactLoop::scatter(const ContactPair *pairs, int count, const Tally &tally,
                              Workspace &work) const
{
  double *f = flat(atom->f);
  const ContactBatch &batch = work.batch;
  const Range own = work.own;
  ContactPower power = work.power;
  double stored = work.shear_energy;
  for (int k = 0; k < count; ++k) {
    const int a = pairs[k].a, b = pairs[k].b;
    const Vec3 push = batch.push[k];
    if (own.has(a) && own.has(b)) {
      add_to_row(f, a, push);
      add_to_row(f, b, -1 * push);
      add_each(power, {batch.friction_power[k], batch.damping_power[k]});
      stored += batch.shear_energy[k];
      continue;
    }
    // The other node's owner has the other half.
    add_to_row(f, own.has(a) ? a : b, (own.has(a) ? 1 : -1) * push);
    add_each(power, {batch.friction_power[k] / 2, batch.damping_power[k] / 2});
    stored += batch.shear_energy[k] / 2;
  }
  work.power = power;
  work.shear_energy = stored;

  for (int k = 0; tally.any() && k < count; ++k) {
    const EnergyVirial whole = EnergyVirial::of(batch.energy[k], batch.offset[k], batch.push[k]);
    for (int i : {pairs[k].a, pairs[k].b}) {
      if (!own.has(i)) continue;
      work.total.add(0.5, whole);
      tally.add_half_to_atom(i, whole);
    }
  }
}

void HostContactLoop::apply(const Tally &tally, Workspace &work)
{
  const ContactStep step{flat(atom->x), nodes.force_velocities(), nodes.contact_time(),
                         needs_frame()};
  const std::size_t total = work.touching.size();
  if (total > BATCH * work.resisting.size()) work.resisting.resize(total / BATCH + 1);
  if (remembers() && total > BATCH * work.memories.size()) work.memories.resize(total / BATCH + 1);
  work.next_earlier = 0;
  work.shear_energy = 0;
  work.total = EnergyVirial();
  work.power = ContactPower();
  work.frame = FrameSums();
  work.apart = true;
  for (std::size_t first = 0; first < total; first += BATCH) {
    const ContactPair *pairs = &work.touching[first];
    const int count = std::min(BATCH, total - first);
    gather(pairs, count, work.batch);
    ContactBatch::Memories *memories = remembers() ? &work.memories[first / BATCH] : nullptr;
    if (memories) recall(pairs, count, work, *memories);
    if (step.adds_velocity) enter_frame(pairs, count, work, memories);
    prefetch_nodes(pairs + count, std::min(BATCH, total - first - count));
    if (!evaluate_contacts(pairs, count, step, work.batch, work.resisting[first / BATCH], memories))
      work.apart = false;
    scatter(pairs, count, tally, work);
    if (step.adds_velocity) leave_frame(pairs, count, work.resisting[first / BATCH], work);
  }
}

void HostContactLoop::run(const Tally &tally, const std::function<void()> &counted,
                          const Receiver<Outcome> &then)
{
  if (bonds) list.add_broken(bonds->just_broken);
  threads.run(workspaces.size(), [this](int p, int) {
    Workspace &work = workspaces[p];
    work.own = list.parts[p].nodes;
    if (remembers()) {
      work.earlier.swap(work.touching);
      work.earlier_memories.swap(work.memories);
    }
    pick_touching(list.parts[p].found, work, work.touching);
    pick_touching(list.parts[p].freed, work, work.touching_freed);
    merge_by_ids(work.touching, work.touching_freed, atom->tag);
  });
  counted();
  if (nodes.couples) couple_on.assign(atom->nlocal, {0, 0, 0});
  if (updates_ghosts) update_touching_ghosts();
  threads.run(workspaces.size(), [&](int p, int) {
    apply(tally, workspaces[p]);
  });

  reneighbored = false;
  Outcome outcome{{0, 0}, 0, {}, true};
  for (const Workspace &work : workspaces) {
    tally.add_to_totals(work.total);
    add_each(outcome.power, work.power);
    add_each(outcome.frame, work.frame);
    outcome.shear_energy += work.shear_energy;
    outcome.apart = outcome.apart && work.apart;
  }
  then(outcome);
}

// The ghosts' velocities are out of date, so each node's owner counts the power on it.
void HostContactLoop::power_now(const Receiver<ContactPower> &then) const
{
  if (!dissipative) return;
  std::vector<ContactPower> powers(workspaces.size());
  threads.run(workspaces.size(), [&](int p, int) {
    powers[p] = resisting_power(workspaces[p].touching, workspaces[p].resisting.data(),
                                workspaces[p].own, flat(atom->v));
  });
  ContactPower total{};
  for (const ContactPower &power : powers) add_each(total, power);
  then(total);
}

std::unique_ptr<ContactLoop> PeriDEM::host_contact_loop(LAMMPS *lmp, Sample &sample,
                                                        const Threads &threads)
{
  return std::unique_ptr<ContactLoop>(new HostContactLoop(lmp, sample, threads));
}
