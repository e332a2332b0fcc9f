// SPDX-License-Identifier: GPL-2.0-only
#include "sources/text.h"
#include "sources/units.h"
#include "volumes/image_transfer.h"

#include <teem/nrrd.h>

#include <cstring>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  /// Teem lists the calls that failed, down to the one with the cause: "[nrrd] function: cause".
  std::string teem_cause()
  {
    const std::string calls = biffGetDone(NRRD);
    std::string cause;
    for (TextReader reader(calls); reader.next_line();)
      if (const std::string_view line = reader.rest_of_line(); line.rfind("[nrrd]", 0) == 0)
        cause = line.substr(std::min(line.find(": "), line.size() - 2) + 2, 160);
    for (char &c : cause)
      if (c < ' ' || c > '~') c = '?';
    return cause;
  }

  Image image_of(const Nrrd &nrrd)
  {
    if (nrrd.dim != 3 || nrrd.spaceDim > 3 || nrrd.type == nrrdTypeBlock)
      throw std::runtime_error("it has " + std::to_string(nrrd.dim) +
                               " axes; a volume has 3, and one number for each voxel");
    Image image;
    image.grid.resize(nrrd.axis[0].size, nrrd.axis[1].size, nrrd.axis[2].size);
    image.type = {!nrrdTypeIsIntegral[nrrd.type]      ? VoxelType::REAL
                      : nrrdTypeIsUnsigned[nrrd.type] ? VoxelType::UNSIGNED
                                                      : VoxelType::SIGNED,
                  static_cast<int>(nrrdElementSize(&nrrd))};

    // Space units belong to x, y and z, which need not be the axes of the array.
    std::array<std::string, 3> units;
    for (int d = 0; d < 3; ++d)
      if (const char *unit = nrrd.spaceDim ? nrrd.spaceUnits[d] : nrrd.axis[d].units)
        units[d] = unit;
    unify_units(units, image);
    const Vec3 factors = image.grid.step;

    int sized = 0;
    for (int d = 0; d < 3; ++d) {
      const NrrdAxisInfo &axis = nrrd.axis[d];
      const double half = axis.center == nrrdCenterNode ? 0 : 0.5;
      double step = NAN, direction[NRRD_SPACE_DIM_MAX];
      Vec3 &way = image.axes[d];
      if (nrrdSpacingCalculate(&nrrd, d, &step, direction) == nrrdSpacingStatusDirection)
        way = {direction[0], direction[1], direction[2]};
      if (std::isnan(step)) step = (axis.max - axis.min) / (axis.size - 1 + 2 * half);
      sized += !std::isnan(step);
      way = {factors[0] * way[0], factors[1] * way[1], factors[2] * way[2]};
      image.grid.step[d] = std::isnan(step) ? image.grid.step[0] : step * norm(way);
      way = 1 / norm(way) * way;
      const double first = nrrd.spaceDim ? nrrd.spaceOrigin[d] : axis.min + half * step;
      image.grid.origin[d] = std::isnan(first) ? 0 : factors[d] * first;
    }
    image.sizing = sized == 3 ? Sizing::GIVEN : sized ? Sizing::NO_DEPTH : Sizing::NONE;
    return image;
  }

  /// Teem takes no stray blank in a header, and no last line without its break.
  int load_detached(Nrrd *nrrd, const std::filesystem::path &path)
  {
    const std::string given = read_bytes(path);
    std::string text;
    for (TextReader reader(given); reader.next_line();)
      text.append(trimmed(reader.rest_of_line())) += '\n';
    NrrdIoState *state = nrrdIoStateNew();
    state->path = strdup(absolute(path).parent_path().c_str());
    return nrrdRead(nrrd, fmemopen(text.data(), text.size(), "r"), state);
  }

}    // namespace

Image read_nrrd(const std::filesystem::path &path)
{
  // Teem would take a picture or a table too.
  if (beginning_of(path, 4) != "NRRD")
    throw std::runtime_error("not an NRRD file: it does not begin with 'NRRD'");
  // A detached header's size says nothing of its data's.
  constexpr double LARGEST_INPUT = 0x1p27;
  Image image;
  read_in_child(
      LARGEST_INPUT,
      [&path](Channel &channel) {
        Nrrd *nrrd = nrrdNew();
        if (lower_case(path.extension().string()) == ".nhdr"
                ? load_detached(nrrd, path)
                : nrrdLoad(nrrd, absolute(path).c_str(), nullptr))
          throw std::runtime_error("it is truncated or damaged: " + teem_cause());
        send_image(channel, image_of(*nrrd), nrrd->data);
      },
      [&image](Channel &channel) {
        image = receive_image(channel);
      });
  return image;
}

}    // namespace peridem::mesh
