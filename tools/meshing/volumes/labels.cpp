// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/disjoint_sets.h"
#include "volumes/readers.h"
#include "volumes/voxel_solid.h"

#include <map>
#include <ostream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  using Runs = std::vector<Run>;

  constexpr char GREY_SCALE[] =
      "it looks like a grey-scale scan, not labels: its values do not form solid regions; segment "
      "it first, with 0 for void";

  // Fewer values than these are phases or labels, however they are scattered.
  constexpr std::size_t MOST_PHASES = 8;

  /// Calls visit(run, value, the value that follows) for each run of one value other than 0.
  template <class Visit> void for_each_run(const Image &image, Visit visit)
  {
    const auto [nx, ny, nz] = image.grid.size;
    std::vector<double> row;
    for (int k = 0; k < nz; ++k)
      for (int j = 0; j < ny; ++j) {
        image.read_row(j, k, row);
        for (int begin = 0, end = 0; begin < nx; begin = end) {
          while (end < nx && row[end] == row[begin]) ++end;
          if (row[begin] != 0) visit(Run{begin, end, j, k}, row[begin], end < nx ? row[end] : 0);
        }
      }
  }

  /// Whether most runs are one voxel that borders on another value. This needs no memory, whereas
  /// the runs of a noisy scan would need many times the image's.
  bool changes_at_every_voxel(const Image &image)
  {
    constexpr std::size_t ENOUGH_TO_TELL = 100;
    std::size_t runs = 0, lone = 0;
    for_each_run(image, [&](const Run &run, double, double next) {
      ++runs;
      lone += run.end == run.begin + 1 && next != 0;
    });
    return lone >= ENOUGH_TO_TELL && 2 * lone > runs;
  }

  /// Parts the runs into the pieces whose voxels share faces.
  std::vector<Runs> pieces_of(const Runs &runs)
  {
    DisjointSets sets(runs.size());
    for (const auto &[dj, dk] : {std::pair(1, 0), std::pair(0, 1)}) {
      // The runs moved by a row or a slice are still in order, so one sweep meets all neighbours.
      for (std::size_t a = 0, b = 0; a < runs.size() && b < runs.size();) {
        const Run &from = runs[a], &to = runs[b];
        const std::pair moved(from.k + dk, from.j + dj), row(to.k, to.j);
        if (moved == row && from.begin < to.end && to.begin < from.end) sets.join(a, b);
        ++(std::pair(moved, from.end) < std::pair(row, to.end) ? a : b);
      }
    }
    std::vector<Runs> pieces;
    std::vector<std::size_t> numbers(runs.size());
    for (std::size_t n = 0; n < runs.size(); ++n) {
      const std::size_t first = sets.find(n);
      if (first == n) {
        numbers[n] = pieces.size();
        pieces.emplace_back();
      }
      pieces[numbers[first]].push_back(runs[n]);
    }
    return pieces;
  }

  std::size_t voxel_count(const Runs &runs)
  {
    std::size_t count = 0;
    for (const Run &run : runs) count += run.end - run.begin;
    return count;
  }

  Source voxel_source(const Grid &grid, const Runs &runs, const std::string &name)
  {
    Source source = fixed_source(std::make_shared<VoxelSolid>(grid, runs));
    source.name = name;
    source.on_common_grid = true;
    return source;
  }

  std::vector<Source> two_valued(const Grid &grid, const Runs &runs, const std::string &name,
                                 std::ostream &notes)
  {
    constexpr std::size_t SMALLEST_GRAIN = 8;
    const std::vector<Runs> pieces = pieces_of(runs);
    if (pieces.size() == 1) return {voxel_source(grid, runs, name)};
    std::vector<Source> sources;
    for (const Runs &piece : pieces)
      if (voxel_count(piece) >= SMALLEST_GRAIN)
        sources.push_back(
            voxel_source(grid, piece, name + " piece " + std::to_string(sources.size() + 1)));
    if (sources.empty()) throw std::runtime_error("it holds only specks of fewer than 8 voxels");
    notes << "note: " << name << " is two-valued, so each separate piece is a grain, and grains "
          << "that touch are one; found " << sources.size();
    if (sources.size() < pieces.size())
      notes << ", and dropped " << pieces.size() - sources.size() << " of fewer than 8 voxels";
    notes << '\n';
    return sources;
  }

  std::vector<Source> labelled(const Grid &grid, const std::map<double, Runs> &labels,
                               const std::string &name, std::ostream &notes)
  {
    constexpr std::size_t SCATTERED = 10;    // pieces
    std::vector<Source> sources;
    std::vector<std::string> broken;
    std::size_t scattered = 0;
    for (const auto &[value, runs] : labels) {
      std::string label = std::to_string(value);
      label = "label " + label.substr(0, label.find_first_of(".,"));
      const std::size_t pieces = pieces_of(runs).size();
      if (pieces > 1) broken.push_back(label + " with " + std::to_string(pieces));
      scattered += pieces >= SCATTERED;
      sources.push_back(voxel_source(grid, runs, label.insert(0, name + ' ')));
    }
    if (labels.size() > MOST_PHASES && 2 * scattered > labels.size())
      throw std::runtime_error(GREY_SCALE);
    if (!broken.empty())
      notes << "note: " << name << " has " << broken.size() << " of " << labels.size()
            << " labels in several pieces, first " << broken[0]
            << "; each label stays one grain, with no bonds between its pieces\n";
    return sources;
  }

}    // namespace

std::vector<Source> label_sources(const Image &image, const std::string &name, std::ostream &notes)
{
  if (changes_at_every_voxel(image)) throw std::runtime_error(GREY_SCALE);
  std::map<double, Runs> labels;
  std::size_t filled = 0;
  for_each_run(image, [&](const Run &run, double value, double) {
    labels[value].push_back(run);
    filled += run.end - run.begin;
  });
  if (labels.empty())
    throw std::runtime_error("it holds no grain: every voxel is 0, which is void");
  auto sources = labels.size() == 1 ? two_valued(image.grid, labels.begin()->second, name, notes)
                                    : labelled(image.grid, labels, name, notes);
  if (filled == image.grid.count())
    notes << "note: " << name << " has no void, which is label 0, so all of it is solid\n";
  return sources;
}

}    // namespace peridem::mesh
