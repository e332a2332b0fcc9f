// SPDX-License-Identifier: GPL-2.0-only
#include "volume_files.h"

#include "search/neighbour_search.h"

#include <gmock/gmock.h>
#include <vtkDiscreteMarchingCubes.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPNGReader.h>
#include <vtkSTLWriter.h>

namespace peridem::mesh {
namespace {

  using ::testing::DoubleNear;
  using ::testing::HasSubstr;

  class Split : public VolumeTest {
   protected:
    Split() { settings.split = USUAL_NECK; }

    /// Whatever the order and the direction of the faces.
    void expect_bodies(Surface surface, const std::vector<double> &expected)
    {
      Random random(1, Random::SHAPE);
      for (int trial = 0; trial < 4; ++trial) {
        save("a.stl", as_binary_stl(surface));
        std::vector<double> volumes;
        for (const Source &source : open("a.stl")) volumes.push_back(source.volume);
        std::sort(volumes.begin(), volumes.end());
        EXPECT_THAT(volumes, testing::Pointwise(DoubleNear(1e-4), expected)) << trial;
        random.shuffle(surface.faces);
        for (auto &face : surface.faces) {
          if (random.below(2)) std::reverse(face.begin(), face.end());
        }
        const Rotation turn = Rotation::about(random.direction());
        for (Vec3 &vertex : surface.vertices) vertex = turn(vertex);
      }
    }
  };

  const Surface UNIT = cuboid({}, {1, 1, 1});

  TEST_F(Split, BodiesThatShareAVertexAnEdgeOrAFace)
  {
    expect_bodies(joined(UNIT, cuboid({1, 1, 1}, {3, 2, 2})), {1, 2});
    expect_bodies(joined(UNIT, cuboid({1, 1, 0}, {3, 2, 1})), {1, 2});
    expect_bodies(joined(UNIT, cuboid({1, 0.25, 0.25}, {3, 1.25, 1.25})), {1, 2});
    Surface row = joined(UNIT, cuboid({1, 0, 0}, {3, 1, 1}));
    expect_bodies(row, {1, 2});
    row.faces.erase(row.faces.begin() + 5);    // one wall for both
    expect_bodies(row, {1, 2});
  }

  TEST_F(Split, ABodyThatOthersSurroundIsAGrainAndAPoreIsNone)
  {
    for (const std::size_t count : {27, 26}) {
      Surface block;
      for (const double x : {0, 1, 2})
        for (const double y : {0, 1, 2})
          for (const double z : {0, 1, 2})
            if (count == 27 || x != 1 || y != 1 || z != 1)
              block = joined(block, cuboid({x, y, z}, {x + 1, y + 1, z + 1}));
      expect_bodies(block, std::vector(count, 1.0));
    }
  }

  TEST_F(Split, VoidsStayVoidsAndHolesAreClosed)
  {
    Surface holed = cuboid({7, 0, 0}, {9, 1, 1});
    holed.faces.pop_back();
    const Surface hollow = joined(cuboid({}, {5, 5, 5}), cuboid({1, 1, 1}, {4, 4, 4}));
    expect_bodies(joined(joined(hollow, holed), cuboid({2, 2, 2}, {3, 3, 3})), {1, 2, 125 - 27});
    EXPECT_TRUE(noted("closed holes in 1"));
    save("a.obj", as_obj(hollow));
    mesh("grain a.obj --nodes 100");
    EXPECT_EQ(errors, "");
  }

  TEST_F(Split, CrossingBodiesStartClearAndDeepOverlapsAreRefused)
  {
    save("a.obj", as_obj(joined(UNIT, cuboid({0.8, 0, 0}, {1.8, 1, 1}))));
    const Assembly assembly = assemble("a.obj", 0.1);
    EXPECT_NEAR(assembly.grains.at(0).volume(), 1, 1e-9);
    EXPECT_NEAR(assembly.grains.at(1).volume(), 0.8, 1e-9);
    EXPECT_NEAR(least_distance(assembly.grains), 0.1, 1e-9);
    save("a.obj", as_obj(joined(UNIT, cuboid({0.5, 0.1, 0.1}, {1.5, 1.1, 1.1}))));
    expect_unreadable("a.obj", "bodies 1 and 2 overlap by 4");
    expect_refusal("combine a.data --split -o b.data", {"--split belongs to grain and pack"});
  }

