// SPDX-License-Identifier: GPL-2.0-only

#include "fix_wall_peridem.h"

#include "atom.h"
#include "comm.h"
#include "domain.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "modify.h"
#include "neighbor.h"
#include "peridem_contact_model.h"
#include "peridem_io_arguments.h"
#include "peridem_io_formulas.h"
#include "peridem_sample_record.h"
#include "peridem_step_backend.h"
#include "peridem_step_stability.h"
#include "peridem_util_compat.h"
#include "peridem_wall_mesh.h"
#include "peridem_wall_mesh_start.h"
#include "peridem_wall_mesh_watch.h"
#include "update.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace FixConst;
using namespace PeriDEM;

struct FixWallPeridem::Parts {
  ContactSettings overrides;
  Stick stick = Stick::SPRING;
  bool own_stick = false;    // or else the contact style's
  bool started = false;      // whether the walls have met the nodes
  WallClock clock;
  std::string reader;                  // on a device, a variable that needs the atoms on the host
  Culprit swallowed;                   // a node that is far behind a wall
  CoupleForces couples;                // of the last forces
  std::unique_ptr<MeshWatch> watch;    // if a wall is a mesh
};

FixWallPeridem::FixWallPeridem(LAMMPS *lammps, int narg, char **arg) :
    Fix(lammps, narg, arg), sample(nullptr), backend(nullptr), parts(new Parts), thickness(0),
    loads_summed(false), spring_energy(0), shear_energy(0), corner_energy(0),
    swallowed_reported(false)
{
  if (!atom->radius_flag || !atom->rmass_flag)
    error->all(
        FLERR,
        "Fix wall/peridem needs an atom style with a radius and a per-atom mass, such as sphere");

  Arguments args(error, "fix wall/peridem", narg, arg, 3);
  WallLaw law = WallLaw::CAP;
  while (args.more()) {
    const std::string key = args.keyword();
    if (Wall::is_shape(key)) {
      walls.emplace_back(lmp, key, args);
    } else if (Wall::is_motion(key)) {
      if (walls.empty()) args.fail("keyword " + key + " must follow a wall");
      walls.back().parse_motion(lmp, key, args);
    } else if (key == "scale" || key == "shift" || key == "along") {
      args.fail("keyword " + key + " must follow a mesh's file, before its motion");
    } else if (key == "law") {
      args.only_once();
      law = WallLaw(args.choice({"cap", "mirror"}));
    } else if (key == "stick") {
      parts->stick = parse_stick(args);
      parts->own_stick = true;
    } else if (!parts->overrides.parse_keyword(key, args)) {
      args.unknown_keyword(
          "xlo, xhi, ylo, yhi, zlo, zhi, plane, zcylinder, mesh, velocity, rotate, force, "
          "stress, law, stick, " +
          ContactSettings::keywords());
    }
  }
  if (walls.empty())
    args.fail("it needs a wall: xlo, xhi, ylo, yhi, zlo, zhi, plane, zcylinder or mesh");
  size_array_cols = TORQUE;
  for (std::size_t w = 0; w < walls.size(); ++w) {
    walls[w].settle_motion(lmp, args);
    if (args.saw("law")) walls[w].law = law;
    if (walls[w].mesh || walls[w].rotates()) size_array_cols = COLUMNS;
    bool bounded = false;
    bounded_area(walls, w, domain, 1, &bounded);
    if (walls[w].motion == Wall::STRESS && !bounded)
      args.fail("keyword stress needs an area for wall " + walls[w].name +
                ", bounded by this fix's other walls or by periodic boundaries");
    if (walls[w].motion == Wall::STRESS && walls[w].mesh && walls[w].shadow_turns(domain))
      args.fail("keyword stress needs one area, but the shadow of mesh " + walls[w].file +
                " changes as it rotates: use keyword force");
  }
  loads.assign(walls.size(), WallLoad());

  scalar_flag = array_flag = 1;
  size_array_rows = walls.size();
  global_freq = 1;
  extscalar = 1;
  extarray = 0;
  energy_global_flag = virial_global_flag = virial_peratom_flag = 1;
  restart_global = 1;
  dynamic_group_allow = 1;
}

