// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_table.h"

#include "peridem_files.h"

#include <cstdlib>
#include <utility>

using namespace LAMMPS_NS;
using namespace PeriDEM;

StepTable::StepTable(std::string file, const std::string &columns) :
    path(std::move(file)), header("step,time," + columns + "\n")
{
}

void StepTable::rewind(bigint step) const
{
  const std::string text = step > 0 ? read_file(path) : "";
  if (text.empty()) return replace_file(path, header);
  if (text.compare(0, header.size(), header) != 0)
    throw FileError("cannot continue " + path + ", which has other columns: move it away");

  std::size_t kept = header.size();
  while (text.find('\n', kept) != std::string::npos &&
         std::strtoll(&text[kept], nullptr, 10) < step)
    kept = text.find('\n', kept) + 1;
  replace_file(path, text.substr(0, kept));
}

void StepTable::append(const std::string &rows) const
{
  append_to_file(path, rows);
}

std::string PeriDEM::csv_cells(const std::vector<double> &values)
{
  std::string cells;
  for (double value : values) cells += fmt::format(",{:.10g}", value);
  return cells;
}
