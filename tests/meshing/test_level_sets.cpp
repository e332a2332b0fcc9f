// SPDX-License-Identifier: GPL-2.0-only
#include "volume_files.h"

namespace peridem::mesh {
namespace {

  using LevelSets = VolumeTest;

  constexpr VoxelType FLOAT{VoxelType::REAL, 4};
  const Vec3 CENTRE(11.3, 10.6, 11.1);

  Field ball_field(double radius)
  {
    return {{24, 23, 25}, [radius](const Vec3 &p) {
              return norm(p - CENTRE) - radius;
            }};
  }

  std::string ball_file(double radius)
  {
    return as_morphology(ball_field(radius), CENTRE, sphere_volume(radius));
  }

  double box_distance(const Vec3 &p, const Vec3 &half)
  {
    Vec3 beyond, outside;
    for (int d = 0; d < 3; ++d) {
      beyond[d] = std::abs(p[d]) - half[d];
      outside[d] = std::max(beyond[d], 0.0);
    }
    return norm(outside) + std::min(0.0, std::max({beyond[0], beyond[1], beyond[2]}));
  }

  TEST_F(LevelSets, BallsHaveTheirVolumeAboutTheOrigin)
  {
    settings.scale = 1e-3;
    for (const double radius : {4.0, 6.0, 9.0}) {
      save("morph_1.dat", ball_file(radius));
      const Source source = open("morph_1.dat").at(0);
      EXPECT_NEAR(source.volume / sphere_volume(1e-3 * radius), 1, 0.01) << radius;
      expect_near(solid_of(source)->bounds().lo, -1e-3 * radius * Vec3(1, 1, 1), 1e-4);
      expect_near(solid_of(source)->bounds().hi, 1e-3 * radius * Vec3(1, 1, 1), 1e-4);
    }
    EXPECT_EQ(notes.str(), "");
  }

  TEST_F(LevelSets, SpreadsheetAndFortranNumbers)
  {
    const std::string clean = ball_file(4);
    save("clean.dat", clean);
    std::string commas = "\xEF\xBB\xBFGrain seven\r\n", fortran;
    for (const char c : clean) {
      commas += c == '.' ? ',' : c == ' ' ? ';' : c;
      fortran += c == ' ' ? "D+00 " : std::string(1, c);
    }
    for (const std::string &text : {commas, fortran}) {
      save("MORPH.DAT", text);
      EXPECT_EQ(open("MORPH.DAT").at(0).volume, open("clean.dat").at(0).volume);
    }
  }

  TEST_F(LevelSets, SharpEdgesAndOtherFunctionsThanDistances)
  {
    const Rotation turn{0.8, {0.36, 0, 0.48}};
    const std::vector<std::pair<std::function<double(const Vec3 &)>, double>> shapes = {
        {[](const Vec3 &p) {
           return box_distance(p, {10, 8.2, 7.4});
         },
         8 * 10 * 8.2 * 7.4},
        {[&](const Vec3 &p) {
           return box_distance(turn(p), {10, 8.2, 7.4});
         },
         8 * 10 * 8.2 * 7.4},
        {[](const Vec3 &p) {
           return p[0] * p[0] / 144 + p[1] * p[1] / 49 + p[2] * p[2] / 25 - 1;
         },
         sphere_volume(1) * 12 * 7 * 5},
        {[](const Vec3 &p) {
           return norm(p) < 12 ? -1 : 1;
         },
         sphere_volume(12)},
        {[](const Vec3 &p) {
           return std::abs(norm(p) - 9) < 4 ? norm(p) - 9 : (norm(p) - 9) * 1e300;
         },
         sphere_volume(9)}};
    for (const auto &shape : shapes) {
      const Field field{{34, 34, 34}, [&shape](const Vec3 &p) {
                          return shape.first(p - Vec3(16.3, 16.6, 16.1));
                        }};
      save_mhd("shape", field, {VoxelType::REAL, 8});
      EXPECT_NEAR(open("shape.mhd").at(0).volume / shape.second, 1, 0.01) << &shape - &shapes[0];
    }
  }

  TEST_F(LevelSets, APlainVolumeStaysInPlace)
  {
    settings.scale = 2;
    save_mhd("ball", ball_field(8), FLOAT, "ElementSpacing = 1 0.5 2\nOffset = 100 200 300\n");
    const Grain grain = assemble("ball.mhd", 2).grains.at(0);
    EXPECT_NEAR(grain.volume() / sphere_volume(16), 1, 0.01);
    expect_near(grain.centroid(), 2 * Vec3(111.3, 205.3, 322.2), 0.1);
  }

