// SPDX-License-Identifier: GPL-2.0-only
#include "shapes/built_in.h"

#include "shapes/carved.h"
#include "shapes/sand.h"
#include "solid/surface_solid.h"
#include "sources/text.h"

#include <sstream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  using Sizes = std::vector<double>;

  void require(bool condition, const char *message)
  {
    if (!condition) throw std::runtime_error(message);
  }

  Source source_of(Carved solid)
  {
    return fixed_source(std::make_shared<Carved>(std::move(solid)));
  }

  Source ellipsoid(const Vec3 &radii)
  {
    return source_of(
        {2 * radii, 4 * PI / 3 * radii[0] * radii[1] * radii[2], {{Quadric::ellipsoid(radii)}}});
  }

  Source box(const Vec3 &size)
  {
    return source_of({size, size[0] * size[1] * size[2], {cuboid_of(size)}});
  }

  Source rectangle(const Sizes &sides)
  {
    return source_of(
        {{sides[0], sides[1], 0}, sides[0] * sides[1], {cuboid_of({sides[0], sides[1], INF})}});
  }

  /// A ball or a disc, hollow if there is a second radius.
  Source round(const Sizes &radii, bool flat)
  {
    require(radii.size() == 1 || radii[1] < radii[0],
            "the inner radius must be less than the outer");
    const auto measure = [flat](double r) {
      return flat ? PI * r * r : sphere_volume(r);
    };
    const auto ball = [flat](double r) {
      return std::vector<Convex>{{Quadric::ellipsoid({r, r, flat ? INF : r})}};
    };
    const Vec3 size = 2 * radii[0] * Vec3(1, 1, flat ? 0 : 1);
    if (radii.size() == 1) return source_of({size, measure(radii[0]), ball(radii[0])});
    return source_of({size, measure(radii[0]) - measure(radii[1]), ball(radii[0]), ball(radii[1])});
  }

  Source cylinder(const Sizes &sizes)
  {
    const double radius = sizes[0], height = sizes[1];
    Convex body = cuboid_of({INF, INF, height});
    body.push_back(Quadric::ellipsoid({radius, radius, INF}));
    return source_of({{2 * radius, 2 * radius, height}, PI * radius * radius * height, {body}});
  }

  Source jack(const Sizes &sizes)
  {
    const double span = 2 * sizes[0], w = sizes.size() > 1 ? sizes[1] : span / 3;
    require(w < span, "the arms must be narrower than the jack");
    return source_of({{span, span, span},
                      (3 * span - 2 * w) * w * w,
                      {cuboid_of({span, w, w}), cuboid_of({w, span, w}), cuboid_of({w, w, span})}});
  }

  /// The notches enter from the edge at +y. A plate without thickness is 2D.
  Source notched_plate(const Sizes &sizes, bool v_shaped)
  {
    const Vec3 size(sizes[0], sizes[1], sizes[2]);
    const double depth = sizes[3], width = sizes[4], apart = sizes.size() > 5 ? sizes[5] : 0;
    require(depth < size[1], "the notch must be less deep than the plate is high");
    require(apart + width < size[0], "the notches must lie within the plate's width");
    require(apart == 0 || apart > width, "the notches must be farther apart than they are wide");
    require(v_shaped || depth >= width / 2,
            "a U notch must be at least half as deep as it is wide");

    std::vector<Convex> voids;
    double area = size[0] * size[1];
    for (const double x : apart > 0 ? Sizes{-apart / 2, apart / 2} : Sizes{0}) {
      const Vec3 tip(x, size[1] / 2 - depth, 0);
      if (v_shaped) {
        voids.push_back({Quadric::below(tip, {depth, -width / 2, 0}),
                         Quadric::below(tip, {-depth, -width / 2, 0})});
        area -= depth * width / 2;
      } else {
        const Vec3 root = tip + Vec3(0, width / 2, 0);
        voids.push_back({Quadric::ellipsoid({width / 2, width / 2, INF}, root)});
        voids.push_back(cuboid_of({width, 2 * depth, INF}, root + Vec3(0, depth, 0)));
        area -= (depth - width / 2) * width + PI * width * width / 8;
      }
    }
    const bool flat = size[2] == 0;
    return source_of({size,
                      area * (flat ? 1 : size[2]),
                      {cuboid_of({size[0], size[1], flat ? INF : size[2]})},
                      voids});
  }

  Source sand(const Sizes &sizes, double wear)
  {
    Source source;
    source.volume = sphere_volume(sizes[0]);
    source.draw = [radius = sizes[0], wear](Random &random) {
      return solid_within(sand_surface(radius, wear, random));
    };
    return source;
  }

  struct Shape {
    const char *name, *sizes, *meaning;
    Source (*make)(const Sizes &);

    /// Sizes in brackets may be left out.
    bool takes(std::size_t count) const
    {
      const std::string_view list = sizes;
      const std::size_t most = 1 + std::count(list.begin(), list.end(), ',');
      return count == most || (count + 1 == most && list.back() == ']');
    }
  };

  // clang-format off
  const Shape SHAPES[] = {
    {"sphere", "R", "", [](const Sizes &s) { return round(s, false); }},
    {"shell", "R,INNER", "a hollow sphere", [](const Sizes &s) { return round(s, false); }},
    {"sand", "R", "angular grains, each different, as large as sphere:R",
     [](const Sizes &s) { return sand(s, 0); }},
    {"rounded", "R", "the same, with their edges worn away", [](const Sizes &s) { return sand(s, 0.8); }},
    {"jack", "R[,WIDTH]", "three crossed square bars of length 2 R", jack},
    {"cube", "L", "", [](const Sizes &s) { return box({s[0], s[0], s[0]}); }},
    {"box", "LX,LY,LZ", "", [](const Sizes &s) { return box({s[0], s[1], s[2]}); }},
    {"cylinder", "R,HEIGHT", "along z", cylinder},
    {"ellipsoid", "RX,RY,RZ", "", [](const Sizes &s) { return ellipsoid({s[0], s[1], s[2]}); }},
    {"vplate", "LX,LY,LZ,DEPTH,WIDTH[,APART]", "one V notch at +y, or two; LZ = 0 for 2D",
     [](const Sizes &s) { return notched_plate(s, true); }},
    {"uplate", "LX,LY,LZ,DEPTH,WIDTH[,APART]", "the same with U notches",
     [](const Sizes &s) { return notched_plate(s, false); }},
    {"rectangle", "LX,LY", "2D", rectangle},
    {"disc", "R", "2D", [](const Sizes &s) { return round(s, true); }},
    {"ring", "R,INNER", "2D", [](const Sizes &s) { return round(s, true); }}};
  // clang-format on

}    // namespace

