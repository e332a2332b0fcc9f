// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_tile_maker.h"

#include "atom.h"
#include "error.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

TileMaker::TileMaker(LAMMPS *lammps, Nodes &known, const BondModel &coefficients,
                     Culprit &not_found) :
    Pointers(lammps),
    nodes(known), model(coefficients), missing(not_found), slot_of(atom->nlocal + atom->nghost, -1)
{
}

int TileMaker::slot_for(int i, BondTile &tile)
{
  if (slot_of[i] < 0) {
    slot_of[i] = tile.id.size();
    tile.id.push_back(atom->tag[i]);
    tile.index.push_back(i);
  }
  return slot_of[i];
}

BondTile TileMaker::make(const std::vector<int> &members, BondTable &table)
{
  BondTile tile;
  tile.rows = (members.size() + CHUNK_ROWS - 1) / CHUNK_ROWS * CHUNK_ROWS;
  for (int i : members) slot_for(i, tile);
  tile.id.resize(tile.rows, 0);
  tile.index.resize(tile.rows, members.front());

  bonds.clear();
  for (int i : members) add_row(i, table.partners(i), tile);
  tile.length.resize(tile.rows, BondTile::VACANT);
  tile.scale.resize(tile.rows, 0);
  tile.id.shrink_to_fit();
  tile.index.shrink_to_fit();
  tile.fill(bonds, nodes.volume.data());

  for (int i : tile.index) slot_of[i] = -1;
  return tile;
}

void TileMaker::add_row(int i, const std::vector<tagint> &partners, BondTile &tile)
{
  const int type = atom->type[i];
  const double base = model.base_micromodulus(type);
  const std::size_t first = bonds.size();
  const BondMaterial *previous = nullptr;
  double longest = 0;
  SymmetricTensor stiffness;

  for (tagint id : partners) {
    const int j = atom->map(id);
    if (j < 0) {
      missing.note(atom->tag[i], id);
      continue;
    }
    const BondMaterial &material = model.material(type, atom->type[j]);
    if (!material.bonds())
      error->one(FLERR,
                 fmt::format("Nodes {} and {} are bonded, but their types {} and {} have no "
                             "peridem/pmb coefficients",
                             atom->tag[i], id, type, atom->type[j]));
    if (&material != previous) longest = 1 + material.critical_stretch(nodes[i].grain);
    previous = &material;

    // Summed in the kernel's order, so that an undeformed bond has no force at all.
    const Vec3 offset = nodes.reference_offset(i, j);
    const double length = norm(offset), inverse_length = 1 / length;
    const Vec3 direction = inverse_length * offset;
    const double spacing = model.pair_spacing(material, nodes.volume[i], nodes.volume[j]);
    double weight = model.micromodulus(material, length, spacing) / base * nodes.volume[j];
    if (model.correction == Correction::SURFACE)
      weight *= (nodes.surface[i].factor(direction) + nodes.surface[j].factor(direction)) / 2;

    bonds.push_back(
        {slot_for(j, tile), inverse_length, weight, longest, larger(0, 1 - material.compression)});
    stiffness.add(weight * inverse_length, direction);
  }

  tile.length.push_back(bonds.size() - first);
  tile.scale.push_back(base * nodes.volume[i]);

  // Broken bonds stay counted, so that the stable step does not depend on where a run is split.
  // Losing bonds never raises the eigenvalue; only new coefficients can.
  const double largest = stiffness.largest_eigenvalue();
  if (largest > nodes[i].bond_stiffness * (1 + 1e-6)) nodes[i].bond_stiffness = largest;
}
