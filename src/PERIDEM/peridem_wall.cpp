// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall.h"

#include "comm.h"
#include "domain.h"
#include "error.h"
#include "peridem_io_arguments.h"
#include "peridem_io_files.h"
#include "peridem_sample_record.h"
#include "peridem_util_collective.h"
#include "peridem_wall_mesh.h"
#include "peridem_wall_shadow.h"
#include "peridem_wall_stl.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

void WallClock::tick(double step_size)
{
  if (step_size != dt) {
    earlier = now();
    steps = 0;
    dt = step_size;
  }
  ++steps;
}

void WallClock::transfer(Record &record)
{
  record.real(earlier);
  record.real(dt);
  steps = record.integer(steps);
}

bool Wall::is_shape(const std::string &key)
{
  for (const char *shape : {"xlo", "xhi", "ylo", "yhi", "zlo", "zhi", "plane", "zcylinder", "mesh"})
    if (key == shape) return true;
  return false;
}

bool Wall::is_motion(const std::string &key)
{
  return key == "velocity" || key == "force" || key == "stress" || key == "rotate";
}

Wall::Wall(LAMMPS *lmp, const std::string &key, Arguments &args) : name(key)
{
  if (key == "plane") {
    shape = PLANE;
    const Vec3 point = args.vector();
    normal = args.direction();
    start.value = dot(normal, point);
  } else if (key == "zcylinder") {
    shape = CYLINDER;
    sign = -1;
    start_centre.x = args.number();
    start_centre.y = args.number();
    if (!start.parse_variable(args)) start.value = args.positive();
  } else if (key == "mesh") {
    parse_mesh(lmp, args);
  } else {
    parse_face(lmp, args);
  }
  offset = sign * start.value;
  turning.point = centre = start_centre;

  const Domain *domain = lmp->domain;
  if (domain->dimension == 2 && normal.z != 0)
    args.fail("wall " + name + " does not lie across the plane of a 2D simulation");
  for (int k = 0; k < 3; ++k)
    if (domain->periodicity[k] && !mesh && (shape == CYLINDER ? k < 2 : normal[k] != 0))
      args.fail(
          fmt::format("wall {} faces along {}, which is periodic: change the boundary command",
                      name, "xyz"[k]));
}

void Wall::parse_face(LAMMPS *lmp, Arguments &args)
{
  args.only_once();
  axis = name[0] - 'x';
  sign = name[1] == 'l' ? 1 : -1;
  normal = {axis == 0 ? sign : 0, axis == 1 ? sign : 0, axis == 2 ? sign : 0};
  if (args.peek() == "EDGE") {
    args.word("a position");
    start.value = sign > 0 ? lmp->domain->boxlo[axis] : lmp->domain->boxhi[axis];
  } else if (!start.parse_variable(args)) {
    start.value = args.number();
  }
}

/// Whether the mesh cuts the plane at that height, and only with upright facets.
static bool stands_across(const Mesh &mesh, double height)
{
  bool cuts = false;
  for (const Facet &facet : mesh.facets) {
    Bounds box;
    for (const Vec3 &corner : facet.corner) box.add(corner);
    if (box.lo.z > height || box.hi.z < height) continue;
    if (std::fabs(facet.normal.z) > 1e-4) return false;
    cuts = true;
  }
  return cuts;
}

void Wall::parse_mesh(LAMMPS *lmp, Arguments &args)
{
  shape = MESH;
  law = WallLaw::MIRROR;
  file = args.word("an STL file");
  double scale = 1;
  Vec3 direction{0, 0, 0};
  for (std::set<std::string> seen;
       args.peek() == "scale" || args.peek() == "shift" || args.peek() == "along";) {
    const std::string key = args.keyword();
    if (!seen.insert(key).second) args.fail("keyword " + key + " is given twice for mesh " + file);
    if (key == "scale")
      scale = args.positive();
    else if (key == "shift")
      start_centre = args.vector();
    else
      direction = args.direction();
  }

  std::vector<Vec3> corners;
  with_files(lmp, "Fix wall/peridem", lmp->comm->me == 0, [&] {
    corners = read_stl(file);
  });
  corners = gather_everywhere(std::move(corners), lmp->world);
  for (Vec3 &corner : corners) corner = scale * corner;
  mesh = std::make_shared<const Mesh>(corners);
  if (mesh->facets.empty()) args.fail("no triangle of mesh " + file + " has an area");
  if (lmp->domain->dimension == 2 && !stands_across(*mesh, -start_centre.z))
    args.fail("in 2D, mesh " + file + " must stand upright across the plane z = 0");
  press_along(direction, lmp->domain);
}