  TEST_F(LevelSets, BondsAcrossAVoidAreCutAndNoOthers)
  {
    constexpr double INNER = 4.5, MARGIN = 0.1, SPACING = 1.7;
    const Field shell{{24, 23, 25}, [](const Vec3 &p) {
                        return std::max(norm(p - CENTRE) - 9.5, INNER - norm(p - CENTRE));
                      }};
    save("shell.dat", as_morphology(shell, CENTRE, sphere_volume(9.5) - sphere_volume(INNER)));
    const Grain grain = assemble("shell.dat", SPACING).grains.at(0);
    ASSERT_TRUE(grain.cuts);
    int crossing = 0;
    for (std::uint32_t j = 0; j < grain.nodes.size(); ++j)
      for (std::uint32_t i = 0; i < j; ++i) {
        const Vec3 a = grain.nodes[i], way = grain.nodes[j] - a;
        const double nearest = norm(a + std::clamp(-dot(a, way) / dot(way, way), 0.0, 1.0) * way);
        if (norm(way) > 3.6 * SPACING || std::abs(nearest - INNER) < MARGIN) continue;
        crossing += nearest < INNER;
        ASSERT_EQ(std::binary_search(grain.cuts->begin(), grain.cuts->end(), std::array{i, j}),
                  nearest < INNER);
      }
    EXPECT_GT(crossing, 100);
  }

  TEST_F(LevelSets, PositionsAndRotationsRebuildTheAssembly)
  {
    // The file's centre of mass is made false, so that the ball marks a point of the grain's frame.
    const Vec3 mark(1, 2, 3);
    const std::string grain = as_morphology(ball_field(5), CENTRE - mark, sphere_volume(5));
    save("morph.dat", "3\n" + grain + grain + grain);
    save(settings.positions = "positions.dat", "0 0 0\n40 0 0\n0 50 60\n");
    // As (q4, -q2, q1, -q3): quarter turns about y, about -x and about -z.
    save(settings.rotations = "rotations.dat",
         "0.70711 0 0 0.70711\n0 0.70711 0 0.70711\n0 0 0.70711 0.70711\n");
    settings.scale = 0.1;
    const Assembly assembly = assemble("morph.dat", 0.1);
    ASSERT_EQ(assembly.grains.size(), 3U);
    EXPECT_EQ(assembly.shrink, 1);
    expect_near(assembly.grains[0].centroid(), 0.1 * Vec3(3, 2, -1), 0.01);
    expect_near(assembly.grains[1].centroid(), 0.1 * Vec3(41, 3, -2), 0.01);
    expect_near(assembly.grains[2].centroid(), 0.1 * Vec3(2, 49, 63), 0.01);
  }

  TEST_F(LevelSets, AFolderIsTakenInTheOrderOfItsNumbers)
  {
    std::filesystem::create_directory("scan");
    save("scan/morph_2.dat", ball_file(4));
    save("scan/morph_10.dat", ball_file(6));
    save(settings.positions = "scan/positions.dat", "id,z,y,x\n1,0,0,30\n2,0,0,60\n");
    const Assembly assembly = assemble("scan", 1);
    ASSERT_EQ(assembly.grains.size(), 2U);
    EXPECT_NEAR(assembly.grains[0].volume() / sphere_volume(4), 1, 0.01);
    expect_near(assembly.grains[1].centroid(), {60, 0, 0}, 0.1);
  }

  TEST_F(LevelSets, WrongPlacementsAreRefused)
  {
    save("two.dat", "2\n" + ball_file(4) + ball_file(4));
    expect_unreadable("two.dat", "--positions");
    save(settings.positions = "x.dat", "0 0 0\n");
    expect_unreadable("two.dat", "x.dat: it has 1 rows for 2 grains");
    save("x.dat", "1 0 0 0\n2 20 0 0\n");
    expect_unreadable("two.dat", "x.dat: line 1: expected x y z, found 4");
    save("x.dat", "0 0 0\n1 0 0\n");
    expect_unreadable("two.dat", "two.dat grain 1 and two.dat grain 2 would touch");
    save(settings.rotations = "q.dat", "0 0 0 1\n0 0 1 1\n");
    expect_unreadable("two.dat", "q.dat: line 2: the quaternion has length 1.41");
    save("q.dat", "w x y z\n1 0 0 0\n1 0 0 0\n");
    expect_unreadable("two.dat", "another order");
  }