FixWallPeridem::~FixWallPeridem() = default;

void FixWallPeridem::post_constructor()
{
  FixPeridemState::require(lmp);
}

int FixWallPeridem::setmask()
{
  return POST_INTEGRATE | POST_NEIGHBOR | PRE_FORCE | POST_FORCE | POST_RUN;
}

void FixWallPeridem::init()
{
  if (!FixPeridemState::find(lmp))
    error->all(FLERR,
               "Fix wall/peridem needs the internal fix PERIDEM_STATE, which has been deleted");
  for (Wall &wall : walls) wall.look_up_variables(lmp);
}

void FixWallPeridem::prepare(Sample &known, Backend &chosen)
{
  sample = &known;
  backend = &chosen;
  std::vector<double> members(atom->ntypes + 1, 0);
  for (int i = 0; i < atom->nlocal; ++i)
    if (atom->mask[i] & groupbit) members[atom->type[i]] = 1;
  sum_in_place(members.data(), members.size(), world);

  const std::vector<double> spacing = sample->nodes.mean_spacings(sample->bond_model.get());
  if (!parts->own_stick) parts->stick = sample->stick;
  std::vector<ContactCoefficients> coefficients(atom->ntypes + 1);
  for (int type = 1; type <= atom->ntypes; ++type) {
    const bool has_own = sample->has_contact() && sample->contact(type, type).radius > 0;
    ContactCoefficients c = parts->overrides.laid_over(
        has_own ? sample->contact(type, type)
                : ContactSettings().resolve(type, type, spacing, sample->bond_model.get()));
    c.stick = parts->stick;
    if (c.stiffness > 0)
      coefficients[type] = c;
    else if (members[type] > 0)
      error->all(FLERR,
                 "Fix wall/peridem needs the keyword stiffness: nodes of type {} have no "
                 "contact or bond coefficients to take it from",
                 type);
  }
  thickness = sample->space().thickness;
  for (Wall &wall : walls) wall.choose_images(domain, neighbor->skin);
  if (!parts->watch && std::any_of(walls.begin(), walls.end(), [](const Wall &wall) {
        return wall.mesh != nullptr;
      }))
    parts->watch.reset(new MeshWatch(lmp, *this, walls));
  WallModel model{walls, {}, coefficients};
  for (const Wall &wall : walls)
    model.names.push_back(wall.mesh
                              ? sample->history.name_mesh(wall.mesh->mark, groupbit, Facing::BITS)
                              : sample->history.name_wall(wall.normal, groupbit));
  loop = backend->wall_loop(std::move(model));
  parts->couples = CoupleForces();
  parts->reader.clear();
  for (const Wall &wall : walls)
    for (const std::string &variable : wall.variables())
      if (backend->on_device() && may_read_atoms(lmp, variable)) parts->reader = variable;
}

void FixWallPeridem::reneighbor(bool)
{
  loop->refresh();
}

void FixWallPeridem::add_present_stiffness(PresentStep &step)
{
  loop->for_each_contact([&](const WallContact &contact) {
    step.add_wall(contact.node, contact.side.normal, loop->coefficients[atom->type[contact.node]],
                  contact.spring.stiffness);
  });
}

void FixWallPeridem::add_box_load(BoxLoad &load)
{
  loop->find_springs();
  loop->for_each_contact([&load](const WallContact &contact) {
    load.add_wall(contact.node, contact.spring.force * contact.side.normal);
  });
}

void FixWallPeridem::hand_back(ContactHistory &history) const
{
  loop->hand_back(history);
}

double FixWallPeridem::reach() const
{
  return largest_radius(loop->coefficients);
}

void FixWallPeridem::add_stiffness(StableStep &step) const
{
  std::vector<double> stiffness = sample->nodes.largest_volumes();
  for (int type = 1; type <= atom->ntypes; ++type)
    stiffness[type] = loop->largest_stiffness(type, stiffness[type]);
  step.add_walls(walls, stiffness, loop->coefficients);
}

