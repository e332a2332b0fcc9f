// SPDX-License-Identifier: GPL-2.0-only
#include "nodes/meshing.h"
#include "packing/packing.h"
#include "sources/source.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <sstream>

namespace peridem::mesh {
namespace {

  using Shape = ContainerShape;
  constexpr std::array<Shape, 3> SHAPES{Shape::BOX, Shape::CYLINDER, Shape::PERIODIC};

  /// The integer points within `reach` of the origin along each axis that satisfy `inside`.
  template <class Inside> Grain lattice(int reach, Inside inside)
  {
    Grain grain;
    for (int k = -reach; k <= reach; ++k)
      for (int j = -reach; j <= reach; ++j)
        for (int i = -reach; i <= reach; ++i)
          if (inside(Vec3(i, j, k))) grain.nodes.emplace_back(i, j, k);
    grain.volumes.assign(grain.nodes.size(), 1);
    return grain;
  }

  Grain ball(double radius, double void_radius = 0, int dimension = 3)
  {
    return lattice(static_cast<int>(radius), [=](const Vec3 &p) {
      return norm(p) <= radius && norm(p) >= void_radius && (dimension == 3 || p[2] == 0);
    });
  }

  Grain block(int x, int y, int z)
  {
    return lattice(std::max({x, y, z}), [=](const Vec3 &p) {
      return std::abs(p[0]) <= x && std::abs(p[1]) <= y && std::abs(p[2]) <= z;
    });
  }

  Grain jack()
  {
    return lattice(6, [](Vec3 p) {
      for (double &x : p) x = std::abs(x);
      std::sort(p.begin(), p.end());
      return p[1] <= 1;
    });
  }

  /// Unequal nodes at random places in a ball, as sparse as those of a coarse tetrahedral mesh.
  Grain scattered_nodes()
  {
    Grain grain = ball(2.5);
    Random random(1, Random::SHAPE);
    for (std::size_t n = 0; n < grain.nodes.size(); ++n) {
      grain.nodes[n] = 1.3 * grain.nodes[n] + 0.3 * random.direction();
      grain.volumes[n] = random.uniform(0.2, 1.8);
    }
    return grain;
  }

  Sample repeated(const std::vector<Grain> &kinds, std::size_t count, double thickness = 0)
  {
    Sample sample{{}, 1, thickness};
    for (std::size_t n = 0; n < count; ++n) sample.grains.push_back(kinds[n % kinds.size()]);
    return sample;
  }

  Sample meshed(const std::string &name, std::size_t count, double nodes)
  {
    std::ostringstream notes;
    const std::vector<Source> sources = open_sources(name, {}, notes);
    double volume = 0;
    for (const Source &source : sources) volume += source.volume / sources.size();
    Sample sample{{}, std::cbrt(volume / nodes)};
    MeshSettings settings;
    settings.spacing = sample.spacing;
    for (std::size_t n = 0; n < count; ++n) {
      Random random(1, Random::SHAPE, n);
      sample.grains.push_back(mesh_solid(*sources[n % sources.size()].draw(random), settings));
    }
    return sample;
  }

  PackSettings in(Shape shape, double fraction = 0)
  {
    PackSettings settings;
    settings.shape = shape;
    settings.fraction = fraction;
    return settings;
  }

  Sample packed(Sample sample, const PackSettings &settings)
  {
    pack(sample, settings);
    return sample;
  }

  double solid_fraction(const Sample &sample)
  {
    const Vec3 size = sample.container().size();
    const double area = (sample.shape == Shape::CYLINDER ? PI / 4 : 1) * size[0] * size[1];
    return sample.solid_volume() / (area * (sample.thickness > 0 ? sample.thickness : size[2]));
  }

