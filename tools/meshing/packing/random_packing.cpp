// SPDX-License-Identifier: GPL-2.0-only
#include "packing/annealing.h"
#include "packing/arrangements.h"
#include "parallel.h"

#include <mutex>

namespace peridem::mesh {
namespace {

  struct Effort {
    std::size_t trials;
    int steps;
  };

  /// A few grains pack less densely than many, and luck matters more, so they get more work each.
  Effort full_effort(std::size_t count)
  {
    // Away from walls a grain has more neighbours, so its step costs more and fewer are needed.
    if (count > 64)
      return {1, static_cast<int>(std::clamp(3000 * std::pow(100.0 / count, 0.25), 1600., 3000.))};
    return {count > 32 ? 2U : 4U, 5000};
  }

  /// The container, in gaps, that the grains fill to `fraction`.
  Vec3 container_size(const Sample &sample, double aspect, double fraction)
  {
    const bool flat = sample.dimension() == 2, round = sample.shape == ContainerShape::CYLINDER;
    const Vec3 proportions = flat ? Vec3(1, round ? 1 : aspect, 0) : Vec3(1, 1, aspect);
    const double unit_volume =
        (round ? PI / 4 : 1) * proportions[1] * (flat ? sample.thickness : proportions[2]);
    const double width =
        std::pow(sample.solid_volume() / fraction / unit_volume, 1.0 / sample.dimension());
    return width / sample.gap() * proportions;
  }

  /// The best of independent trials. Progress runs between the two shares.
  Layout densest_layout(const std::vector<Body> &bodies, const Layout &goal,
                        const PackSettings &settings, const Effort &effort, double from, double to)
  {
    std::vector<Layout> layouts(effort.trials, goal);
    std::vector<double> done(effort.trials);
    std::mutex guard;
    parallel_for(effort.trials, [&](std::size_t trial) {
      const auto progress = [&](double share) {
        if (!settings.progress) return;
        const std::lock_guard lock(guard);
        done[trial] = share / effort.trials;
        settings.progress(from + (to - from) * std::accumulate(done.begin(), done.end(), 0.0));
      };
      Random random(settings.seed, Random::PACKING, trial);
      Layout &layout = layouts[trial];
      for (const Body &body : bodies)
        layout.poses.push_back({settings.rotate ? random.rotation(goal.dimension) : body.axes, {}});
      scatter(bodies, layout, random);
      anneal(bodies, layout,
             {effort.steps, settings.rotate, settings.fraction > 0 ? goal.size[0] : 0,
              effort.trials == 1, progress},
             random);
    });
    return *std::min_element(layouts.begin(), layouts.end(), [](const Layout &a, const Layout &b) {
      return a.size[0] < b.size[0];
    });
  }

}    // namespace

void pack_at_random(Sample &sample, const PackSettings &settings)
{
  const double gap = sample.gap();
  const std::size_t count = sample.grains.size();
  std::vector<Body> bodies(count);
  parallel_for(count, [&](std::size_t n) {
    sample.grains[n].centre_on_origin();
    bodies[n] = Body(sample.grains[n], gap, sample.dimension());
  });

  const bool loose = settings.fraction > 0;
  const Layout goal{sample.shape,
                    sample.dimension(),
                    container_size(sample, settings.aspect, loose ? settings.fraction : 1),
                    {},
                    sample.wall_gap() / gap};
  const auto missed = [&](const Layout &layout) {
    return layout.size[0] > goal.size[0] * (1 + 1e-13);
  };
  const double brief_share = loose ? 0.2 : 0;
  std::optional<Layout> best;
  if (loose) best = densest_layout(bodies, goal, settings, {1, 500}, 0, brief_share);
  if (!best || missed(*best))
    best = densest_layout(bodies, goal, settings, full_effort(count), brief_share, 1);
  if (loose && missed(*best))
    refuse_fraction(settings,
                    settings.fraction * std::pow(goal.size[0] / best->size[0], goal.dimension));

  for (std::size_t n = 0; n < count; ++n) {
    const Pose &pose = best->poses[n];
    Vec3 centre = pose.centre;
    for (int d = 0; sample.repeats(d); ++d) centre[d] = std::remainder(centre[d], best->size[d]);
    sample.grains[n].move(settings.rotate ? pose.rotation * bodies[n].axes.inverse() : Rotation(),
                          gap * centre);
  }
  if (loose || sample.shape != ContainerShape::BOX) {
    Vec3 half = gap / 2 * best->size;
    if (sample.dimension() == 2) half[2] = gap;
    sample.cell = Box{-1 * half, half};
  }
}

}    // namespace peridem::mesh
