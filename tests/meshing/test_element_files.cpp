// SPDX-License-Identifier: GPL-2.0-only
#include "volume_files.h"

namespace peridem::mesh {
namespace {

  using ElementFiles = VolumeTest;

  const std::string SEEDS = PERIDEM_TEST_DATA "/fuzz/seed-";

  // meshio wrote these: a unit cube, and beside it a prism of half its volume.
  TEST_F(ElementFiles, AbaqusAndVtkKeepTheirNodes)
  {
    for (const std::string name : {"elements.inp", "elements.vtk", "binary.vtk", "elements.vtu"}) {
      SCOPED_TRACE(name);
      const auto sources = open(SEEDS + name);
      ASSERT_EQ(sources.size(), 1U);
      EXPECT_NEAR(sources[0].volume, 1.5, 1e-12);
      EXPECT_EQ(sources[0].own_nodes->nodes.size(), 10U);
      expect_near(sources[0].own_nodes->centroid(),
                  {(0.5 + 2.0 / 3) / 1.5, (0.5 + 1.0 / 6) / 1.5, 0.5}, 1e-12);
      const std::string whole = contents(SEEDS + name), copy = "a" + name.substr(name.find('.'));
      save(copy, whole.substr(0, whole.size() - 6));
      expect_unreadable(copy, name == "elements.inp" ? "line " : "truncated");
    }
  }

  TEST_F(ElementFiles, LegacyPolygonsAndVoxels)
  {
    const std::string head = "# vtk DataFile Version 2.0\na box\nASCII\nDATASET ";
    const std::string points =
        "\nPOINTS 8 double\n0 0 0 2 0 0 0 3 0 2 3 0 0 0 4 2 0 4 0 3 4 2 3 4\n";
    const std::string faces =
        "POLYGONS 6 30\n4 0 2 3 1\n4 4 5 7 6\n4 0 1 5 4\n4 2 6 7 3\n4 0 4 6 2\n4 1 3 7 ";
    const std::string cell = "CELLS 1 9\n8 0 1 2 3 4 5 6 7\nCELL_TYPES 1\n";
    const std::string polygons = head + "POLYDATA" + points + faces;
    const std::string grid = head + "UNSTRUCTURED_GRID" + points + cell;
    for (const std::string &file : {polygons + "5", grid + "11"}) {
      save("a.vtk", file);
      EXPECT_NEAR(open("a.vtk").at(0).volume, 24, 1e-12);
    }
    save("a.vtk", polygons + "8");
    expect_unreadable("a.vtk", "does not exist");
    save("a.vtk", polygons);
    expect_unreadable("a.vtk", "truncated");
    save("a.vtk", grid + "15");
    expect_unreadable("a.vtk", "cell type 15");
  }

  TEST_F(ElementFiles, AbaqusInstancesAreShiftedAndThenTurned)
  {
    const auto sources = open(SEEDS + "assembly.inp");
    ASSERT_EQ(sources.size(), 2U);
    EXPECT_NEAR(sources[1].volume, 1, 1e-12);
    expect_near(sources[0].own_nodes->centroid(), {0.75, 0.5, 0.25}, 1e-12);
    expect_near(sources[1].own_nodes->centroid(), {0.5, 4.75, 0.25}, 1e-12);
  }

  TEST_F(ElementFiles, AbaqusIncludesShellsAndPlanes)
  {
    save("nodes.txt", "1, 0., 0., 0.\n2, 3., 0., 0.\n3, 0., 2., 0.\n4, 0., 0., 1.\n");
    save("faces.inp", "*ELEMENT, TYPE=R3D3\n1, 1, 3, 2\n2, 1, 2, 4\n3, 1, 4, 3\n4, 2, 3, 4\n");
    save("a.inp",
         "*NODE, INPUT=nodes.txt\n*INCLUDE, INPUT=faces.inp\n*ELEMENT, TYPE=B31\n5, 1, 2\n");
    EXPECT_NEAR(open("a.inp").at(0).volume, 1, 1e-12);
    save("a.inp", "*Node\n1,0.,0.\n2,2.,0.\n3,2.,3.\n4,0.,3.\n*Element,type=CPS4R\n1,1,2,3,4\n");
    EXPECT_EQ(open("a.inp").at(0).dimension, 2);
    EXPECT_NEAR(open("a.inp").at(0).volume, 6, 1e-12);
  }

  TEST_F(ElementFiles, CohesiveElementsGlueAndAThickOneIsSolid)
  {
    const auto squares = [](const std::string &left) {
      return "*Node\n1,0.,0.\n2,1.,0.\n3,1.,1.\n4,0.,1.\n5," + left + ",0.\n6,3.,0.\n7,3.,1.\n8," +
          left + ",1.\n*Element,type=CPS4\n1,1,2,3,4\n2,5,6,7,8\n";
    };
    for (const auto &[left, nodes] : {std::pair("1.", 6U), {"1.001", 6U}, {"1.5", 8U}}) {
      save("a.inp", squares(left) + "*Element,type=COH2D4\n3,3,2,5,8\n");
      const auto sources = open("a.inp");
      ASSERT_EQ(sources.size(), 1U);
      EXPECT_NEAR(sources[0].volume, 3, 1e-12);
      EXPECT_EQ(sources[0].own_nodes->nodes.size(), nodes);
    }
    save("a.inp", squares("1."));
    EXPECT_EQ(open("a.inp").size(), 2U);
    EXPECT_TRUE(noted("have nodes at the same place"));
  }

  TEST_F(ElementFiles, AbaqusFaultsAreNamed)
  {
    const std::string nodes = "*Node\n1,0.,0.,0.\n2,1.,0.,0.\n3,0.,1.,0.\n4,0.,0.,1.\n";
    for (const auto &[rest, cause] :
         {std::pair("*Element,type=C3D4\n1,1,2,3,5\n", "line 7: node 5 is not defined"),
          {"*Element,type=C3D10\n1,1,2,3,4\n",
           "line 7: an element of this type has 10 nodes, not 4"},
          {"*Element,type=CAX4\n",
           "line 6: expected a solid, shell or plane element type, found 'CAX4'"},
          {"*Ngen\n", "line 6: *ngen is not read"},
          {"*System\n1.,0.,0.\n", "line 7: a local *System"},
          {"5,0,5,0,5,0,5\n", "commas"},
          {"4,1.,1.,1.\n", "line 6: node 4 is defined twice"},
          {"*Include,input=a.inp\n", "defined twice"},
          {"*Include,input=b.inp\n", "line 6: 'b.inp': there is no such file"},
          {"*Part,name=a\n", "truncated"}}) {
      save("a.inp", nodes + rest);
      expect_unreadable("a.inp", cause);
    }
    save("a.inp", "*Include,input=a.inp\n");
    expect_unreadable("a.inp", "include each other");
  }

}    // namespace
}    // namespace peridem::mesh