  /// Calls visit(grain, other, shift of the other) for each two grains or periodic images whose
  /// bounding boxes come within a gap.
  template <class Visit> void for_near_grains(const Sample &sample, Visit visit)
  {
    const Vec3 size = sample.container().size();
    const double gap = sample.gap();
    std::vector<Box> boxes;
    boxes.reserve(sample.grains.size());
    for (const Grain &grain : sample.grains) boxes.push_back(bounds_of(grain.nodes));
    for (std::size_t a = 0; a < boxes.size(); ++a)
      for (std::size_t b = 0; b < boxes.size(); ++b) {
        std::array<int, 3> lo{}, hi{};
        for (int d = 0; d < sample.dimension(); ++d) {
          lo[d] = static_cast<int>(std::ceil((boxes[a].lo[d] - boxes[b].hi[d] - gap) / size[d]));
          hi[d] = static_cast<int>(std::floor((boxes[a].hi[d] - boxes[b].lo[d] + gap) / size[d]));
        }
        for (int k = lo[2]; k <= hi[2]; ++k)
          for (int j = lo[1]; j <= hi[1]; ++j)
            for (int i = lo[0]; i <= hi[0]; ++i)
              if (i == 0 && j == 0 && k == 0 ? a != b : sample.shape == Shape::PERIODIC)
                visit(a, b, Vec3(i * size[0], j * size[1], k * size[2]));
      }
  }

  void expect_no_overlap(const Sample &sample)
  {
    double least_squared = INF, to_wall = INF;
    for_near_grains(sample, [&](std::size_t a, std::size_t b, const Vec3 &shift) {
      if (b > a) return;
      for (const Vec3 &p : sample.grains[a].nodes)
        for (const Vec3 &q : sample.grains[b].nodes)
          least_squared = std::min(least_squared, dot(p - q - shift, p - q - shift));
    });
    EXPECT_GE(std::sqrt(least_squared) / sample.gap(), 1 - 1e-12);

    const Box box = sample.container();
    for (const Grain &grain : sample.grains)
      for (const Vec3 &p : grain.nodes) {
        ASSERT_TRUE(std::isfinite(norm(p)) && (sample.dimension() == 3 || p[2] == 0));
        if (sample.shape == Shape::PERIODIC) continue;
        for (int d = 0; d < sample.dimension(); ++d)
          to_wall = std::min({to_wall, p[d] - box.lo[d], box.hi[d] - p[d]});
        const Vec3 arm = p - box.centre();
        if (sample.shape == Shape::CYLINDER)
          to_wall = std::min(to_wall, box.size()[0] / 2 - std::hypot(arm[0], arm[1]));
      }
    EXPECT_GE(to_wall / sample.gap(), 1 - 1e-12);
    for (int d = 0; d < sample.dimension(); ++d) EXPECT_NEAR(box.lo[d] / sample.gap(), 0, 1e-12);
  }

  /// Every `period`th grain is hollow; no other's node may be within `radius` of its centre.
  void expect_empty_voids(const Sample &sample, std::size_t period, double radius)
  {
    double least = INF;
    for_near_grains(sample, [&](std::size_t a, std::size_t b, const Vec3 &shift) {
      if (a % period != 0) return;
      const Vec3 centre = sample.grains[a].centroid();
      for (const Vec3 &node : sample.grains[b].nodes)
        least = std::min(least, norm(node + shift - centre));
    });
    EXPECT_GT(least, radius);
    EXPECT_LT(least, 2 * radius);
  }

  void expect_half_solid(const Sample &loose)
  {
    for (const Shape shape : SHAPES) {
      SCOPED_TRACE(static_cast<int>(shape));
      const Sample sample = packed(loose, in(shape));
      expect_no_overlap(sample);
      EXPECT_GE(solid_fraction(sample), 0.5);
    }
  }

  TEST(DensePacking, SandFillsHalfOfEachContainer)
  {
    expect_half_solid(meshed("sand:1e-3", 70, 500));
  }

  TEST(DensePacking, MeasuredGrainsFillHalfOfEachContainer)
  {
    const std::string folder = PERIDEM_SHARED_DIR "/grains/fdot57-stl";
    if (!std::filesystem::exists(folder)) GTEST_SKIP() << "no " << folder;
    expect_half_solid(meshed(folder, 70, 500));
  }

