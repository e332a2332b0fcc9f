// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_cell.h"

#include "domain.h"
#include "irregular.h"
#include "neighbor.h"
#include "peridem_measure_box_work.h"
#include "peridem_measure_fragments.h"
#include "peridem_sample_anchors.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

struct Centre {
  Key<1> key;
  Phases phases;

  void join(const Centre &part) { phases.join(part.phases); }
};

struct Label {
  Key<1> key;

  void join(const Label &) {}
};

/// So coarse that adding whole periods does not round it.
Vec3 coarse(const Vec3 &place)
{
  const double unit = std::ldexp(1, 40);
  return (1 / unit) * nearest_integers(unit * place);
}

class SpanningBonds : public BoxLoad {
 public:
  explicit SpanningBonds(const ContactFrame &given) : frame(given) {}

  UpperTriangle moment{};

  void add_pair(double share, int a, int, const Vec3 &offset, const Vec3 &force) override
  {
    if (frame.places[a].spanning != 0)
      add_share(moment, share, frame.rounded_moment(force, offset));
  }

 private:
  const ContactFrame frame;
};

}    // namespace

void Cell::declare_places(Nodes &nodes)
{
  nodes.cell_place = nodes.declare<CellPlace>("cell place", Saved::YES, Ghosts::ON_REQUEST);
}

// The largest terms of the load are those of nodes that are a contact radius into each other, or of a bond that is
// twice its length, with a branch across the cell.
Cell::Cell(LAMMPS *lammps, Sample &known, Backend &chosen, Interaction *bond_style) :
    Pointers(lammps), sample(known), nodes(known.nodes), backend(&chosen), bonds(bond_style)
{
  declare_places(nodes);
  const double volume = nodes.largest_expected_volume(), spacing = sample.space().spacing(volume);
  double stiffness = 0;
  for (const ContactCoefficients &c : sample.contact)
    stiffness = larger(stiffness, c.stiffness * square(volume));
  for (int type = 1; sample.bond_model && type <= atom->ntypes; ++type)
    stiffness = larger(stiffness,
                       sample.bond_model->material(type, type).youngs * volume / square(spacing));
  const double size = larger(domain->xprd, domain->yprd);
  nodes.moment_rounding = rounding_offset(stiffness * spacing * size, 36);
  nodes.response_rounding = rounding_offset(stiffness * update->dt * square(size), 32);
}

Vec3 Cell::fractions(const Vec3 &offset) const
{
  return UpperTriangle::of_box(domain->h_inv) * offset;
}

UpperTriangle Cell::inverse() const
{
  UpperTriangle matrix = UpperTriangle::of_box(domain->h_inv);
  if (domain->dimension == 2) matrix.zz = 0;
  return matrix;
}

Vec3 Cell::place_of(int i) const
{
  return inverse() * (row(flat(atom->x), i) - row(domain->boxlo, 0));
}

void Cell::align(int i)
{
  Vec3 &centre = nodes.cell_place[i].centre;
  centre = centre + nearest_integers(place_of(i) - centre);
}

void Cell::align(int first, int last)
{
  for (int i = first; i < last; ++i) align(i);
}

void Cell::align_ghosts()
{
  nodes.share(*nodes.cell_place.column);
  align(atom->nlocal, atom->nlocal + atom->nghost);
}

/// A node that is nearer than this to its centre, in fractions of the edges, takes the same image as its partners.
double Cell::safe_distance() const
{
  const UpperTriangle m = inverse();
  return 0.5 -
      neighbor->cutneighmax * larger(norm({m.xx, m.xy, m.xz}), larger(norm({0, m.yy, m.yz}), m.zz));
}

/// The owned nodes with a bond to one that would take another image of their centre.
std::vector<int> Cell::parted_nodes() const
{
  const double safe = safe_distance();
  const Period period = nodes.period();
  const double *x = flat(atom->x);
  std::vector<int> parted;
  for (int i = 0; i < atom->nlocal; ++i) {
    const Vec3 from_centre = place_of(i) - nodes.cell_place[i].centre;
    if (nodes.cell_place[i].spanning != 0 || largest_part(from_centre) < safe) continue;
    double farthest = 0;
    sample.bonds.for_each_bond_of(i, [&](int j, double) {
      farthest = larger(
          farthest, largest_part(from_centre + fractions(period.nearest(row(x, j) - row(x, i)))));
    });
    if (farthest >= 0.5 - 1e-9) parted.push_back(i);
  }
  return parted;
}

void Cell::find_centres()
{
  const Period period = nodes.period();
  const std::vector<tagint> labels = find_fragments(lmp, nodes, sample.bonds).label;
  Directory<Centre> centres(world);
  for (int i = 0; i < atom->nlocal; ++i) {
    Centre part{{{labels[i]}}, {}};
    part.phases.add(period, row(flat(atom->x), i) - row(domain->boxlo, 0));
    centres.add(part);
  }
  centres.gather();
  const Entries<Centre> found = centres.look_up_own();
  for (int i = 0; i < atom->nlocal; ++i)
    nodes.cell_place[i] = i > 0 && labels[i] == labels[i - 1]
        ? nodes.cell_place[i - 1]
        : CellPlace{coarse(fractions(found.find({{labels[i]}})->phases.mean(period))), 0};
  align(0, atom->nlocal);

  Directory<Label> spanning(world);
  for (int i : parted_nodes()) spanning.add({{{labels[i]}}});
  spanning.gather();
  std::vector<Key<1>> wanted;
  wanted.reserve(found.size());
  for (const Centre &each : found) wanted.push_back(each.key);
  const Entries<Label> bodies = spanning.look_up(wanted);
  for (int i = 0; !bodies.empty() && i < atom->nlocal; ++i)
    if (bodies.find({{labels[i]}})) nodes.cell_place[i] = {coarse(place_of(i)), 1};
}

