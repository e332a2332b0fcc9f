// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/slice_folder.h"

#include "sources/text.h"
#include "volumes/readers.h"

#include <ostream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  /// A file's name as its last number, and the text before and after that.
  struct Numbered {
    std::string pattern;
    std::int64_t number = -1;
    fs::path path;

    explicit Numbered(const fs::path &file) : pattern(lower_case(file.stem().string())), path(file)
    {
      constexpr char DIGITS[] = "0123456789";
      const std::size_t last = pattern.find_last_of(DIGITS);
      if (last == std::string::npos) return;
      const std::size_t first = pattern.find_last_not_of(DIGITS, last) + 1;
      number = parse_integer(pattern.substr(first, last + 1 - first)).value_or(-1);
      pattern.replace(first, last + 1 - first, "#");
    }

    std::string name() const { return path.filename().string(); }
  };

  /// A stray or missing slice would distort the grains unnoticed.
  std::vector<fs::path> in_sequence(std::vector<Numbered> files)
  {
    std::sort(files.begin(), files.end(), [](const Numbered &a, const Numbered &b) {
      return std::tie(a.number, a.path) < std::tie(b.number, b.path);
    });
    std::int64_t stride = std::numeric_limits<std::int64_t>::max();
    for (std::size_t n = 1; n < files.size(); ++n) {
      const Numbered &before = files[n - 1], &after = files[n];
      if (before.pattern != after.pattern || before.number == after.number || before.number < 0)
        throw std::runtime_error("the slices' names must differ only in their last number, but " +
                                 before.name() + " and " + after.name() + " do not");
      stride = std::min(stride, after.number - before.number);
    }
    std::vector<fs::path> paths{files[0].path};
    for (std::size_t n = 1; n < files.size(); ++n) {
      if (files[n].number - files[n - 1].number != stride)
        throw std::runtime_error("a slice is missing between " + files[n - 1].name() + " and " +
                                 files[n].name());
      paths.push_back(files[n].path);
    }
    return paths;
  }

}    // namespace

std::vector<Source> open_slice_folder(const fs::path &folder, const SourceSettings &settings,
                                      std::ostream &notes)
{
  std::vector<Numbered> slices;
  std::size_t others = 0;
  for (const auto &entry : fs::directory_iterator(folder)) {
    if (entry.path().filename().string()[0] == '.' || !entry.is_regular_file()) continue;
    const std::string extension = lower_case(entry.path().extension().string());
    if (extension == ".tif" || extension == ".tiff")
      slices.emplace_back(entry.path());
    else
      ++others;
  }
  if (slices.size() < 2 || slices.size() <= others ||
      std::none_of(slices.begin(), slices.end(), [](const Numbered &slice) {
        return is_tiff_slice(slice.path);
      }))
    return {};
  auto sources = image_sources(read_tiff(in_sequence(slices)), folder.string(), settings, notes);
  if (others > 0)
    notes << "note: skipped the " << others << " files in " << folder.string()
          << " that are not TIFF slices\n";
  return sources;
}

}    // namespace peridem::mesh