double Wall::shadow(const Vec3 &direction, bool flat) const
{
  if (norm2(direction) == 0) return 0;
  return flat ? shadow_length(mesh->facets, direction, -start_centre.z)
              : shadow_area(mesh->facets, direction);
}

void Wall::press_along(const Vec3 &direction, const Domain *domain)
{
  normal = direction;
  face_area = shadow(normal, domain->dimension == 2);
}

// The angles are no simple fractions of a turn, at which a regular shape would look the same.
bool Wall::shadow_turns(const Domain *domain) const
{
  if (!rotates() || norm(cross(turning.axis, normal)) < 1e-6) return false;
  for (double angle : {0.4, 1.0})
    if (std::fabs(shadow(Rotation::by(angle, turning.axis).back(normal), domain->dimension == 2) -
                  face_area) > 0.01 * face_area)
      return true;
  return false;
}

void Wall::choose_images(const Domain *domain, double skin)
{
  if (!mesh) return;
  const Bounds box = bounds_of_box(domain);
  const Vec3 excess = (mesh->bounds.hi - mesh->bounds.lo) - (box.hi - box.lo);
  const auto is_short = [&](int k) -> double {
    return domain->periodicity[k] && excess[k] < 1.99 * skin;
  };
  repeats = {is_short(0), is_short(1), is_short(2)};
}

void Wall::follow_box(const Period &period)
{
  images = period;
  images.inverse = {repeats.x * period.inverse.x, repeats.y * period.inverse.y,
                    repeats.z * period.inverse.z};
}

void Wall::parse_rotation(LAMMPS *lmp, Arguments &args)
{
  if (turning.given) args.fail("keyword rotate is given twice for wall " + name);
  turning.given = true;
  turning.point = args.vector();
  turning.axis = args.direction();
  if (!turning.rate.parse_variable(args)) turning.rate.value = args.number();
  turning.speed = turning.rate.value;

  constexpr double ROUNDING = 1e-6;
  const Vec3 z{0, 0, 1}, off_centre = cross(z, turning.point - start_centre);
  if (lmp->domain->dimension == 2 && norm(cross(turning.axis, z)) > 0)
    args.fail("keyword rotate needs an axis along z in 2D");
  if (mesh)
    sweep = mesh->radius_about(turning.point - start_centre, turning.axis);
  else if (norm(cross(turning.axis, shape == CYLINDER ? z : normal)) > ROUNDING ||
           (shape == CYLINDER && norm(off_centre) > ROUNDING * (start.value + norm(start_centre))))
    args.fail("wall " + name +
              " can rotate only about its own axis, or a plane about its normal. "
              "Only a mesh can rotate about any axis");
}

void Wall::parse_motion(LAMMPS *lmp, const std::string &key, Arguments &args)
{
  if (key == "rotate") return parse_rotation(lmp, args);
  if (key == "velocity" ? has_velocity : servo())
    args.fail("keyword " + key + " is a second motion for wall " + name);

  if (key == "velocity") {
    has_velocity = true;
    for (Quantity &part : velocity)
      if (!part.parse_variable(args)) part.value = args.number();
    if (lmp->domain->dimension == 2 && (velocity[2].value != 0 || velocity[2].varies()))
      args.fail("keyword velocity must have no z component in 2D");
  } else {
    motion = key == "force" ? FORCE : STRESS;
    if (!target.parse_variable(args)) target.value = args.non_negative();
    top_speed = args.positive();
  }
}

