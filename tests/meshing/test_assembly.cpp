// SPDX-License-Identifier: GPL-2.0-only
#include "volume_files.h"

#include "assembly/combine.h"
#include "assembly/shrinking.h"

namespace peridem::mesh {
namespace {

  using Assemblies = VolumeTest;

  /// A cube of n^3 nodes.
  Grain block(const Vec3 &first, int n, double spacing)
  {
    Grain grain;
    for (int at = 0; at < n * n * n; ++at) {
      const std::array<int, 3> index{at % n, at / n % n, at / n / n};
      grain.nodes.push_back(first + spacing * Vec3(index[0], index[1], index[2]));
    }
    grain.volumes.assign(grain.nodes.size(), std::pow(spacing, 3));
    return grain;
  }

  TEST_F(Assemblies, OverlappingCubesShrinkByTheClosedForm)
  {
    // Cubes of side 10 whose centres are 9 apart must shrink to side 9; the third is far off.
    save("cube.obj", as_obj(cuboid({-5, -5, -5}, {5, 5, 5})));
    std::filesystem::create_directory("scan");
    for (const char *name : {"scan/1.obj", "scan/2.obj", "scan/3.obj"})
      std::filesystem::copy("cube.obj", name);
    save(settings.positions = "x.txt", "0 0 0\n9 0 0\n0 40 0\n");
    const Assembly assembly = assemble("scan", 1);
    EXPECT_NEAR(assembly.shrink, 0.9, 1e-6);
    EXPECT_NEAR(assembly.spacing, 0.9, 1e-6);
    EXPECT_GE(least_distance(assembly.grains), assembly.spacing);
    expect_near(assembly.grains[1].centroid(), {9, 0, 0}, 1e-9);
    EXPECT_NEAR(assembly.grains[2].volume(), 729, 1e-2);
    EXPECT_NEAR(assembly.grains[2].source_volume, 1000, 1e-2);
  }

  TEST(Shrinking, NoLargerFactorPartsTheGrains)
  {
    Random random(3, Random::SHAPE);
    std::vector<Grain> grains;
    for (const Vec3 &place : block({}, 2, 4.5).nodes) {
      grains.push_back(block({-1.5, -1.5, -1.5}, 4, 1));
      grains.back().move({0.6, 0.8 * random.direction()}, place + 0.5 * random.direction());
    }
    const auto slack = [&grains](double factor) {
      std::vector<Grain> shrunk = grains;
      for (Grain &grain : shrunk) {
        const Vec3 centre = grain.centroid();
        for (Vec3 &node : grain.nodes) node = centre + factor * (node - centre);
      }
      return least_distance(shrunk) - factor;
    };
    const double factor = least_shrinking(grains, 1).factor;
    EXPECT_NEAR(slack(factor), 5e-8, 5e-8);
    ASSERT_LT(factor, 0.95);
    for (int n = 1; n <= 50; ++n) EXPECT_LT(slack(factor + (1 - factor) * n / 50), 0);
  }

  TEST(Combining, GrainsMustBeApart)
  {
    const Grain coarse = block({}, 4, 1);
    const auto beside = [&coarse](const Grain &other, double gap) {
      return [=] {
        require_apart({block({50, 0, 0}, 2, 1), coarse, other}, gap);
      };
    };
    EXPECT_NO_THROW(beside(block({4, 0, 0}, 3, 1), 1)());
    EXPECT_NO_THROW(beside(block({3.2, 1.4, 1.4}, 2, 0.1), 0.1)());
    expect_error(beside(block({3.75, 0, 0}, 3, 1), 1),
                 "grains 2 and 3 start in contact: their nodes are 0.75");
    expect_error(beside(block({1.4, 1.4, 1.4}, 2, 0.1), 0.1), "grains 2 and 3 overlap");
  }

  TEST_F(Assemblies, AWrittenSampleIsReadBack)
  {
    save("a.obj", as_obj(joined(cuboid({}, {8, 8, 8}), cuboid({3, 3, 3}, {5, 5, 5}))));
    const Grain meshed = assemble("a.obj", 1).grains.at(0);
    ASSERT_EQ(run("grain a.obj --spacing 1 --density 1200 -o a.data"), 0) << errors;
    const SavedSample sample = read_saved_sample("a.data");
    EXPECT_EQ(sample.spacing, 1);
    EXPECT_EQ(sample.thickness, 0);
    ASSERT_EQ(sample.grains.size(), 1U);
    const Grain &grain = sample.grains[0];
    EXPECT_EQ(grain.nodes, meshed.nodes);
    EXPECT_NEAR(grain.volume(), 512 - 8, 1e-3);
    EXPECT_EQ(grain.material.density, 1200);
    ASSERT_TRUE(grain.cuts && meshed.cuts);
    EXPECT_EQ(*grain.cuts, *meshed.cuts);
  }

  TEST_F(Assemblies, SavedSamplesInAnyOrderAndDamagedOnes)
  {
    const std::string data = "Title\n\n3 atoms\n2 atom types\n0 9 xlo xhi\n\nAtoms # sphere\n\n"
                             "3 1 1 5 2 0 0\n1 2 2 7 8 0 0\n2 1 3 5 1 0 0\n\n"
                             "Molecules\n\n1 9\n2 4\n3 4\n";
    const auto read = [] {
      return read_saved_sample("a.data");
    };
    save("a.data", data);
    expect_error(read, "a.lmp: cannot be read");
    save("a.lmp",
         "variable spacing equal 0.5\nvariable thickness equal 2\nperidem/cut file a.cuts\n");
    expect_error(read, "a.cuts: cannot be read");
    save("a.cuts", "# across a notch\n3 2\n");
    const SavedSample sample = read();
    EXPECT_EQ(sample.thickness, 2);
    ASSERT_EQ(sample.grains.size(), 2U);
    EXPECT_EQ(sample.grains[0].volumes, (std::vector{sphere_volume(1.5), sphere_volume(0.5)}));
    EXPECT_EQ(*sample.grains[0].cuts, (Cuts{{0, 1}}));
    EXPECT_EQ(sample.grains[1].material.type, 2);

    save("a.cuts", "2 4\n");
    expect_error(read, "a.cuts: line 1: expected an atom ID from 1 to 3");
    save("a.cuts", "1 2\n");
    expect_error(read, "not two nodes of one grain");
    save("a.data", data.substr(0, data.size() - 4));
    expect_error(read, "truncated");
    save("a.data", data.substr(0, data.find("Molecules")));
    expect_error(read, "no Molecules section");
  }

}    // namespace
}    // namespace peridem::mesh
