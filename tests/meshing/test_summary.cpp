// SPDX-License-Identifier: GPL-2.0-only
// What peridem-mesh tells another program: the summary in JSON, and the exit status.
#include "mesh_test.h"

#include <vtk_jsoncpp.h>

#include <fstream>

namespace peridem::mesh {
namespace {

  using Summary = MeshTest;

  Json::Value read_summary()
  {
    Json::Value summary;
    std::ifstream("summary.json") >> summary;
    return summary;
  }

  TEST_F(Summary, HoldsTheSamplesNumbersInFull)
  {
    const Written written = mesh("pack cube:1 --count 8 --spacing 0.25 --packing grid --rotate no "
                                 "--void-ratio 0.7654321 --summary summary.json");
    const Json::Value summary = read_summary();
    EXPECT_EQ(summary.getMemberNames(),
              std::vector<std::string>({"container", "cut_bonds", "dimension", "grading", "grains",
                                        "nodes", "shrunk_by", "solid_fraction", "spacing",
                                        "suggested_horizon", "thickness", "void_ratio", "volume",
                                        "volume_error"}));
    EXPECT_EQ(summary["dimension"], 3);
    EXPECT_EQ(summary["grains"], 8);
    EXPECT_EQ(summary["nodes"], 8 * 64);
    EXPECT_EQ(summary["cut_bonds"], 0);
    EXPECT_EQ(summary["spacing"], 0.25);
    EXPECT_TRUE(summary["thickness"].isNull());
    EXPECT_EQ(summary["shrunk_by"], 0.0);
    EXPECT_NEAR(summary["volume"].asDouble(), 8, 1e-12);
    EXPECT_NEAR(summary["volume_error"].asDouble(), 0, 1e-12);
    EXPECT_NEAR(summary["void_ratio"].asDouble(), 0.7654321, 1e-12);
    EXPECT_NEAR(summary["solid_fraction"].asDouble(), 1 / 1.7654321, 1e-12);
    EXPECT_EQ(summary["suggested_horizon"], 3.015 * 0.25);
    EXPECT_EQ(summary["container"]["shape"], "box");
    for (int d = 0; d < 3; ++d) {
      EXPECT_EQ(summary["container"]["lo"][d], written.container.lo[d]);
      EXPECT_EQ(summary["container"]["hi"][d], written.container.hi[d]);
    }
  }

  TEST_F(Summary, ServesEveryCommandAndTwoDimensions)
  {
    mesh("grain ring:1,0.2 --spacing 0.2 --thickness 0.5 --summary summary.json");
    const Json::Value ring = read_summary();
    EXPECT_EQ(ring["dimension"], 2);
    EXPECT_EQ(ring["thickness"], 0.5);
    EXPECT_TRUE(ring["void_ratio"].isNull());
    EXPECT_EQ(ring["container"]["hi"].size(), 2U);
    EXPECT_GT(ring["cut_bonds"].asInt(), 0);

    ASSERT_EQ(run("combine out.data out.data --shift 3,0,0 -o two.data --summary summary.json"), 0);
    for (const char *key : {"grains", "nodes", "cut_bonds"})
      EXPECT_EQ(read_summary()[key], 2 * ring[key].asInt()) << key;

    mesh("pack disc:1 --count 4 --nodes 20 --packing grid --container slab --summary summary.json");
    EXPECT_EQ(read_summary()["container"]["shape"], "slab");
  }

  TEST_F(Summary, IsWrittenWithTheOtherFilesOrNotAtAll)
  {
    std::filesystem::create_directory("summary.json");
    expect_refusal("grain cube:1 --nodes 8 -o out.data --summary summary.json", {"summary.json"});
  }

  TEST_F(Summary, ADensityOutOfReachHasAStatusOfItsOwn)
  {
    const std::string pack =
        "pack sphere:1 --count 4 --nodes 30 -o out.data --summary summary.json ";
    for (const char *density :
         {"--fraction 0.9", "--void-ratio 0.1", "--fraction 0.9 --packing grid"})
      expect_refusal(pack + density, {"cannot be reached"}, 3);
    expect_refusal(pack + "--fraction 1e-9", {"--fraction"}, 1);
  }

}    // namespace
}    // namespace peridem::mesh
