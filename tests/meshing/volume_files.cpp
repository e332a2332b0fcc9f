// SPDX-License-Identifier: GPL-2.0-only
#include "volume_files.h"

#include <cstring>

namespace peridem::mesh {

std::vector<Source> VolumeTest::open(const std::string &name)
{
  return open_sources(name, settings, notes);
}

Assembly VolumeTest::assemble(const std::string &name, double spacing, bool own_nodes)
{
  std::vector<Source> sources = open(name);
  place_sources(sources, settings);
  MeshSettings meshing;
  meshing.spacing = spacing;
  meshing.horizon = USUAL_HORIZON * spacing;
  meshing.thickness = 0.25;
  return mesh_assembly(sources, meshing, own_nodes, notes);
}

void VolumeTest::expect_unreadable(const std::string &name, const std::string &words)
{
  testing::internal::CaptureStderr();
  expect_error(
      [&] {
        assemble(name, settings.scale);
      },
      words);
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

void expect_error(const std::function<void()> &action, const std::string &words)
{
  try {
    action();
    ADD_FAILURE() << "no error with: " << words;
  } catch (const std::runtime_error &error) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, words, error.what());
  }
}

void expect_near(const Vec3 &found, const Vec3 &expected, double tolerance)
{
  for (int d = 0; d < 3; ++d) EXPECT_NEAR(found[d], expected[d], tolerance) << "axis " << d;
}

std::shared_ptr<const Solid> solid_of(const Source &source)
{
  Random unused(1, Random::SHAPE);
  return source.draw(unused);
}

double least_distance(const std::vector<Grain> &grains)
{
  double least = INF;
  for (std::size_t a = 0; a < grains.size(); ++a)
    for (std::size_t b = 0; b < a; ++b)
      for (const Vec3 &p : grains[a].nodes)
        for (const Vec3 &q : grains[b].nodes) least = std::min(least, dot(p - q, p - q));
  return std::sqrt(least);
}

std::vector<double> Field::values() const
{
  std::vector<double> all;
  for (int k = 0; k < size[2]; ++k)
    for (int j = 0; j < size[1]; ++j)
      for (int i = 0; i < size[0]; ++i) all.push_back(value(Vec3(i, j, k)));
  return all;
}

// Assumes a little-endian machine.
std::string Field::bytes(VoxelType type, bool big_endian) const
{
  std::string all;
  for (const double x : values()) {
    std::string one(type.bytes, '\0');
    const float single = x;
    if (type.kind == VoxelType::REAL) {
      std::memcpy(one.data(), type.bytes == 4 ? static_cast<const void *>(&single) : &x,
                  type.bytes);
    } else {
      const std::int64_t whole = x;
      std::memcpy(one.data(), &whole, type.bytes);
    }
    all += big_endian ? std::string(one.rbegin(), one.rend()) : one;
  }
  return all;
}

void save_mhd(const std::string &name, const Field &field, VoxelType type, const std::string &keys)
{
  const std::string whole = type.bytes == 1 ? "CHAR" : type.bytes == 2 ? "SHORT" : "INT";
  const std::string real = type.bytes == 4 ? "FLOAT" : "DOUBLE";
  std::ostringstream header;
  header << "ObjectType = Image\nNDims = 3\nDimSize = " << field.size[0] << ' ' << field.size[1]
         << ' ' << field.size[2] << '\n'
         << keys << "ElementType = MET_" << (type.kind == VoxelType::UNSIGNED ? "U" : "")
         << (type.kind == VoxelType::REAL ? real : whole) << "\nElementDataFile = " << name
         << ".raw\n";
  save(name + ".mhd", header.str());
  save(name + ".raw", field.bytes(type, keys.find("MSB = True") != std::string::npos));
}

std::string as_morphology(const Field &level_set, const Vec3 &centre, double volume)
{
  std::ostringstream text;
  text << volume << "\n1 1 1\n"
       << centre[0] << ' ' << centre[1] << ' ' << centre[2] << "\n2\n1 0 0 -1 0 0\n9.5\n"
       << level_set.size[0] << ' ' << level_set.size[1] << ' ' << level_set.size[2] << '\n';
  for (const double value : level_set.values()) text << value << ' ';
  return text.str() + '\n';
}

}    // namespace peridem::mesh
