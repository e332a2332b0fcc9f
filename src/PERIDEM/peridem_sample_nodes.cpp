// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_sample_nodes.h"

#include "atom.h"
#include "force.h"
#include "molecule.h"
#include "neighbor.h"
#include "peridem_sample_record.h"
#include "peridem_util_collective.h"
#include "peridem_util_compat.h"
#include "update.h"

#include <algorithm>
#include <utility>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// An element of an array for each node.
class Elements : public Message {
 public:
  Elements(void *array, std::size_t size) :
      stride((size + 7) / 8), values(static_cast<char *>(array)), bytes(size)
  {
  }

  const std::size_t stride;

  int pack(int n, const int *list, double *buffer) const override
  {
    for (int k = 0; k < n; ++k) std::memcpy(buffer + k * stride, values + list[k] * bytes, bytes);
    return n * stride;
  }

  void unpack(int n, int first, const double *buffer) const override
  {
    for (int k = 0; k < n; ++k)
      std::memcpy(values + (first + k) * bytes, buffer + k * stride, bytes);
  }

 private:
  char *values;
  std::size_t bytes;
};

/// Notes who is sent. LAMMPS waits for a message that is not empty.
class RollCall : public Message {
 public:
  explicit RollCall(std::vector<int> &indices) : sent(indices) {}

  int pack(int n, const int *list, double *buffer) const override
  {
    if (n == 0) return 0;
    sent.insert(sent.end(), list, list + n);
    buffer[0] = 0;
    return 1;
  }

  void unpack(int, int, const double *) const override {}

 private:
  std::vector<int> &sent;
};

/// Type 0 stands for all.
std::vector<double> template_volumes(const Atom *atom, int type)
{
  std::vector<double> volumes;
  for (int m = 0; m < atom->nmolecule; ++m) {
    const Molecule &molecule = *atom->molecules[m];
    for (int k = 0; molecule.radiusflag && molecule.typeflag && k < molecule.natoms; ++k)
      if (type == 0 || molecule.type[k] == type)
        volumes.push_back(sphere_volume(molecule.radius[k]));
  }
  return volumes;
}

double template_mean(const Atom *atom, int type)
{
  const std::vector<double> volumes = template_volumes(atom, type);
  return volumes.empty() ? 0
                         : std::accumulate(volumes.begin(), volumes.end(), 0.0) / volumes.size();
}

}    // namespace

double PeriDEM::mass_unit(const LAMMPS *lmp)
{
  return 1 / lmp->force->ftm2v;
}

double PeriDEM::simulated_time(const Update *update)
{
  return update->atime + (update->ntimestep - update->atimestep) * update->dt;
}

bool PeriDEM::reneighboring_is_delayed(const Neighbor *neighbor)
{
  return neighbor->delay > 1 || neighbor->every > 1 || neighbor->build_once;
}

Period Nodes::period() const
{
  Period p;
  p.length = {domain->xprd, domain->yprd, domain->zprd};
  p.inverse = {domain->xperiodic ? 1 / domain->xprd : 0, domain->yperiodic ? 1 / domain->yprd : 0,
               domain->zperiodic && domain->dimension == 3 ? 1 / domain->zprd : 0};
  if (domain->triclinic) {
    p.xy = domain->xy;
    p.xz = domain->xz;
    p.yz = domain->yz;
  }
  return p;
}

std::vector<double> Nodes::largest_volumes() const
{
  std::vector<double> local(atom->ntypes + 1, 0), largest(local);
  for (int i = 0; i < atom->nlocal; ++i)
    local[atom->type[i]] = larger(local[atom->type[i]], sphere_volume(atom->radius[i]));
  MPI_Allreduce(local.data(), largest.data(), local.size(), MPI_DOUBLE, MPI_MAX, world);
  return largest;
}

double Nodes::largest_volume() const
{
  const std::vector<double> largest = largest_volumes();
  return *std::max_element(largest.begin(), largest.end());
}

double Nodes::largest_expected_volume() const
{
  double largest = largest_volume();
  for (double each : template_volumes(atom, 0)) largest = larger(largest, each);
  return largest;
}

// Type 0 stands for all.
double Nodes::present_mean(int type, double largest) const
{
  if (largest <= 0) return 0;

  // Integers add up alike in any order. Each volume is two digits in base 2^26.
  constexpr bigint BASE = 1 << 26;
  bigint high = 0, low = 0, count = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (type != 0 && atom->type[i] != type) continue;
    ++count;
    const bigint digits = std::llround(sphere_volume(atom->radius[i]) / largest * BASE * BASE);
    high += digits / BASE;
    low += digits % BASE;
  }
  high = global_sum(high, world);
  low = global_sum(low, world);
  return (high + double(low) / BASE) / BASE / global_sum(count, world) * largest;
}

