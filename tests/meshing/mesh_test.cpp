// SPDX-License-Identifier: GPL-2.0-only
#include "mesh_test.h"

#include "cli/program.h"

#include <cstring>
#include <fstream>
#include <iomanip>
#include <sstream>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  void skip_to(std::istream &in, const std::string &wanted)
  {
    for (std::string word; in >> word;)
      if (word == wanted) return;
    throw std::runtime_error("the output lacks " + wanted);
  }

  double variable(const std::string &name)
  {
    std::ifstream script("out.lmp");
    skip_to(script, name);
    skip_to(script, "equal");
    double value = NAN;
    script >> value;
    return value;
  }

  Written read_back()
  {
    Written written;
    std::ifstream data("out.data");
    std::string word;
    std::size_t count = 0, id = 0;
    std::getline(data, word);
    data >> count;
    skip_to(data, "types");
    for (int d = 0; d < 3; ++d) {
      data >> written.box.lo[d] >> written.box.hi[d] >> word >> word;
      written.container.lo[d] = variable(std::string("wall_") + "xyz"[d] + "lo");
      written.container.hi[d] = variable(std::string("wall_") + "xyz"[d] + "hi");
    }
    written.spacing = variable("spacing");

    skip_to(data, "sphere");
    std::vector<Vec3> nodes(count);
    std::vector<double> diameters(count), densities(count);
    std::vector<int> types(count);
    for (std::size_t n = 0; n < count; ++n) {
      data >> id >> types[n] >> diameters[n] >> densities[n] >> nodes[n][0] >> nodes[n][1] >>
          nodes[n][2];
      if (id != n + 1) throw std::runtime_error("wrong atom ID");

      // Image flags make a periodic sample's grains whole again.
      for (int d = 0, image = 0; d < 3 && data.peek() == ' ' && data >> image; ++d)
        nodes[n][d] += image * written.box.size()[d];
    }
    skip_to(data, "Molecules");
    for (std::size_t n = 0, grain = 0; n < count; ++n) {
      data >> id >> grain;
      if (grain == written.grains.size() + 1) {
        written.grains.emplace_back();
        written.volumes.push_back(0);
        written.types.push_back(types[n]);
        written.densities.push_back(written.density = densities[n]);
      }
      if (id != n + 1 || grain != written.grains.size())
        throw std::runtime_error("a grain's IDs are not consecutive");
      written.grains.back().push_back(nodes[n]);
      written.node_volumes.push_back(M_PI / 6 * std::pow(diameters[n], 3));
      written.volumes.back() += written.node_volumes.back();
    }
    return written;
  }

  std::ostream &operator<<(std::ostream &out, const Vec3 &p)
  {
    return out << std::setprecision(17) << p[0] << ' ' << p[1] << ' ' << p[2];
  }

  std::vector<std::array<Vec3, 3>> triangles(const Surface &surface)
  {
    std::vector<std::array<Vec3, 3>> fans;
    for (const auto &face : surface.faces)
      for (std::size_t i = 2; i < face.size(); ++i)
        fans.push_back(
            {surface.vertices[face[0]], surface.vertices[face[i - 1]], surface.vertices[face[i]]});
    return fans;
  }

  // Assumes a little-endian machine.
  template <class Value> std::string raw(Value value, bool big_endian = false)
  {
    std::string bytes(sizeof value, '\0');
    std::memcpy(bytes.data(), &value, sizeof value);
    return big_endian ? std::string(bytes.rbegin(), bytes.rend()) : bytes;
  }

}    // namespace

Box Written::node_bounds() const
{
  Box bounds;
  for (const auto &grain : grains) bounds.include(grain);
  return bounds;
}

void MeshTest::SetUp()
{
  std::string name = fs::temp_directory_path() / "peridem-mesh-XXXXXX";
  ASSERT_NE(mkdtemp(name.data()), nullptr);
  folder = name;
  previous_folder = fs::current_path();
  fs::current_path(folder);
}

void MeshTest::TearDown()
{
  fs::current_path(previous_folder);
  fs::remove_all(folder);
}

int MeshTest::run(const std::string &arguments)
{
  std::istringstream line(arguments);
  std::vector<std::string> words;
  for (std::string word; line >> std::quoted(word);) words.push_back(word);
  std::ostringstream out;
  // The real stream, so that anything VTK prints is seen too.
  ::testing::internal::CaptureStderr();
  const int status = run_program(words, out, std::cerr);
  errors = ::testing::internal::GetCapturedStderr();
  output = out.str();
  return status;
}

