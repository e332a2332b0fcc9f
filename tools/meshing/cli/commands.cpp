// SPDX-License-Identifier: GPL-2.0-only
#include "cli/commands.h"

#include "assembly/assembly.h"
#include "assembly/combine.h"
#include "cli/mixture.h"
#include "cli/plan.h"
#include "cli/progress.h"
#include "cli/sieve_check.h"
#include "parallel.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  std::vector<Grain> mesh_grains(const Plan &plan, std::uint32_t seed, const Console &console)
  {
    Progress progress(console.terminal, "Meshing");
    std::atomic<std::size_t> done = 0;
    std::vector<Grain> grains(plan.count);
    std::vector<std::shared_ptr<const Solid>> first_drawn(plan.sources.size());
    std::vector<std::size_t> first(plan.sources.size(), plan.count);
    for (std::size_t n = plan.count; n-- > 0;) first[plan.origin(n)] = n;

    // After each source's first grain, one that is the same again is copied.
    const auto mesh = [&](std::size_t n) {
      const Source &source = plan.source(n);
      const std::size_t origin = plan.origin(n);
      Random random(seed, Random::SHAPE, n);
      const std::shared_ptr<const Solid> solid = source.draw(random);
      if (n > first[origin] && solid == first_drawn[origin] && plan.magnifications.empty())
        grains[n] = grains[first[origin]];
      else if (plan.own_nodes || source.only_own_nodes)
        grains[n] = with_own_nodes(source, *solid, plan.settings);
      else
        grains[n] = mesh_solid(*solid, plan.settings, plan.magnification(n));
      grains[n].material = plan.material(n);
      if (n == first[origin] && plan.count > first.size()) first_drawn[origin] = solid;
      progress.show(double(++done) / plan.count);
    };
    parallel_for(first.size(), [&](std::size_t origin) {
      if (first[origin] < plan.count) mesh(first[origin]);
    });
    parallel_for(plan.count, [&](std::size_t n) {
      if (n > first[plan.origin(n)]) mesh(n);
    });
    return grains;
  }

  Outcome outcome_of(const Plan &plan, std::vector<Grain> grains)
  {
    Outcome outcome;
    outcome.sample.grains = std::move(grains);
    outcome.sample.spacing = plan.settings.spacing;
    outcome.sample.thickness = plan.settings.thickness;
    outcome.horizon = plan.settings.horizon;
    return outcome;
  }

  void warn_of_single_nodes(const Options &options, const Outcome &outcome, std::ostream &notes)
  {
    const std::vector<Grain> &grains = outcome.sample.grains;
    const std::size_t single = std::count_if(grains.begin(), grains.end(), [](const Grain &grain) {
      return grain.nodes.size() == 1;
    });
    if (2 * single <= grains.size() || options.nodes == 1) return;
    const double mean = outcome.sample.solid_volume() / grains.size();
    notes << "warning: "
          << (single == grains.size() ? "every grain is one node" : "most grains are one node")
          << ", and cannot break: the spacing is " << outcome.sample.spacing
          << " and a grain's mean volume " << mean
          << "; check the units of --spacing and --scale, as the spacing is in the scaled unit, "
          << "and that no grain is thinner than it\n";
  }

  /// Files of single grains each have a frame of their own, so a folder of them is no assembly.
  void require_one_assembly(const Options &options, const Plan &plan)
  {
    const auto placed = [](const Source &source) {
      return source.on_common_grid || source.needs_position;
    };
    const std::string &name = options.inputs[0].name;
    if (plan.count > 1 && std::filesystem::is_directory(name) &&
        options.reading.positions.empty() &&
        !std::all_of(plan.sources.begin(), plan.sources.end(), placed))
      throw std::runtime_error(name + ": the folder holds " + std::to_string(plan.count) +
                               " grains; name one, give --positions, or use pack");
  }

}    // namespace

Outcome mesh_in_place(const Options &options, const Console &console)
{
  Plan plan = make_plan(options, console.notes);
  require_one_assembly(options, plan);
  place_sources(plan.sources, options.reading);

  Assembly assembly = mesh_assembly(plan.sources, plan.settings, plan.own_nodes, console.notes,
                                    options.packing.seed);
  for (Grain &grain : assembly.grains) grain.material = options.materials[0];

  Outcome outcome = outcome_of(plan, std::move(assembly.grains));
  outcome.sample.spacing = assembly.spacing;
  outcome.horizon *= assembly.spacing / plan.settings.spacing;
  outcome.shrink = assembly.shrink;
  Random unused(options.packing.seed, Random::SHAPE);
  for (const Source &source : plan.sources)
    if (options.reading.split && source.on_common_grid)
      outcome.parts.push_back(source.draw(unused));
  warn_of_single_nodes(options, outcome, console.notes);
  return outcome;
}

Outcome mesh_and_pack(const Options &options, const Console &console)
{
  const Plan plan = make_plan(options, console.notes);
  Outcome outcome = outcome_of(plan, mesh_grains(plan, options.packing.seed, console));
  if (!plan.own_nodes) warn_of_single_nodes(options, outcome, console.notes);
  note_shares(options, plan, outcome.sample.grains, console.notes);
  for (Grain &grain : outcome.sample.grains) draw_in(grain, plan.settings);
  if (!plan.grading.empty())
    outcome.grading = check_grading(options, plan, outcome.sample.grains, console.notes);

  Progress progress(console.terminal, "Packing");
  PackSettings settings = options.packing;
  settings.progress = [&progress](double done) {
    progress.show(done);
  };
  pack(outcome.sample, settings);
  return outcome;
}

Outcome combine(const Options &options)
{
  Outcome outcome;
  Sample &sample = outcome.sample;
  int types = 0;
  for (const Input &input : options.inputs) {
    SavedSample saved = read_saved_sample(input.name);
    if (types > 0 && saved.thickness != sample.thickness)
      throw std::runtime_error(input.name + ": its dimension or --thickness is not that of " +
                               options.inputs[0].name);
    if (saved.thickness > 0 &&
        (input.shift[2] != 0 || input.turn.v[0] != 0 || input.turn.v[1] != 0))
      throw std::runtime_error(input.name +
                               ": --turn and --shift must keep a 2D sample in its plane");
    sample.thickness = saved.thickness;
    sample.spacing = std::max(sample.spacing, saved.spacing);

    const int earlier_types = types;
    for (Grain &grain : saved.grains) {
      grain.move(input.turn, input.shift);
      grain.material.type += earlier_types;
      grain.source_volume = grain.volume();
      types = std::max(types, grain.material.type);
      sample.grains.push_back(std::move(grain));
    }
  }
  require_apart(sample.grains, sample.gap());
  outcome.horizon = USUAL_HORIZON * sample.spacing;
  return outcome;
}

}    // namespace peridem::mesh
