// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_mesh_start.h"

#include "atom.h"
#include "comm.h"
#include "domain.h"
#include "error.h"
#include "peridem_wall_mesh.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

bool PeriDEM::most_are_ahead(const LAMMPS *lmp, const Wall &wall, int groupbit)
{
  const Atom *atom = lmp->atom;
  const Vec3 middle = wall.pose().from_mesh(wall.mesh->centroid());
  bigint lead = 0;
  for (int i = 0; i < atom->nlocal; ++i)
    if (atom->mask[i] & groupbit)
      lead += dot(row(flat(atom->x), i) - middle, wall.normal) > 0 ? 1 : -1;
  return global_sum(lead, lmp->world) >= 0;
}

void PeriDEM::refuse_nodes_within(const LAMMPS *lmp, const Sample &sample, const Wall &wall,
                                  int groupbit,
                                  const std::vector<ContactCoefficients> &coefficients)
{
  // A longer bond may well pass a sharp edge on which its grain rests.
  constexpr double ADJACENT = 1.2, ON_THE_SURFACE = 0.02;
  const Atom *atom = lmp->atom;
  const Mesh &mesh = *wall.mesh;
  const WallPose pose = wall.pose();
  const Space space = sample.space();
  const double *x = flat(atom->x);
  Culprit on, severed, sides[2];
  bigint counts[2] = {0, 0};
  for (int i = 0; i < atom->nlocal; ++i) {
    if (!(atom->mask[i] & groupbit)) continue;
    const Vec3 p = pose.to_mesh(row(x, i));
    const bool inside = mesh.encloses(p);
    sides[inside].note(atom->tag[i]);
    ++counts[inside];

    const double adjacent = ADJACENT * space.spacing(sample.nodes.volume[i]);
    const double distance = mesh.distance(p, adjacent);
    if (distance < ON_THE_SURFACE * coefficients[atom->type[i]].radius) on.note(atom->tag[i]);
    if (distance >= adjacent || !sample.bond_model) continue;
    sample.bonds.for_each_bond_of(i, [&](int j, double) {
      const Vec3 partner = pose.to_mesh(row(x, lmp->domain->closest_image(i, j)));
      if ((atom->mask[j] & groupbit) && norm(partner - p) < adjacent && mesh.is_between(p, partner))
        severed.note(atom->tag[i], atom->tag[j]);
    });
  }

  const auto refuse = [&](const Culprit &culprit, const std::string &reason) {
    lmp->error->all(
        FLERR,
        fmt::format(
            "Node {} starts inside the wall of mesh {}: {}. Check the mesh's scale and shift, or "
            "leave those nodes out",
            culprit.node, wall.file, reason));
  };
  if (severed.found(lmp->world))
    refuse(severed,
           fmt::format("the surface cuts its grain, between it and node {}", severed.partner));
  if (on.found(lmp->world)) refuse(on, "its centre is on the surface");
  for (bigint &count : counts) count = global_sum(count, lmp->world);
  if (counts[0] > 0 && counts[1] > 0) {
    Culprit &fewer = sides[counts[1] <= counts[0]];
    fewer.found(lmp->world);
    refuse(fewer,
           fmt::format("the surface is closed, with {} nodes within it and {} beyond", counts[1],
                       counts[0]));
  }
  if (counts[1] > 0 && mesh.enclosed_volume() > 0 && lmp->comm->me == 0)
    lmp->error->warning(
        FLERR,
        "All nodes start inside mesh {}, whose triangles face outwards as a solid's do. It is "
        "taken for a container",
        wall.file);
}
