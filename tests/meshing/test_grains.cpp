// SPDX-License-Identifier: GPL-2.0-only
#include "mesh_test.h"

#include <set>
#include <sstream>

namespace peridem::mesh {
namespace {

  using Grains = MeshTest;

  TEST_F(Grains, SphereOfEightSpacingsHas2176Nodes)
  {
    const Written written = mesh("grain sphere:1e-3 --spacing 1.25e-4");
    EXPECT_EQ(written.grains.at(0).size(), 2176U);
    EXPECT_NEAR(written.volumes[0] / (4e-9 * M_PI / 3), 1, 1e-12);
    EXPECT_EQ(written.node_bounds().centre(), Vec3());
    EXPECT_EQ(written.density, 2650);
    EXPECT_GE(written.box.size()[0], 4e-3);
  }

  TEST_F(Grains, ScaleChangesOnlyTheLengths)
  {
    save("a.obj", as_obj(cuboid({1, 1, 1}, {2, 2, 2})));
    for (const std::string text : {"1e-12", "1e-3", "1e9"}) {
      const double scale = std::stod(text);
      const Written written = mesh("grain a.obj --nodes 125 --density 1200 --scale " + text);
      EXPECT_EQ(written.grains[0].size(), 125U);
      EXPECT_NEAR(written.spacing / scale, 0.2, 1e-14);
      EXPECT_NEAR(written.volumes[0] / std::pow(scale, 3), 1, 1e-12);
      EXPECT_NEAR(written.node_bounds().lo[2] / scale, 1.1, 1e-14);
      EXPECT_EQ(written.density, 1200);
    }
  }

  TEST_F(Grains, TetrahedronHoldsItsCellCentresHoweverItsFacesPoint)
  {
    Surface surface{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                    {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}};
    for (auto &face : surface.faces) {
      std::swap(face[0], face[1]);
      save("a.obj", as_obj(surface));
      const Written written = mesh("grain a.obj --spacing 0.1");
      // i + j + k + 3/2 < 10 has C(11, 3) solutions.
      EXPECT_EQ(written.grains[0].size(), 165U);
      for (const Vec3 &node : written.grains[0]) EXPECT_LT(node[0] + node[1] + node[2], 1);
      EXPECT_NEAR(written.volumes[0], 1.0 / 6, 1e-13);
    }
  }

  TEST_F(Grains, LatticeLinesMayPassThroughVerticesAndEdges)
  {
    Surface octahedron{
        {{4.5, 0, 0}, {-4.5, 0, 0}, {0, 4.5, 0}, {0, -4.5, 0}, {0, 0, 4.5}, {0, 0, -4.5}}, {}};
    for (int i = 0; i < 8; ++i) octahedron.faces.push_back({i % 2, 2 + i / 2 % 2, 4 + i / 4});
    save("a.obj", as_obj(octahedron));
    // |i| + |j| + |k| <= n has (2n + 1)(2n^2 + 2n + 3) / 3 solutions; n = 4.
    EXPECT_EQ(mesh("grain a.obj --spacing 1").grains[0].size(), 129U);
  }

  TEST_F(Grains, ConcaveFacesKeepTheirNotch)
  {
    const double outline[][2] = {{0, 0}, {3, 0}, {3, 2}, {2, 2}, {2, 1}, {1, 1}, {1, 2}, {0, 2}};
    Surface prism{{}, {{}, {}}};
    for (int i = 0; i < 8; ++i) {
      for (int top = 0; top < 2; ++top) {
        prism.vertices.emplace_back(outline[i][0], outline[i][1], top);
        prism.faces[top].push_back(2 * i + top);
      }
      prism.faces.push_back({2 * i, 2 * i + 1, (2 * i + 3) % 16, (2 * i + 2) % 16});
    }
    save("a.obj", as_obj(prism));
    const Written written = mesh("grain a.obj --spacing 0.25");
    EXPECT_EQ(written.grains[0].size(), 5U * 64);
    EXPECT_NEAR(written.volumes[0], 5, 1e-12);
  }

  TEST_F(Grains, InnerShellIsAVoid)
  {
    save("a.obj", as_obj(joined(cuboid({0, 0, 0}, {4, 4, 4}), cuboid({1, 1, 1}, {3, 3, 3}))));
    const Written written = mesh("grain a.obj --spacing 0.5");
    EXPECT_EQ(written.grains[0].size(), 512U - 64);
    EXPECT_NEAR(written.volumes[0], 64 - 8, 1e-11);
  }

  TEST_F(Grains, SmallerThanACellBecomesOneNode)
  {
    save("a.obj", as_obj(cuboid({1, 1, 1}, {2, 2, 2})));
    const Written written = mesh("grain a.obj --spacing 10");
    EXPECT_EQ(written.grains[0], std::vector{Vec3(1.5, 1.5, 1.5)});
    EXPECT_NEAR(written.volumes[0], 1, 1e-14);
  }

  TEST_F(Grains, SandHasTheSpheresVolumeButManyShapes)
  {
    const Written written = mesh("pack sand:2 --count 10 --nodes 4000 --packing grid --rotate no");
    std::set<long> box_sizes;
    for (std::size_t g = 0; g < 10; ++g) {
      EXPECT_NEAR(written.volumes.at(g), 32 * M_PI / 3, 1e-9);
      EXPECT_NEAR(written.grains[g].size(), 4000, 200);
      const Box box = bounds_of(written.grains[g]);
      EXPECT_GT(box.longest_side(), 4);
      box_sizes.insert(std::lround(box.volume() / std::pow(written.spacing, 3)));
    }
    EXPECT_EQ(box_sizes.size(), 10U);
  }

  TEST_F(Grains, MeasuredGrainsMatchTheirPublishedVolumes)
  {
    const std::string folder = PERIDEM_SHARED_DIR "/grains/fdot57-stl";
    if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";

    // Rows are sorted by name, and the volume is the eighth column.
    std::istringstream table(contents(PERIDEM_SHARED_DIR "/grains/fdot57/FDOT-57-geom.dat"));
    std::vector<double> published;
    for (std::string line, name; std::getline(table, line);) {
      std::istringstream row(line);
      double value = 0;
      row >> name;
      for (int column = 2; column <= 8; ++column) row >> value;
      if (exists((std::filesystem::path(folder) / name).replace_extension(".stl")))
        published.push_back(value);
    }
    ASSERT_EQ(published.size(), 16U);

    const Written written = mesh("pack \"" + folder + "\" --count 17 --spacing 1 --packing grid");
    for (std::size_t g = 0; g < 17; ++g) {
      EXPECT_NEAR(written.volumes.at(g) / published[g % 16], 1, 0.01) << g;
      EXPECT_NEAR(written.grains[g].size() / published[g % 16], 1, 0.03) << g;
    }
  }

}    // namespace
}    // namespace peridem::mesh
