// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem.h"

#include "error.h"

#include <utility>

using namespace LAMMPS_NS;

ComputePeridem::ComputePeridem(LAMMPS *lammps, int narg, char **arg) :
    Compute(lammps, narg, arg), locked(false)
{
}

int ComputePeridem::lock_length()
{
  compute_array();
  return size_array_rows;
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
