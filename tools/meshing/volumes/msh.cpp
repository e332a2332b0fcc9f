// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/element_mesh.h"

#include "sources/text.h"

#include <cstring>
#include <map>
#include <stdexcept>
#include <unordered_map>

namespace peridem::mesh {
namespace {

  struct ElementType {
    Cell cell;
    int nodes;
  };

  /// Gmsh's element types up to the fifth order, complete and incomplete.
  const std::map<std::int64_t, ElementType> &element_types()
  {
    static const auto types = [] {
      const std::map<Cell, std::vector<std::array<int, 2>>> numbers_and_nodes = {
          {Cell::POINT, {{15, 1}}},
          {Cell::LINE, {{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}}},
          {Cell::TRIANGLE,
           {{2, 3}, {9, 6}, {20, 9}, {21, 10}, {22, 12}, {23, 15}, {24, 15}, {25, 21}}},
          {Cell::QUADRANGLE,
           {{3, 4}, {10, 9}, {16, 8}, {36, 16}, {37, 25}, {38, 36}, {39, 12}, {40, 16}, {41, 20}}},
          {Cell::TETRAHEDRON,
           {{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56}, {32, 22}, {33, 28}, {137, 16}}},
          {Cell::PYRAMID,
           {{7, 5},
            {14, 14},
            {19, 13},
            {118, 30},
            {119, 55},
            {120, 91},
            {125, 21},
            {126, 29},
            {127, 37}}},
          {Cell::PRISM,
           {{6, 6},
            {13, 18},
            {18, 15},
            {90, 40},
            {91, 75},
            {106, 126},
            {111, 24},
            {112, 33},
            {113, 42}}},
          {Cell::HEXAHEDRON,
           {{5, 8},
            {12, 27},
            {17, 20},
            {92, 64},
            {93, 125},
            {94, 216},
            {99, 32},
            {100, 44},
            {101, 56}}}};
      std::map<std::int64_t, ElementType> all;
      for (const auto &[cell, list] : numbers_and_nodes)
        for (const auto &[number, nodes] : list) all[number] = {cell, nodes};
      return all;
    }();
    return types;
  }

  /// The numbers of a section, as words or as bytes.
  class Input {
   public:
    explicit Input(std::string_view file) : text(file) {}

    TextReader text;
    bool binary = false, swapped = false;
    int size_bytes = 8;

    /// Until end_section(), numbers are bytes if the file is binary.
    void begin_data()
    {
      in_bytes = binary;
      bytes = text.remainder();
    }

    void end_section(const std::string &name)
    {
      if (in_bytes) text = TextReader(bytes);
      in_bytes = false;
      if (const auto found = word(); found != "$End" + name) fail_expected("$End" + name, found);
    }

    std::string_view word()
    {
      const std::string_view found = text.word();
      return found.empty() && text.next_line() ? text.word() : found;
    }

    std::int64_t integer() { return in_bytes ? raw<std::int32_t>() : whole_word(); }

    std::int64_t size()
    {
      const std::int64_t value = in_bytes && size_bytes == 8 ? raw<std::int64_t>() : integer();
      if (value < 0) fail("a count or a tag is negative");
      return value;
    }

    double real()
    {
      if (in_bytes) return raw<double>();
      const std::string_view found = word();
      const auto value = parse_number(found);
      if (!value) fail_expected("a number", found);
      return *value;
    }

    /// In text, a record with too few numbers would borrow from the next line unnoticed.
    void end_record()
    {
      if (in_bytes) return;
      if (const auto found = text.word(); !found.empty()) fail_expected("the line's end", found);
    }

    [[noreturn]] void fail(const std::string &cause) const
    {
      if (binary) throw std::runtime_error(cause);
      text.fail(cause);
    }

    [[noreturn]] void fail_expected(const std::string &wanted, std::string_view found) const
    {
      if (binary) fail("expected " + wanted + "; the file is truncated or damaged");
      text.fail_expected(wanted, found);
    }

   private:
    bool in_bytes = false;
    std::string_view bytes;

    std::int64_t whole_word()
    {
      const std::string_view found = word();
      const auto value = parse_integer(found);
      if (!value) fail_expected("a whole number", found);
      return *value;
    }

    template <class Value> Value raw()
    {
      char copy[sizeof(Value)];
      if (bytes.size() < sizeof copy) fail("the file ends inside a section; it is truncated");
      bytes.remove_prefix(bytes.copy(copy, sizeof copy));
      if (swapped) std::reverse(copy, copy + sizeof copy);
      Value value;
      std::memcpy(&value, copy, sizeof copy);
      return value;
    }
  };

  // No count from the file sizes anything: memory grows only as records are read.
  class Parser {
   public:
    explicit Parser(std::string_view file) : in(file) {}

    ElementMesh parse()
    {
      bool has_elements = false;
      for (std::string_view word = in.word(); !word.empty(); word = in.word()) {
        if (word[0] != '$') {
          // Gmsh, too, passes over what stands between sections.
          while (!in.text.word().empty()) continue;
          continue;
        }
        const std::string name(word.substr(1));
        const bool nodes = name == "Nodes" || name == "ParametricNodes";
        if (name == "MeshFormat") {
          read_format();
        } else if (version == 0 && name != "Comments") {
          break;
        } else if (nodes && version == 2) {
          read_nodes_2(name != "Nodes");
        } else if (name == "Elements" && version == 2) {
          read_elements_2();
        } else if (nodes || name == "Elements") {
          read_blocks(nodes ? &Parser::read_node_block : &Parser::read_element_block);
        } else {
          skip_section(name);
          continue;
        }
        in.end_section(name);
        has_elements = has_elements || name == "Elements";
      }
      if (version == 0)
        throw std::runtime_error("it does not begin with $MeshFormat, so it is no Gmsh mesh of "
                                 "version 2.2 or 4.1");
      if (!has_elements) in.fail("the file ends before $Elements; it is truncated");
      return std::move(mesh);
    }

