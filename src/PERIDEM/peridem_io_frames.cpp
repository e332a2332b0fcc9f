// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_io_frames.h"

#include <algorithm>
#include <cstring>
#include <set>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

constexpr std::size_t NOWHERE = std::string::npos;

std::string filled(std::string text, char wildcard, const std::string &value)
{
  const std::size_t at = text.find(wildcard);
  return at == NOWHERE ? text : text.replace(at, 1, value);
}

/// One separator beside the wildcard goes with it.
std::string without(std::string text, char wildcard)
{
  const std::size_t at = text.find(wildcard);
  if (at == NOWHERE) return text;
  const auto separator = [&text](std::size_t k) {
    return k < text.size() && std::strchr("._-", text[k]);
  };
  if (separator(at - 1)) return text.erase(at - 1, 2);
  return text.erase(at, separator(at + 1) ? 2 : 1);
}

/// The name of each vector of dump custom, and of its components with a ? for the axis.
const char *const VECTORS[][2] = {{"v", "v?"},         {"f", "f?"},           {"xu", "?u"},
                                  {"xs", "?s"},        {"xsu", "?su"},        {"image", "i?"},
                                  {"omega", "omega?"}, {"angmom", "angmom?"}, {"torque", "tq?"},
                                  {"dipole", "mu?"}};

}    // namespace

FrameNames::FrameNames(const std::string &pattern, const std::string &fallback) :
    folder(pattern.substr(0, pattern.rfind('/') + 1))
{
  const std::string name = pattern.substr(folder.size());
  stem = name.substr(0, name.rfind('.'));
  const std::string extension = name.substr(stem.size());
  collection = without(without(stem, '*'), '%');
  if (collection.empty()) collection = fallback;

  if (extension != ".vtu" && !(extension == ".pvtu" && stem.find('%') != NOWHERE))
    fault = "the file name must end in .vtu";
  else if (folder.find_first_of("*%") != NOWHERE)
    fault = "a * or a % may stand in the file's name, but not in its folder's";
  else if (collection.find_first_of("*%") != NOWHERE)
    fault = "the file name may have one * and one %";
  wall_collection = collection + ".walls.pvd";
  collection += ".pvd";
}

std::string FrameNames::piece(const std::string &step, int number) const
{
  return filled(filled(stem, '*', step), '%', std::to_string(number)) + ".vtu";
}

std::string FrameNames::frame(const std::string &step) const
{
  return filled(without(stem, '%'), '*', step) + (stem.find('%') == NOWHERE ? ".vtu" : ".pvtu");
}

std::string FrameNames::walls(const std::string &step) const
{
  return filled(without(stem, '%'), '*', step) + ".walls.vtp";
}

Vtk::Layout PeriDEM::lay_out_columns(const std::vector<std::string> &names,
                                     const std::vector<bool> &integral)
{
  const auto column = [&names](const std::string &name) {
    const auto found = std::find(names.begin(), names.end(), name);
    return found == names.end() ? -1 : int(found - names.begin());
  };
  const auto axes = [&column](const std::string &pattern) {
    return std::vector<int>{column(filled(pattern, '?', "x")), column(filled(pattern, '?', "y")),
                            column(filled(pattern, '?', "z"))};
  };

  Vtk::Layout layout;
  layout.width = names.size();
  layout.position = axes("?");
  std::set<int> taken(layout.position.begin(), layout.position.end());
  const auto take = [&](const std::string &name, const std::vector<int> &columns) {
    layout.fields.push_back({name, integral[columns[0]], columns});
    taken.insert(columns.begin(), columns.end());
  };

  // Two components make a vector too, as in 2D.
  for (const auto &vector : VECTORS) {
    const std::vector<int> columns = axes(vector[1]);
    if (columns[0] >= 0 && columns[1] >= 0) take(vector[0], columns);
  }
  for (const std::string &name : std::set<std::string>(names.begin(), names.end())) {
    const std::string base = name.substr(0, name.find('['));
    if (name != base + "[2]" || column(base + "[1]") < 0) continue;
    std::vector<int> columns;
    for (int k = 1, next; (next = column(base + "[" + std::to_string(k) + "]")) >= 0; ++k)
      columns.push_back(next);
    take(base, columns);
  }
  for (const std::string &name : names)
    if (!taken.count(column(name))) take(name, {column(name)});
  return layout;
}
