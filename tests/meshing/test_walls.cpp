// SPDX-License-Identifier: GPL-2.0-only
#include "mesh_test.h"

#include <numeric>

namespace peridem::mesh {
namespace {

  using SolidWalls = MeshTest;

  /// A sample with what its files do not tell. Those in 2D are one unit thick.
  struct Case {
    std::string arguments;
    int dimension;
    bool round;
  };

  double solid_volume(const Written &written)
  {
    return std::accumulate(written.volumes.begin(), written.volumes.end(), 0.0);
  }

  double gap_of(const Written &written, int dimension)
  {
    const double mean = solid_volume(written) / written.node_volumes.size();
    return std::max(written.spacing, std::pow(mean, 1.0 / dimension));
  }

  double void_ratio(const Written &written, const Case &sample)
  {
    const Vec3 size = written.container.size();
    const double base = sample.round ? PI * size[0] * size[0] / 4 : size[0] * size[1];
    return base * (sample.dimension == 3 ? size[2] : 1) / solid_volume(written) - 1;
  }

  double gaps_to_wall(const Written &written, const Case &sample)
  {
    const Box &box = written.container;
    double least = INF;
    for (const auto &grain : written.grains)
      for (const Vec3 &node : grain) {
        for (int d = 0; d < sample.dimension; ++d)
          least = std::min({least, node[d] - box.lo[d], box.hi[d] - node[d]});
        const Vec3 arm = node - box.centre();
        if (sample.round) least = std::min(least, box.size()[0] / 2 - std::hypot(arm[0], arm[1]));
      }
    return least / gap_of(written, sample.dimension);
  }

  std::vector<Case> cases()
  {
    const std::string sand = "pack sand:1 --count 8 --nodes 60 ";
    const std::string discs = "pack disc:1 --count 9 --nodes 40 --thickness 1 ";
    return {{sand, 3, false},
            {sand + "--container cylinder --aspect 1.5", 3, true},
            {"pack sphere:1 --count 8 --nodes 200 --packing grid --rotate no", 3, false},
            {discs, 2, false},
            {discs + "--container cylinder", 2, true},
            {discs + "--packing grid", 2, false}};
  }

  TEST_F(SolidWalls, BlocksFillTheirBox)
  {
    const std::vector<std::pair<std::string, Vec3>> boxes{
        {"cube:2 --count 1", {2, 2, 2}},
        {"cube:2 --count 1 --packing grid", {2, 2, 2}},
        {"box:1,2,3 --count 8 --packing grid", {2, 4, 6}},
        // In 2D, z runs a gap to either side.
        {"rectangle:1,2 --count 1", {1, 2, 0.5}},
        {"rectangle:1,2 --count 9 --packing grid", {3, 6, 0.5}}};
    for (const auto &[arguments, size] : boxes) {
      SCOPED_TRACE(arguments);
      const Written written =
          mesh("pack " + arguments + " --spacing 0.25 --rotate no --walls solid");
      EXPECT_LT(norm(written.container.size() - size), 1e-12);
      EXPECT_NE(output.find("void ratio         0\n"), std::string::npos) << output;
    }
  }

  TEST_F(SolidWalls, DenseSamplesComeToHalfAGap)
  {
    for (const Case &sample : cases()) {
      SCOPED_TRACE(sample.arguments);
      const double gaps = gaps_to_wall(mesh(sample.arguments + " --walls solid"), sample);
      EXPECT_GE(gaps, 0.5 - 1e-12);
      // A cylinder is not fitted afterwards, and its wall repels nodes from 0.02 gaps farther off.
      EXPECT_LE(gaps, 0.5 + (sample.round ? 0.02 : 1e-12));
    }
  }

  TEST_F(SolidWalls, TheVoidRatioIsTheOneAskedFor)
  {
    for (const Case &sample : cases()) {
      SCOPED_TRACE(sample.arguments);
      const Written written = mesh(sample.arguments + " --void-ratio 1.75");
      EXPECT_NEAR(void_ratio(written, sample), 1.75, 1e-11);
      EXPECT_GE(gaps_to_wall(written, sample), 0.5 - 1e-12);
      EXPECT_NE(output.find("void ratio         1.75\n"), std::string::npos) << output;
    }
  }