  // Each label's surface is drawn on its own, so at a contact the triangles cross.
  TEST_F(Split, TheSurfacesThatVtkDrawsRoundLabels)
  {
    Random random(1, Random::SHAPE);
    std::vector<Vec3> centres;
    for (const double x : {9, 20})
      for (const double y : {9, 20})
        for (const double z : {9, 20}) centres.push_back(Vec3(x, y, z) + 1.5 * random.direction());
    vtkNew<vtkImageData> image;
    image->SetDimensions(30, 30, 30);
    image->AllocateScalars(VTK_DOUBLE, 1);
    const std::vector<double> labels = Field{
        {30, 30, 30}, [&](const Vec3 &p) {
          std::pair<double, std::size_t> nearest{7, 0};
          for (std::size_t n = 0; n < 8; ++n)
            nearest = std::min(nearest, {norm(p - centres[n]), n + 1});
          return nearest.second;
        }}.values();
    std::copy(labels.begin(), labels.end(), static_cast<double *>(image->GetScalarPointer()));
    vtkNew<vtkDiscreteMarchingCubes> contour;
    contour->SetInputData(image);
    contour->GenerateValues(8, 1, 8);
    vtkNew<vtkSTLWriter> writer;
    writer->SetInputConnection(contour->GetOutputPort());
    writer->SetFileName("a.stl");
    writer->Write();

    const std::vector<Source> sources = open("a.stl");
    ASSERT_EQ(sources.size(), 8U);
    for (std::size_t n = 0; n < 8; ++n) {
      double volume = 0;
      for (const Source &source : sources)
        volume += solid_of(source)->contains(centres[n]) * source.volume;
      EXPECT_NEAR(volume / std::count(labels.begin(), labels.end(), n + 1), 1, 0.02);
    }
  }

  TEST_F(Split, OneShellIsCutAtItsNecks)
  {
    // Turned about x: two balls of radius 1 whose centres are 1.8 apart, so each loses a cap of height 0.1.
    constexpr int ROUND = 80, ALONG = 160;
    Surface peanut;
    for (int i = 0; i <= ALONG; ++i)
      for (int j = 0; j < ROUND; ++j) {
        const double x = 1.9 * (2.0 * i / ALONG - 1), angle = 2 * PI * j / ROUND;
        const double radius = i % ALONG ? std::sqrt(1 - std::pow(std::abs(x) - 0.9, 2)) : 0;
        peanut.vertices.emplace_back(x, radius * std::cos(angle), radius * std::sin(angle));
        const int here = i * ROUND + j, beside = i * ROUND + (j + 1) % ROUND;
        if (i < ALONG) peanut.faces.push_back({here, beside, beside + ROUND, here + ROUND});
      }
    save("a.obj", as_obj(peanut));
    const std::vector<Source> sources = open("a.obj");
    ASSERT_EQ(sources.size(), 2U);
    for (const Source &source : sources)
      EXPECT_NEAR(source.volume / (sphere_volume(1) - PI * 0.01 * (1 - 0.1 / 3)), 1, 0.01);

    save("a.obj", as_obj(joined(cuboid({}, {9, 9, 9}), cuboid({1, 1, 1}, {8, 8, 8}))));
    EXPECT_EQ(open("a.obj").size(), 1U);
  }

