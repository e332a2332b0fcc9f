// SPDX-License-Identifier: GPL-2.0-only
#include "volume_files.h"

namespace peridem::mesh {
namespace {

  using Gmsh = VolumeTest;

  const std::string WRITTEN_BY_GMSH = PERIDEM_TEST_DATA "/gmsh/";

  std::string msh(const std::vector<Vec3> &nodes, const std::vector<std::string> &elements)
  {
    std::ostringstream text;
    text << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" << nodes.size() << '\n';
    int tag = 0;
    for (const Vec3 &p : nodes) text << ++tag << ' ' << p[0] << ' ' << p[1] << ' ' << p[2] << '\n';
    text << "$EndNodes\n$Elements\n" << elements.size() << '\n';
    for (const std::string &element : elements) text << ++tag << ' ' << element << '\n';
    return text.str() + "$EndElements\n";
  }

  const std::vector<Vec3> CORNERS{{0, 0, 0}, {2, 0, 0}, {0, 3, 0}, {0, 0, 4}};

  // mixed.geo, beside the files, has a body of volume 2 and one of volume 1/2.
  TEST_F(Gmsh, EveryVersionEncodingAndOrderGivesTheSameBodies)
  {
    settings.scale = 10;
    const auto reference = open(WRITTEN_BY_GMSH + "mixed-22-text.msh");
    for (const char *name : {"22-text", "22-binary", "41-text", "41-binary", "41-order2"}) {
      const auto sources = open(WRITTEN_BY_GMSH + "mixed-" + name + ".msh");
      ASSERT_EQ(sources.size(), 2U) << name;
      for (int n = 0; n < 2; ++n) {
        EXPECT_NEAR(sources[n].volume, n ? 500 : 2000, 1e-3) << name;
        EXPECT_NEAR(sources[n].own_nodes->volume(), n ? 500 : 2000, 1e-6) << name;
        EXPECT_EQ(sources[n].own_nodes->nodes.size(), reference[n].own_nodes->nodes.size());
      }
      expect_near(sources[0].own_nodes->centroid(), {5, 5, 10}, 0.1);
    }
  }

  TEST_F(Gmsh, CornersShareEachElementsVolume)
  {
    // A unit cube under a pyramid of height 3, the cube in two groups; a face, a line, a stray node.
    const std::vector<Vec3> nodes{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},     {0, 0, 1},
                                  {1, 0, 1}, {1, 1, 1}, {0, 1, 1}, {0.5, 0.5, 4}, {9, 9, 9}};
    save("a.msh",
         msh(nodes,
             {"5 2 1 1 1 2 3 4 5 6 7 8", "5 2 2 1 1 2 3 4 5 6 7 8", "7 0 5 6 7 8 9", "2 0 1 2 10",
              "1 0 1 10"}));
    const Grain grain = assemble("a.msh", 1, true).grains.at(0);
    ASSERT_EQ(grain.nodes.size(), 9U);
    for (int n = 0; n < 9; ++n) {
      EXPECT_EQ(grain.nodes[n], nodes[n]);
      EXPECT_NEAR(grain.volumes[n], (n < 8) / 8.0 + (n >= 4) / 5.0, 1e-12);
    }
    EXPECT_FALSE(grain.cuts);
  }

  TEST_F(Gmsh, AWarpedHexahedronHasItsTrilinearVolume)
  {
    save("a.msh",
         msh({{0, 0, 0},
              {1, 0, 0},
              {1, 1, 0},
              {0, 1, 0},
              {0, 0, 1},
              {1, 0, 1},
              {1, 1, 2},
              {0, 1, 1}},
             {"5 0 1 2 3 4 5 6 7 8"}));
    EXPECT_NEAR(open("a.msh").at(0).volume, 1.25, 1e-6);
  }

  TEST_F(Gmsh, AQuadrangleMayMeetTwoTriangles)
  {
    save("a.msh",
         msh({{0, 0, 0},
              {1, 0, 0},
              {1, 1, 0},
              {0, 1, 0},
              {0, 0, 1},
              {1, 0, 1},
              {1, 1, 1},
              {0, 1, 1},
              {0.5, 0.5, 4}},
             {"5 0 1 2 3 4 5 6 7 8", "4 0 5 6 7 9", "4 0 5 7 8 9"}));
    const Grain grain = assemble("a.msh", 0.25).grains.at(0);
    EXPECT_NEAR(grain.volume(), 2, 1e-9);
    EXPECT_FALSE(grain.cuts);
  }

  TEST_F(Gmsh, TrianglesAloneAreASurface)
  {
    save("a.msh", msh(CORNERS, {"2 0 1 3 2", "2 0 1 2 4", "2 0 1 4 3", "2 0 2 3 4"}));
    const Source source = open("a.msh").at(0);
    EXPECT_NEAR(source.volume, 4, 1e-6);
    EXPECT_FALSE(source.own_nodes);
  }

  TEST_F(Gmsh, APlaneMeshIsA2DSolid)
  {
    // An L of three unit squares, with its notch at (1, 1).
    save("a.msh",
         msh({{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}, {0, 2}, {1, 2}},
             {"3 0 1 2 5 4", "3 0 2 3 6 5", "2 0 4 5 8", "2 0 4 7 8"}));
    const auto solid = solid_of(open("a.msh").at(0));
    EXPECT_EQ(solid->dimension(), 2);
    EXPECT_FALSE(solid->contains({1.5, 1.5}));
    EXPECT_NEAR(solid->clearance({0.7, 0.6}, 9), 0.5, 1e-12);

    const Grain own = assemble("a.msh", 1, true).grains.at(0);
    EXPECT_NEAR(own.volume(), 3 * 0.25, 1e-12);
    ASSERT_TRUE(own.cuts);
    EXPECT_EQ(*own.cuts, (Cuts{{2, 7}, {5, 6}, {5, 7}}));
  }

  TEST_F(Gmsh, BadMeshesAreRefused)
  {
    for (const auto &[text, words] : std::vector<std::array<std::string, 2>>{
             {msh(CORNERS, {"4 0 1 2 3 5"}), "line 13: an element has node 5"},
             {msh(CORNERS, {"4 0 1 2 3 4 1"}), "line 13: expected the line's end"},
             {msh(CORNERS, {"999 0 1 2 3 4"}), "element type 999"},
             {msh(CORNERS, {"1 0 1 2"}), "neither volume nor surface elements"},
             {msh({{0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}}, {"4 0 1 2 3 4"}), "flat"},
             {"$MeshFormat\n4 0 8\n$EndMeshFormat\n", "only versions 2.2 and 4.1"},
             {"Point(1) = {0, 0, 0};\n", "no Gmsh mesh"},
             {"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n999999999999\n", "truncated"}}) {
      save("a.msh", text);
      expect_unreadable("a.msh", words);
    }
    for (const char *name : {"22-text", "22-binary", "41-text", "41-binary"}) {
      const std::string whole = contents(WRITTEN_BY_GMSH + "mixed-" + name + ".msh");
      for (std::size_t length = 40; length < whole.size() - 2; length += 97) {
        save("a.msh", whole.substr(0, length));
        expect_unreadable("a.msh", "a.msh: ");
      }
    }
  }

}    // namespace
}    // namespace peridem::mesh