// A settled node near its centre keeps that centre's image, so a device need not send its position. Returns
// whether all nodes are that near.
bool Cell::follow_turnover()
{
  nodes.turnover.for_each(atom->nlocal, [this](int i) {
    align(i);
  });
  align_ghosts();
  return !anywhere(backend->may_have_outlying_nodes(inverse(), safe_distance() - 1e-9), world);
}

void Cell::follow_nodes(bool renew)
{
  if (backend->on_device() && followed && !renew && !any_spanning && follow_turnover()) return;
  followed = true;
  backend->fetch_atoms();
  align(0, atom->nlocal);
  if (renew || anywhere(!parted_nodes().empty(), world)) find_centres();
  align_ghosts();
  backend->field_changed(*nodes.cell_place.column);

  const CellPlace *places = nodes.cell_place.data();
  any_spanning = anywhere(std::any_of(places, places + atom->nlocal,
                                      [](const CellPlace &place) {
                                        return place.spanning != 0;
                                      }),
                          world);
}

void Cell::announce(const UpperTriangle &gradient)
{
  nodes.flow = {BoxFlow::FRAGMENTS, gradient, UpperTriangle::of_box(domain->h)};
  sample.cell_load = CellLoad();
}

// The cell shrinks about its middle, and shears about its lower corner. The nodes follow the change that the box has really made, with its rounding.
void Cell::advance(const UpperTriangle &gradient)
{
  // Without a set-up, nodes may have been put back into the box, and a device knows none of them yet.
  if (!followed) {
    backend->fetch_atoms();
    align(0, atom->nlocal);
  }

  const UpperTriangle before = UpperTriangle::of_box(domain->h);
  const UpperTriangle wanted = update->dt * (gradient * before);
  const Vec3 corner = row(domain->boxlo, 0), growth{wanted.xx, wanted.yy, wanted.zz};
  add_to_row(domain->boxlo, 0, -0.5 * growth);
  add_to_row(domain->boxhi, 0, 0.5 * growth);
  if (domain->triclinic) {
    domain->xy += wanted.xy;
    domain->xz += wanted.xz;
    domain->yz += wanted.yz;
  }
  domain->set_global_box();
  domain->set_local_box();

  UpperTriangle change = UpperTriangle::of_box(domain->h);
  add_share(change, -1, before);
  const Vec3 shift = row(domain->boxlo, 0) - corner;
  if (followed) {
    backend->carry_nodes(change, shift);
  } else {
    backend->Backend::carry_nodes(change, shift);
    backend->atoms_changed();
  }
  announce(gradient);
}

bool Cell::needs_flip() const
{
  return domain->triclinic &&
      (2 * larger(std::fabs(domain->xy), std::fabs(domain->xz)) > domain->xprd ||
       2 * std::fabs(domain->yz) > domain->yprd);
}

// The second edge gains m times the first, and the third n times the first and p times the second.
void Cell::flip()
{
  const int m = -int(std::nearbyint(domain->xy / domain->xprd));
  const int p = -int(std::nearbyint(domain->yz / domain->yprd));
  const int n = -int(std::nearbyint((domain->xz + p * domain->xy) / domain->xprd));
  domain->xz += p * domain->xy + n * domain->xprd;
  domain->yz += p * domain->yprd;
  domain->xy += m * domain->xprd;
  domain->set_global_box();
  domain->set_local_box();

  backend->fetch_atoms();
  domain->image_flip(m, n, p);
  double **x = atom->x;
  for (int i = 0; i < atom->nlocal; ++i) {
    domain->remap(x[i], atom->image[i]);
    domain->x2lamda(x[i], x[i]);
  }
  backend->atoms_changed();
  Irregular(lmp).migrate_atoms();
  x = atom->x;
  for (int i = 0; i < atom->nlocal; ++i) domain->lamda2x(x[i], x[i]);
  backend->atoms_changed();
}

double Cell::volume() const
{
  return domain->xprd * domain->yprd *
      (domain->dimension == 2 ? sample.space().thickness : domain->zprd);
}

// A solid that fills the cell is stiffest against a strain along all axes, with twice Young's modulus.
CellLoad Cell::load_of_spanning_bonds()
{
  backend->fetch_atoms();
  SpanningBonds sum(nodes.contact_frame());
  bonds->add_box_load(sum);

  double youngs = 0;
  for (int type = 1; type <= atom->ntypes; ++type)
    youngs = larger(youngs, sample.bond_model->material(type, type).youngs);
  const double response = 2 * youngs * sample.bond_model->stiffening() * volume() * update->dt;
  return {sum.moment, {response, response, response}};
}

CellLoad Cell::load()
{
  backend->fetch_sums();
  CellLoad total = sample.cell_load;
  const CellLoad of_bonds = any_spanning && bonds ? load_of_spanning_bonds() : CellLoad();
  add_each(total.moment, of_bonds.moment);
  sum_in_place(&total.moment.xx, sizeof(total) / sizeof(double), world);
  total.response = total.response + of_bonds.response;
  return total;
}