Source built_in_source(const std::string &name, double scale)
{
  const std::size_t colon = std::min(name.find(':'), name.size());
  std::string known;
  for (const Shape &shape : SHAPES) {
    known += std::string(known.empty() ? "" : ", ") + shape.name;
    if (name.substr(0, colon) != shape.name) continue;

    Sizes sizes;
    bool valid = name.back() != ',';
    std::istringstream list(name.substr(std::min(colon + 1, name.size())));
    for (std::string word; std::getline(list, word, ',');) {
      const bool may_be_zero = sizes.size() == 2 && name.find("plate") == 1;
      sizes.push_back(scale * parse_number(word).value_or(-1));
      valid = valid && (sizes.back() > 0 || (may_be_zero && sizes.back() == 0));
    }
    if (!valid || !shape.takes(sizes.size()))
      throw std::runtime_error(std::string("needs positive sizes, as ") + shape.name + ":" +
                               shape.sizes);
    return shape.make(sizes);
  }
  throw std::runtime_error("no such file, folder or built-in shape (" + known + ")");
}

std::string built_in_shapes()
{
  std::string text;
  for (const Shape &shape : SHAPES) {
    std::string line = std::string("  ") + shape.name + ":" + shape.sizes;
    if (*shape.meaning)
      line += std::string(std::max<int>(2, 25 - line.size()), ' ') + shape.meaning;
    text += line + '\n';
  }
  return text;
}

}    // namespace peridem::mesh
