// SPDX-License-Identifier: GPL-2.0-only
// Built-in shapes, both kinds of nodes and the cuts, against each shape's own inequality.

#include "mesh_test.h"

#include <fstream>
#include <functional>
#include <set>

namespace peridem::mesh {
namespace {

  struct Shape {
    const char *name;
    double volume;
    /// Negative inside, and about the distance to the surface near it.
    std::function<double(const Vec3 &)> height;
    bool convex = false;
    bool flat = false;
  };

  double in_box(const Vec3 &p, double x, double y, double z)
  {
    return std::max({std::fabs(p[0]) - x / 2, std::fabs(p[1]) - y / 2, std::fabs(p[2]) - z / 2});
  }

  double v_notch(double x, double above_tip)
  {
    return above_tip * 0.05 - std::fabs(x);
  }

  double u_notch(const Vec3 &p)
  {
    return 0.6 - std::hypot(p[0], std::min(0.0, p[1] - 0.6));
  }

  // clang-format off
  const std::vector<Shape> SHAPES = {
    {"sphere:5", 4 * M_PI / 3 * 125, [](const Vec3 &p) { return norm(p) - 5; }, true},
    {"shell:6,3.5", 4 * M_PI / 3 * (216 - 42.875), [](const Vec3 &p) { return std::max(norm(p) - 6, 3.5 - norm(p)); }},
    {"jack:7.5", 7 * 125, [](const Vec3 &p) { return std::min({in_box(p, 15, 5, 5), in_box(p, 5, 15, 5), in_box(p, 5, 5, 15)}); }},
    {"jack:7,4", 64 + 6 * 80, [](const Vec3 &p) { return std::min({in_box(p, 14, 4, 4), in_box(p, 4, 14, 4), in_box(p, 4, 4, 14)}); }},
    {"cube:8", 512, [](const Vec3 &p) { return in_box(p, 8, 8, 8); }, true},
    {"box:12,7,5", 420, [](const Vec3 &p) { return in_box(p, 12, 7, 5); }, true},
    {"cylinder:4,10", 160 * M_PI, [](const Vec3 &p) { return std::max(std::hypot(p[0], p[1]) - 4, std::fabs(p[2]) - 5); }, true},
    {"ellipsoid:7,5,4", 4 * M_PI / 3 * 140, [](const Vec3 &p) { return norm({p[0] / 7, p[1] / 5, p[2] / 4}) - 1; }, true},
    {"vplate:16,10,4,5,0.5,6", 4 * (160 - 2.5), [](const Vec3 &p) { return std::max(in_box(p, 16, 10, 4), v_notch(std::fabs(p[0]) - 3, p[1])); }},
    {"uplate:16,10,4,5,1.2", 4 * (160 - 4.4 * 1.2 - 0.18 * M_PI), [](const Vec3 &p) { return std::max(in_box(p, 16, 10, 4), u_notch(p)); }},
    {"rectangle:24,15", 360, [](const Vec3 &p) { return in_box(p, 24, 15, 9); }, true, true},
    {"disc:12", 144 * M_PI, [](const Vec3 &p) { return norm(p) - 12; }, true, true},
    {"ring:14,5", 171 * M_PI, [](const Vec3 &p) { return std::max(norm(p) - 14, 5 - norm(p)); }, false, true},
    {"vplate:24,20,0,10,1", 475, [](const Vec3 &p) { return std::max(in_box(p, 24, 20, 9), v_notch(p[0], p[1])); }, false, true}};
  // clang-format on

  std::set<std::pair<std::size_t, std::size_t>> read_cuts()
  {
    std::set<std::pair<std::size_t, std::size_t>> cuts;
    if (contents("out.lmp").find("peridem/cut") == std::string::npos) return cuts;
    std::ifstream file("out.cuts");
    std::string comment;
    std::getline(file, comment);
    for (std::size_t a = 0, b = 0; file >> a >> b;) cuts.emplace(a - 1, b - 1);
    return cuts;
  }

  /// Every bond that clearly leaves the shape is cut, and none that stays clearly inside.
  void expect_right_cuts(const Shape &shape, const std::vector<Vec3> &nodes, double range)
  {
    const auto cuts = read_cuts();
    EXPECT_EQ(cuts.empty(), shape.convex);
    int missing = 0, needless = 0;
    for (std::size_t i = 0; i < nodes.size() && !shape.convex; ++i)
      for (std::size_t j = i + 1; j < nodes.size(); ++j) {
        if (norm(nodes[i] - nodes[j]) > range) continue;
        double highest = -INF;
        for (int k = 0; k <= 200; ++k)
          highest = std::max(highest, shape.height(nodes[i] + k / 200.0 * (nodes[j] - nodes[i])));
        missing += highest > 1e-9 && !cuts.count({i, j});
        needless += highest < -range / 200 && cuts.count({i, j});
      }
    EXPECT_EQ(missing, 0);
    EXPECT_EQ(needless, 0);
  }

  double nearest_distance(const std::vector<Vec3> &nodes)
  {
    double nearest = INF;
    for (std::size_t i = 0; i < nodes.size(); ++i)
      for (std::size_t j = 0; j < i; ++j) nearest = std::min(nearest, norm(nodes[i] - nodes[j]));
    return nearest;
  }

