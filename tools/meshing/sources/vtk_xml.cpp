// SPDX-License-Identifier: GPL-2.0-only
#include "sources/vtk_xml.h"

#include "sources/binary_number.h"
#include "sources/text.h"

#include <zlib.h>

#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr auto NONE = std::string_view::npos;
  constexpr std::string_view BLANKS = " \t\r\n";
  constexpr const char *DAMAGED = "the array's data is damaged or truncated";
  constexpr double MAX_ZLIB_GAIN = 1032;

  /// Raw bytes, or base64 in which a header and its data may be padded separately.
  class ByteStream {
   public:
    ByteStream(std::string_view source, bool is_base64) : rest(source), encoded(is_base64) {}

    /// Nothing if there are not so many.
    std::optional<std::string> take(double wanted)
    {
      if (wanted > static_cast<double>(rest.size())) return {};
      std::string bytes;
      for (const auto count = static_cast<std::size_t>(wanted); bytes.size() < count;
           rest.remove_prefix(1)) {
        if (rest.empty() || (encoded && !feed(rest[0]))) return {};
        if (!encoded) bytes += rest[0];
        if (bit_count >= 8) bytes += static_cast<char>(bits >> (bit_count -= 8));
      }
      return bytes;
    }

   private:
    std::string_view rest;
    bool encoded;
    unsigned bits = 0, bit_count = 0;

    bool feed(char c)
    {
      constexpr std::string_view DIGITS =
          "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
      if (c == '=') bit_count = 0;
      const std::size_t digit = DIGITS.find(c);
      if (digit == NONE) return c == '=' || BLANKS.find(c) != NONE;
      bits = bits << 6 | digit;
      bit_count += 6;
      return true;
    }
  };

}    // namespace

std::string_view VtkXml::Tag::attribute(std::string_view key) const
{
  for (std::string_view rest = attributes;;) {
    const std::size_t start = rest.find_first_not_of(BLANKS), open = rest.find_first_of("\"'");
    const std::size_t close = open == NONE ? NONE : rest.find(rest[open], open + 1);
    if (close == NONE) return {};
    if (rest.substr(start, rest.find_first_of(" =", start) - start) == key) {
      // Writers pad the numbers that they fill in later.
      const std::string_view value = rest.substr(open + 1, close - open - 1);
      return value.substr(0, value.find_last_not_of(' ') + 1);
    }
    rest.remove_prefix(close + 1);
  }
}

VtkXml::VtkXml(std::string_view file) : whole(file)
{
  std::size_t open = file.find("<VTKFile");
  if (open == NONE) throw std::runtime_error("not a VTK XML file: it has no <VTKFile>");
  if (file.find("</VTKFile>", open) == NONE)
    throw std::runtime_error("the file is truncated: it does not end with </VTKFile>");
  while (open != NONE) {
    const bool is_comment = file.compare(open, 4, "<!--") == 0;
    const std::size_t close = file.find(is_comment ? "-->" : ">", open);
    if (close == NONE) break;
    const std::size_t name_end = std::min(file.find_first_of(BLANKS, open), close);
    const std::size_t next = file.find('<', close);
    if (!is_comment)
      all_tags.push_back({file.substr(open + 1, name_end - open - 1),
                          file.substr(name_end, close - name_end),
                          file.substr(close + 1, next - close - 1)});
    if (all_tags.back().name == "AppendedData") {
      if (const std::size_t mark = file.find('_', close); mark != NONE)
        appended = file.substr(mark + 1);
      break;
    }
    open = next;
  }
}

std::string VtkXml::bytes_of(const Tag &array, bool big_endian) const
{
  ByteStream stream(array.text, true);
  if (array.attribute("format") == "appended") {
    const std::int64_t offset = parse_integer(array.attribute("offset")).value_or(-1);
    if (offset < 0 || offset >= static_cast<std::int64_t>(appended.size())) fail(array, DAMAGED);
    stream = {appended.substr(offset), all_tags.back().attribute("encoding") != "raw"};
  }
  const auto take = [&](double count) {
    auto bytes = stream.take(count);
    if (!bytes) fail(array, DAMAGED);
    return std::move(*bytes);
  };
  const auto size = [&, width = all_tags[0].attribute("header_type") == "UInt64" ? 8 : 4] {
    return binary_number(take(width), NumberKind::UNSIGNED, big_endian);
  };

  const std::string_view compressor = all_tags[0].attribute("compressor");
  if (compressor.empty()) return take(size());
  if (compressor != "vtkZLibDataCompressor")
    fail(all_tags[0], "save it with zlib or no compression, not " + quoted_excerpt(compressor));

  const double blocks = size(), usual = size(), last = size();
  std::vector<double> packed_sizes;
  while (static_cast<double>(packed_sizes.size()) < blocks) packed_sizes.push_back(size());
  std::string bytes;
  for (std::size_t b = 0; b < packed_sizes.size(); ++b) {
    const std::string packed = take(packed_sizes[b]);
    const double expected = b + 1 == packed_sizes.size() && last > 0 ? last : usual;
    if (expected > MAX_ZLIB_GAIN * packed_sizes[b]) fail(array, DAMAGED);
    auto length = static_cast<uLongf>(expected);
    std::vector<Bytef> block(length + 1);
    if (uncompress(block.data(), &length, reinterpret_cast<const Bytef *>(packed.data()),
                   packed.size()) != Z_OK)
      fail(array, DAMAGED);
    bytes.append(block.begin(), block.begin() + length);
  }
  return bytes;
}

std::vector<double> VtkXml::values(const Tag &array) const
{
  std::vector<double> numbers;
  if (array.attribute("format") == "ascii") {
    for (TextReader reader(array.text); reader.next_line();)
      for (auto word = reader.word(); !word.empty(); word = reader.word()) {
        const auto number = parse_number(word);
        if (!number) fail({word, {}, {}}, "expected a number, found " + quoted_excerpt(word));
        numbers.push_back(*number);
      }
    return numbers;
  }

  const std::string_view type = array.attribute("type");
  const bool big_endian = all_tags[0].attribute("byte_order") == "BigEndian";
  for (const auto &[name, kind] : {std::pair{"Int", NumberKind::SIGNED},
                                   {"UInt", NumberKind::UNSIGNED},
                                   {"Float", NumberKind::REAL}})
    for (std::size_t width = kind == NumberKind::REAL ? 4 : 1; width <= 8; width *= 2) {
      if (type != name + std::to_string(8 * width)) continue;
      const std::string bytes = bytes_of(array, big_endian);
      for (std::size_t at = 0; at + width <= bytes.size(); at += width)
        numbers.push_back(binary_number({&bytes[at], width}, kind, big_endian));
      return numbers;
    }
  fail(array, "expected a type of number, found " + quoted_excerpt(type));
}

void VtkXml::fail(const Tag &tag, const std::string &cause) const
{
  throw std::runtime_error(
      "line " + std::to_string(1 + std::count(whole.data(), tag.name.data(), '\n')) + ": " + cause);
}

}    // namespace peridem::mesh
