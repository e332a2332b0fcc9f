// SPDX-License-Identifier: GPL-2.0-only
#include "sources/binary_number.h"
#include "sources/readers.h"
#include "sources/text.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  enum class Encoding { ASCII, LITTLE, BIG };
  using Kind = NumberKind;

  struct Type {
    std::string_view name, alias;
    std::size_t bytes;
    Kind kind;
  };

  constexpr Type TYPES[] = {
      {"char", "int8", 1, Kind::SIGNED},   {"uchar", "uint8", 1, Kind::UNSIGNED},
      {"short", "int16", 2, Kind::SIGNED}, {"ushort", "uint16", 2, Kind::UNSIGNED},
      {"int", "int32", 4, Kind::SIGNED},   {"uint", "uint32", 4, Kind::UNSIGNED},
      {"float", "float32", 4, Kind::REAL}, {"double", "float64", 8, Kind::REAL}};

  struct Property {
    const Type *length = nullptr;    // set for a list
    const Type *value = nullptr;
    std::string name;
  };

  struct Element {
    std::string name;
    std::int64_t count;
    std::vector<Property> properties;
  };

  struct Header {
    Encoding encoding = Encoding::ASCII;
    std::vector<Element> elements;
  };

  const Type *type_named(const std::string &name, const TextReader &reader)
  {
    for (const Type &type : TYPES)
      if (name == type.name || name == type.alias) return &type;
    reader.fail_expected("a PLY type", name);
  }

  Encoding read_encoding(TextReader &reader)
  {
    const std::string name = reader.keyword();
    if (name == "ascii") return Encoding::ASCII;
    if (name == "binary_little_endian") return Encoding::LITTLE;
    if (name == "binary_big_endian") return Encoding::BIG;
    reader.fail_expected("a PLY format", name);
  }

  Property read_property(TextReader &reader)
  {
    Property property;
    std::string type = reader.keyword();
    if (type == "list") {
      property.length = type_named(reader.keyword(), reader);
      type = reader.keyword();
    }
    property.value = type_named(type, reader);
    property.name = reader.keyword();
    return property;
  }

  Header read_header(TextReader &reader)
  {
    if (!reader.next_line() || reader.keyword() != "ply")
      throw std::runtime_error("not a PLY file: it does not begin with 'ply'");
    Header header;
    while (reader.next_line()) {
      const std::string keyword = reader.keyword();
      if (keyword == "end_header") return header;
      if (keyword == "format") {
        header.encoding = read_encoding(reader);
      } else if (keyword == "element") {
        const std::string name = reader.keyword(), word = reader.keyword();
        const std::int64_t count = parse_integer(word).value_or(-1);
        if (count < 0) reader.fail_expected("a count", word);
        header.elements.push_back({name, count, {}});
      } else if (keyword == "property") {
        if (header.elements.empty()) reader.fail("a property comes before any element");
        header.elements.back().properties.push_back(read_property(reader));
      } else if (keyword != "comment" && keyword != "obj_info") {
        reader.fail_expected("a PLY header keyword", keyword);
      }
    }
    reader.fail_expected("end_header", "");
  }

  /// The values that follow the header, in any encoding.
  class Body {
   public:
    Body(TextReader &after_header, Encoding format) :
        reader(after_header), bytes(after_header.remainder()), encoding(format)
    {
    }

    void begin_record()
    {
      if (encoding == Encoding::ASCII) reader.next_line();
    }

    void end_record()
    {
      if (encoding != Encoding::ASCII) return;
      if (const auto extra = reader.word(); !extra.empty())
        reader.fail_expected("no more values than the header lists", extra);
    }

    double number(const Type &type)
    {
      return encoding == Encoding::ASCII ? reader.number() : binary(type);
    }

    std::int64_t whole_number(const Type &type)
    {
      const double value = number(type);
      if (!(value >= 0 && value < 0x1p32 && value == std::floor(value)))
        throw std::runtime_error("a list has an invalid length or vertex number");
      return static_cast<std::int64_t>(value);
    }

    // Unused text is not parsed: scanners write "nan" for normals that they could not estimate.
    void skip(const Type &type)
    {
      if (encoding != Encoding::ASCII)
        binary(type);
      else if (reader.word().empty())
        reader.fail_expected("a value", "");
    }

   private:
    double binary(const Type &type)
    {
      if (bytes.size() < type.bytes) throw std::runtime_error("the file is truncated");
      const double value =
          binary_number(bytes.substr(0, type.bytes), type.kind, encoding == Encoding::BIG);
      bytes.remove_prefix(type.bytes);
      return value;
    }

    TextReader &reader;
    std::string_view bytes;
    Encoding encoding;
  };

  void read_record(const Element &element, Body &body, Surface &surface)
  {
    const bool is_vertex = element.name == "vertex";
    Vec3 vertex(INF, INF, INF);
    body.begin_record();
    for (const auto &[length, value, name] : element.properties) {
      const std::int64_t count = length ? body.whole_number(*length) : 1;
      if (element.name == "face" && (name == "vertex_indices" || name == "vertex_index")) {
        auto &face = surface.faces.emplace_back();
        for (std::int64_t i = 0; i < count; ++i) face.push_back(body.whole_number(*value));
      } else if (is_vertex && !length && (name == "x" || name == "y" || name == "z")) {
        vertex[name[0] - 'x'] = body.number(*value);
      } else {
        for (std::int64_t i = 0; i < count; ++i) body.skip(*value);
      }
    }
    body.end_record();
    if (is_vertex) surface.vertices.push_back(vertex);
  }

}    // namespace

Surface parse_ply(const std::string &bytes)
{
  const std::string text = decoded(bytes);
  TextReader reader(text);
  const Header header = read_header(reader);
  Body body(reader, header.encoding);
  Surface surface;
  for (const Element &element : header.elements) {
    if (element.properties.empty()) continue;
    for (std::int64_t i = 0; i < element.count; ++i) read_record(element, body, surface);
  }
  return surface;
}

}    // namespace peridem::mesh