std::string FixWallPeridem::summary() const
{
  const bool mirrors = std::all_of(walls.begin(), walls.end(), [](const Wall &wall) {
    return wall.law == WallLaw::MIRROR;
  });
  std::string text;
  for (int type = 1; type <= atom->ntypes; ++type)
    if (loop->coefficients[type].radius > 0)
      text += fmt::format("  fix {}, type {}: {}{}\n", id, type, describe(loop->coefficients[type]),
                          mirrors ? ", law mirror" : "");
  for (const Wall &wall : walls) {
    if (!wall.mesh) continue;
    const Vec3 size = wall.mesh->bounds.hi - wall.mesh->bounds.lo;
    text +=
        fmt::format("  fix {}, mesh {}: {} triangles, size {:.6g} by {:.6g} by {:.6g}, law {}\n",
                    id, wall.file, wall.mesh->facets.size(), size.x, size.y, size.z,
                    wall.law == WallLaw::MIRROR ? "mirror" : "cap");
  }
  if (!parts->reader.empty())
    text += fmt::format("  fix {} copies all atoms from the device in each step, for variable {}\n",
                        id, parts->reader);
  return text;
}

template <class Action> void FixWallPeridem::with_variables(Action action)
{
  const bool any = std::any_of(walls.begin(), walls.end(), [](const Wall &wall) {
    return !wall.variables().empty();
  });
  if (!any) return action();
  if (!parts->reader.empty()) backend->fetch_atoms();
  modify->clearstep_compute();
  action();
  modify->addstep_compute(update->ntimestep + 1);
}

void FixWallPeridem::setup_pre_force(int vflag)
{
  with_variables([this] {
    for (Wall &wall : walls) wall.place(lmp);
  });
  for (const Wall &lo : walls)
    for (const Wall &hi : walls)
      if (lo.shape == Wall::FACE && hi.axis == lo.axis && lo.normal[lo.axis] > hi.normal[hi.axis] &&
          lo.position() >= hi.position())
        error->all(FLERR, "Fix wall/peridem has wall {} at {}, which is not below wall {} at {}",
                   lo.name, lo.position(), hi.name, hi.position());
  follow_box();
  if (!parts->started || sample->fresh_batch >= 0) meet_nodes();
  pre_force(vflag);
  loop->find_springs();    // the internal fix may move the nodes before setup()
}

void FixWallPeridem::follow_box()
{
  for (Wall &wall : walls)
    if (wall.mesh) wall.follow_box(sample->nodes.period());
}

void FixWallPeridem::warn_of_joints() const
{
  for (const FixWallPeridem *other : fixes_of_class<FixWallPeridem>(modify)) {
    // Each pair of fixes is looked at once, when the later of them starts.
    if (other == this || !other->parts->started) continue;
    const int both = groupbit | other->groupbit;
    const auto is_in_both = [both](int mask) {
      return (mask & both) == both;
    };
    if (!anywhere(std::any_of(atom->mask, atom->mask + atom->nlocal, is_in_both), world)) continue;
    for (const Wall &own : walls)
      for (const Wall &theirs : other->walls)
        if (comm->me == 0 && meet_flat(own, theirs, 0.01 * reach()))
          error->warning(
              FLERR,
              "Mesh {} of fix {} and mesh {} of fix {} meet in a flat joint, where both push the "
              "same nodes. Give them in one fix, whose walls push as one surface",
              theirs.file, other->id, own.file, id);
  }
}

void FixWallPeridem::meet_nodes()
{
  for (Wall &wall : walls) {
    if (!wall.mesh) continue;
    backend->fetch_atoms();
    if (wall.lacks_heading()) wall.head(most_are_ahead(lmp, wall, groupbit));
    if (!parts->started) warn_of_size(lmp, wall, sample->mean_spacing());
    refuse_nodes_within(lmp, *sample, wall, groupbit, loop->coefficients);
  }
  if (!parts->started) warn_of_joints();
  parts->started = true;
}

void FixWallPeridem::apply_forces()
{
  loop->apply(loads);
  if (!sample->families) return;
  parts->couples = sample->families->spread(loop->couples());
  backend->add_forces(parts->couples.forces);
}

void FixWallPeridem::setup(int vflag)
{
  apply_forces();
  take_loads(vflag);
  backend->fetch_atoms();    // for the first output
  parts->swallowed = Culprit();
  Culprit behind = loop->behind(0);
  if (behind.found(world) && comm->me == 0)
    error->warning(FLERR, "Node {} starts behind wall {} of fix {}", behind.node,
                   walls[behind.partner].name, id);
  swallowed_reported = false;
}

