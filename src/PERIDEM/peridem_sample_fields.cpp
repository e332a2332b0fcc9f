// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_sample_fields.h"

#include "atom.h"
#include "error.h"
#include "peridem_sample_record.h"
#include "peridem_util_compat.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

static void grow_column(Column &column, std::size_t rows)
{
  const std::size_t first = column.bytes.size() / column.row_size();
  column.bytes.resize(rows * column.row_size());
  for (std::size_t i = first; i < rows; ++i)
    std::memcpy(column.row(i), column.initial.data(), column.row_size());
}

Column &NodeFields::find_or_add(const std::string &name, Saved saved, const void *initial,
                                std::size_t size)
{
  auto column = std::find_if(columns.begin(), columns.end(), [&name](const Column &each) {
    return each.name == name;
  });
  if (column == columns.end()) {
    columns.push_back(
        {name, columns.size(), Ghosts::ON_REQUEST, std::vector<unsigned char>(size), {}});
    column = columns.end() - 1;
    if (saved == Saved::YES) saved_in_order.push_back(&*column);
  }
  if (column->row_size() != size)
    error->all(
        FLERR,
        "The restart file and this build disagree on the size of PERIDEM's field '{}': one has {} "
        "bytes for each node, and the other {}",
        name, column->row_size(), size);
  if (initial) std::memcpy(column->initial.data(), initial, size);
  grow_column(*column, rows);
  return *column;
}

std::vector<Column *> NodeFields::columns_shared(Ghosts when)
{
  std::vector<Column *> found;
  for (Column &column : columns)
    if (column.ghosts == when) found.push_back(&column);
  return found;
}

void NodeFields::share(Ghosts when)
{
  for (Column *column : columns_shared(when)) share(*column);
}

void NodeFields::share(void *values, std::size_t size)
{
  char *first_row = static_cast<char *>(values);
  const auto pack = [=](int n, const int *list, double *buffer) -> int {
    char *packed = reinterpret_cast<char *>(buffer);
    for (int k = 0; k < n; ++k) std::memcpy(packed + k * size, first_row + list[k] * size, size);
    return (n * size + 7) / 8;
  };
  const auto unpack = [=](int n, int first, const double *buffer) {
    if (n > 0) std::memcpy(first_row + first * size, buffer, n * size);
  };
  send({pack, unpack}, (size + 7) / 8);
}

void NodeFields::send(const Message &message, int doubles)
{
  if (doubles > LARGEST_SHARE)
    error->all(FLERR, "PERIDEM's fields need a LARGEST_SHARE of {} or more", doubles);
  in_transit = &message;
  forward_comm(comm, fix, doubles);
  in_transit = nullptr;
}

std::vector<int> NodeFields::shared_nodes()
{
  std::vector<int> sent;
  const auto note = [&](int i, double *) -> int {
    if (i < atom->nlocal) sent.push_back(i);
    return 0;
  };
  send_some(0, note, [](int, const double *, int) {
  });
  return sent;
}

void NodeFields::grow(int nmax)
{
  rows = std::size_t(nmax) + 1;
  for (Column &column : columns) grow_column(column, rows);
}

void NodeFields::copy(int from, int to)
{
  for (Column &column : columns) std::memmove(column.row(to), column.row(from), column.row_size());
}

void NodeFields::reset(int i)
{
  for (Column &column : columns)
    std::memcpy(column.row(i), column.initial.data(), column.row_size());
}

double NodeFields::memory_usage() const
{
  double bytes = 0;
  for (const Column &column : columns) bytes += column.bytes.size();
  return bytes;
}

// A file's fields move to the front, in its order. Its records then read as those of migrating nodes do.
void NodeFields::transfer_names(Record &record)
{
  for (std::size_t k = 0, count = record.count(saved_in_order.size()); k < count; ++k) {
    std::string name = record.reading() ? "" : saved_in_order[k]->name;
    record.text(name);
    const std::uint64_t size = record.integer(record.reading() ? 0 : saved_in_order[k]->row_size());
    if (size == 0 || size % sizeof(int) != 0 || size > LARGEST_SHARE * sizeof(double))
      record.damaged();
    const Column *column = &find_or_add(name, Saved::YES, nullptr, size);
    const auto place = std::find(saved_in_order.begin() + k, saved_in_order.end(), column);
    if (place == saved_in_order.end()) record.damaged();
    std::iter_swap(saved_in_order.begin() + k, place);
  }
}

void NodeFields::transfer_values(int i, Record &record)
{
  const std::size_t count = record.count(saved_in_order.size());
  if (count > saved_in_order.size()) record.damaged();
  for (std::size_t k = 0; k < count; ++k)
    record.value(saved_in_order[k]->row(i), saved_in_order[k]->row_size());
}

int NodeFields::longest_record() const
{
  constexpr int LATER_FIELDS = 8;
  int doubles = 1 + LATER_FIELDS * (1 + LARGEST_SHARE);
  for (const Column *column : saved_in_order) doubles += 1 + column->row_size() / sizeof(double);
  return doubles;
}