  TEST_F(LevelSets, ContactConstantsMayFollowEachGrain)
  {
    for (const std::string constants :
         {"3e4\n2.7e4\n0.5\n", "3e4 2.7e4 0.5\n", "3e4\n2.7e4\n0.5\n0.4\n0.4\n"}) {
      std::string file = "2\n";
      for (const double radius : {4, 6}) file += ball_file(radius) + constants;
      save("a.dat", file);
      const auto sources = open("a.dat");
      ASSERT_EQ(sources.size(), 2U) << constants;
      EXPECT_NEAR(sources[1].volume / sphere_volume(6), 1, 0.01);
    }
    save("a.dat", ball_file(4) + "268\n1 1 1\n");
    expect_unreadable("a.dat", "truncated");
  }

  TEST_F(LevelSets, TheBorderTellsWhichSideIsInside)
  {
    // The second ball is cut in half by the border.
    for (const double x : {11.3, 0.0})
      for (const double sign : {1, -1}) {
        save_mhd("a",
                 {{24, 23, 25},
                  [&](const Vec3 &p) {
                    return sign * (norm(p - Vec3(x, 10.6, 11.1)) - 7);
                  }},
                 FLOAT);
        notes.str("");
        EXPECT_NEAR(open("a.mhd").at(0).volume / sphere_volume(7), x > 0 ? 1 : 0.5, 0.01);
        EXPECT_EQ(noted("the solid is where it is positive"), sign < 0);
      }
    save_mhd("a",
             {{11, 11, 11},
              [](const Vec3 &p) {
                return p[0] - 4;
              }},
             FLOAT);
    EXPECT_NEAR(open("a.mhd").at(0).volume, 400, 1e-6);
    EXPECT_TRUE(noted("warning: a.mhd has both signs on its border"));
    settings.background.sign = -1;
    EXPECT_NEAR(open("a.mhd").at(0).volume, 600, 1e-6);
  }

  TEST_F(LevelSets, AScanWithNoiseIsNone)
  {
    Random random(1, Random::SHAPE);
    // Air about zero, and air far below it as in Hounsfield's units.
    for (const double air : {0.0, -0.5}) {
      save_mhd("a",
               {{24, 23, 25},
                [&](const Vec3 &p) {
                  return air + (norm(p - CENTRE) < 8) + random.uniform(-0.1, 0.1);
                }},
               FLOAT);
      expect_unreadable("a.mhd", "not segmented");
    }
    settings.background.sign = -1;
    EXPECT_NEAR(open("a.mhd").at(0).volume / sphere_volume(8), 1, 0.03);
    settings.background.sign = 0;

    // Noise that is smooth over several voxels, as after a filter.
    std::vector<std::pair<Vec3, double>> waves;
    for (int n = 0; n < 30; ++n) {
      const Vec3 wave = 0.7 * random.direction();
      waves.emplace_back(wave, random.uniform(0, 2 * PI));
    }
    save_mhd("a",
             {{32, 32, 32},
              [&](const Vec3 &p) {
                double value = norm(p - CENTRE) < 8;
                for (const auto &[wave, phase] : waves)
                  value += 0.01 * std::sin(dot(wave, p) + phase);
                return value;
              }},
             FLOAT);
    expect_unreadable("a.mhd", "not segmented");
  }

  TEST_F(LevelSets, DamagedFilesAreRefused)
  {
    const std::string whole = ball_file(4);
    save("a.dat", whole.substr(0, whole.size() / 2));
    expect_unreadable("a.dat", "a.dat: line 8: the file ends before the end of the level set");
    save("a.dat", "2\n" + whole);
    expect_unreadable("a.dat", "announces 2 grains but holds 1");
    save("a.dat", whole.substr(0, whole.size() - 1) + "7\n");
    expect_unreadable("a.dat", "line 8: the level set needs 13800 numbers, found 13801");
    save("a.dat", ball_file(-1));
    expect_unreadable("a.dat", "no inside");
    const Field inside_out{{24, 23, 25}, [](const Vec3 &p) {
                             return 6 - norm(p - CENTRE);
                           }};
    save("a.dat", as_morphology(inside_out, CENTRE, sphere_volume(6)));
    expect_unreadable("a.dat", "negative all around the border");
    save_mhd("a",
             {{4, 4, 4},
              [](const Vec3 &p) {
                return p[0] == 1 ? NAN : p[1] - 1.5;
              }},
             FLOAT);
    expect_unreadable("a.mhd", "not a number");

    save("a.dat", as_morphology(ball_field(4), CENTRE, 1000));
    open("a.dat");
    EXPECT_TRUE(noted("states a volume of 1000"));
  }

}    // namespace
}    // namespace peridem::mesh