void Wall::settle_motion(LAMMPS *lmp, Arguments &args)
{
  const std::string key = motion == FORCE ? "force" : motion == STRESS ? "stress" : "velocity";
  if (has_velocity && !servo()) motion = VELOCITY;

  const Vec3 steady{velocity[0].value, velocity[1].value, velocity[2].value};
  if (mesh && norm2(normal) == 0 && servo()) {
    const Vec3 mean = mesh->mean_normal();
    if (norm(mean) < 0.5)
      args.fail("keyword " + key + " needs a direction for mesh " + file +
                ", which does not face one way: put along NX NY NZ after its name");
    press_along(unit({mean.x, mean.y, lmp->domain->dimension == 2 ? 0 : mean.z}), lmp->domain);
    heading = 0;
  } else if (mesh && norm2(normal) == 0 && norm2(steady) > 0 && !velocity_varies()) {
    press_along(unit(steady), lmp->domain);
  }
  if (has_velocity) {
    steady_advance = advance = dot(steady, normal);
    slide = steady - advance * normal;
  }

  // Of a variable velocity, a servo or a variable position leaves out what is along an oblique normal.
  double pressing = std::fabs(advance) / (norm(steady) > 0 ? norm(steady) : 1);
  for (int k = 0; k < 3; ++k)
    if (velocity[k].varies() && std::fabs(normal[k]) > 1 - 1e-6) pressing = 1;
  if (servo() && pressing > 1e-6)
    args.fail("keyword " + key + " moves wall " + name +
              " along its normal, so keyword velocity may only slide it sideways");
  if (servo()) steady_advance = advance = 0;
  if (start.varies() && (servo() || pressing > 0))
    args.fail("wall " + name + " follows a variable, so keyword " + key +
              " cannot move it along its normal too");
}

bool Wall::velocity_varies() const
{
  return velocity[0].varies() || velocity[1].varies() || velocity[2].varies();
}

std::vector<std::string> Wall::variables() const
{
  std::vector<std::string> names;
  for (const Quantity *each :
       {&start, &target, &turning.rate, velocity, velocity + 1, velocity + 2})
    if (each->varies()) names.push_back(each->variable);
  return names;
}

void Wall::look_up_variables(LAMMPS *lmp)
{
  for (Quantity *each : {&start, &target, &turning.rate, velocity, velocity + 1, velocity + 2})
    each->look_up(lmp, "fix wall/peridem");
}

WallPose Wall::pose() const
{
  WallPose pose{shape == CYLINDER,
                normal,
                centre,
                offset,
                slide,
                advance,
                turning.point + (centre - start_centre),
                turning.speed * turning.axis,
                law,
                {},
                {},
                turn,
                turning.point - start_centre,
                images,
                {},
                {}};
  if (!mesh) return pose;
  pose.mesh = mesh->view();
  pose.normal = heading * normal;
  pose.slide = slide + advance * pose.normal;
  pose.advance = 0;
  const Bounds &own = mesh->bounds;
  Bounds around;
  for (int k = 0; k < 8; ++k)
    around.add(pose.from_mesh(
        {(k & 1 ? own.hi : own.lo).x, (k & 2 ? own.hi : own.lo).y, (k & 4 ? own.hi : own.lo).z}));
  pose.lo = around.lo;
  pose.hi = around.hi;
  return pose;
}

// A variable's rate is not known before the first step. A wall that has not jumped keeps its last.
void Wall::place(LAMMPS *lmp)
{
  if (turning.angle == 0 && turning.speed == 0) turning.speed = turning.rate.evaluate(lmp);
  if (velocity_varies() && norm2(slid) == 0 && offset == sign * start.value) take_velocity(lmp);
  if (!start.varies()) return;
  const double now = sign * start.evaluate(lmp);
  if (now != offset) advance = 0;
  offset = now;
}

void Wall::take_velocity(LAMMPS *lmp)
{
  const Vec3 now{velocity[0].evaluate(lmp), velocity[1].evaluate(lmp), velocity[2].evaluate(lmp)};
  slide = now - dot(now, normal) * normal;
  if (!servo() && !start.varies()) advance = dot(now, normal);
}

// The force would change by (stiffness dt + viscosity) for each unit of speed if the nodes stood still.
bool Wall::steer(LAMMPS *lmp, const WallLoad &load, double area, double dt)
{
  const double wanted = target.evaluate(lmp), scale = motion == STRESS ? area : 1;
  control.steer(wanted * scale, load.servo.force, load.servo.stiffness * dt + load.servo.viscosity,
                top_speed);
  advance = control.speed;
  return scale <= 0 || !control.falls_behind(wanted, load.servo.force / scale, wanted);
}

