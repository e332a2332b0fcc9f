// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mesh_test.h"
#include "sources/source.h"

#include <gmock/gmock.h>

#include <sstream>

namespace peridem::mesh {

/// Opens files without meshing them.
class SourceTest : public MeshTest {
 protected:
  std::vector<Source> open_all(const std::string &name)
  {
    std::ostringstream stream;
    std::vector<Source> sources = open_sources(name, settings, stream);
    notes = stream.str();
    return sources;
  }

  Source open(const std::string &name, const std::string &bytes)
  {
    save(name, bytes);
    return open_all(name).at(0);
  }

  SourceSettings settings;
  std::string notes;
};

/// The message that the action throws; empty if it throws none.
template <class Action> std::string refusal(Action action)
{
  try {
    action();
  } catch (const std::runtime_error &error) {
    return error.what();
  }
  return "";
}

inline std::shared_ptr<const Solid> solid_of(const Source &source)
{
  Random unused(1, {});
  return source.draw(unused);
}

/// A line for each point, ended by `extra`.
inline std::string as_rows(const std::vector<Vec3> &points, const std::string &extra = "")
{
  std::ostringstream text;
  text.precision(17);
  for (const Vec3 &p : points) text << p[0] << ' ' << p[1] << ' ' << p[2] << extra << '\n';
  return text.str();
}

}    // namespace peridem::mesh