  using Shapes = MeshTest;

}    // namespace

TEST_F(Shapes, HaveTheirVolumeAndNoBondLeavesThem)
{
  for (const Shape &shape : SHAPES)
    for (const std::string method : {"lattice", "tets"}) {
      SCOPED_TRACE(shape.name + (" " + method));
      const Written written = mesh("grain " + (shape.name + (" --spacing 1 --method " + method)) +
                                   (shape.flat ? " --thickness 0.3" : ""));
      const std::vector<Vec3> &nodes = written.grains.at(0);
      EXPECT_NEAR(written.volumes[0], shape.volume * (shape.flat ? 0.3 : 1), 1e-12 * shape.volume);
      for (const Vec3 &node : nodes) {
        ASSERT_LE(shape.height(node), 0);
        ASSERT_TRUE(!shape.flat || node[2] == 0);
      }
      EXPECT_GT(nearest_distance(nodes), 0.6);
      expect_right_cuts(shape, nodes, 3.515);
    }
}

// The total is shared out, so only the count shows that the nodes fill the shape.
TEST_F(Shapes, AFineLatticeFillsThem)
{
  for (const Shape &shape : SHAPES) {
    const double spacing = shape.flat ? 0.05 : 0.2;
    const Written written =
        mesh("grain " + (shape.name + (" --horizon 0.21 --spacing " + std::to_string(spacing))));
    EXPECT_NEAR(written.grains[0].size() * std::pow(spacing, shape.flat ? 2 : 3), shape.volume,
                0.01 * shape.volume)
        << shape.name;
  }
}

TEST_F(Shapes, TheCutsServeALargerHorizonOnRequest)
{
  const Written written = mesh("grain shell:6,3.5 --spacing 1 --horizon 5");
  expect_right_cuts(SHAPES[1], written.grains[0], 5.5);
}

TEST_F(Shapes, EachGrainOfAPackHasItsCuts)
{
  const Written one = mesh("grain shell:6,3.5 --spacing 1");
  const auto own = read_cuts();
  const Written three = mesh("pack shell:6,3.5 cube:4 --count 3 --spacing 1 --packing grid");
  auto wanted = own;
  const std::size_t third = one.grains[0].size() + 64;
  for (const auto &[a, b] : own) wanted.emplace(third + a, third + b);
  EXPECT_EQ(three.grains[2].size(), one.grains[0].size());
  EXPECT_EQ(read_cuts(), wanted);
}

// Lumping keeps the first moment exactly, and overstates the second by the elements' own spread.
TEST_F(Shapes, LumpedVolumesGiveTheSolidsMoments)
{
  const Written written = mesh("grain ellipsoid:7,5,4 --spacing 0.5 --method tets");
  Vec3 first, second;
  int on_surface = 0;
  for (std::size_t n = 0; n < written.grains[0].size(); ++n) {
    const Vec3 &p = written.grains[0][n];
    const double share = written.node_volumes[n] / written.volumes[0];
    first = first + share * p;
    second = second + share * Vec3(p[0] * p[0], p[1] * p[1], p[2] * p[2]);
    on_surface += SHAPES[7].height(p) > -1e-3;
  }
  EXPECT_LT(norm(first), 0.01);
  EXPECT_NEAR(second[0], 49.0 / 5, 0.02 * 49 / 5);
  EXPECT_NEAR(second[2], 16.0 / 5, 0.02 * 16 / 5);
  EXPECT_GT(on_surface, 350 / 0.25 / 2);    // the surface's area is about 350
}

TEST_F(Shapes, TetrahedraGiveAboutTheNodesAskedFor)
{
  for (const char *name : {"sphere:1e-3", "sand:1e-3", "jack:1", "disc:1e5"})
    for (const int nodes : {300, 3000})
      EXPECT_NEAR(mesh("grain " + (name + (" --method tets --nodes " + std::to_string(nodes))))
                      .grains[0]
                      .size(),
                  nodes, 0.1 * nodes)
          << name;
}

TEST_F(Shapes, AGrainTooSmallForTetrahedraIsOneNode)
{
  const Written written = mesh("grain sphere:0.2 --spacing 1 --method tets");
  EXPECT_EQ(written.grains[0].size(), 1);
  EXPECT_NEAR(written.volumes[0], 4 * M_PI / 3 * 0.008, 1e-15);
}

TEST_F(Shapes, ANodeThatWouldFallOffIsLeftOut)
{
  save("speck.obj", as_obj(joined(cuboid({0, 0, 0}, {4, 4, 4}), cuboid({5, 1, 1}, {6, 2, 2}))));
  const Written written = mesh("grain speck.obj --spacing 1");
  EXPECT_EQ(written.grains[0].size(), 64);
  EXPECT_NEAR(written.volumes[0], 65, 1e-12);
  EXPECT_TRUE(read_cuts().empty());
}

TEST_F(Shapes, WrongSizesAreNamed)
{
  const std::string rest = " --spacing 1 -o out.data";
  expect_refusal("grain shell:3" + rest, {"shell:R,INNER"});
  expect_refusal("grain shell:3,4" + rest, {"inner radius"});
  expect_refusal("grain box:3,0,1" + rest, {"box:LX,LY,LZ"});
  expect_refusal("grain cube:3," + rest, {"cube:L"});
  expect_refusal("grain jack:3,7" + rest, {"narrower"});
  expect_refusal("grain vplate:9,5,1,6,1" + rest, {"less deep"});
  expect_refusal("grain uplate:9,5,1,2,1,0.5" + rest, {"farther apart"});
  expect_refusal("grain torus:3" + rest, {"torus:3", "built-in shape"});
  expect_refusal("grain shell:1e3,999.99999" + rest, {"limit", "--spacing"});
  expect_refusal("pack disc:3 sphere:3 --count 2" + rest, {"2D and 3D"});
  expect_refusal("grain cube:3 --thickness 1" + rest, {"--thickness"});
  expect_refusal("grain cube:3 --horizon 3e3" + rest, {"--horizon"});
}

}    // namespace peridem::mesh
