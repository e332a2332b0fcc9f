// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_sample_nodes.h"

#include "domain.h"
#include "force.h"
#include "molecule.h"
#include "neighbor.h"
#include "peridem_sample_record.h"
#include "peridem_util_collective.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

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

/// It is never 0.
std::uint64_t mark_of(const Vec3 &velocity)
{
  return hash_bits(0, velocity) | 1;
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

void Nodes::declare_batch_fields()
{
  for (const Batch &each : batches) {
    if (each.correction == Correction::SURFACE)
      surface = declare<SurfaceCorrection>("surface", Saved::YES, Ghosts::AT_RENEIGHBORING);
    if (each.anchored) anchor = declare<Vec3>("anchor", Saved::YES, Ghosts::AT_RENEIGHBORING);
  }
}

// A node that has never had a bond is new again once its type gets coefficients.
bool Nodes::is_new(int i, const BondModel *bonds) const
{
  if (batch[i] < 0) return true;
  if (!bonds || bond_stiffness[i] > 0) return false;
  const Batch &own = batches[batch[i]];
  const int type = atom->type[i];
  return !own.bonded ||
      (type <= own.horizon.types() && own.horizon(type, type) == 0 &&
       bonds->material(type, type).bonds());
}

void Nodes::note_positions()
{
  for (int i = 0; i < atom->nlocal; ++i)
    if (batch[i] < 0) reference[i] = row(flat(atom->x), i);
}

double Nodes::adopt_new(const BondModel *bonds, bool as_noted)
{
  fixed_mean_volume = mean_volume();

  Batch made;
  made.period = period();
  std::vector<double> present(atom->ntypes + 1, 0);
  double farthest = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (!is_new(i, bonds)) continue;
    const Vec3 x = row(flat(atom->x), i);
    if (!as_noted) reference[i] = x;
    farthest = larger(farthest, norm(made.period.nearest(x - reference[i])));
    grain[i] = atom->molecule[i];
    batch[i] = batches.size();
    nearest[i] = HUGE_VAL;
    present[atom->type[i]] = 1;
  }
  sum_in_place(present.data(), present.size(), world);

  if (bonds) {
    made.bonded = true;
    made.correction = bonds->correction;
    made.horizon = TypeTable<double>(atom->ntypes);
    made.bonded_within = HUGE_VAL;
    for (int i = 1; i <= atom->ntypes; ++i)
      for (int j = i; j <= atom->ntypes; ++j)
        if (present[i] > 0 && present[j] > 0) {
          made.horizon.set(i, j, bonds->material(i, j).horizon);
          made.bonded_within = smaller(made.bonded_within, made.horizon(i, j));
        }
  }
  batches.push_back(made);
  declare_batch_fields();
  return global_max(farthest, world);
}

void Nodes::update_volumes()
{
  const int nall = atom->nlocal + atom->nghost;
  turnover.for_each(nall, [this](int i) {
    volume[i] = sphere_volume(atom->radius[i]);
  });
  std::fill_n(contacts.data(), nall, 0);
}

const double *Nodes::force_velocities() const
{
  return update->setupflag ? &held_velocity[0].x : flat(atom->v);
}

ContactTime Nodes::contact_time() const
{
  return {step_of_last_forces > 0 ? step_of_last_forces : update->dt,
          update->setupflag ? 0 : update->dt};
}

Vec3 Nodes::last_force_velocity(int i) const
{
  return i < atom->nlocal || ghosts_hold_velocities ? held_velocity[i] : row(flat(atom->v), i);
}

// Within a run, friction and damping see the velocity of half a step before. A set-up has only the
// full-step velocity, so it would give other forces than the step it repeats. Hence each touching
// node keeps the velocity its forces saw, and a set-up takes that unless the user has set another.
void Nodes::mark_velocities()
{
  const double *v = flat(atom->v);
  for (int i = 0; i < atom->nlocal; ++i) held_mark[i] = contacts[i] > 0 ? mark_of(row(v, i)) : 0;
}

bool Nodes::holds_velocity(int i) const
{
  return held_mark[i] == mark_of(row(flat(atom->v), i));
}