  // Walls a whole gap off would leave these cubes a void ratio of (4.25 / 4)^3 - 1 = 0.2 at least.
  TEST_F(SolidWalls, AGridSpreadsFromTheSolid)
  {
    const Written written = mesh(
        "pack cube:2 --count 8 --spacing 0.25 --packing grid --rotate no --void-ratio 0.030301");
    // 1.030301 = 1.01^3, so each cube has 0.01 to spare on each side.
    EXPECT_LT(norm(written.container.hi - Vec3(4.04, 4.04, 4.04)), 1e-12);
    EXPECT_LT(norm(written.node_bounds().lo - Vec3(0.135, 0.135, 0.135)), 1e-12);
  }

  TEST_F(SolidWalls, SpellingsAgree)
  {
    const auto bytes = [this](const std::string &options) {
      mesh("pack sand:1 --count 4 --nodes 60 " + options);
      return contents("out.data") + contents("out.lmp");
    };
    EXPECT_EQ(bytes("--walls gap"), bytes(""));
    EXPECT_EQ(bytes("--void-ratio 3"), bytes("--fraction 0.25 --walls solid"));
    EXPECT_EQ(bytes("--void-ratio 3"), bytes("--walls solid --void-ratio 3"));
    EXPECT_EQ(bytes("--container periodic --void-ratio 3"),
              bytes("--container periodic --fraction 0.25"));
  }

  /// Between nodes of different grains.
  double least_distance(const Written &written, int periodic_axes)
  {
    double least = INF;
    for (std::size_t a = 0; a < written.grains.size(); ++a)
      for (std::size_t b = 0; b < a; ++b)
        for (const Vec3 &one : written.grains[a])
          for (const Vec3 &other : written.grains[b]) {
            Vec3 offset = one - other;
            for (int d = 0; d < periodic_axes; ++d)
              offset[d] = std::remainder(offset[d], written.container.size()[d]);
            least = std::min(least, norm(offset));
          }
    return least;
  }

  TEST_F(SolidWalls, ASlabRepeatsAcrossAndIsDenserThanABox)
  {
    for (const Case &sample :
         {Case{"pack sand:1 --count 20 --nodes 80 --walls solid", 3, false},
          Case{"pack disc:1 --count 14 --nodes 60 --thickness 1 --walls solid", 2, false}}) {
      SCOPED_TRACE(sample.arguments);
      const double boxed = void_ratio(mesh(sample.arguments), sample);
      const Written slab = mesh(sample.arguments + " --container slab");
      const int up = sample.dimension - 1;
      const double gap = gap_of(slab, sample.dimension);
      EXPECT_LT(void_ratio(slab, sample), boxed);
      EXPECT_GE(least_distance(slab, up), gap * (1 - 1e-9));
      for (int d = 0; d < up; ++d) EXPECT_EQ(slab.box.size()[d], slab.container.size()[d]);
      EXPECT_GT(slab.box.size()[up], slab.container.size()[up]);
      EXPECT_GE(slab.node_bounds().lo[up] - slab.container.lo[up], gap / 2 * (1 - 1e-9));
      EXPECT_GE(slab.container.hi[up] - slab.node_bounds().hi[up], gap / 2 * (1 - 1e-9));
      EXPECT_NE(contents("out.lmp").find(up == 2 ? "boundary p p f" : "boundary p f p"),
                std::string::npos);
    }
  }

  TEST_F(SolidWalls, ALargerContactRadiusGetsItsRoom)
  {
    for (const Case &sample : cases()) {
      SCOPED_TRACE(sample.arguments);
      const Written written = mesh(sample.arguments + " --walls solid --radius 1.5");
      const double radius = 1.5 * written.spacing;
      EXPECT_GE(least_distance(written, 0), radius * (1 - 1e-9));
      EXPECT_LT(least_distance(written, 0), radius * 1.1);
      EXPECT_GE(gaps_to_wall(written, sample) * gap_of(written, sample.dimension),
                radius / 2 * (1 - 1e-9));
      const std::string script = contents("out.lmp"), line = "contact_radius equal ";
      EXPECT_DOUBLE_EQ(std::stod(script.substr(script.find(line) + line.size())), radius);
    }
    expect_refusal("pack sand:1 --count 2 --nodes 50 --radius 1e-4 -o a.data",
                   {"in node spacings"});
  }

