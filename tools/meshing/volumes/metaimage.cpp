// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/image.h"

#include "sources/text.h"
#include "volumes/raw_voxels.h"

#include <map>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  struct Header {
    Image image;
    Storage storage{0, false, false, "DimSize and ElementType"};
    bool typed = false;
    std::optional<Vec3> spacing;
    std::string data_file;
  };

  /// The words after a line's "=". Its errors name the line.
  struct Value {
    const TextReader &line;
    std::string_view text;

    std::vector<double> numbers(std::size_t count) const
    {
      TextReader words(text);
      words.next_line();
      std::vector<double> found;
      for (std::string word(words.word()); !word.empty(); word = words.word()) {
        std::replace(word.begin(), word.end(), ',', '.');
        found.push_back(parse_number(word).value_or(NAN));
      }
      if (found.size() != count || std::any_of(found.begin(), found.end(), [](double x) {
            return std::isnan(x);
          }))
        line.fail_expected(std::to_string(count) + (count == 1 ? " number" : " numbers"), text);
      return found;
    }
    double number() const { return numbers(1)[0]; }
    Vec3 vector() const
    {
      const auto x = numbers(3);
      return {x[0], x[1], x[2]};
    }
    bool flag() const
    {
      const std::string word = lower_case(text);
      if (word != "true" && word != "false" && word != "1" && word != "0")
        line.fail_expected("True or False", text);
      return word == "true" || word == "1";
    }
    VoxelType type() const
    {
      using T = VoxelType;
      static const std::map<std::string, T> types = {
          {"met_uchar", {T::UNSIGNED, 1}},      {"met_char", {T::SIGNED, 1}},
          {"met_ushort", {T::UNSIGNED, 2}},     {"met_short", {T::SIGNED, 2}},
          {"met_uint", {T::UNSIGNED, 4}},       {"met_int", {T::SIGNED, 4}},
          {"met_ulong", {T::UNSIGNED, 4}},      {"met_long", {T::SIGNED, 4}},
          {"met_ulong_long", {T::UNSIGNED, 8}}, {"met_long_long", {T::SIGNED, 8}},
          {"met_float", {T::REAL, 4}},          {"met_double", {T::REAL, 8}}};
      const auto found = types.find(lower_case(text));
      if (found == types.end()) line.fail_expected("an element type such as MET_USHORT", text);
      return found->second;
    }
  };

  void apply(const std::string &key, const Value &value, Header &header)
  {
    Grid &grid = header.image.grid;
    if (key == "ndims") {
      if (value.number() != 3) value.line.fail("a volume has NDims = 3");
    } else if (key == "dimsize") {
      const Vec3 size = value.vector();
      grid.resize(size[0], size[1], size[2]);
    } else if (key == "elementspacing" || (key == "elementsize" && !header.spacing)) {
      header.spacing = value.vector();
    } else if (key == "offset" || key == "position" || key == "origin") {
      grid.origin = value.vector();
    } else if (key == "transformmatrix" || key == "rotation" || key == "orientation") {
      const auto matrix = value.numbers(9);
      for (int n = 0; n < 9; ++n) header.image.axes[n / 3][n % 3] = matrix[n];
    } else if (key == "elementtype") {
      header.image.type = value.type();
      header.typed = true;
    } else if (key == "elementnumberofchannels") {
      if (value.number() != 1) value.line.fail("labels need one channel");
    } else if (key == "binarydata") {
      if (!value.flag()) value.line.fail("the voxels must be binary, not text");
    } else if (key == "binarydatabyteordermsb" || key == "elementbyteordermsb") {
      header.storage.big_endian = value.flag();
    } else if (key == "compresseddata") {
      header.storage.compressed = value.flag();
    } else if (key == "headersize") {
      header.storage.skipped = value.number();
      if (header.storage.skipped < 0 && header.storage.skipped != -1)
        value.line.fail("HeaderSize is negative");
    }
  }

  /// Stops after ElementDataFile, which the format puts last.
  Header read_header(TextReader &reader)
  {
    Header header;
    while (header.data_file.empty()) {
      if (!reader.next_line())
        throw std::runtime_error("it names no ElementDataFile; it is truncated");
      const std::string_view line = trimmed(reader.rest_of_line());
      if (line[0] == '#' || line[0] == '/') continue;
      const std::size_t equals = line.find('=');
      if (equals == std::string_view::npos) reader.fail_expected("Key = value", line);
      const std::string key = lower_case(trimmed(line.substr(0, equals)));
      const Value value{reader, trimmed(line.substr(equals + 1))};
      if (key == "elementdatafile") header.data_file = value.text;
      apply(key, value, header);
    }
    if (header.image.grid.count() == 0 || !header.typed)
      reader.fail("DimSize and ElementType must come before ElementDataFile");
    header.image.grid.step = header.spacing.value_or(Vec3(1, 1, 1));
    if (header.spacing) header.image.sizing = Sizing::GIVEN;
    return header;
  }

  /// From "slice%03d.raw FIRST LAST STEP", in which the numbers may be left out from the end.
  std::vector<std::string> numbered_files(const TextReader &line, std::string_view pattern,
                                          int slices)
  {
    std::vector<std::int64_t> numbers;
    for (std::size_t blank = 0; (blank = pattern.find_last_of(" \t")) != std::string_view::npos;) {
      const auto number = parse_integer(pattern.substr(blank + 1));
      if (!number || numbers.size() == 3) break;
      if (*number < -1e9 || *number > 1e9) line.fail("a slice's number is out of range");
      numbers.insert(numbers.begin(), *number);
      pattern = trimmed(pattern.substr(0, blank));
    }
    const std::size_t mark = pattern.find('%');
    const std::size_t end = pattern.find_first_not_of("0123456789.", mark + 1);
    if (end > mark + 4 || end >= pattern.size() || (pattern[end] != 'd' && pattern[end] != 'i'))
      line.fail_expected("a pattern such as slice%03d.raw", pattern);
    const std::string_view form = pattern.substr(mark + 1, end - mark - 1);
    const std::size_t width = parse_integer(form.substr(form.rfind('.') + 1)).value_or(0);
    const char padding = form.find_first_of("0.") == 0 ? '0' : ' ';

    const std::int64_t first = numbers.empty() ? 1 : numbers[0];
    const std::int64_t step = numbers.size() > 2 ? numbers[2] : 1;
    if (step == 0 || (numbers.size() > 1 && (numbers[1] - first) / step + 1 < slices))
      line.fail("the pattern numbers fewer files than DimSize has slices");
    std::vector<std::string> files;
    for (int k = 0; k < slices; ++k) {
      std::string number = std::to_string(first + k * step);
      number.insert(0, width - std::min(width, number.size()), padding);
      files.push_back(std::string(pattern).replace(mark, end + 1 - mark, number));
    }
    return files;
  }

  /// One, or one for each slice.
  std::vector<std::string> data_files(const Header &header, TextReader &reader,
                                      const std::filesystem::path &folder)
  {
    const std::string &given = header.data_file;
    const int slices = header.image.grid.size[2];
    if (std::error_code absent; is_regular_file(folder / given, absent)) return {given};
    if (given.find('%') != std::string::npos) return numbered_files(reader, given, slices);
    if (lower_case(given.substr(0, given.find(' '))) != "list") return {given};
    std::vector<std::string> files;
    while (reader.next_line()) files.emplace_back(trimmed(reader.rest_of_line()));
    if (files.size() != 1 && static_cast<int>(files.size()) != slices)
      reader.fail("the list names " + std::to_string(files.size()) + " files for " +
                  std::to_string(slices) + " slices");
    return files;
  }

  std::string bytes_of(const std::filesystem::path &path)
  {
    // The header of a file that was gzipped later still has its earlier name.
    for (const char *ending : {"", ".gz"})
      if (std::error_code absent; std::filesystem::is_regular_file(path.string() + ending, absent))
        return read_bytes(path.string() + ending);
    throw std::runtime_error("there is no such file");
  }

}    // namespace

