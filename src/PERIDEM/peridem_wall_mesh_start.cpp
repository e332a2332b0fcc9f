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
    const double adjacent = ADJACENT * space.spacing(sample.nodes.volume[i]);
    bool inside = false;
    pose.for_each_image(row(x, i), adjacent, [&](const Vec3 &point) {
      const Vec3 p = pose.to_mesh(point);
      inside = inside || mesh.encloses(p);
      const double distance = mesh.distance(p, adjacent);
      if (distance < ON_THE_SURFACE * coefficients[atom->type[i]].radius) on.note(atom->tag[i]);
      if (distance >= adjacent || !sample.bond_model) return;
      sample.bonds.for_each_bond_of(i, [&](int j, double) {
        const Vec3 partner =
            pose.to_mesh(row(x, lmp->domain->closest_image(i, j)) + (point - row(x, i)));
        if ((atom->mask[j] & groupbit) && norm(partner - p) < adjacent &&
            mesh.is_between(p, partner))
          severed.note(atom->tag[i], atom->tag[j]);
      });
    });
    sides[inside].note(atom->tag[i]);
    ++counts[inside];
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

void PeriDEM::warn_of_size(const LAMMPS *lmp, const Wall &wall, double spacing)
{
  const double size = norm(wall.mesh->bounds.hi - wall.mesh->bounds.lo);
  const double box = norm(row(lmp->domain->prd, 0));
  const bool huge = size > 100 * box, tiny = size < 2 * spacing;
  if ((huge || tiny) && lmp->comm->me == 0)
    lmp->error->warning(
        FLERR,
        "Mesh {} is {:.3g} across, and {} {:.3g}. An STL file has no unit: check the keyword "
        "scale, which is 1e-3 from millimetres to metres",
        wall.file, size, huge ? "the box only" : "the node spacing is", huge ? box : spacing);
}

/// Whether a corner of a's triangles lies on a triangle of b that faces the same way.
static bool has_corner_on(const Wall &a, const Wall &b, double slack)
{
  const WallPose from = a.pose(), to = b.pose();
  bool found = false;
  for (const Facet &facet : a.mesh->facets) {
    const Vec3 normal = to.turn.back(from.turn.forth(facet.normal));
    for (const Vec3 &corner : facet.corner) {
      const Vec3 p = to.to_mesh(from.from_mesh(corner));
      FacetsAround{to.mesh, p, slack}([&](int t) {
        const Facet &other = b.mesh->facets[t];
        found = found ||
            (norm(other.offset_to(p)) < slack && std::fabs(dot(other.normal, normal)) > SAME_PLACE);
      });
    }
  }
  return found;
}

bool PeriDEM::meet_flat(const Wall &a, const Wall &b, double slack)
{
  return a.mesh && b.mesh && (has_corner_on(a, b, slack) || has_corner_on(b, a, slack));
}