// The work of a step is its displacement times the mean of the forces at its two ends.
void FixWallPeridem::post_integrate()
{
  const Timing::Lap lap(sample->timing, Timing::WALLS);
  std::vector<double> areas(walls.size(), 0);
  for (std::size_t w = 0; w < walls.size(); ++w) {
    if (walls[w].servo()) total_load(w);
    if (walls[w].motion == Wall::STRESS) areas[w] = area(w);
  }
  follow_box();
  parts->clock.tick(update->dt);
  with_variables([&] {
    for (std::size_t w = 0; w < walls.size(); ++w)
      if (!walls[w].move(lmp, parts->clock, loads[w], areas[w])) warn_of_servo(w, "cannot keep up");
  });
  book_work();
}

void FixWallPeridem::warn_of_servo(std::size_t w, const char *failure) const
{
  const Servo::Means &means = walls[w].control.recent();
  if (comm->me == 0)
    error->warning(
        FLERR,
        "The servo of wall {} of fix {} {} by step {}: the {} averages {:.4g} for a target "
        "of {:.4g}. Raise its largest speed, or load more slowly",
        walls[w].name, id, failure, update->ntimestep,
        walls[w].motion == Wall::STRESS ? "stress" : "force", means.load, means.target);
}

// Books the work of the last forces, over half a step at the present velocities. The corners' terms have no potential.
void FixWallPeridem::book_work()
{
  const double duration = update->dt / 2;
  loop->power([this, duration](const WallPower &power) {
    sample->ledger.wall_work += duration * power.walls;
    sample->ledger.friction += duration * power.friction;
    sample->ledger.damping += duration * power.damping;
    corner_energy += duration * power.corners;
  });
  if (!sample->families) return;
  backend->fetch_motion();
  parts->couples.book(duration, flat(atom->v), sample->ledger);
}

void FixWallPeridem::pre_force(int)
{
  backend->reneighbor_if_due();
  const Timing::Lap lap(sample->timing, Timing::WALLS);
  if (parts->watch) parts->watch->look(*sample, *backend, reach());
  loop->find_touching(groupbit);
}

void FixWallPeridem::post_run()
{
  report_swallowed();
  for (std::size_t w = 0; w < walls.size(); ++w)
    if (walls[w].control.ends_short()) warn_of_servo(w, "has not reached its target");
  if (parts->watch && update->ntimestep > update->firststep)
    parts->watch->look_for_intrusions(*sample, *backend);
}

void FixWallPeridem::post_force(int vflag)
{
  const Timing::Lap lap(sample->timing, Timing::WALLS);
  const double shear_before = shear_energy;
  apply_forces();
  book_work();
  take_loads(vflag);
  sample->ledger.book_shear(shear_before, shear_energy);
  for (const WallLoad &load : loads)
    if (load.swallowed > 0 && !parts->swallowed.found_here()) parts->swallowed = loop->behind(1);
}

void FixWallPeridem::take_loads(int vflag)
{
  backend->fetch_sums();
  loads_summed = false;
  spring_energy = shear_energy = 0;
  for (const WallLoad &load : loads) {
    spring_energy += load.energy;
    shear_energy += load.shear_energy;
  }

  v_init(vflag);
  if (!evflag) return;
  for_each_virial([this](int node, double *terms) {
    v_tally(node, terms);
  });
}

void FixWallPeridem::for_each_virial(const std::function<void(int, double *)> &visit) const
{
  loop->for_each_contact([&visit](const WallContact &contact) {
    const Vec3 arm = contact.side.distance * contact.side.normal;
    visit(contact.node, EnergyVirial::of(0, arm, contact.force).sum + EnergyVirial::XX);
  });
  for (auto each : parts->couples.virials) visit(each.first, each.second.sum + EnergyVirial::XX);
}