// A steady velocity is multiplied by the time, so that a wall is where a user would work it out to be.
bool Wall::move(LAMMPS *lmp, const WallClock &clock, const WallLoad &load, double area)
{
  const bool varying = velocity_varies(), keeps_up = !servo() || steer(lmp, load, area, clock.dt);
  if (varying) take_velocity(lmp);
  if (start.varies()) {
    const double before = offset;
    offset = sign * start.evaluate(lmp);
    advance = (offset - before) / clock.dt;
  } else if (servo() || varying) {
    offset += advance * clock.dt;
  } else {
    offset = sign * start.value + steady_advance * clock.now();
  }

  slid = varying ? slid + clock.dt * slide : clock.now() * slide;
  if (shape == CYLINDER || mesh || rotates()) centre = start_centre + slid;
  if (mesh) centre = centre + heading * offset * normal;
  if (!rotates()) return keeps_up;

  turning.speed = turning.rate.evaluate(lmp);
  turning.angle = turning.rate.varies() ? turning.angle + turning.speed * clock.dt
                                        : turning.speed * clock.now();
  turn = Rotation::by(turning.angle, turning.axis);
  return keeps_up;
}

std::uint64_t Wall::definition() const
{
  std::uint64_t mark = hash(shape, 16 * motion);
  for (const Vec3 &numbers :
       {normal, start_centre,
        velocity_varies() ? Vec3{velocity[0].value, velocity[1].value, velocity[2].value} : slide,
        Vec3{start.value, target.value, top_speed}, Vec3{steady_advance, 0, 0}})
    mark = hash_bits(mark, numbers);
  for (char letter : start.variable + " " + target.variable) mark = hash(mark, letter);
  for (int k = 0; k < 3; ++k)
    for (char letter : velocity[k].variable) mark = hash(mark, 4 * letter + k);
  if (mesh) mark = hash(mark, mesh->mark);
  if (!rotates()) return mark;
  for (const Vec3 &numbers : {turning.point, turning.axis, Vec3{turning.rate.value, 0, 0}})
    mark = hash_bits(mark, numbers);
  for (char letter : turning.rate.variable) mark = hash(mark, letter);
  return mark;
}

std::string Wall::transfer(Record &record)
{
  double at = position();
  record.text(name);
  for (double *number : {&at, &offset, &advance}) record.real(*number);
  record.vector(centre);
  if (record.version() >= 5)
    for (double *number : {&turning.angle, &turning.speed, &heading}) record.real(*number);
  control.speed = advance;
  if (record.version() >= 6) {
    record.value(&control, sizeof(control));
    record.vector(slide);
    record.vector(slid);
  }
  turn = Rotation::by(turning.angle, turning.axis);
  return fmt::format("{} at {}", name, at);
}

Bounds PeriDEM::bounds_of_box(const Domain *domain)
{
  Bounds box;
  box.add(row(domain->triclinic ? domain->boxlo_bound : domain->boxlo, 0));
  box.add(row(domain->triclinic ? domain->boxhi_bound : domain->boxhi, 0));
  return box;
}

double PeriDEM::bounded_area(const std::vector<Wall> &walls, int w, const Domain *domain,
                             double thickness, bool *bounded)
{
  // NaN stands for a length that nothing bounds.
  double lo[3] = {NAN, NAN, NAN}, hi[3] = {NAN, NAN, NAN}, span[3], radius = NAN;
  for (const Wall &wall : walls) {
    if (wall.shape == Wall::FACE)
      (wall.normal[wall.axis] > 0 ? lo : hi)[wall.axis] = wall.position();
    if (wall.shape == Wall::CYLINDER) radius = std::fmin(radius, wall.position());
  }
  for (int k = 0; k < 3; ++k) span[k] = domain->periodicity[k] ? domain->prd[k] : hi[k] - lo[k];
  if (domain->dimension == 2) span[2] = thickness;

  const Wall &wall = walls[w];
  double area = NAN;
  if (wall.shape == Wall::CYLINDER) {
    area = 2 * PI * wall.position() * span[2];
  } else if (wall.face_area > 0) {
    area = wall.face_area * (domain->dimension == 2 ? thickness : 1);
  } else if (wall.shape == Wall::FACE) {
    area = span[(wall.axis + 1) % 3] * span[(wall.axis + 2) % 3];
    if (wall.axis == 2) area = std::fmin(area, PI * square(radius));
  }
  if (bounded) *bounded = !std::isnan(area);
  return area > 0 ? area : 0;
}