void Nodes::change_frame(int i, const Vec3 &velocity)
{
  double *v = flat(atom->v);
  const bool held = holds_velocity(i);
  add_to_row(v, i, velocity);
  if (!held) return;
  held_velocity[i] = held_velocity[i] + velocity;
  held_mark[i] = mark_of(row(v, i));
}

void Nodes::choose_setup_velocities(bool for_ghosts)
{
  const int nall = atom->nlocal + atom->nghost;
  const double *v = flat(atom->v);

  for (int i = 0; i < atom->nlocal; ++i)
    if (!holds_velocity(i)) held_velocity[i] = row(v, i);
  ghosts_hold_velocities = for_ghosts;
  if (!for_ghosts) return;
  share(*held_velocity.column);
  if (!domain->deform_vremap) return;

  // Under fix deform with remap v, a periodic ghost moves faster than its owner.
  std::vector<Vec3> owners(nall);
  for (int i = 0; i < atom->nlocal; ++i) owners[i] = row(v, i);
  share(owners);
  for (int i = atom->nlocal; i < nall; ++i)
    held_velocity[i] = held_velocity[i] + (row(v, i) - owners[i]);
}

const Vec3 *Nodes::share_copy(Field<Vec3> field, const double *array)
{
  std::copy_n(array, 3 * std::size_t(atom->nlocal), &field[0].x);
  share(*field.column);
  return field.data();
}

const Vec3 *Nodes::share_owner_positions()
{
  return share_copy(declare_owner_positions(), flat(atom->x));
}

void Nodes::transfer_node(int i, Record &record)
{
  if (record.version() < 6) return read_unnamed_values(i, record);
  transfer_values(i, record);
  if (batch[i] < -1 || batch[i] >= int(batches.size())) record.damaged();
}

// Formats 1 to 5 have their fields in a fixed order.
void Nodes::read_unnamed_values(int i, Record &record)
{
  const std::uint64_t number = record.integer();
  if (number > batches.size()) record.damaged();
  batch[i] = int(number) - 1;
  id[i] = record.integer();
  grain[i] = record.integer();
  broken[i] = record.integer();
  cut[i] = record.integer();
  record.vector(reference[i]);
  record.real(bond_stiffness[i]);
  record.real(nearest[i]);
  held_mark[i] = record.integer();
  if (held_mark[i]) record.vector(held_velocity[i]);
  if (record.version() == 5 && record.integer() != 0) record.real(declare_fullness()[i]);
  if (batch[i] >= 0 && batches[batch[i]].correction == Correction::SURFACE)
    for (double &term : surface[i].exponent) record.real(term);
  if (anchored(i)) record.vector(anchor[i]);
}

void Nodes::transfer_batches(Record &record)
{
  if (record.version() >= 6) transfer_names(record);
  if (record.version() == 5) declare_fullness();    // also on a rank that has no nodes
  record.real(fixed_mean_volume);
  known_count = record.integer(known_count);
  batches.resize(record.count(batches.size()));
  for (Batch &each : batches) {
    record.vector(each.period.length);
    record.vector(each.period.inverse);
    for (double *tilt : {&each.period.xy, &each.period.xz, &each.period.yz}) record.real(*tilt);
    each.bonded = record.integer(each.bonded) != 0;
    each.correction = Correction(record.integer(int(each.correction)));
    record.real(each.bonded_within);
    const std::size_t types = record.count(each.horizon.types());
    if (types > std::size_t(atom->ntypes)) record.damaged();
    if (record.reading()) each.horizon = TypeTable<double>(types);
    for (int i = 1; i <= each.horizon.types(); ++i)
      for (int j = i; j <= each.horizon.types(); ++j) {
        double horizon = each.horizon(i, j);
        record.real(horizon);
        each.horizon.set(i, j, horizon);
      }
    each.anchored = record.version() >= 4 && record.integer(each.anchored) != 0;
  }
  declare_batch_fields();
}

void Nodes::transfer_mean_volumes(Record &record)
{
  fixed_by_type.resize(record.count(fixed_by_type.size()));
  for (double &mean : fixed_by_type) record.real(mean);
}
