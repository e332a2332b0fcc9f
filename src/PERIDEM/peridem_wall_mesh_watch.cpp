// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_mesh_watch.h"

#include "comm.h"
#include "domain.h"
#include "error.h"
#include "fix.h"
#include "neighbor.h"
#include "peridem_step_backend.h"
#include "peridem_wall_mesh.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

/// A node of the group that has crossed the mesh in the last step.
static Culprit node_swept_by(const LAMMPS *lmp, const Wall &wall, int groupbit)
{
  const Atom *atom = lmp->atom;
  const WallPose pose = wall.pose();
  const double dt = lmp->update->dt;
  Culprit swept;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (!(atom->mask[i] & groupbit)) continue;
    const Vec3 velocity = row(flat(atom->v), i);
    pose.for_each_image(
        row(flat(atom->x), i), (norm(velocity) + wall.closing_speed()) * dt, [&](const Vec3 &x) {
          const Vec3 before = x - dt * (velocity - pose.velocity({0, 0, 0}, x - pose.pivot));
          if (wall.mesh->is_between(pose.to_mesh(before), pose.to_mesh(x)))
            swept.note(atom->tag[i]);
        });
  }
  return swept;
}

/// The share of the space around a point that node i and its bonded partners fill, with weights that fall
/// smoothly to zero at that range. The point is given by its offset from the node.
static double solid_share(const LAMMPS *lmp, const Sample &sample, int i, const Vec3 &point,
                          double range)
{
  const double *x = flat(lmp->atom->x);
  double filled = 0;
  const auto add = [&](int j, double) {
    const Vec3 offset = row(x, lmp->domain->closest_image(i, j)) - row(x, i) - point;
    filled += sample.nodes.volume[j] * square(larger(0, 1 - norm2(offset) / square(range)));
  };
  add(i, 0);
  sample.bonds.for_each_bond_of(i, add);
  const Space space = sample.space();
  return filled / (space.ball_volume(range) * (space.flat() ? 1.0 / 3 : 8.0 / 35));
}

/// A node of the group beside which the mesh is within the solid of the node's grain.
///
/// The solid's share is about a half on a grain's surface, three quarters at the bottom of a pit of one node,
/// and 1 within. A line that runs between the nodes of a lattice comes within 0.71 spacings of some.
static Culprit node_beside_intrusion(const LAMMPS *lmp, const Sample &sample, const Wall &wall,
                                     int groupbit)
{
  constexpr double NEAR = 0.75, RANGE = 1.5, WITHIN = 0.9;
  const Atom *atom = lmp->atom;
  const WallPose pose = wall.pose();
  const Space space = sample.space();
  Culprit beside;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (!(atom->mask[i] & groupbit)) continue;
    const double spacing = space.spacing(sample.nodes.volume[i]), near = NEAR * spacing;
    pose.for_each_image(row(flat(atom->x), i), near, [&](const Vec3 &x) {
      const Vec3 offset = wall.mesh->offset_to(pose.to_mesh(x), near);
      if (norm(offset) < near &&
          solid_share(lmp, sample, i, -1 * pose.turn.forth(offset), RANGE * spacing) > WITHIN)
        beside.note(atom->tag[i]);
    });
  }
  return beside;
}

// A contact notices a node that ends a step just beyond the mesh, so only a fast mesh or a fast node needs a
// search. Such a node brings on a reneighboring in every step.
void MeshWatch::look(const Sample &sample, Backend &backend, double contact_radius)
{
  constexpr int STEPS_BETWEEN_LOOKS = 100;
  look_at_ends();
  if (update->setupflag || sample.replaying) return;
  double moved = 0;
  for (const Wall &wall : walls)
    if (wall.mesh) moved = larger(moved, wall.closing_speed() * update->dt);
  const bool fast_nodes = neighbor->ago == 0 && reneighbored == update->ntimestep - 1;
  if (neighbor->ago == 0) reneighbored = update->ntimestep;
  if (fast_nodes || moved > contact_radius / 8) look_for_sweeps(backend);

  travel += moved;
  if (++steps >= STEPS_BETWEEN_LOOKS || travel > 2 * contact_radius)
    look_for_intrusions(sample, backend);
}

void MeshWatch::look_for_sweeps(Backend &backend)
{
  for (const Wall &wall : walls) {
    if (!wall.mesh || warned_of_sweep) continue;
    backend.fetch_atoms();
    Culprit swept = node_swept_by(lmp, wall, fix.groupbit);
    warned_of_sweep = swept.found(world);
    if (warned_of_sweep && comm->me == 0)
      error->warning(FLERR,
                     "Node {} passed through mesh {} of fix {} in step {}. The node and the mesh "
                     "approach too fast for the "
                     "contact to stop them: lower the speed or the time step, or stiffen the wall",
                     swept.node, wall.file, fix.id, update->ntimestep);
  }
}

void MeshWatch::look_for_intrusions(const Sample &sample, Backend &backend)
{
  steps = 0;
  travel = 0;
  for (const Wall &wall : walls) {
    if (!wall.mesh || warned_of_intrusion || !sample.bond_model) continue;
    backend.fetch_atoms();
    Culprit beside = node_beside_intrusion(lmp, sample, wall, fix.groupbit);
    warned_of_intrusion = beside.found(world);
    if (warned_of_intrusion && comm->me == 0)
      error->warning(
          FLERR,
          "Mesh {} of fix {} runs through the grain of node {} by step {}. An edge or a tip that "
          "is finer than the node spacing slips between the nodes, and cuts no bond: blunt it, "
          "or use finer nodes",
          wall.file, fix.id, beside.node, update->ntimestep);
  }
}

// A node is put back into the box only when it has gone up to half a skin beyond.
void MeshWatch::look_at_ends()
{
  for (const Wall &wall : walls)
    for (int k = 0; k < domain->dimension; ++k) {
      if (!wall.mesh || !domain->periodicity[k] || warned_of_end) continue;
      const WallPose pose = wall.pose();
      const Bounds box = bounds_of_box(domain);
      const double overhang = smaller(box.lo[k] - pose.lo[k], pose.hi[k] - box.hi[k]);
      warned_of_end = pose.images.inverse[k] == 0 && overhang < neighbor->skin / 2;
      if (warned_of_end && comm->me == 0)
        error->warning(
            FLERR,
            "Mesh {} of fix {} does not reach beyond both periodic boundaries in {} at step {}, so "
            "nodes that cross them meet its end. It has no images, as it is longer than the box: "
            "make it just as long",
            wall.file, fix.id, "xyz"[k], update -> ntimestep);
    }
}
