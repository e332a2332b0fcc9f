// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem.h"

#include "atom.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "peridem_util_math.h"
#include "update.h"

#include <utility>

using namespace LAMMPS_NS;

const PeriDEM::Sample &ComputePeridem::known_sample() const
{
  const FixPeridemState *state = FixPeridemState::find(lmp);
  if (!state)
    error->all(FLERR, "Compute {} needs pair style peridem/pmb, peridem/lps or peridem/contact",
               style);
  return *state->sample;
}

void ComputePeridem::publish_per_atom(double blank, const std::function<void(int, double *)> &fill)
{
  invoked_peratom = update->ntimestep;
  const std::size_t columns = size_peratom_cols > 0 ? size_peratom_cols : 1;
  cells.assign(atom->nmax * columns, blank);
  rows.resize(size_peratom_cols > 0 ? atom->nmax : 0);
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = &cells[i * columns];
  vector_atom = cells.data();
  array_atom = rows.data();
  for (int i = 0; i < atom->nlocal; ++i)
    if (atom->mask[i] & groupbit) fill(i, &cells[i * columns]);
}

int ComputePeridem::lock_length()
{
  compute_array();
  return size_array_rows;
}

void ComputePeridem::append(std::vector<double> &table,
                            std::initializer_list<PeriDEM::Vec3> vectors)
{
  for (const PeriDEM::Vec3 &each : vectors) table.insert(table.end(), {each.x, each.y, each.z});
}

void ComputePeridem::publish(std::vector<double> values)
{
  const int columns = local_flag ? size_local_cols : size_array_cols;
  const int count = values.size() / columns;
  if (locked && count != size_array_rows)
    error->all(FLERR,
               "The array of compute {} went from {} rows to {} while a fix was averaging it", id,
               size_array_rows, count);

  // Readers of an empty array still look at its first row.
  cells = std::move(values);
  cells.resize(cells.size() + columns);
  rows.clear();
  for (std::size_t first = 0; first < cells.size(); first += columns) rows.push_back(&cells[first]);
  (local_flag ? size_local_rows : size_array_rows) = count;
  (local_flag ? array_local : array) = rows.data();
}
