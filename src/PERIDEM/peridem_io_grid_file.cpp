// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_io_grid_file.h"

#include "peridem_io_files.h"

#include <cstdio>
#include <utility>

using namespace LAMMPS_NS::PeriDEM;

GridFile::GridFile(std::string file, const Vtk::Layout &columns, const Vtk::Moment &when) :
    path(std::move(file)), layout(columns), moment(when)
{
}

GridFile::~GridFile()
{
  if (drafted) std::remove(draft_of(path).c_str());
}

void GridFile::add(const double *values, int count)
{
  constexpr std::size_t ROWS_IN_A_PIECE = 1 << 16;
  for (; count > 0; --count, values += layout.width) {
    if (rows.size() == ROWS_IN_A_PIECE * layout.width) write_piece();
    rows.insert(rows.end(), values, values + layout.width);
  }
}

void GridFile::write_piece()
{
  try {
    if (problem.empty()) {
      const Vtk::GridText text = Vtk::grid(layout, rows, moment);
      if (!drafted) write_file(draft_of(path), text.head);
      drafted = true;
      append_to_file(draft_of(path), text.piece);
    }
  } catch (const FileError &failure) {
    problem = failure.what();
  }
  rows.clear();
}

void GridFile::finish()
{
  if (!problem.empty()) throw FileError(problem);
  const Vtk::GridText text = Vtk::grid(layout, rows, moment);
  if (!drafted) return write_file(path, text.head + text.piece + text.tail);
  append_to_file(draft_of(path), text.piece + text.tail);
  replace_by_draft(path);
  drafted = false;
}
