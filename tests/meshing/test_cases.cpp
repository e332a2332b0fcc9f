// SPDX-License-Identifier: GPL-2.0-only
// The files in data/cases are as other programs and people save them.

#include "mesh_test.h"

#include <gmock/gmock.h>

#include <numeric>

namespace peridem::mesh {
namespace {

  using ::testing::HasSubstr;

  class Cases : public MeshTest {
   protected:
    void SetUp() override
    {
      MeshTest::SetUp();
      for (const auto &file : std::filesystem::directory_iterator(PERIDEM_TEST_DATA "/cases"))
        std::filesystem::create_symlink(file, file.path().filename());
    }

    void expect(const std::string &command, std::size_t grains, double volume,
                double tolerance = 1e-9)
    {
      const std::vector<double> volumes = mesh(command).volumes;
      EXPECT_EQ(volumes.size(), grains) << command;
      EXPECT_NEAR(std::accumulate(volumes.begin(), volumes.end(), 0.0) / volume, 1, tolerance)
          << command;
    }
  };

  TEST_F(Cases, OneMaskInFiveFiles)
  {
    for (const std::string name : {"mask-white-is-zero.tif", "mask-stored-ones.tif",
                                   "one-directory.tif", "gzipped.mhd", "slice-files/slices.mhd"}) {
      expect("grain " + name + " --spacing 1", 2, 1104);
      EXPECT_THAT(errors, ::testing::Not(HasSubstr("warning")));
    }
  }

  TEST_F(Cases, NoSliceSpacing)
  {
    expect("grain no-slice-spacing.tif --nodes 300", 2, 0.001104);
    EXPECT_THAT(errors, HasSubstr("gives no slice spacing"));
    EXPECT_THAT(errors, HasSubstr("0.01 x 0.01 x 0.01 mm"));
  }

  TEST_F(Cases, SeveralBodies)
  {
    expect("grain three-grains.stl --spacing 0.2", 1, 3);
    EXPECT_THAT(errors, HasSubstr("3 bodies, which become one grain; --split"));
    expect("grain three-grains.stl --spacing 0.2 --split", 3, 3);
    expect("grain contact-overlap.stl --spacing 0.1 --split", 2, 2 - 0.02 * 0.7 * 0.7);
    expect_refusal("grain contact-overlap.stl --spacing 0.1 -o out.data", {"cross", "--split"});
  }

  TEST_F(Cases, TouchingAndPorousBalls)
  {
    EXPECT_EQ(mesh("grain two-balls.npy --split --spacing 1").grains.size(), 2U);
    EXPECT_EQ(mesh("grain porous-ball.npy --split --spacing 1").grains.size(), 1U);
  }

  TEST_F(Cases, OneBodyInSeveralParts)
  {
    for (const std::string name : {"cohesive.inp", "two-pieces.vtu"}) {
      expect("grain " + name + " --spacing 0.1", 1, 2);
      EXPECT_EQ(mesh("grain " + name).node_volumes.size(), 12U);
    }
    expect("grain nested-include/top.inp --spacing 0.2", 1, 1);
    expect("grain slices.raw.gz --raw 20,16,12,uint8 --nodes 500", 1, 576);
  }

  TEST_F(Cases, UnitsGoWithTheirDirections)
  {
    mesh("grain units.nrrd --nodes 500");
    EXPECT_THAT(errors, HasSubstr("a voxel of 1 x 1 x 1 mm"));
  }

  TEST_F(Cases, Refusals)
  {
    expect_refusal("grain short.ome.tif --nodes 500 -o out.data", {"7 pages", "truncated"});
    expect_refusal("grain two.ome.tif --nodes 500 -o out.data", {"several series"});
    expect_refusal("grain channels.tif --nodes 500 -o out.data", {"several channels or times"});
    expect_refusal("grain grey-float.tif --nodes 300 -o out.data", {"not segmented"});
    expect_refusal("grain clump-radius.csv -o out.data", {"the column 'radius'"});
    expect_refusal("grain nodes-first-cell-empty.csv -o out.data",
                   {"line 2", "column 1", "an empty cell"});
  }

  TEST_F(Cases, Strays)
  {
    expect("grain strays-4-percent.xyz --nodes 300", 1, sphere_volume(1) * 0.7 * 0.45, 0.01);
    EXPECT_THAT(errors, HasSubstr("4 % of the points as strays"));
  }

  TEST_F(Cases, Specks)
  {
    expect("pack specks.tif --count 8 --spacing 1.5", 8, 8 * 536);
    EXPECT_THAT(errors, HasSubstr("specks of fewer than 8 voxels: 2"));
    // A speck would be a cube, whose corners lie 1.4 radii from its centre.
    const Written written =
        mesh("pack specks.tif --count 8 --sieve sieve.csv --nodes 1000 --packing grid");
    EXPECT_THAT(errors, HasSubstr("specks"));
    for (std::size_t g = 0; g < 8; ++g) {
      const Vec3 centre = bounds_of(written.grains[g]).centre();
      for (const Vec3 &node : written.grains[g])
        ASSERT_LT(norm(node - centre), 1.15 * sphere_diameter(written.volumes[g]) / 2);
    }
  }

  TEST_F(Cases, ASpacingInTheWrongUnit)
  {
    expect("pack sand:500 --count 5 --scale 1e-6 --spacing 50", 5, 5 * sphere_volume(500e-6));
    EXPECT_THAT(errors, HasSubstr("warning: every grain is one node"));
    EXPECT_THAT(errors, HasSubstr("units of --spacing and --scale"));
  }

  TEST_F(Cases, SieveSheets)
  {
    for (const std::string name : {"sieve-pan.csv", "sieve-pct.csv"})
      expect("pack sphere:1 --count 30 --nodes 20 --packing grid --sieve-size volume --sieve " +
                 name,
             30, 36.9688, 2e-6);
  }

  TEST_F(Cases, OrdinaryFiles)
  {
    expect("grain morph-with-contact.dat --nodes 300", 1, 522, 1e-3);
    expect("grain hole-no-final-newline.obj --nodes 300", 1, 1);
    EXPECT_THAT(errors, HasSubstr("closed 1 hole"));
    expect("pack other-extension --format stl --count 2 --nodes 100", 2, 2);
  }

}    // namespace
}    // namespace peridem::mesh
