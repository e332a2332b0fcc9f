// SPDX-License-Identifier: GPL-2.0-only
#include "shapes/built_in.h"

#include "shapes/sand.h"
#include "shapes/sphere.h"
#include "solid/surface_solid.h"
#include "sources/text.h"

#include <stdexcept>

namespace peridem::mesh {

Source built_in_source(const std::string &name, double scale)
{
  const std::string shape = name.substr(0, name.find(':'));
  if (shape != "sphere" && shape != "sand")
    throw std::runtime_error("no such file, folder or built-in shape (sphere:R, sand:R)");
  const double radius =
      scale * parse_number(name.substr(std::min(shape.size() + 1, name.size()))).value_or(0);
  if (radius <= 0) throw std::runtime_error("needs a positive radius, as in " + shape + ":1e-3");
  Source source = fixed_source(std::make_shared<Sphere>(radius));
  if (shape == "sand")
    source.draw = [radius](Random &random) {
      return solid_within(sand_surface(radius, random));
    };
  return source;
}

std::string built_in_shapes()
{
  return "  sphere:R\n  sand:R\n";
}

}    // namespace peridem::mesh