double Nodes::mean_volume() const
{
  if (fixed_mean_volume > 0) return fixed_mean_volume;
  const double largest = largest_volume();
  return largest > 0 ? present_mean(0, largest) : template_mean(atom, 0);
}

// A lone type has the whole sample's mean, which is all that a restart file before version 3 holds.
std::vector<double> Nodes::mean_volumes() const
{
  const std::vector<double> largest = largest_volumes();
  const bool lone =
      fixed_by_type.empty() && std::count(largest.begin(), largest.end(), 0) == atom->ntypes;
  std::vector<double> mean = fixed_by_type;
  mean.resize(largest.size(), 0);
  for (int type = 1; type <= atom->ntypes; ++type)
    if (mean[type] == 0 && largest[type] > 0)
      mean[type] = lone ? mean_volume() : present_mean(type, largest[type]);
  return mean;
}

void Nodes::fix_mean_volumes(bool in_setup)
{
  std::vector<double> mean = mean_volumes();
  fixed_by_type.resize(mean.size(), 0);
  for (int type = 1; !in_setup && type <= atom->ntypes; ++type)
    if (fixed_by_type[type] == 0 && mean[type] > 0 && template_mean(atom, type) > 0)
      mean[type] = template_mean(atom, type);
  fixed_by_type = mean;
}

Space Nodes::space(const BondModel *bonds) const
{
  if (bonds) return bonds->space;
  Space result;
  result.dimension = domain->dimension;
  if (result.flat()) result.thickness = std::cbrt(mean_volume());
  return result;
}

double Nodes::mean_spacing(const BondModel *bonds) const
{
  const double mean = mean_volume();
  return mean > 0 ? space(bonds).spacing(mean) : 0;
}

std::vector<double> Nodes::mean_spacings(const BondModel *bonds) const
{
  const Space whole = space(bonds);
  const double overall = mean_spacing(bonds);
  std::vector<double> result = mean_volumes();
  for (int type = 0; type <= atom->ntypes; ++type) {
    const double mean = result[type] > 0 || type == 0 ? result[type] : template_mean(atom, type);
    result[type] = mean > 0 ? whole.spacing(mean) : overall;
  }
  return result;
}

bool Nodes::corrects_surface() const
{
  return std::any_of(batches.begin(), batches.end(), [](const Batch &batch) {
    return batch.correction == Correction::SURFACE;
  });
}

bool Nodes::has_anchors() const
{
  return std::any_of(batches.begin(), batches.end(), [](const Batch &batch) {
    return batch.anchored;
  });
}

void Nodes::add_batch(Batch batch)
{
  batches.push_back(std::move(batch));
  grow(node.size());
}

// A node that has never had a bond is new again once its type gets coefficients.
bool Nodes::is_new(int i, const BondModel *bonds) const
{
  if (node[i].batch < 0) return true;
  if (!bonds || node[i].bond_stiffness > 0) return false;
  const Batch &batch = batches[node[i].batch];
  const int type = atom->type[i];
  return !batch.bonded ||
      (type <= batch.horizon.types() && batch.horizon(type, type) == 0 &&
       bonds->material(type, type).bonds());
}

void Nodes::note_positions()
{
  for (int i = 0; i < atom->nlocal; ++i)
    if (node[i].batch < 0) node[i].reference = row(flat(atom->x), i);
}

double Nodes::adopt_new(const BondModel *bonds, bool as_noted)
{
  fixed_mean_volume = mean_volume();

  Batch batch;
  batch.period = period();
  std::vector<double> present(atom->ntypes + 1, 0);
  double farthest = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (!is_new(i, bonds)) continue;
    const Vec3 x = row(flat(atom->x), i);
    if (!as_noted) node[i].reference = x;
    farthest = larger(farthest, norm(batch.period.nearest(x - node[i].reference)));
    node[i].grain = atom->molecule[i];
    node[i].batch = batches.size();
    node[i].nearest = HUGE_VAL;
    present[atom->type[i]] = 1;
  }
  sum_in_place(present.data(), present.size(), world);

  if (bonds) {
    batch.bonded = true;
    batch.correction = bonds->correction;
    batch.horizon = TypeTable<double>(atom->ntypes);
    batch.bonded_within = HUGE_VAL;
    for (int i = 1; i <= atom->ntypes; ++i)
      for (int j = i; j <= atom->ntypes; ++j)
        if (present[i] > 0 && present[j] > 0) {
          batch.horizon.set(i, j, bonds->material(i, j).horizon);
          batch.bonded_within = smaller(batch.bonded_within, batch.horizon(i, j));
        }
  }
  add_batch(batch);
  return global_max(farthest, world);
}