Image read_metaimage(const std::filesystem::path &path)
{
  std::string bytes = read_bytes(path);
  // Voxels may follow the header, and must not be decoded with it.
  const bool local = bytes.find("LOCAL") != std::string::npos ||
      bytes.find("= Local") != std::string::npos || bytes.find("= local") != std::string::npos;
  if (!local) bytes = decoded(std::move(bytes));
  TextReader reader(bytes);
  Header header = read_header(reader);
  Image &image = header.image;
  if (lower_case(header.data_file) == "local") {
    bytes.erase(0, bytes.size() - reader.remainder().size());
    image.data = voxels_in(std::move(bytes), header.storage, image.grid.count(), image.type);
    return std::move(image);
  }
  const std::vector<std::string> files = data_files(header, reader, path.parent_path());
  for (const std::string &file : files) {
    try {
      std::string voxels = voxels_in(bytes_of(path.parent_path() / file), header.storage,
                                     image.grid.count() / files.size(), image.type);
      image.data = files.size() == 1 ? std::move(voxels) : std::move(image.data) + voxels;
    } catch (const std::runtime_error &error) {
      throw std::runtime_error("its data file " + quoted_excerpt(file) + ": " + error.what());
    }
  }
  return std::move(image);
}

}    // namespace peridem::mesh