Written MeshTest::mesh(const std::string &arguments)
{
  if (run(arguments + " -o out.data") != 0) throw std::runtime_error(errors);
  return read_back();
}

void MeshTest::expect_refusal(const std::string &arguments, const std::vector<std::string> &words,
                              int status)
{
  SCOPED_TRACE(arguments);
  const auto files = [] {
    return std::distance(fs::directory_iterator("."), {});
  };
  const auto before = files();
  EXPECT_EQ(run(arguments), status);
  // A sieve sheet that could be read has a note of its own.
  const bool sheet = errors.rfind("note: sieve.csv: read ", 0) == 0;
  EXPECT_EQ(std::count(errors.begin(), errors.end(), '\n'), 1 + sheet) << errors;
  for (const std::string &word : words) EXPECT_NE(errors.find(word), std::string::npos) << errors;
  EXPECT_EQ(files(), before);
}

void save(const std::string &name, const std::string &bytes)
{
  std::ofstream(name, std::ios::binary) << bytes;
}

std::string contents(const std::string &name)
{
  std::ostringstream bytes;
  bytes << std::ifstream(name, std::ios::binary).rdbuf();
  return bytes.str();
}

Surface cuboid(const Vec3 &lo, const Vec3 &hi)
{
  Surface surface{
      {}, {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}}};
  for (int i = 0; i < 8; ++i)
    surface.vertices.emplace_back((i & 1 ? hi : lo)[0], (i & 2 ? hi : lo)[1], (i & 4 ? hi : lo)[2]);
  return surface;
}

Surface joined(Surface first, const Surface &second)
{
  for (auto face : second.faces) {
    for (auto &index : face) index += first.vertices.size();
    first.faces.push_back(face);
  }
  first.vertices.insert(first.vertices.end(), second.vertices.begin(), second.vertices.end());
  return first;
}

std::string as_obj(const Surface &surface)
{
  std::ostringstream out;
  for (const Vec3 &vertex : surface.vertices) out << "v " << vertex << '\n';
  for (const auto &face : surface.faces) {
    out << 'f';
    for (const auto index : face) out << ' ' << index + 1;
    out << '\n';
  }
  return out.str();
}

std::string as_ascii_stl(const Surface &surface)
{
  std::ostringstream out;
  out << "solid grain\n";
  for (const auto &triangle : triangles(surface)) {
    out << "facet normal 0 0 0\n outer loop\n";
    for (const Vec3 &corner : triangle) out << "  vertex " << corner << '\n';
    out << " endloop\nendfacet\n";
  }
  return out.str() + "endsolid grain\n";
}

std::string as_binary_stl(const Surface &surface)
{
  std::string bytes = "solid, as some CAD programs begin a binary file";
  bytes.resize(80, ' ');
  bytes += raw<std::uint32_t>(triangles(surface).size());
  for (const auto &triangle : triangles(surface)) {
    bytes.append(12, '\0');
    for (const Vec3 &corner : triangle)
      for (const double x : corner) bytes += raw<float>(x);
    bytes.append(2, '\0');
  }
  return bytes;
}

std::string as_ply(const Surface &surface, const std::string &format)
{
  std::ostringstream out;
  out << "ply\nformat " << format << " 1.0\ncomment a grain\nelement vertex "
      << surface.vertices.size()
      << "\nproperty float quality\nproperty double x\nproperty double y\nproperty double z\n"
      << "element face " << surface.faces.size()
      << "\nproperty list uchar int vertex_indices\nend_header\n"
      << std::setprecision(17);
  const bool ascii = format == "ascii";
  const auto put = [&](auto value) {
    if (ascii)
      out << +value << ' ';
    else
      out << raw(value, format == "binary_big_endian");
  };
  for (const Vec3 &vertex : surface.vertices) {
    put(NAN);
    for (const double x : vertex) put(x);
    if (ascii) out << '\n';
  }
  for (const auto &face : surface.faces) {
    put(static_cast<std::uint8_t>(face.size()));
    for (const auto index : face) put(static_cast<std::int32_t>(index));
    if (ascii) out << '\n';
  }
  return out.str();
}

}    // namespace peridem::mesh
