// SPDX-License-Identifier: GPL-2.0-only
#include "cli/sieve_fit.h"

#include "package.h"
#include "packing/sieve.h"
#include "parallel.h"
#include "peridem_measure_sieve.h"

namespace peridem::mesh {
namespace {

  struct Trial {
    double magnification, size, mass;
  };

  /// One grain of a plan, which can be meshed at any magnification.
  class Specimen {
   public:
    Specimen(const Plan &plan, std::size_t n, std::uint32_t seed) :
        settings(plan.settings), density(plan.material(n).density)
    {
      Random random(seed, Random::SHAPE, n);
      solid = plan.source(n).draw(random);
    }

    Trial at(double magnification) const
    {
      Grain grain = mesh_solid(*solid, settings, magnification);
      draw_in(grain, settings);
      return {magnification, sieve_size(grain, settings.thickness), density * grain.volume()};
    }

   private:
    const MeshSettings &settings;
    double density;
    std::shared_ptr<const Solid> solid;
  };

  /// The best of a few trials, between the two openings if any is.
  Trial nearest_step(const Specimen &grain, double magnification, double wanted, double finer,
                     double coarser)
  {
    // The search for an opening may end a little differently once the grain is turned.
    constexpr double MARGIN = 1.005, NEAR_ENOUGH = 0.02;
    constexpr int TRIALS = 8;
    wanted = std::min(std::max(wanted, finer * MARGIN * MARGIN), coarser / (MARGIN * MARGIN));
    Trial best{};
    double least = INF, gain = 1, last_error = 0;
    for (int k = 0; k < TRIALS && least > NEAR_ENOUGH; ++k) {
      const Trial trial = grain.at(magnification);
      const double error = std::log(trial.size / wanted);
      const bool between = trial.size >= finer * MARGIN && trial.size <= coarser / MARGIN;
      if (const double miss = std::abs(error) + (between ? 0 : 1); miss < least) {
        least = miss;
        best = trial;
      }
      if (k > 0) gain = error * last_error > 0 ? 2 * gain : std::min(gain, 1.0) / 2;
      last_error = error;
      magnification *= std::exp(std::clamp(-gain * error, -0.3, 0.3));
    }
    return best;
  }

}    // namespace

double sieve_size(const Grain &grain, double thickness)
{
  std::vector<package::NodeBall> balls;
  balls.reserve(grain.nodes.size());
  for (std::size_t k = 0; k < grain.nodes.size(); ++k) {
    const double volume = grain.volumes[k];
    balls.push_back({to_package(grain.nodes[k] - grain.nodes[0]),
                     (thickness > 0 ? std::sqrt(volume / thickness) : std::cbrt(volume)) / 2});
  }
  return package::sieve_size(balls, thickness > 0);
}

std::vector<double> deal_sieve_sizes(const Options &options, Plan &plan)
{
  std::vector<double> present(plan.count), bulks(plan.count);
  parallel_for(plan.count, [&](std::size_t n) {
    const Trial trial = Specimen(plan, n, options.packing.seed).at(plan.magnifications[n]);
    present[n] = trial.size;
    bulks[n] = trial.mass / std::pow(trial.size, plan.dimension());
  });
  std::vector<double> sizes =
      sieve_diameters(plan.grading, plan.count, options.packing.seed, plan.dimension(), bulks);
  for (std::size_t n = 0; n < plan.count; ++n) {
    sizes[n] *= options.reading.scale;
    plan.magnifications[n] *= sizes[n] / present[n];
  }
  return sizes;
}

void settle_sieve_sizes(const std::vector<double> &sizes, const Options &options, Plan &plan)
{
  const Grading &grading = plan.grading;
  const double scale = options.reading.scale;
  parallel_for(plan.count, [&](std::size_t n) {
    // The first two rows have the same opening, and between them lies the pan.
    std::size_t above = 1;
    while (above + 1 < grading.size() && sizes[n] > scale * grading[above].opening * (1 + 1e-9))
      ++above;
    const Trial best = nearest_step(Specimen(plan, n, options.packing.seed), plan.magnifications[n],
                                    sizes[n], above == 1 ? 0 : scale * grading[above - 1].opening,
                                    scale * grading[above].opening);
    plan.magnifications[n] = best.magnification;
  });
}

}    // namespace peridem::mesh
