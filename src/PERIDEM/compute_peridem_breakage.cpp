// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_breakage.h"

#include "force.h"
#include "peridem_io_arguments.h"
#include "peridem_measure_fragments.h"
#include "peridem_measure_grading.h"
#include "peridem_sample.h"
#include "update.h"

#include <cctype>

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemBreakage::ComputePeridemBreakage(LAMMPS *lammps, int narg, char **arg) :
    ComputePeridem(lammps, narg, arg), summary(), ultimate(2.6), resolution(0)
{
  constexpr double SILT_IN_ANGSTROMS = 0.074e-3 / 1e-10;
  cutoff = SILT_IN_ANGSTROMS * force->angstrom;

  Arguments args(error, "compute peridem/breakage", narg, arg, 3);
  while (args.more()) {
    const std::string key = args.keyword();
    if (key != "cutoff" && key != "sieves" && key != "ultimate" && key != "resolution")
      args.unknown_keyword("cutoff, sieves, resolution or ultimate");
    args.only_once();
    if (key == "cutoff") {
      cutoff = args.positive();
    } else if (key == "ultimate") {
      ultimate = args.positive();
      if (ultimate >= 3) args.fail("keyword ultimate needs a fractal dimension below 3");
    } else if (key == "resolution") {
      resolution = args.positive();
      if (resolution < 1e-4) args.fail("keyword resolution must be at least 0.0001");
    } else {
      do sieves.push_back(args.positive());
      while (args.more() && !std::isalpha(args.peek()[0]));
    }
  }
  if (resolution > 0 && !sieves.empty()) args.fail("give only one of sieves and resolution");
  if (!args.saw("cutoff") && std::string(update->unit_style) == "lj")
    args.fail("units lj have no millimetre, so it needs the keyword cutoff");

  vector_flag = array_flag = 1;
  size_vector = COUNT;
  size_array_cols = 2;
  size_array_rows = sieves.size();
  size_array_rows_variable = sieves.empty();
  extvector = extarray = 0;
  vector = summary;
}

// The initial grains need no record of their own: each node knows its grain for good.
Grading ComputePeridemBreakage::measure()
{
  invoked_vector = update->ntimestep;
  const Sample &sample = known_sample();
  const Grains grains = find_grains(lmp, sample.nodes, groupbit);
  const Fragments fragments = find_fragments(lmp, sample.nodes, sample.bonds);
  std::vector<GrainKey> keys;
  keys.reserve(fragments.here.size());
  for (const Fragment &each : fragments.here) keys.push_back(each.grain);
  const Entries<Grain> parents = grains.look_up(keys);

  std::vector<SizeClass> whole, broken;
  for (const Grain &grain : grains.here)
    if (grain.chosen) whole.push_back({equivalent_diameter(grain.volume), grain.mass});
  enum { MASS, DUST, VOLUME, NODES, SUMS };
  double sums[SUMS] = {};
  for (const Fragment &each : fragments.here) {
    if (!parents.find(each.grain)->chosen) continue;
    broken.push_back({equivalent_diameter(each.volume), each.mass});
    sums[MASS] += each.mass;
    sums[DUST] += each.nodes == 1 ? each.mass : 0;
    sums[VOLUME] += each.volume;
    sums[NODES] += each.nodes;
  }
  sum_in_place(sums, SUMS, world);
  const auto over_ranks = [this](Grading::Operation operation, std::vector<double> &values) {
    reduce_in_place(values.data(), values.size(), operation == Grading::SUM ? MPI_SUM : MPI_MAX,
                    world);
  };
  const Grading initial(whole, over_ranks);
  Grading grading(broken, over_ranks);

  summary[FRAGMENTS] = global_sum(broken.size(), world);
  summary[BREAKAGE] = relative_breakage(initial, grading, cutoff);
  summary[D10] = grading.diameter_passing(0.1);
  summary[D50] = grading.diameter_passing(0.5);
  summary[D90] = grading.diameter_passing(0.9);
  summary[SINGLE_NODES] = sums[MASS] > 0 ? sums[DUST] / sums[MASS] : 0;
  summary[EINAV] = einav_breakage(initial, grading, ultimate);
  summary[DIMENSION] =
      grading.fractal_dimension(equivalent_diameter(2 * sums[VOLUME] / larger(1, sums[NODES])));
  return grading;
}

void ComputePeridemBreakage::compute_vector()
{
  measure();
}

// Only a row for each size needs all sizes on every rank.
void ComputePeridemBreakage::compute_array()
{
  invoked_array = update->ntimestep;
  const Grading grading = measure();
  std::vector<double> diameters = sieves;
  if (resolution > 0) {
    diameters = grading.diameters_in_steps(1 + resolution);
  } else if (sieves.empty()) {
    const Grading all(gather_everywhere(grading.classes, world));
    for (const SizeClass &each : all.classes) diameters.push_back(each.diameter);
  }
  const std::vector<double> passed = grading.passing(diameters);
  std::vector<double> curve;
  for (std::size_t k = 0; k < diameters.size(); ++k)
    curve.insert(curve.end(), {diameters[k], passed[k]});
  publish(curve);
}
