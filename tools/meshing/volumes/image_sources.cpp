// SPDX-License-Identifier: GPL-2.0-only
#include "sources/bodies.h"
#include "volumes/level_set.h"
#include "volumes/noise.h"
#include "volumes/readers.h"
#include "volumes/watershed.h"

#include <sstream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  template <class Visit> void for_each_value(const Image &image, Visit visit)
  {
    std::vector<double> row;
    for (int k = 0; k < image.grid.size[2]; ++k)
      for (int j = 0; j < image.grid.size[1]; ++j) {
        image.read_row(j, k, row);
        for (const double value : row) visit(value);
      }
  }

  std::string sides(const Vec3 &step)
  {
    std::ostringstream text;
    text << std::abs(step[0]) << " x " << std::abs(step[1]) << " x " << std::abs(step[2]);
    return text.str();
  }

  /// Applies --voxel, and says what a voxel measures.
  void settle_voxel(Image &image, const std::string &name, const SourceSettings &settings,
                    std::ostream &notes)
  {
    Vec3 &step = image.grid.step;
    const bool told = settings.voxel[0] > 0;
    for (int d = 0; d < 3 && told; ++d) {
      if (step[d] != 0) image.grid.origin[d] *= settings.voxel[d] / std::abs(step[d]);
      step[d] = std::copysign(settings.voxel[d], step[d]);
    }
    const std::string unit = image.unit.empty() ? "in an unnamed unit" : image.unit;
    notes << (!told && image.sizing == Sizing::NO_DEPTH ? "warning: " : "note: ") << name;
    if (told)
      notes << " has a voxel of " << sides(step) << " by --voxel";
    else if (image.sizing == Sizing::NONE)
      notes << " gives no voxel size, so it is " << sides(step) << " unless --voxel gives it";
    else if (image.sizing == Sizing::NO_DEPTH)
      notes << " gives no slice spacing, so unless --voxel gives it, a voxel is taken to be "
            << sides(step) << ' ' << unit;
    else
      notes << " gives a voxel of " << sides(step) << ' ' << unit;
    if (settings.scale != 1) notes << ", and " << sides(settings.scale * step) << " after --scale";
    notes << '\n';
  }

  /// False for labels; throws if the values are neither.
  bool is_level_set(const Image &image, const Background &background)
  {
    if (background.sign != 0) return true;
    if (image.type.kind == VoxelType::UNSIGNED) return false;
    const bool real = image.type.kind == VoxelType::REAL;
    bool negative = false, whole = true;
    for_each_value(image, [&](double value) {
      if (value == background.value) return;
      negative = negative || value < 0;
      whole = whole && (!real || (value == std::floor(value) && value < 0x1p63));
    });
    if (background.value && (negative || !whole))
      throw std::runtime_error("beside --background, its values are not all whole and positive, as "
                               "labels are; a grey-scale scan needs segmenting first");
    if (negative && !real)
      throw std::runtime_error(
          "it holds negative integers: labels are positive with 0 or "
          "--background for void, a level set is real-valued, and a grey-scale "
          "scan needs segmenting");
    if (!negative && !whole)
      throw std::runtime_error("its values are neither whole labels nor a level set, which is "
                               "negative inside; a grey-scale scan needs segmenting first");
    return negative;
  }

  /// The sign outside the grains, which is that of the border unless they are cropped.
  int outer_sign(const Grid &grid, const std::vector<float> &values, double negative_border,
                 const std::string &name, std::ostream &notes)
  {
    if (is_noisy_scan(grid, values, negative_border))
      throw std::runtime_error(
          "it is not segmented: its values are noisy, as a grey-scale scan's "
          "are; segment it, or give --background positive or negative if it is "
          "a level set");
    if (negative_border > SURROUNDS) {
      notes << "note: " << name << " is negative around its border, so the solid is where it is "
            << "positive; --background positive takes the other side\n";
      return -1;
    }
    if (negative_border > 1 - SURROUNDS)
      notes << "warning: " << name << " has both signs on its border; the solid is taken to be "
            << "where it is negative, and --background negative takes the other side\n";
    return 1;
  }

  std::vector<Source> level_set_sources(Image image, const std::string &name,
                                        const SourceSettings &settings, std::ostream &notes)
  {
    constexpr double LARGEST = std::numeric_limits<float>::max();
    const Grid &grid = image.grid;
    std::vector<float> values;
    values.reserve(grid.count());
    for_each_value(image, [&](double value) {
      values.push_back(std::clamp(value, -LARGEST, +LARGEST));
    });
    const double negative_border = image.share_of_border([](double value) {
      return value < 0;
    });
    std::string().swap(image.data);
    const int sign = settings.background.sign
        ? settings.background.sign
        : outer_sign(grid, values, negative_border, name, notes);
    for (float &value : values) value *= sign;

    if (settings.split)
      return split_sources(
          parted_solid(level_set_solid(grid, std::move(values)), grid, *settings.split), name,
          notes);

    std::size_t bodies = 0;
    for (const Runs &piece : pieces_of(runs_where(grid, [&](int i, int j, int k) {
           return values[grid.index(i, j, k)] < 0;
         })))
      bodies += voxel_count(piece) >= SMALLEST_GRAIN;
    note_bodies(bodies, name, notes);
    return {fixed_source(level_set_solid(grid, std::move(values)))};
  }

  /// The value that is void among labels.
  double void_value(const Image &image, const std::string &name, std::ostream &notes)
  {
    if (!image.reversed) return 0;
    const auto border_of = [&image](double wanted) {
      return image.share_of_border([wanted](double value) {
        return value == wanted;
      });
    };
    const double black = image.reversed->black, of_black = border_of(black), of_zero = border_of(0);
    if (of_zero > SURROUNDS || of_black == 0) return 0;
    const bool sure = of_black > SURROUNDS;
    const double value = sure || image.reversed->likely_void ? black : 0;
    notes << (sure ? "note: " : "warning: ") << name << " stores white as 0, and the void is "
          << (sure ? "" : "taken to be ") << value
          << (sure ? ", as around its border" : ", though its border does not tell")
          << "; --background " << black - value << " takes the other side\n";
    return value;
  }

}    // namespace

std::vector<Source> image_sources(Image image, const std::string &name,
                                  const SourceSettings &settings, std::ostream &all_notes)
{
  // A file that is refused gets only its error.
  std::ostringstream notes;
  if (!image.doubt.empty()) notes << "warning: " << name << ": " << image.doubt << '\n';
  settle_voxel(image, name, settings, notes);
  const Rotation rotation = image.straighten();
  Grid &grid = image.grid;
  grid.origin = settings.scale * grid.origin;
  grid.step = settings.scale * grid.step;
  const auto [finest, coarsest] = std::minmax({grid.step[0], grid.step[1], grid.step[2]});
  if (!std::isnormal(grid.cell_volume()) || coarsest > 1e4 * finest)
    throw std::runtime_error("its voxel size is zero or out of range");
  if (!(norm(grid.origin) < 1e9 * finest))
    throw std::runtime_error("its origin is over a billion voxels away; check its units");

  std::vector<Source> sources;
  if (const Background &background = settings.background; is_level_set(image, background))
    sources = level_set_sources(std::move(image), name, settings, notes);
  else
    sources =
        label_sources(image, background.value ? *background.value : void_value(image, name, notes),
                      settings.split, name, notes);
  for (Source &source : sources) {
    source.rotation = rotation;
    source.from_image = true;
  }
  all_notes << notes.str();
  return sources;
}

}    // namespace peridem::mesh
