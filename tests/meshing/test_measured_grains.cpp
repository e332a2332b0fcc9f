// SPDX-License-Identifier: GPL-2.0-only
#include "surface_fixtures.h"

#include <fstream>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;
  using Harmonics = SourceTest;

  TEST_F(Harmonics, DegreeOneGivesALimacon)
  {
    // r = 1 + e . direction. Y_00 = sqrt(1 / 4 pi), Y_10 = sqrt(3 / 4 pi) cos(theta), and
    // Y_11 = -sqrt(3 / 8 pi) sin(theta) exp(i phi).
    const Vec3 e(0.1, 0.2, 0.3);
    const double c = std::sqrt(2 * PI / 3);
    std::ostringstream text;
    text << "0 0 " << std::sqrt(4 * PI) << " 0\n1 1 " << -c * e[0] << ' ' << c * e[1] << "\n1 0 "
         << std::sqrt(2) * c * e[2] << " 0\n1 -1 " << c * e[0] << ' ' << c * e[1] << '\n';
    const auto solid = solid_of(open("a.dat", text.str()));
    EXPECT_NEAR(solid->volume() / (4 * PI / 3 * (1 + dot(e, e))), 1, 0.002);
    for (const Vec3 &axis : {Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 1)}) {
      EXPECT_TRUE(solid->contains((0.99 + dot(e, axis)) * axis));
      EXPECT_FALSE(solid->contains((1.01 + dot(e, axis)) * axis));
    }
  }

  TEST_F(Harmonics, FaultsAreNamed)
  {
    const std::map<std::string, std::string> cases = {
        {"0 0 3 0\n1 1 0 0\n1 0 0 0\n", "line 3: the coefficient n = 1, m = -1 is missing"},
        {"0 0 1 0\n1 1 0 0\n1 0 5 0\n1 -1 0 0\n", "not positive"}};
    for (const auto &[text, cause] : cases) {
      save("a.dat", text);
      expect_refusal("grain a.dat --nodes 50 -o out.data", {"a.dat: ", cause});
    }
  }

  class MeasuredGrains : public SourceTest {
   protected:
    void SetUp() override
    {
      SourceTest::SetUp();
      if (!fs::exists(grains / "fdot57")) GTEST_SKIP() << "the measured grains are absent";
    }

    /// By the stem of the file; empty for a stone that is not in the table.
    std::map<std::string, double> published_volumes() const
    {
      std::map<std::string, double> volumes;
      std::ifstream table(grains / "fdot57/FDOT-57-geom.dat");
      for (std::string line, name; std::getline(table, line);) {
        std::istringstream row(line);
        row >> name;
        for (int column = 0; column < 7; ++column) row >> volumes[fs::path(name).stem()];
      }
      return volumes;
    }

    const fs::path grains = fs::path(PERIDEM_SHARED_DIR) / "grains";
  };

  TEST_F(MeasuredGrains, FoldersGiveSixteenGrainsOfThePublishedVolumes)
  {
    const auto published = published_volumes();
    for (const auto &[folder, extension] : {std::pair{"fdot57", ".dat"}, {"fdot57-stl", ".stl"}}) {
      const auto sources = open_all(grains / folder);
      EXPECT_EQ(sources.size(), 16U);
      for (const Source &source : sources) {
        const fs::path path = source.name;
        EXPECT_EQ(path.extension(), extension);
        EXPECT_NEAR(source.volume / published.at(path.stem()), 1, 0.01) << path;
      }
    }
  }

  TEST_F(MeasuredGrains, EveryFileMeshesWithTheDefaults)
  {
    const auto published = published_volumes();
    int meshed = 0;
    for (const auto &entry : fs::recursive_directory_iterator(grains)) {
      const fs::path &path = entry.path();
      if (!path.has_extension() || path.extension() == ".md" || path.stem() == "FDOT-57-geom")
        continue;
      SCOPED_TRACE(path);
      const Written written = mesh("grain \"" + path.string() + "\" --nodes 1000");
      EXPECT_NEAR(written.grains.at(0).size(), 1000, 50);
      if (const auto row = published.find(path.stem()); row != published.end()) {
        EXPECT_NEAR(written.volumes[0] / row->second, 1, 0.01);
      }
      ++meshed;
    }
    EXPECT_GE(meshed, 37);
  }

}    // namespace
}    // namespace peridem::mesh
