// SPDX-License-Identifier: GPL-2.0-only
#include "sources/units.h"

#include "sources/text.h"

#include <map>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  /// In lower case and ASCII.
  std::string plain(std::string_view unit)
  {
    std::string name = lower_case(unit);
    for (const std::string_view micro :
         {"\xC2\xB5", "\xCE\xBC", "\xB5", "\\u00b5", "\\u03bc", "&#181;", "&#xb5;", "?"})
      if (name.rfind(micro, 0) == 0) return "u" + name.substr(micro.size());
    for (const std::string_view angstrom : {"\xC3\x85", "\xE2\x84\xAB", "\xC5", "\\u00c5"})
      if (name == angstrom) return "angstrom";
    return name;
  }

}    // namespace

std::optional<double> metres_in(std::string_view unit)
{
  static const std::map<std::string, double> symbols = {{"pm", 1e-12}, {"nm", 1e-9},  {"um", 1e-6},
                                                        {"mm", 1e-3},  {"cm", 1e-2},  {"dm", 0.1},
                                                        {"m", 1},      {"in", 0.0254}};
  static const std::map<std::string, double> stems = {
      {"angstrom", 1e-10}, {"nanomet", 1e-9},  {"micron", 1e-6}, {"micromet", 1e-6},
      {"millimet", 1e-3},  {"centimet", 1e-2}, {"met", 1},       {"inch", 0.0254}};
  const std::string name = plain(unit);
  if (const auto found = symbols.find(name); found != symbols.end()) return found->second;
  for (const auto &[stem, metres] : stems)
    if (name.rfind(stem, 0) == 0) return metres;
  return {};
}

void unify_units(const std::array<std::string, 3> &units, Image &image)
{
  const auto of_x = metres_in(units[0]);
  for (const int d : {1, 2}) {
    if (units[d].empty() || units[d] == units[0]) continue;
    const auto own = metres_in(units[d]);
    if (!own || !of_x)
      throw std::runtime_error("its voxel's sides are in " + quoted_excerpt(units[0]) + " and " +
                               quoted_excerpt(units[d]) + ", which cannot be converted");
    image.grid.step[d] *= *own / *of_x;
  }
  image.unit = of_x == 1e-6 ? "micrometres" : of_x ? plain(units[0]) : "";
}

}    // namespace peridem::mesh
