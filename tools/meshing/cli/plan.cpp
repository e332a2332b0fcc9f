// SPDX-License-Identifier: GPL-2.0-only
#include "cli/plan.h"

#include "cli/mixture.h"
#include "cli/sieve_fit.h"
#include "nodes/tetrahedra.h"
#include "packing/sieve.h"

#include <sstream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  double side_of(double measure, int dimension)
  {
    return dimension == 3 ? std::cbrt(measure) : std::sqrt(measure);
  }

  double measure_of(const Plan &plan, std::size_t n)
  {
    return plan.source(n).volume * std::pow(plan.magnification(n), plan.dimension());
  }

  void open_inputs(const Options &options, std::ostream &notes, Plan &plan)
  {
    for (std::size_t k = 0; k < options.inputs.size(); ++k)
      for (Source &source : open_sources(options.inputs[k].name, options.reading, notes)) {
        plan.sources.push_back(std::move(source));
        plan.materials.push_back(options.materials[k]);
        plan.inputs.push_back(k);
        if (plan.sources.back().dimension != plan.dimension())
          throw std::runtime_error(plan.sources.back().name +
                                   ": 2D and 3D sources cannot share a sample");
      }
    const SourceSettings &reading = options.reading;
    if ((reading.voxel[0] > 0 || reading.background.value || reading.background.sign) &&
        std::none_of(plan.sources.begin(), plan.sources.end(), std::mem_fn(&Source::from_image)))
      throw std::runtime_error("--voxel and --background are for images, and no source is one");
    plan.count = options.command == Command::PACK ? options.count : plan.sources.size();
    if (plan.count < plan.sources.size() && options.shares.empty()) {
      notes << "note: --count takes the first " << plan.count << " of the " << plan.sources.size()
            << " grains\n";
      plan.sources.resize(plan.count);
    }
  }

  /// By the diameters of the spheres of the grains' volumes.
  void grade(const Options &options, std::ostream &notes, Plan &plan)
  {
    for (const Source &source : plan.sources)
      if (source.only_own_nodes || plan.own_nodes)
        throw std::runtime_error(source.name +
                                 ": --sieve has to mesh each grain at its size, so it needs a "
                                 "shape and --spacing or --nodes");
    plan.grading = read_grading(options.sieve, notes);
    plan.magnifications =
        sieve_diameters(plan.grading, plan.count, options.packing.seed, plan.dimension());
    plan.mixture = mix_by_mass(plan, options.shares, plan.magnifications);
    for (std::size_t n = 0; n < plan.count; ++n) {
      const double measure = plan.source(n).volume;
      plan.magnifications[n] *= options.reading.scale /
          (plan.dimension() == 3 ? sphere_diameter(measure) : std::sqrt(4 * measure / PI));
    }
  }

  bool keeps_own_nodes(const Options &options, const Plan &plan, std::ostream &notes)
  {
    const bool size_given = options.meshing.spacing > 0 || options.nodes > 0;
    std::vector<const Source *> lists;
    for (const Source &source : plan.sources) {
      if (!size_given && !source.own_nodes)
        throw std::runtime_error("give exactly one of --spacing and --nodes (see --help)");
      if (source.only_own_nodes) lists.push_back(&source);
    }
    if (size_given && !lists.empty()) {
      notes << "note: " << lists[0]->name << " is a list of nodes, which are kept at any spacing";
      if (lists.size() > 1) notes << "; so are the nodes of " << lists.size() - 1 << " more";
      notes << '\n';
    }
    return !size_given || lists.size() == plan.sources.size();
  }

  void refuse_too_many(double nodes, double measure, double spacing, const char *suspects)
  {
    if (nodes <= MAX_NODES) return;
    std::ostringstream message;
    message.precision(3);
    message << "a volume of " << measure << " at spacing " << spacing << " needs about " << nodes
            << " nodes, over the limit of " << MAX_NODES << "; check " << suspects;
    throw std::runtime_error(message.str());
  }

  /// Vertices on the surface stand for half a cell each, so a small grain gets more nodes than its
  /// volume suggests. A trial on the first grain tells how many more.
  double spacing_for_tetrahedra(const Options &options, const Plan &plan, double spacing)
  {
    constexpr double LARGEST_TRIAL = 20'000;
    if (options.nodes > LARGEST_TRIAL || plan.source(0).only_own_nodes) return spacing;
    Random random(options.packing.seed, Random::SHAPE, 0);
    const auto solid = plan.source(0).draw(random);
    const double cell = side_of(solid->volume() / options.nodes, plan.dimension());
    double wider = 1;
    for (int trial = 0; trial < 2; ++trial)
      wider *= side_of(double(tetrahedral_grain(*solid, wider * cell).nodes.size()) / options.nodes,
                       plan.dimension());
    return wider * spacing;
  }

  double choose_spacing(const Options &options, const Plan &plan)
  {
    double measure = 0, own = 0;
    for (std::size_t n = 0; n < plan.count; ++n) {
      measure += measure_of(plan, n);
      if (plan.own_nodes) own += plan.source(n).own_nodes->nodes.size();
    }
    if (!plan.own_nodes && !options.nodes) {
      const double spacing = options.meshing.spacing;
      refuse_too_many(measure / std::pow(spacing, plan.dimension()), measure, spacing,
                      "the units of --spacing and --scale");
      return spacing;
    }
    const double nodes = plan.own_nodes ? own : double(plan.count) * options.nodes;
    const double spacing = side_of(measure / nodes, plan.dimension());
    refuse_too_many(nodes, measure, spacing, "--nodes and --count");
    return !plan.own_nodes && options.meshing.method == Method::TETRAHEDRA
        ? spacing_for_tetrahedra(options, plan, spacing)
        : spacing;
  }

  void complete_settings(const Options &options, Plan &plan)
  {
    MeshSettings &settings = plan.settings = options.meshing;
    if (plan.dimension() == 3 && settings.thickness > 0)
      throw std::runtime_error("--thickness is for 2D shapes (see --help)");
    settings.spacing = choose_spacing(options, plan);
    if (settings.horizon == 0) settings.horizon = USUAL_HORIZON * settings.spacing;
    if (plan.dimension() == 2 && settings.thickness == 0) settings.thickness = settings.spacing;

    // The solver's limit on a node's bonds.
    const double spacings = settings.horizon / settings.spacing;
    if (spacings < 1 ||
        (plan.dimension() == 3 ? sphere_volume(spacings) : PI * spacings * spacings) > 5000)
      throw std::runtime_error("--horizon is " + std::to_string(spacings) +
                               " spacings, and must give a node from 1 to 5000 bonds; it is a "
                               "length, in the scaled unit");
  }

}    // namespace

Plan make_plan(const Options &options, std::ostream &notes)
{
  Plan plan;
  open_inputs(options, notes, plan);
  plan.own_nodes = keeps_own_nodes(options, plan, notes);
  if (options.sieve.empty())
    plan.mixture = mix_by_mass(plan, options.shares);
  else
    grade(options, notes, plan);
  complete_settings(options, plan);
  if (options.sieve.empty() || options.sieve_size == SieveSize::VOLUME) return plan;

  // The sizes depend on the spacing, and with --nodes the spacing on the sizes.
  std::vector<double> sizes;
  for (int round = 0; round < 2; ++round) {
    sizes = deal_sieve_sizes(options, plan);
    complete_settings(options, plan);
  }
  settle_sieve_sizes(sizes, options, plan);
  return plan;
}

}    // namespace peridem::mesh
