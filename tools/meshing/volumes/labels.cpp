// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/readers.h"
#include "volumes/watershed.h"

#include <map>
#include <ostream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr char GREY_SCALE[] =
      "it looks like a grey-scale scan, not labels: its values do not form solid regions; segment "
      "it first, with 0 for void";

  // Fewer values than these are phases or labels, however they are scattered.
  constexpr std::size_t MOST_PHASES = 8;

  /// Calls visit(run, value, whether a solid voxel follows) for each run of one solid value.
  template <class Visit> void for_each_run(const Image &image, double nothing, Visit visit)
  {
    const auto [nx, ny, nz] = image.grid.size;
    std::vector<double> row;
    for (int k = 0; k < nz; ++k)
      for (int j = 0; j < ny; ++j) {
        image.read_row(j, k, row);
        for (int begin = 0, end = 0; begin < nx; begin = end) {
          while (end < nx && row[end] == row[begin]) ++end;
          if (row[begin] != nothing)
            visit(Run{begin, end, j, k}, row[begin], end < nx && row[end] != nothing);
        }
      }
  }

  /// Whether most runs are one voxel that borders on another value. This needs no memory, whereas
  /// the runs of a noisy scan would need many times the image's.
  bool changes_at_every_voxel(const Image &image, double nothing)
  {
    constexpr std::size_t ENOUGH_TO_TELL = 100;
    std::size_t runs = 0, lone = 0;
    for_each_run(image, nothing, [&](const Run &run, double, bool abuts) {
      ++runs;
      lone += run.end == run.begin + 1 && abuts;
    });
    return lone >= ENOUGH_TO_TELL && 2 * lone > runs;
  }

  Source voxel_source(const Grid &grid, const Runs &runs, const std::string &name)
  {
    Source source = fixed_source(std::make_shared<VoxelSolid>(grid, runs));
    source.name = name;
    source.on_common_grid = true;
    return source;
  }

  constexpr char ONLY_SPECKS[] = "it holds only specks of fewer than 8 voxels";

  std::vector<Source> two_valued(const Grid &grid, const Runs &runs, Split split,
                                 const std::string &name, std::ostream &notes)
  {
    const std::vector<Runs> pieces = split ? parted_voxels(grid, runs, *split) : pieces_of(runs);
    std::vector<Source> sources;
    for (const Runs &piece : pieces)
      if (voxel_count(piece) >= SMALLEST_GRAIN)
        sources.push_back(voxel_source(
            grid, piece,
            pieces.size() == 1 ? name : name + " piece " + std::to_string(sources.size() + 1)));
    if (sources.empty()) throw std::runtime_error(ONLY_SPECKS);
    notes << "note: " << name << " is two-valued, so "
          << (split
                  ? "--split parts it at its necks"
                  : "each separate piece is a grain, and grains that touch are one unless --split "
                    "parts them")
          << "; found " << sources.size();
    if (sources.size() < pieces.size())
      notes << ", and dropped " << pieces.size() - sources.size() << " of fewer than 8 voxels";
    std::size_t dust = voxel_count(runs);
    for (const Runs &piece : pieces) dust -= voxel_count(piece);
    if (dust > 0) notes << "; left out " << dust << " voxels that lie loose in or beside a grain";
    notes << '\n';
    return sources;
  }

  std::vector<Source> labelled(const Grid &grid, const std::map<double, Runs> &labels, Split split,
                               const std::string &name, std::ostream &notes)
  {
    constexpr std::size_t SCATTERED = 10;    // pieces
    std::vector<Source> sources;
    std::vector<std::string> broken, specks;
    std::size_t scattered = 0;
    for (const auto &[value, runs] : labels) {
      std::string label = std::to_string(value);
      label = "label " + label.substr(0, label.find_first_of(".,"));
      const std::vector<Runs> pieces = pieces_of(runs);
      scattered += pieces.size() >= SCATTERED;
      const bool apart = split && pieces.size() > 1;
      for (std::size_t n = 0; n < (apart ? pieces.size() : 1); ++n) {
        const Runs &grain = apart ? pieces[n] : runs;
        std::string own = apart ? label + " piece " + std::to_string(n + 1) : label;
        if (voxel_count(grain) < SMALLEST_GRAIN) {
          specks.push_back(own);
          continue;
        }
        if (!apart && pieces.size() > 1)
          broken.push_back(label + " with " + std::to_string(pieces.size()));
        sources.push_back(voxel_source(grid, grain, own.insert(0, name + ' ')));
      }
    }
    if (labels.size() > MOST_PHASES && 2 * scattered > labels.size())
      throw std::runtime_error(GREY_SCALE);
    if (sources.empty()) throw std::runtime_error(ONLY_SPECKS);
    if (!specks.empty())
      notes << "note: " << name << ": left out specks of fewer than 8 voxels: " << specks.size()
            << ", first " << specks[0] << '\n';
    if (!broken.empty())
      notes << "note: " << name << " has " << broken.size() << " of " << labels.size()
            << " labels in several pieces, first " << broken[0]
            << "; each label stays one grain, with no bonds between its pieces, unless --split "
               "makes each piece a grain\n";
    return sources;
  }

}    // namespace

std::vector<Source> label_sources(const Image &image, double nothing, Split split,
                                  const std::string &name, std::ostream &notes)
{
  if (changes_at_every_voxel(image, nothing)) throw std::runtime_error(GREY_SCALE);
  std::map<double, Runs> labels;
  std::size_t filled = 0;
  for_each_run(image, nothing, [&](const Run &run, double value, bool) {
    labels[value].push_back(run);
    filled += run.end - run.begin;
  });
  const std::string value = std::to_string(std::llround(nothing));
  if (labels.empty())
    throw std::runtime_error("it holds no grain: every voxel is " + value + ", which is void");
  auto sources = labels.size() == 1
      ? two_valued(image.grid, labels.begin()->second, split, name, notes)
      : labelled(image.grid, labels, split, name, notes);
  if (filled == image.grid.count())
    notes << "note: " << name << " has no void, which is label " << value
          << " unless --background gives another, so all of it is solid\n";
  else if (const double solid = labels.begin()->first;
           labels.size() == 1 && image.share_of_border([solid](double at) {
             return at == solid;
           }) > SURROUNDS)
    notes << "warning: " << name << " is solid around its border; if its grains are the voxels of "
          << value << ", give --background " << solid << '\n';
  return sources;
}

}    // namespace peridem::mesh