  TEST(DensePacking, AwkwardGrainsDoNotOverlap)
  {
    const std::vector<std::pair<std::string, Sample>> samples{
        {"jacks", repeated({jack()}, 5)},
        {"single nodes", repeated({ball(0)}, 20)},
        {"rods and plates", repeated({block(8, 0, 0), block(4, 4, 0)}, 6)},
        {"sparse nodes", repeated({scattered_nodes(), ball(0)}, 8)},
        {"one", repeated({block(4, 2, 1)}, 1)},
        {"one node", repeated({ball(0)}, 1)},
        {"two", repeated({block(4, 2, 1)}, 2)},
        {"2D", repeated({ball(5, 0, 2), block(4, 1, 0), ball(0)}, 12, 1)}};
    for (const auto &[name, sample] : samples)
      for (const Shape shape : SHAPES) {
        SCOPED_TRACE(name + " in container " + std::to_string(static_cast<int>(shape)));
        expect_no_overlap(packed(sample, in(shape)));
      }
  }

  TEST(DensePacking, SmallGrainsStayOutOfVoids)
  {
    for (const int dimension : {2, 3})
      for (const Shape shape : {Shape::BOX, Shape::PERIODIC}) {
        std::vector<Grain> kinds(22, ball(0));
        kinds[0] = ball(7, 5.8, dimension);
        kinds[1] = ball(2, 0, dimension);
        const Sample sample = packed(repeated(kinds, 66, dimension == 2 ? 1 : 0), in(shape));
        expect_no_overlap(sample);
        expect_empty_voids(sample, kinds.size(), 5.8);
      }
  }

  TEST(DensePacking, SmallGrainsAreNotPressedIntoEachOther)
  {
    const std::vector<Grain> discs{ball(8.3, 0, 2), ball(12.5, 8.3, 2), ball(3.3, 0, 2)};
    const Sample sample = packed(repeated(discs, 90, 1), in(Shape::BOX));
    expect_no_overlap(sample);
    // Parting a tangle by force would leave less than equal discs on a square grid cover.
    const double covered = 30 * PI * (8.3 * 8.3 + 12.5 * 12.5 + 3.3 * 3.3);
    EXPECT_GT(covered / sample.container_volume(), PI / 4 * std::pow(8.3 / 8.8, 2));
  }

  TEST(DensePacking, FineLatticesDoNotLock)
  {
    std::vector<Grain> discs(6, ball(3, 0, 2));
    discs[0] = ball(30, 0, 2);
    for (const std::uint32_t seed : {1, 2, 3}) {
      PackSettings settings;
      settings.seed = seed;
      // The large discs alone would be this dense on a square grid.
      EXPECT_GT(solid_fraction(packed(repeated(discs, 240, 1), settings)),
                PI / 4 * std::pow(30 / 30.5, 2));
    }
  }

  TEST(DensePacking, NothingThreadsAHoop)
  {
    const Grain hoop = ball(6, 4.8, 2);
    const Sample sample = packed(repeated({hoop, block(6, 0, 0)}, 12), in(Shape::BOX));
    expect_no_overlap(sample);
    // No segment between neighbouring nodes of another grain crosses the disc that a hoop spans.
    int crossings = 0;
    for_near_grains(sample, [&](std::size_t a, std::size_t b, const Vec3 &) {
      if (a % 2 != 0) return;
      const Vec3 centre = sample.grains[a].centroid();
      const auto &rim = sample.grains[a].nodes;
      const Vec3 normal = cross(rim[0] - centre, rim[rim.size() / 2] - centre);
      for (const Vec3 &p : sample.grains[b].nodes)
        for (const Vec3 &q : sample.grains[b].nodes)
          if (norm(p - q) < 1.5 && norm(p - centre) < 4.8 &&
              dot(p - centre, normal) * dot(q - centre, normal) < 0)
            ++crossings;
    });
    EXPECT_EQ(crossings, 0);
  }

  TEST(DensePacking, UnturnedGrainsKeepTheirAttitude)
  {
    Grain tilted = block(3, 2, 1);
    tilted.move(Rotation::about({0.3, 0.5, 0.7}), {1e3, 0, 0});
    PackSettings settings;
    settings.rotate = false;
    const Sample sample = packed(repeated({tilted}, 6), settings);
    expect_no_overlap(sample);
    for (const Grain &grain : sample.grains)
      for (std::size_t n = 0; n < grain.nodes.size(); ++n)
        ASSERT_LT(norm(grain.nodes[n] - grain.nodes[0] - (tilted.nodes[n] - tilted.nodes[0])),
                  1e-11);
  }