   private:
    Input in;
    int version = 0;
    ElementMesh mesh;
    std::unordered_map<std::int64_t, std::uint32_t> vertex_of_tag;

    void read_format()
    {
      const double number = in.real();
      version = number >= 2 && number < 3 ? 2 : number == 4.1 ? 4 : 0;
      if (version == 0) in.fail("only versions 2.2 and 4.1 are read; save the mesh as one of them");
      const bool binary = in.integer() != 0;
      const std::int64_t size = in.integer();
      if (!binary) return;
      if (size != 8 && (size != 4 || version == 2)) in.fail("the data size must be 8");
      in.binary = true;
      in.size_bytes = version == 2 ? 4 : size;
      in.begin_data();
      const std::int64_t one = in.integer();
      in.swapped = one != 1;
      if (one != 1 && one != 1 << 24) in.fail("the mark of the byte order is damaged");
    }

    void skip_section(const std::string &name)
    {
      while (in.text.next_line())
        if (in.text.word() == "$End" + name) return;
      in.fail("the section " + quoted_excerpt(name) + " has no end; the file is truncated");
    }

    void read_vertex(std::int64_t tag)
    {
      const Vec3 point{in.real(), in.real(), in.real()};
      if (!std::isfinite(norm(point))) in.fail("a coordinate is out of range or not a number");
      if (!vertex_of_tag.emplace(tag, mesh.vertices.size()).second)
        in.fail("node " + std::to_string(tag) + " is defined twice");
      mesh.vertices.push_back(point);
    }

    void end_vertex(std::int64_t parameters)
    {
      for (std::int64_t n = 0; n < parameters; ++n) in.real();
      in.end_record();
    }

    ElementType read_type()
    {
      const std::int64_t number = in.integer();
      const auto found = element_types().find(number);
      if (found == element_types().end())
        in.fail("element type " + std::to_string(number) + " is unknown, or above the fifth order");
      return found->second;
    }

    void read_element(const ElementType &type)
    {
      Element element{type.cell, {}};
      for (int n = 0; n < type.nodes; ++n) {
        const std::int64_t tag = in.size();
        const auto found = vertex_of_tag.find(tag);
        if (found == vertex_of_tag.end())
          in.fail("an element has node " + std::to_string(tag) + ", which is not defined");
        if (n < corner_count(type.cell)) element.corners[n] = found->second;
      }
      in.end_record();
      mesh.add(element);
    }

    void read_nodes_2(bool parametric)
    {
      const std::int64_t count = in.size();
      in.begin_data();
      for (std::int64_t n = 0; n < count; ++n) {
        read_vertex(in.size());
        const std::int64_t dimension = parametric ? in.size() : 0;
        if (parametric) in.integer();
        end_vertex(dimension % 3);
      }
    }

    // Text gives the type and the number of tags for each element, binary for each group.
    void read_elements_2()
    {
      std::int64_t left = in.size();
      in.begin_data();
      while (left > 0) {
        if (!in.binary) in.integer();
        const ElementType type = read_type();
        const std::int64_t group = in.binary ? in.size() : 1, tags = in.size();
        for (std::int64_t n = 0; n < group; ++n, --left) {
          if (in.binary) in.integer();
          for (std::int64_t t = 0; t < tags; ++t) in.integer();
          read_element(type);
        }
      }
    }

    void read_blocks(std::int64_t (Parser::*read_block)(std::int64_t dimension))
    {
      in.begin_data();
      const std::int64_t blocks = in.size(), announced = in.size();
      in.size();    // the lowest tag
      in.size();    // the highest
      std::int64_t count = 0;
      for (std::int64_t b = 0; b < blocks; ++b) {
        const std::int64_t dimension = in.integer();
        in.integer();    // the entity
        count += (this->*read_block)(dimension);
      }
      if (count != announced)
        in.fail("the section announces " + std::to_string(announced) + " entries but holds " +
                std::to_string(count));
    }

    std::int64_t read_node_block(std::int64_t dimension)
    {
      const bool parametric = in.integer() != 0;
      std::vector<std::int64_t> tags;
      for (std::int64_t left = in.size(); left > 0; --left) tags.push_back(in.size());
      for (const std::int64_t tag : tags) {
        read_vertex(tag);
        end_vertex(parametric ? dimension : 0);
      }
      return tags.size();
    }

    std::int64_t read_element_block(std::int64_t /*dimension*/)
    {
      const ElementType type = read_type();
      const std::int64_t count = in.size();
      for (std::int64_t n = 0; n < count; ++n) {
        in.size();
        read_element(type);
      }
      return count;
    }
  };

}    // namespace

ElementMesh parse_msh(std::string bytes)
{
  // A binary file has its mark of the byte order, with zeros, on the third line.
  const bool binary = bytes.rfind("$MeshFormat", 0) == 0 && bytes.find('\0') != std::string::npos;
  if (!binary) bytes = decoded(std::move(bytes));
  return Parser(bytes).parse();
}

}    // namespace peridem::mesh
