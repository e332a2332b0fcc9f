// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/image.h"

#include "sources/text.h"

#define ZLIB_CONST
#include <zlib.h>

#include <map>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  struct Header {
    Image image;
    bool compressed = false, big_endian = false, typed = false;
    double skipped = 0;    ///< bytes before the voxels; -1 if they are the file's last
    std::optional<Vec3> spacing;
    std::string data_file;
  };

  std::string_view trimmed(std::string_view text)
  {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t") + 1);
  }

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
      header.big_endian = value.flag();
    } else if (key == "compresseddata") {
      header.compressed = value.flag();
    } else if (key == "headersize") {
      header.skipped = value.number();
      if (header.skipped < 0 && header.skipped != -1) value.line.fail("HeaderSize is negative");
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
    if (header.data_file.substr(0, 5) == "LIST " || header.data_file == "LIST")
      reader.fail("the voxels must be in one file, not a list");
    header.image.grid.step = header.spacing.value_or(Vec3(1, 1, 1));
    return header;
  }

  /// Stops soon after `wanted` bytes, and takes memory only as the data come.
  std::string inflated(std::string_view packed, std::size_t wanted)
  {
    constexpr std::size_t CHUNK = 1 << 20;
    constexpr int ZLIB_OR_GZIP = MAX_WBITS + 32;
    z_stream stream{};
    std::string bytes;
    int status = inflateInit2(&stream, ZLIB_OR_GZIP);
    while (status == Z_OK && bytes.size() <= wanted) {
      const std::string_view next = packed.substr(stream.total_in, CHUNK);
      stream.next_in = reinterpret_cast<const Bytef *>(next.data());
      stream.avail_in = next.size();
      stream.avail_out = std::min(CHUNK, wanted + 1);
      bytes.resize(bytes.size() + stream.avail_out);
      stream.next_out = reinterpret_cast<Bytef *>(&bytes[stream.total_out]);
      status = inflate(&stream, Z_NO_FLUSH);
      bytes.resize(stream.total_out);
    }
    inflateEnd(&stream);
    if (status != Z_OK && status != Z_STREAM_END)
      throw std::runtime_error("the compressed voxels are truncated or damaged");
    return bytes;
  }

  std::string voxels_in(std::string bytes, const Header &header)
  {
    const std::size_t width = header.image.type.bytes, wanted = header.image.grid.count() * width;
    if (header.skipped >= 0)
      bytes.erase(0, std::min<double>(header.skipped, bytes.size()));
    else if (!header.compressed && bytes.size() > wanted)
      bytes.erase(0, bytes.size() - wanted);
    if (header.compressed) bytes = inflated(bytes, wanted);
    if (bytes.size() != wanted)
      throw std::runtime_error(
          "DimSize and ElementType need " + std::to_string(wanted) + " bytes, but there are " +
          (bytes.size() > wanted ? "more"
                                 : std::to_string(bytes.size()) + "; the file is truncated"));
    if (header.big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
      for (std::size_t at = 0; at < wanted; at += width)
        std::reverse(&bytes[at], &bytes[at + width]);
    return bytes;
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
  if (lower_case(header.data_file) == "local") {
    bytes.erase(0, bytes.size() - reader.remainder().size());
    header.image.data = voxels_in(std::move(bytes), header);
    return std::move(header.image);
  }
  try {
    const auto data_path = path.parent_path() / header.data_file;
    if (std::error_code absent; !is_regular_file(data_path, absent))
      throw std::runtime_error("there is no such file");
    header.image.data = voxels_in(read_bytes(data_path), header);
  } catch (const std::runtime_error &error) {
    throw std::runtime_error("its data file " + quoted_excerpt(header.data_file) + ": " +
                             error.what());
  }
  return std::move(header.image);
}

}    // namespace peridem::mesh