  TEST(DensePacking, LooseSampleHasTheFractionAndAspectAndIsEven)
  {
    for (const Shape shape : SHAPES) {
      PackSettings settings = in(shape, 0.25);
      settings.aspect = 2;
      const Sample sample = packed(repeated({block(2, 1, 1)}, 200), settings);
      expect_no_overlap(sample);
      EXPECT_NEAR(solid_fraction(sample), 0.25, 1e-12);
      const Vec3 size = sample.container().size();
      EXPECT_NEAR(size[2] / size[0], 2, 1e-12);
      EXPECT_NEAR(size[1] / size[0], 1, 1e-12);
      // Even independent places would give each half 100 grains, give or take 7.
      for (int d = 0; d < 3; ++d) {
        int lower = 0;
        for (const Grain &grain : sample.grains) lower += grain.centroid()[d] < size[d] / 2;
        EXPECT_NEAR(lower, 100, 21);
      }
    }
  }

  TEST(DensePacking, ImpossibleRequestsAreRefused)
  {
    const Sample balls = repeated({ball(2)}, 4);
    EXPECT_THROW(packed(balls, in(Shape::BOX, 0.8)), std::runtime_error);
    PackSettings settings = in(Shape::CYLINDER);
    settings.packing = PackSettings::GRID;
    EXPECT_THROW(packed(balls, settings), std::runtime_error);
    settings = in(Shape::BOX);
    settings.aspect = 1e-9;
    EXPECT_THROW(packed(balls, settings), std::runtime_error);
  }

  TEST(DensePacking, ThreadsDoNotChangeTheResult)
  {
    // The few grains run trials side by side; the many share out their contacts.
    for (const auto &[count, fraction] : {std::pair(5, 0.0), std::pair(400, 0.35)}) {
      std::vector<Sample> samples;
      for (const char *threads : {"1", "3"}) {
        setenv("OMP_NUM_THREADS", threads, 1);
        samples.push_back(packed(repeated({block(2, 1, 1)}, count), in(Shape::PERIODIC, fraction)));
      }
      unsetenv("OMP_NUM_THREADS");
      for (int n = 0; n < count; ++n)
        ASSERT_EQ(samples[0].grains[n].nodes, samples[1].grains[n].nodes);
    }
  }

  TEST(DensePacking, ProgressRisesToOne)
  {
    std::vector<double> shares;
    PackSettings settings;
    settings.progress = [&](double share) {
      shares.push_back(share);
    };
    packed(repeated({ball(1)}, 3), settings);
    ASSERT_GT(shares.size(), 10U);
    EXPECT_TRUE(std::is_sorted(shares.begin(), shares.end()));
    EXPECT_LT(shares.front(), 0.1);
    EXPECT_EQ(shares.back(), 1);
  }

  TEST(GridPacking, BlocksTileAPeriodicCell)
  {
    PackSettings settings = in(Shape::PERIODIC);
    settings.packing = PackSettings::GRID;
    settings.rotate = false;
    settings.aspect = 2;
    const Sample solid = packed(repeated({block(1, 1, 1)}, 16), settings);
    expect_no_overlap(solid);
    EXPECT_LT(norm(solid.container().size() - Vec3(6, 6, 12)), 1e-12);

    const Sample flat = packed(repeated({block(1, 1, 0)}, 18, 1), settings);
    expect_no_overlap(flat);
    EXPECT_NEAR(flat.container().size()[1], 18, 1e-12);
    EXPECT_NEAR(flat.container_volume(), 18 * 9, 1e-11);

    settings.fraction = 0.125;
    const Sample spread = packed(repeated({block(1, 1, 1)}, 16), settings);
    expect_no_overlap(spread);
    EXPECT_LT(norm(spread.container().size() - Vec3(12, 12, 24)), 1e-12);
  }

}    // namespace
}    // namespace peridem::mesh