  // A cube of side 1 has the volume of a sphere of radius 0.6204, and a square the area of a disc of 0.5642.
  TEST_F(SolidWalls, AnInsetDrawsTheNodesInAndKeepsTheirVolumes)
  {
    const std::string rest = " --count 1 --spacing 0.1 --rotate no --packing grid --radius 1.2";
    for (const auto &[source, radius, volume] :
         {std::tuple{"cube:1", std::cbrt(0.75 / PI), 1.0},
          std::tuple{"rectangle:1,1", std::sqrt(1 / PI), 0.1}})
      for (const double inset : {0.1, 1.0}) {
        const Written written =
            mesh("pack " + std::string(source) + rest + " --inset " + std::to_string(inset));
        EXPECT_NEAR(written.node_bounds().size()[0],
                    0.9 * (inset < 1 ? 1 - 0.1 * inset / radius : 0.96), 1e-12);
        EXPECT_NEAR(written.volumes.at(0), volume, 1e-12);
      }

    const Case sand{"pack sand:1 --count 12 --nodes 200 --walls solid --radius 1.2", 3, false};
    const Written drawn = mesh(sand.arguments + " --inset 0.12");
    EXPECT_GE(least_distance(drawn, 0), 1.2 * drawn.spacing * (1 - 1e-9));
    EXPECT_LT(void_ratio(drawn, sand), void_ratio(mesh(sand.arguments), sand));
    expect_refusal(sand.arguments + " --inset 2 -o a.data", {"--inset needs", "node spacings"});
  }

  TEST_F(SolidWalls, RoundedGrainsPackDenserThanAngularOnes)
  {
    const Case sample{" --count 30 --nodes 200 --container slab --walls solid", 3, false};
    const Written rounded = mesh("pack rounded:1" + sample.arguments);
    for (double volume : rounded.volumes) EXPECT_NEAR(volume, 4 * PI / 3, 1e-6);
    EXPECT_LT(void_ratio(rounded, sample),
              void_ratio(mesh("pack sand:1" + sample.arguments), sample));
  }

  TEST_F(SolidWalls, OnlyTheyAskForTheMirrorLaw)
  {
    mesh("pack cube:1 --count 1 --nodes 8 --walls solid");
    EXPECT_NE(contents("out.lmp").find("needs law mirror"), std::string::npos);
    mesh("pack cube:1 --count 1 --nodes 8");
    EXPECT_EQ(contents("out.lmp").find("mirror"), std::string::npos);
    EXPECT_EQ(output.find("void ratio"), std::string::npos);
  }

  TEST_F(SolidWalls, MistakesAreNamed)
  {
    const std::string pack = "pack sphere:1 --count 8 --spacing 0.25 --rotate no -o a.data ";
    expect_refusal(pack + "--void-ratio 1 --fraction 0.5", {"--void-ratio", "--fraction"});
    expect_refusal(pack + "--void-ratio 1 --walls gap", {"--void-ratio", "--walls gap"});
    expect_refusal(pack + "--walls gap --void-ratio 1", {"--void-ratio", "--walls gap"});
    expect_refusal(pack + "--void-ratio -1", {"--void-ratio needs a positive number"});
    expect_refusal(pack + "--void-ratio 1e7", {"--void-ratio must be at most"});
    expect_refusal(pack + "--walls mirror", {"--walls needs gap or solid"});
    // Spheres on a cubic grid have a void ratio of 6 / pi - 1 = 0.9099.
    expect_refusal(pack + "--packing grid --void-ratio 0.5",
                   {"a void ratio of 0.5 ", "pack to 0.91;", "raise --void-ratio"}, 3);
    expect_refusal("grain sphere:1 --walls solid", {"--walls belongs to pack"});
  }

}    // namespace
}    // namespace peridem::mesh