void Nodes::update_volumes()
{
  const int nall = atom->nlocal + atom->nghost;
  volume.resize(nall);
  for (int i = 0; i < nall; ++i) volume[i] = sphere_volume(atom->radius[i]);
  contacts.assign(nall, 0);
}

const double *Nodes::force_velocities() const
{
  return update->setupflag ? &setup_velocities[0].x : flat(atom->v);
}

ContactTime Nodes::contact_time() const
{
  return {step_of_last_forces > 0 ? step_of_last_forces : update->dt,
          update->setupflag ? 0 : update->dt};
}

Vec3 Nodes::last_force_velocity(int i) const
{
  if (!setup_velocities.empty()) return setup_velocities[i];
  return i < atom->nlocal ? held[i].velocity : row(flat(atom->v), i);
}

// Within a run, friction and damping see the velocity of half a step before. A set-up has only the
// full-step velocity, so it would give other forces than the step it repeats. Hence each touching
// node keeps the velocity its forces saw, and a set-up takes that unless the user has set another.
void Nodes::mark_velocities()
{
  const double *v = flat(atom->v);
  for (int i = 0; i < atom->nlocal; ++i)
    held[i].mark = contacts[i] > 0 ? hash_bits(0, row(v, i)) | 1 : 0;
}

void Nodes::note_touching()
{
  for (int i = 0; i < atom->nlocal; ++i) node[i].touching = contacts[i];
}

void Nodes::choose_setup_velocities(bool for_ghosts)
{
  const int nall = atom->nlocal + atom->nghost;
  const double *v = flat(atom->v);

  setup_velocities.resize(nall + 1);
  for (int i = 0; i < atom->nlocal; ++i) {
    if (held[i].mark != (hash_bits(0, row(v, i)) | 1)) held[i].velocity = row(v, i);
    setup_velocities[i] = held[i].velocity;
  }
  if (!for_ghosts) return;

  share(setup_velocities);
  if (!domain->deform_vremap) return;

  // Under fix deform with remap v, a periodic ghost moves faster than its owner.
  std::vector<Vec3> owners(nall);
  for (int i = 0; i < atom->nlocal; ++i) owners[i] = row(v, i);
  share(owners);
  for (int i = atom->nlocal; i < nall; ++i)
    setup_velocities[i] = setup_velocities[i] + (row(v, i) - owners[i]);
}

void Nodes::send(const Message &message, int doubles)
{
  in_transit = &message;
  forward_comm(comm, fix, doubles);
  in_transit = nullptr;
}

void Nodes::share(void *values, int bytes)
{
  const Elements message(values, bytes);
  send(message, message.stride);
}

std::vector<int> Nodes::shared_nodes()
{
  std::vector<int> sent;
  send(RollCall(sent), 1);
  const int nlocal = atom->nlocal;
  sent.erase(std::remove_if(sent.begin(), sent.end(),
                            [nlocal](int i) {
                              return i >= nlocal;
                            }),
             sent.end());
  return sent;
}

void Nodes::grow(int nmax)
{
  node.resize(nmax);
  held.resize(nmax);
  if (corrects_surface()) surface.resize(nmax);
  if (has_anchors()) anchor.resize(nmax);
  if (!fullness.empty()) fullness.resize(nmax);
}

void Nodes::copy(int from, int to)
{
  node[to] = node[from];
  held[to] = held[from];
  if (!surface.empty()) surface[to] = surface[from];
  if (!anchor.empty()) anchor[to] = anchor[from];
  if (!fullness.empty()) fullness[to] = fullness[from];
}

void Nodes::reset(int i)
{
  node[i] = Node();
  held[i] = HeldVelocity();
  if (!surface.empty()) surface[i] = SurfaceCorrection();
  if (!fullness.empty()) fullness[i] = 0;
}