void FixWallPeridem::report_swallowed()
{
  if (swallowed_reported || !parts->swallowed.found(world)) return;
  swallowed_reported = true;
  const Wall &wall = walls[parts->swallowed.partner];
  if (comm->me == 0 && wall.mesh)
    error->warning(
        FLERR,
        "Node {} passed through mesh {} of fix {} by step {}, and is now pushed from the other "
        "side. The wall is too soft for this load",
        parts->swallowed.node, wall.file, id, update->ntimestep);
  else if (comm->me == 0)
    error->warning(FLERR,
                   "Node {} went more than a contact radius behind wall {} of fix {} by step {}. "
                   "It is still pushed out, but the wall is too soft for this load",
                   parts->swallowed.node, wall.name, id, update->ntimestep);
}

const WallLoad &FixWallPeridem::total_load(int w)
{
  if (!loads_summed)
    sum_in_place(&loads[0].force.x, loads.size() * sizeof(WallLoad) / sizeof(double), world);
  loads_summed = true;
  return loads[w];
}

double FixWallPeridem::area(int w) const
{
  return bounded_area(walls, w, domain, thickness);
}

// A node's solid ends half a spacing from its centre, or where another grain's would meet it. The mean is
// weighted by the nodes' forces.
std::vector<double> FixWallPeridem::standoffs() const
{
  const Space space = sample->space();
  std::vector<double> gaps(walls.size(), 0), forces(gaps);
  loop->for_each_contact([&](const WallContact &contact) {
    const double surface = larger(space.spacing(sample->nodes.volume[contact.node]),
                                  loop->coefficients[atom->type[contact.node]].radius) /
        2;
    gaps[contact.wall] += contact.spring.force * (contact.side.distance - surface);
    forces[contact.wall] += contact.spring.force;
  });
  sum_in_place(gaps.data(), gaps.size(), world);
  sum_in_place(forces.data(), forces.size(), world);
  for (std::size_t w = 0; w < walls.size(); ++w)
    gaps[w] = forces[w] > 0 ? gaps[w] / forces[w] : NAN;
  return gaps;
}

double FixWallPeridem::compute_scalar()
{
  return reduce(spring_energy + shear_energy + corner_energy, MPI_DOUBLE, MPI_SUM, world);
}

double FixWallPeridem::compute_array(int w, int column)
{
  if (column < POSITION) return total_load(w).force[column];
  if (column >= TORQUE) return total_load(w).torque[column - TORQUE];
  if (column == POSITION) return walls[w].position();

  // In LAMMPS's unit of force over area, as the keyword stress takes it.
  const double normal_force = total_load(w).normal_force;
  return area(w) > 0 ? normal_force / area(w) : 0;
}

void FixWallPeridem::write_restart(FILE *fp)
{
  Record record(error);
  parts->clock.transfer(record);
  double corners = reduce(corner_energy, MPI_DOUBLE, MPI_SUM, world);
  record.real(corners);
  record.count(walls.size());
  for (Wall &wall : walls) {
    record.integer(wall.definition());
    wall.transfer(record);
  }
  if (comm->me == 0) record.write_global(fp);
}

void FixWallPeridem::restart(char *buffer)
{
  std::vector<std::string> &unclaimed = FixPeridemState::require(lmp)->unclaimed_walls;
  unclaimed.erase(std::remove(unclaimed.begin(), unclaimed.end(), id), unclaimed.end());

  Record record = Record::global(buffer, error);
  WallClock saved_clock;
  saved_clock.transfer(record);
  double saved_corner_energy = 0;
  record.real(saved_corner_energy);

  const std::size_t count = record.count();
  std::vector<Wall> continued(count, walls.front());
  bool same = count == walls.size();
  std::string positions;
  for (std::size_t w = 0; w < count; ++w) {
    same = record.integer() == (same ? walls[w].definition() : 0) && same;
    if (same) continued[w] = walls[w];
    positions += (w ? ", " : "") + continued[w].transfer(record);
  }

  if (same) {
    walls = continued;
    parts->clock = saved_clock;
    parts->started = saved_clock.now() > 0;
    if (comm->me == 0) corner_energy = saved_corner_energy;
  } else if (comm->me == 0) {
    error->warning(FLERR,
                   "The walls of fix {} are not those in the restart file, so they start where "
                   "this command puts them. The file has {}",
                   id, positions);
  }
}