  TEST_F(Split, ALevelSetIsPartedAtItsNecks)
  {
    // Equal balls of radius 7 with centres 13 apart each lose a cap of height 0.5.
    save_mhd("a",
             {{48, 20, 20},
              [](const Vec3 &p) {
                return std::min({norm(p - Vec3(9, 9.3, 9.6)) - 7, norm(p - Vec3(22, 9.3, 9.6)) - 7,
                                 norm(p - Vec3(40, 9, 9)) - 5});
              }},
             {VoxelType::REAL, 4});
    const double capped = sphere_volume(7) - PI * 0.25 * (7 - 0.5 / 3);
    const Assembly assembly = assemble("a.mhd", 1);
    ASSERT_EQ(assembly.grains.size(), 3U);
    for (const Grain &grain : assembly.grains)
      EXPECT_NEAR(grain.volume() / (grain.centroid()[0] < 30 ? capped : sphere_volume(5)), 1, 0.01);
    EXPECT_EQ(assembly.shrink, 1);
    mesh("grain a.mhd --spacing 2");
    EXPECT_THAT(errors, HasSubstr("2 bodies, which become one grain; --split"));
  }

  TEST_F(Split, OneGrainStaysOneHoweverLongFlatOrPorous)
  {
    const Rotation turn = Rotation::about({0.4, 0.3, 0.5});
    const std::vector<std::function<bool(const Vec3 &)>> shapes = {
        [](const Vec3 &p) {
          return std::abs(p[0]) < 17 && std::hypot(p[1], p[2]) < 5;
        },
        [](const Vec3 &p) {
          return std::abs(p[0]) < 13 && std::abs(p[1]) < 10 && std::abs(p[2]) < 2.5;
        },
        [](const Vec3 &p) {
          return norm({p[0] / 18, p[1] / 10, p[2] / 6}) < 1 && norm(p) > 1.5;
        }};
    for (const auto &shape : shapes) {
      save_mhd("a",
               {{42, 42, 42},
                [&](const Vec3 &p) {
                  return shape(turn(p - Vec3(20.5, 20.2, 20.7)));
                }},
               {});
      EXPECT_EQ(open("a.mhd").size(), 1U) << &shape - &shapes[0];
    }
  }

  // The deepest voxels of a ball are level with each other if its centre lies between them.
  TEST_F(Split, TwoBallsArePartedWhereverTheyLie)
  {
    for (int halves = 0; halves < 16; ++halves) {
      const Vec3 one = Vec3(9, 9, 9) + 0.5 * Vec3(halves & 1, halves >> 1 & 1, halves >> 2 & 1);
      const Vec3 other = one + Vec3(halves < 8 ? 13 : 12.5, 0, 0);
      save_mhd("a",
               {{33, 20, 20},
                [&](const Vec3 &p) {
                  return std::min(norm(p - one), norm(p - other)) < 7;
                }},
               {});
      EXPECT_EQ(open("a.mhd").size(), 2U) << halves;
    }
  }

  // Balls of radius 16 whose centres are 24 apart have a neck of sqrt(16^2 - 12^2) / 16 = 0.66.
  TEST_F(Split, TheNeckDecidesAndThePictureShowsTheParts)
  {
    save_mhd("a",
             {{62, 38, 38},
              [](const Vec3 &p) {
                return std::min(norm(p - Vec3(18.3, 18.1, 18.6)),
                                norm(p - Vec3(42.3, 18.1, 18.6))) < 16;
              }},
             {});
    for (const auto &[neck, grains] : {std::pair("0.6", 1U), {"0.85", 2U}}) {
      EXPECT_EQ(mesh(std::string("grain a.mhd --spacing 4 --split --neck ") + neck).grains.size(),
                grains);
      vtkNew<vtkPNGReader> reader;
      reader->SetFileName("out.slices.png");
      reader->Update();
      // The middle of the top row is the slice through both centres.
      const int side = reader->GetOutput()->GetDimensions()[0];
      const auto colour = [&](double across) {
        const auto *bytes = static_cast<const char *>(
            reader->GetOutput()->GetScalarPointer(int(side * (1 + across) / 3), side * 5 / 6, 0));
        return std::string(bytes, 3);
      };
      EXPECT_EQ(colour(0.25) == colour(0.75), grains == 1);
      EXPECT_NE(colour(0.25), colour(0.005));
    }
    expect_refusal("grain a.mhd --spacing 4 --neck 0.5 -o b.data", {"--neck needs --split"});
  }