void Nodes::write_node(int i, RecordWriter &record) const
{
  const Node &n = node[i];
  record.integer(n.batch + 1);
  record.integer(n.id);
  record.integer(n.grain);
  record.integer(n.broken);
  record.integer(n.cut);
  record.vector(n.reference);
  record.real(n.bond_stiffness);
  record.real(n.nearest);
  record.integer(held[i].mark);
  if (held[i].mark) record.vector(held[i].velocity);
  record.integer(!fullness.empty());
  if (!fullness.empty()) record.real(fullness[i]);
  if (n.batch >= 0 && batches[n.batch].correction == Correction::SURFACE)
    for (double term : surface[i].exponent) record.real(term);
  if (anchored(i)) record.vector(anchor[i]);
}

void Nodes::read_node(int i, RecordReader &record)
{
  reset(i);
  Node &n = node[i];
  const std::uint64_t batch = record.integer();
  if (batch > batches.size()) record.damaged();
  n.batch = int(batch) - 1;
  n.id = record.integer();
  n.grain = record.integer();
  n.broken = record.integer();
  n.cut = record.integer();
  n.reference = record.vector();
  n.bond_stiffness = record.real();
  n.nearest = record.real();
  held[i].mark = record.integer();
  if (held[i].mark) held[i].velocity = record.vector();
  if (record.version() >= 5 && record.integer() != 0) {
    fullness.resize(node.size());
    fullness[i] = record.real();
  }
  if (n.batch >= 0 && batches[n.batch].correction == Correction::SURFACE)
    for (double &term : surface[i].exponent) term = record.real();
  if (!anchored(i)) return;
  if (record.version() >= 4) {
    anchor[i] = record.vector();
    return;
  }
  const auto saved = batches[n.batch].saved_anchors.find(n.grain);
  if (saved == batches[n.batch].saved_anchors.end()) record.damaged();
  anchor[i] = saved->second;
}

void Nodes::write_batches(RecordWriter &record) const
{
  record.real(fixed_mean_volume);
  record.integer(known_count);
  record.integer(batches.size());
  for (const Batch &batch : batches) {
    record.vector(batch.period.length);
    record.vector(batch.period.inverse);
    record.vector({batch.period.xy, batch.period.xz, batch.period.yz});
    record.integer(batch.bonded);
    record.integer(int(batch.correction));
    record.real(batch.bonded_within);
    record.integer(batch.horizon.types());
    for (int i = 1; i <= batch.horizon.types(); ++i)
      for (int j = i; j <= batch.horizon.types(); ++j) record.real(batch.horizon(i, j));
    record.integer(batch.anchored);
  }
}

void Nodes::read_batches(RecordReader &record)
{
  fixed_mean_volume = record.real();
  known_count = record.integer();
  batches.clear();
  for (std::size_t left = record.count(); left > 0; --left) {
    Batch batch;
    batch.period.length = record.vector();
    batch.period.inverse = record.vector();
    const Vec3 tilt = record.vector();
    batch.period.xy = tilt.x;
    batch.period.xz = tilt.y;
    batch.period.yz = tilt.z;
    batch.bonded = record.integer() != 0;
    batch.correction = Correction(record.integer());
    batch.bonded_within = record.real();
    const std::size_t types = record.count();
    if (types > std::size_t(atom->ntypes)) record.damaged();
    batch.horizon = TypeTable<double>(types);
    for (int i = 1; i <= batch.horizon.types(); ++i)
      for (int j = i; j <= batch.horizon.types(); ++j) batch.horizon.set(i, j, record.real());
    for (std::size_t grains = record.version() == 3 ? record.count() : 0; grains > 0; --grains) {
      const tagint grain = record.integer();
      batch.saved_anchors[grain] = record.vector();
    }
    batch.anchored = record.version() >= 4 ? record.integer() != 0 : !batch.saved_anchors.empty();
    add_batch(batch);
  }
}

void Nodes::write_mean_volumes(RecordWriter &record) const
{
  record.integer(fixed_by_type.size());
  for (double mean : fixed_by_type) record.real(mean);
}

void Nodes::read_mean_volumes(RecordReader &record)
{
  fixed_by_type.resize(record.count());
  for (double &mean : fixed_by_type) mean = record.real();
}

double Nodes::memory_usage() const
{
  return double(node.size()) * (sizeof(Node) + sizeof(HeldVelocity)) +
      double(surface.size()) * sizeof(SurfaceCorrection) + double(anchor.size()) * sizeof(Vec3) +
      double(fullness.size()) * sizeof(double) +
      double(volume.size()) * (sizeof(double) + sizeof(int));
}
