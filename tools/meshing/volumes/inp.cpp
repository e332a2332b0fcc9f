// SPDX-License-Identifier: GPL-2.0-only
#include "sources/text.h"
#include "volumes/element_mesh.h"

#include <map>
#include <stdexcept>
#include <unordered_map>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;
  using Fields = std::vector<std::string_view>;

  /// A comma at the end of the line adds none.
  Fields fields_of(std::string_view line)
  {
    Fields fields;
    while (!(line = trimmed(line)).empty()) {
      const std::string_view field = line.substr(0, line.find(','));
      fields.push_back(trimmed(field, " \t\""));
      line.remove_prefix(std::min(line.size(), field.size() + 1));
    }
    return fields;
  }

  /// Such as "*Element, type=C3D4". Names are in lower case and without blanks.
  struct Keyword {
    std::string name;
    std::map<std::string, std::string> parameters;

    explicit Keyword(std::string_view line)
    {
      for (const std::string_view field : fields_of(line.substr(1))) {
        const std::size_t equals = std::min(field.find('='), field.size());
        std::string key = lower_case(field.substr(0, equals));
        key.erase(std::remove(key.begin(), key.end(), ' '), key.end());
        if (name.empty())
          name = key;
        else
          parameters[key] = trimmed(field.substr(equals), "= \t\"");
      }
    }

    std::string operator[](const std::string &key) const
    {
      const auto found = parameters.find(key);
      return found == parameters.end() ? "" : found->second;
    }
  };

  struct ElementType {
    Cell cell = Cell::LINE;
    std::size_t nodes = 0;
    bool is_glue = false;
  };

  /// A name is a family, the number of nodes, and letters for the formulation. Beams and springs
  /// have no volume, and count as lines.
  std::optional<ElementType> element_type(const std::string &name)
  {
    static const std::map<std::size_t, Cell> solids = {
        {4, Cell::TETRAHEDRON}, {10, Cell::TETRAHEDRON}, {5, Cell::PYRAMID},
        {6, Cell::PRISM},       {15, Cell::PRISM},       {8, Cell::HEXAHEDRON},
        {20, Cell::HEXAHEDRON}, {27, Cell::HEXAHEDRON}};
    const auto nodes_after = [&name](std::initializer_list<std::string_view> families) {
      for (const std::string_view family : families)
        if (name.rfind(family, 0) == 0)
          if (const std::size_t count = std::strtoul(&name[family.size()], nullptr, 10))
            return count;
      return std::size_t(0);
    };
    if (const std::size_t count = nodes_after({"c3d", "dc3d", "ac3d", "sc", "css"})) {
      if (!solids.count(count)) return {};
      return ElementType{solids.at(count), count};
    }
    // With a pore pressure, a cohesive element has further nodes between its halves.
    if (const std::size_t count = nodes_after({"coh3d", "coh2d"})) {
      if (count != 4 && count != 6 && count != 8) return {};
      return ElementType{count == 4 ? Cell::QUADRANGLE : solids.at(count),
                         name.find('p') == std::string::npos ? count : count * 3 / 2, true};
    }
    if (name == "stri65") return ElementType{Cell::TRIANGLE, 6};
    if (const std::size_t count =
            nodes_after({"s", "stri", "ds", "r3d", "m3d", "sfm3d", "cps", "cpe", "cpeg", "dc2d"})) {
      if (count == 3 || count == 6) return ElementType{Cell::TRIANGLE, count};
      if (count == 4 || count == 8 || count == 9) return ElementType{Cell::QUADRANGLE, count};
      return {};
    }
    for (const char *family : {"b2", "b3", "t2d", "t3d", "r2d", "rb", "coh", "conn", "spring",
                               "dashpot", "mass", "rotaryi", "dcoup"})
      if (name.rfind(family, 0) == 0) return ElementType{};
    return {};
  }

  /// A part, an instance of one, or what stands outside both.
  struct Piece {
    ElementMesh mesh;
    std::unordered_map<std::int64_t, std::uint32_t> vertex_of_label;
  };

  class Parser {
   public:
    ElementMesh parse(const fs::path &path)
    {
      job_folder = path.parent_path();
      read_file(path, 0);
      if (piece != &model || !record.empty())
        throw std::runtime_error("the file ends inside a part or an element; it is truncated");
      if (!has_instances)
        for (const auto &[name, part] : parts) append(part.mesh);
      append(model.mesh);
      return std::move(whole);
    }

   private:
    enum class Block { OTHER, NODES, ELEMENTS, PLACEMENT, SYSTEM } block = Block::OTHER;
    fs::path job_folder;
    ElementMesh whole;
    std::map<std::string, Piece> parts;
    Piece model, instance, *piece = &model;
    bool has_instances = false;
    std::vector<std::vector<double>> placement;
    ElementType type;
    std::vector<std::int64_t> record;    // an element's label and nodes, over several lines

    void read_file(const fs::path &path, int depth)
    {
      const std::string text = decoded(read_bytes(path));
      for (TextReader reader(text); reader.next_line();) {
        std::string line(trimmed(reader.rest_of_line()));
        if (line.rfind("**", 0) == 0) continue;
        if (line[0] != '*') {
          read_data(fields_of(line), reader);
          continue;
        }
        // A keyword's line goes on after a comma, if parameters follow.
        for (TextReader next = reader; line.back() == ',' && next.next_line(); reader = next) {
          const std::string_view more = trimmed(next.rest_of_line());
          if (more[0] == '*' || more.find('=') == std::string_view::npos) break;
          line += more;
        }
        const Keyword keyword(line);
        if (keyword.name != "include") begin(keyword, reader);
        const bool wanted = keyword.name == "include" || block != Block::OTHER;
        if (wanted && !keyword["input"].empty())
          include(path.parent_path(), keyword["input"], reader, depth);
      }
    }

    /// Abaqus looks from the job's folder. Other programs look from that of the including file.
    void include(const fs::path &folder, const std::string &name, const TextReader &line, int depth)
    {
      constexpr int DEEPEST = 5;
      try {
        if (depth == DEEPEST) throw std::runtime_error("files include each other");
        for (const fs::path &path : {job_folder / name, folder / name})
          if (std::error_code absent; is_regular_file(path, absent))
            return read_file(path, depth + 1);
        throw std::runtime_error("there is no such file");
      } catch (const std::runtime_error &error) {
        line.fail(quoted_excerpt(name) + ": " + error.what());
      }
    }

    void begin(const Keyword &keyword, const TextReader &line)
    {
      const std::string &name = keyword.name;
      if (!record.empty()) line.fail("the element before this line has too few nodes");
      block = Block::OTHER;
      for (const char *generator : {"ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy"})
        if (name == generator)
          line.fail("*" + name + " is not read; have Abaqus write out all nodes and elements");
      if (name == "system") block = Block::SYSTEM;
      if (name == "node") {
        if (!keyword["system"].empty() && lower_case(keyword["system"]) != "r")
          line.fail("only Cartesian coordinates are read");
        block = Block::NODES;
      } else if (name == "element") {
        const auto found = element_type(lower_case(keyword["type"]));
        if (!found) line.fail_expected("a solid, shell or plane element type", keyword["type"]);
        type = *found;
        if (type.nodes > 0) block = Block::ELEMENTS;
      } else if (name == "part") {
        piece = &parts[lower_case(keyword["name"])];
      } else if (name == "instance") {
        const auto part = parts.find(lower_case(keyword["part"]));
        if (part == parts.end()) line.fail_expected("the name of a part", keyword["part"]);
        piece = &(instance = part->second);
        has_instances = true;
        placement.clear();
        block = Block::PLACEMENT;
      } else if (name == "endpart" || name == "endinstance") {
        if (piece == &instance) place_instance();
        piece = &model;
      }
    }

    static double number(std::string_view field, const TextReader &line)
    {
      // An empty field is zero.
      const auto value = field.empty() ? 0 : parse_number(field);
      if (!value || std::abs(*value) > 1e60) line.fail_expected("a number", field);
      return *value;
    }

    static std::int64_t label(std::string_view field, const TextReader &line)
    {
      const auto value = parse_integer(field);
      if (!value) line.fail_expected("the number of a node or an element", field);
      return *value;
    }

    void read_data(const Fields &fields, const TextReader &line)
    {
      if (block == Block::SYSTEM) line.fail("a local *System of coordinates is not read");
      if (block == Block::NODES) read_node(fields, line);
      if (block == Block::ELEMENTS) read_element(fields, line);
      if (block != Block::PLACEMENT) return;
      if (placement.size() == 2 || (placement.empty() ? fields.size() > 3 : fields.size() != 7))
        line.fail("an instance takes a shift of 3 numbers, and then an axis and an angle of 7");
      auto &numbers = placement.emplace_back(7, 0.0);
      for (std::size_t n = 0; n < fields.size(); ++n) numbers[n] = number(fields[n], line);
    }

    void read_node(const Fields &fields, const TextReader &line)
    {
      if (fields.size() < 3) line.fail_expected("a node's number and coordinates", "");
      // A normal may follow them. With decimal commas, there would be whole numbers in its place.
      if (fields.size() > 4 && line.rest_of_line().find('.') == std::string_view::npos)
        line.fail("a node has more than three coordinates; are its decimals written with commas?");
      Vec3 point;
      for (std::size_t d = 0; d < 3 && d + 1 < fields.size(); ++d)
        point[d] = number(fields[d + 1], line);
      if (!piece->vertex_of_label.emplace(label(fields[0], line), piece->mesh.vertices.size())
               .second)
        line.fail("node " + std::string(fields[0]) + " is defined twice");
      piece->mesh.vertices.push_back(point);
    }

    void read_element(const Fields &fields, const TextReader &line)
    {
      for (const std::string_view field : fields) record.push_back(label(field, line));
      if (record.size() <= type.nodes && trimmed(line.rest_of_line()).back() == ',') return;
      if (record.size() != type.nodes + 1)
        line.fail("an element of this type has " + std::to_string(type.nodes) + " nodes, not " +
                  std::to_string(record.size() - 1));
      Element element{type.cell, {}};
      for (int n = 0; n < corner_count(type.cell); ++n) {
        const auto found = piece->vertex_of_label.find(record[n + 1]);
        if (found == piece->vertex_of_label.end())
          line.fail("node " + std::to_string(record[n + 1]) + " is not defined before its element");
        element.corners[n] = found->second;
      }
      if (type.is_glue)
        piece->mesh.glue.push_back(element);
      else
        piece->mesh.add(element);
      record.clear();
    }

    /// The shift comes first, and then the turn about the axis through two points.
    void place_instance()
    {
      placement.resize(2, std::vector<double>(7));
      const std::vector<double> &shift = placement[0], &turn = placement[1];
      const Vec3 pivot(turn[0], turn[1], turn[2]), axis = Vec3(turn[3], turn[4], turn[5]) - pivot;
      const Rotation rotation =
          norm(axis) > 0 ? Rotation::about(turn[6] * PI / 180 / norm(axis) * axis) : Rotation();
      for (Vec3 &vertex : instance.mesh.vertices)
        vertex = pivot + rotation(vertex + Vec3(shift[0], shift[1], shift[2]) - pivot);
      append(instance.mesh);
    }

    void append(const ElementMesh &mesh)
    {
      const std::uint32_t first = whole.vertices.size();
      whole.vertices.insert(whole.vertices.end(), mesh.vertices.begin(), mesh.vertices.end());
      for (const auto kind : {&ElementMesh::faces, &ElementMesh::solids, &ElementMesh::glue})
        for (Element element : mesh.*kind) {
          for (std::uint32_t &corner : element.corners) corner += first;
          (whole.*kind).push_back(element);
        }
    }
  };

}    // namespace

ElementMesh read_inp(const fs::path &path)
{
  return Parser().parse(path);
}

}    // namespace peridem::mesh
