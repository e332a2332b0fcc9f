// SPDX-License-Identifier: GPL-2.0-only
#include "writers/summary.h"

#include "writers/writers.h"

#include <vtk_jsoncpp.h>

#include <iomanip>
#include <ostream>

namespace peridem::mesh {
namespace {

  double to_three_decimals(double value)
  {
    return std::round(1000 * value) / 1000 + 0.0;    // the sum turns -0 into 0
  }

  /// The nodes' volume over the sources', less 1.
  double volume_error(const Sample &sample)
  {
    double source_volume = 0;
    for (const Grain &grain : sample.grains) source_volume += grain.source_volume;
    return sample.solid_volume() / source_volume - 1;
  }

  double solid_fraction(const Sample &sample)
  {
    return sample.solid_volume() / sample.container_volume();
  }

  double void_ratio(const Sample &sample)
  {
    return sample.container_volume() / sample.solid_volume() - 1;
  }

  Json::Value coordinates(const Vec3 &point, int dimension)
  {
    Json::Value list(Json::arrayValue);
    for (int d = 0; d < dimension; ++d) list.append(point[d]);
    return list;
  }

}    // namespace

void print_summary(std::ostream &out, const Outcome &outcome,
                   const std::vector<std::filesystem::path> &paths)
{
  const Sample &sample = outcome.sample;
  const auto line = [&out](const std::string &label) -> std::ostream & {
    return out << "\n  " << std::left << std::setw(19) << label;
  };
  const Vec3 size = sample.container().size();

  out << "Wrote";
  for (std::size_t k = 0; k < paths.size(); ++k)
    out << (k == 0 ? " " : k + 1 < paths.size() ? ", " : " and ") << paths[k].string();
  line("grains") << sample.grains.size();
  line("nodes") << sample.node_count();
  line("cut bonds") << cut_count(sample);
  line("spacing") << sample.spacing;
  if (sample.dimension() == 2) line("thickness") << sample.thickness;
  line("volume") << sample.solid_volume();
  line("volume error") << to_three_decimals(100 * volume_error(sample)) << " %";
  if (outcome.shrink < 1)
    line("shrunk by") << to_three_decimals(100 * (1 - outcome.shrink))
                      << " % in length, to part the grains";
  line("solid fraction") << to_three_decimals(solid_fraction(sample));
  if (sample.walls == Walls::SOLID) line("void ratio") << to_three_decimals(void_ratio(sample));
  line("container") << size[0] << " x " << size[1];
  if (sample.dimension() == 3) out << " x " << size[2];
  out << std::array{"", ", a cylinder", ", periodic", ", periodic across"}[int(sample.shape)];
  line("suggested horizon") << outcome.horizon;
  if (!outcome.grading.empty()) line("opening") << "% passing: asked, reached";
  for (const auto &[opening, asked, reached] : outcome.grading)
    line("  " + exact(opening)) << std::right << std::setw(16) << std::round(1000 * asked) / 10
                                << std::setw(9) << std::round(1000 * reached) / 10;
  out << '\n';
}

void write_summary(std::ostream &out, const Outcome &outcome)
{
  const Sample &sample = outcome.sample;
  const Box container = sample.container();
  Json::Value summary;
  summary["dimension"] = sample.dimension();
  summary["grains"] = Json::UInt64(sample.grains.size());
  summary["nodes"] = Json::UInt64(sample.node_count());
  summary["cut_bonds"] = Json::UInt64(cut_count(sample));
  summary["spacing"] = sample.spacing;
  summary["thickness"] = sample.dimension() == 2 ? sample.thickness : Json::Value();
  summary["volume"] = sample.solid_volume();
  summary["volume_error"] = volume_error(sample);
  summary["shrunk_by"] = 1 - outcome.shrink;
  summary["solid_fraction"] = solid_fraction(sample);
  summary["void_ratio"] = sample.walls == Walls::SOLID ? void_ratio(sample) : Json::Value();
  summary["container"]["shape"] =
      std::array{"box", "cylinder", "periodic", "slab"}[int(sample.shape)];
  summary["container"]["lo"] = coordinates(container.lo, sample.dimension());
  summary["container"]["hi"] = coordinates(container.hi, sample.dimension());
  summary["suggested_horizon"] = outcome.horizon;
  summary["grading"] = Json::Value(Json::arrayValue);
  for (const auto &[opening, asked, reached] : outcome.grading) {
    Json::Value &sieve = summary["grading"].append(Json::objectValue);
    sieve["opening"] = opening;
    sieve["asked"] = asked;
    sieve["reached"] = reached;
  }
  out << summary << '\n';
}

}    // namespace peridem::mesh