  TEST_F(Split, PorousGrainsAreFoundWhole)
  {
    Random random(1, Random::SHAPE);
    const std::vector<Vec3> centres{{17, 17, 17}, {46, 17, 17}, {31.5, 42, 17}};
    std::vector<Vec3> pores(450);
    for (Vec3 &pore : pores) pore = Vec3(random.below(64), random.below(60), random.below(35));
    std::vector<double> volumes(3, 0);
    save_mhd("a",
             {{64, 60, 35},
              [&](const Vec3 &p) {
                const auto nearer = [&p](const Vec3 &a, const Vec3 &b) {
                  return norm(p - a) < norm(p - b);
                };
                const auto centre = std::min_element(centres.begin(), centres.end(), nearer);
                const bool solid = norm(p - *centre) < 15 &&
                    norm(p - *std::min_element(pores.begin(), pores.end(), nearer)) > 2.5;
                volumes[centre - centres.begin()] += solid;
                return solid;
              }},
             {});
    std::vector<double> found;
    for (const Source &source : open("a.mhd")) found.push_back(source.volume);
    std::sort(found.begin(), found.end());
    std::sort(volumes.begin(), volumes.end());
    EXPECT_THAT(found, testing::Pointwise(DoubleNear(0.05 * volumes[0]), volumes));
  }

  TEST_F(Split, EachPieceOfALabelIsAGrain)
  {
    save_mhd("a",
             {{9, 3, 3},
              [](const Vec3 &p) {
                return p[0] < 2 || p[0] > 5 ? 1 : 2;
              }},
             {});
    const auto sources = open("a.mhd");
    ASSERT_EQ(sources.size(), 3U);
    EXPECT_EQ(sources[1].name, "a.mhd label 1 piece 2");
    EXPECT_EQ(sources[1].volume, 27);
  }

  // A voxel belongs to the nearest node within 0.87 spacings, half a cell's diagonal. So the grains
  // of a packing, whose nodes are a spacing apart, are pressed together over whole faces.
  TEST_F(Split, TheWatershedFindsTheGrainsOfAPacking)
  {
    constexpr std::size_t COUNT = 40;
    const Written packing = mesh("pack sand:1 rounded:0.8 --count 40 --nodes 2000 --seed 5");
    std::vector<Vec3> nodes;
    std::vector<std::size_t> grain_of;
    for (std::size_t g = 0; g < COUNT; ++g) {
      nodes.insert(nodes.end(), packing.grains[g].begin(), packing.grains[g].end());
      grain_of.resize(nodes.size(), g);
    }
    const NeighbourSearch search(nodes);
    const double voxel = 0.7 * packing.spacing;
    const int side = packing.container.longest_side() / voxel + 2;
    std::vector<double> volumes(COUNT, 0);
    save_mhd("scan",
             {{side, side, side},
              [&](const Vec3 &p) {
                double least = INF;
                std::size_t grain = COUNT;
                search.for_each_within(voxel * p, 0.87 * packing.spacing,
                                       [&](std::uint32_t n, double squared) {
                                         if (squared < least) grain = grain_of[n];
                                         least = std::min(least, squared);
                                       });
                if (grain < COUNT) ++volumes[grain];
                return grain < COUNT;
              }},
             {});

    const std::vector<Source> sources = open("scan.mhd");
    EXPECT_NEAR(sources.size(), COUNT, 0.05 * COUNT);
    int right = 0;
    for (std::size_t g = 0; g < COUNT; ++g) {
      Vec3 centroid;
      for (const Vec3 &node : packing.grains[g])
        centroid = centroid + 1 / voxel / packing.grains[g].size() * node;
      for (const Source &source : sources)
        right +=
            solid_of(source)->contains(centroid) && std::abs(source.volume / volumes[g] - 1) < 0.05;
    }
    EXPECT_GE(right, 0.95 * COUNT);
    settings.split.reset();
    EXPECT_EQ(open("scan.mhd").size(), 1U);
  }

}    // namespace
}    // namespace peridem::mesh
