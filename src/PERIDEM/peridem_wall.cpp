// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall.h"

#include "domain.h"
#include "error.h"
#include "input.h"
#include "peridem_arguments.h"
#include "peridem_record.h"
#include "variable.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

bool Quantity::parse_variable(Arguments &args)
{
  if (args.peek().size() <= 2 || args.peek().compare(0, 2, "v_") != 0) return false;
  variable = args.word("a variable").substr(2);
  return true;
}

void Quantity::look_up(LAMMPS *lmp)
{
  if (!varies()) return;
  index = lmp->input->variable->find(variable.c_str());
  if (index < 0)
    lmp->error->all(FLERR, "Variable " + variable + " for fix wall/peridem does not exist");
  if (!lmp->input->variable->equalstyle(index))
    lmp->error->all(FLERR, "Variable " + variable + " for fix wall/peridem must be equal-style");
}

double Quantity::evaluate(LAMMPS *lmp) const
{
  if (!varies()) return value;
  const double result = lmp->input->variable->compute_equal(index);
  if (!std::isfinite(result))
    lmp->error->all(FLERR, "Variable " + variable + " for fix wall/peridem is not a finite number");
  return result;
}

void WallClock::tick(double step_size)
{
  if (step_size != dt) {
    earlier = now();
    steps = 0;
    dt = step_size;
  }
  ++steps;
}

bool Wall::is_shape(const std::string &key)
{
  for (const char *shape : {"xlo", "xhi", "ylo", "yhi", "zlo", "zhi", "plane", "zcylinder"})
    if (key == shape) return true;
  return false;
}

bool Wall::is_motion(const std::string &key)
{
  return key == "velocity" || key == "force" || key == "stress";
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
  } else {
    parse_face(lmp, args);
  }
  offset = sign * start.value;
  centre = start_centre;

  const Domain *domain = lmp->domain;
  if (domain->dimension == 2 && normal.z != 0)
    args.fail("wall " + name + " does not lie across the plane of a 2D simulation");
  for (int k = 0; k < 3; ++k)
    if (domain->periodicity[k] && (shape == CYLINDER ? k < 2 : normal[k] != 0))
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

void Wall::parse_motion(LAMMPS *lmp, const std::string &key, Arguments &args)
{
  if (motion != STILL) args.fail("keyword " + key + " is a second motion for wall " + name);
  if (key == "velocity") {
    motion = VELOCITY;
    const Vec3 velocity = args.vector();
    if (lmp->domain->dimension == 2 && velocity.z != 0)
      args.fail("keyword velocity must have no z component in 2D");
    steady_advance = advance = dot(velocity, normal);
    slide = velocity - advance * normal;
  } else {
    motion = key == "force" ? FORCE : STRESS;
    if (!target.parse_variable(args)) target.value = args.non_negative();
    top_speed = args.positive();
  }
  if (start.varies() && (servo() || advance != 0))
    args.fail("wall " + name + " follows a variable, so keyword " + key +
              " cannot move it along its normal too");
}

std::vector<std::string> Wall::variables() const
{
  std::vector<std::string> names;
  for (const Quantity *each : {&start, &target})
    if (each->varies()) names.push_back(each->variable);
  return names;
}

void Wall::look_up_variables(LAMMPS *lmp)
{
  start.look_up(lmp);
  target.look_up(lmp);
}

// A variable's rate is not known before the first step. A wall that has not jumped keeps its last.
void Wall::place(LAMMPS *lmp)
{
  if (!start.varies()) return;
  const double now = sign * start.evaluate(lmp);
  if (now != offset) advance = 0;
  offset = now;
}

// The force would change by (stiffness dt + viscosity) for each unit of speed if the nodes stood
// still. A tenth of that correction each step, on top of most of the last speed, settles in some
// tens of steps, and lags little behind a sample that keeps yielding.
double Wall::servo_speed(double wanted_force, const WallLoad &load, double dt) const
{
  constexpr double GAIN = 0.1, MEMORY = 0.9;
  const double shortfall = wanted_force - load.servo.force;
  const double response = load.servo.stiffness * dt + load.servo.viscosity;
  if (response <= 0) return shortfall > 0 ? top_speed : shortfall < 0 ? -top_speed : 0;
  return larger(-top_speed, smaller(top_speed, MEMORY * advance + GAIN * shortfall / response));
}

void Wall::move(LAMMPS *lmp, const WallClock &clock, const WallLoad &load, double area)
{
  if (start.varies()) {
    const double before = offset;
    offset = sign * start.evaluate(lmp);
    advance = (offset - before) / clock.dt;
  } else if (servo()) {
    advance = servo_speed(target.evaluate(lmp) * (motion == STRESS ? area : 1), load, clock.dt);
    offset += advance * clock.dt;
  } else {
    offset = sign * start.value + steady_advance * clock.now();
  }
  if (shape == CYLINDER) centre = start_centre + clock.now() * slide;
}

std::uint64_t Wall::definition() const
{
  std::uint64_t mark = hash(shape, 16 * motion);
  for (const Vec3 &numbers :
       {normal, start_centre, slide, Vec3{start.value, target.value, top_speed},
        Vec3{steady_advance, 0, 0}})
    mark = hash_bits(mark, numbers);
  for (char letter : start.variable + " " + target.variable) mark = hash(mark, letter);
  return mark;
}

void Wall::write_state(RecordWriter &record) const
{
  record.real(offset);
  record.real(advance);
  record.vector(centre);
}

void Wall::read_state(RecordReader &record)
{
  offset = record.real();
  advance = record.real();
  centre = record.vector();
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
  } else if (wall.shape == Wall::FACE) {
    area = span[(wall.axis + 1) % 3] * span[(wall.axis + 2) % 3];
    if (wall.axis == 2) area = std::fmin(area, PI * square(radius));
  }
  if (bounded) *bounded = !std::isnan(area);
  return area > 0 ? area : 0;
}
