// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_stl.h"

#include "peridem_io_files.h"
#include "pointers.h"

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <fstream>
#include <sstream>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

constexpr std::size_t TITLE = 80, HEAD = TITLE + 4, RECORD = 50;    // bytes, in a binary file

std::uint32_t word_at(const std::string &bytes, std::size_t place)
{
  std::uint32_t word = 0;
  for (int k = 3; k >= 0; --k) word = word << 8 | static_cast<unsigned char>(bytes[place + k]);
  return word;
}

// A record has a normal, three corners and two spare bytes. Some writers leave the count at zero.
std::vector<Vec3> from_binary(const std::string &bytes)
{
  if (bytes.size() < HEAD) throw FileError("it is too short for an STL file");
  const std::size_t announced = word_at(bytes, TITLE), present = (bytes.size() - HEAD) / RECORD;
  if (present < announced)
    throw FileError(fmt::format("it is cut short, or is not STL: it has {} of {} triangles",
                                present, announced));

  std::vector<Vec3> corners(3 * (announced > 0 ? announced : present));
  for (std::size_t k = 0; k < corners.size(); ++k) {
    float numbers[3];
    for (int axis = 0; axis < 3; ++axis) {
      const std::uint32_t word =
          word_at(bytes, HEAD + k / 3 * RECORD + 12 * (1 + k % 3) + 4 * axis);
      std::memcpy(numbers + axis, &word, sizeof(word));
    }
    corners[k] = {numbers[0], numbers[1], numbers[2]};
    if (!std::isfinite(norm2(corners[k])))
      throw FileError(fmt::format("triangle {} has a corner that is not a number", k / 3 + 1));
  }
  return corners;
}

/// In lower case, a byte for each letter, with no byte-order mark and with plain line ends.
std::string plain_text(const std::string &bytes)
{
  const bool little = bytes.compare(0, 2, "\xff\xfe") == 0,
             big = bytes.compare(0, 2, "\xfe\xff") == 0;
  const std::size_t first = little ? 2 : big || bytes.compare(0, 3, "\xef\xbb\xbf") == 0 ? 3 : 0;
  std::string text;
  char before = 0;
  for (std::size_t k = first; k < bytes.size(); k += little || big ? 2 : 1) {
    const char letter = std::tolower(static_cast<unsigned char>(bytes[k]));
    if (letter != '\n' || before != '\r') text += letter == '\r' ? '\n' : letter;
    before = letter;
  }
  return text;
}

class TextReader {
 public:
  std::vector<Vec3> read(const std::string &text)
  {
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
      ++number;
      words.clear();
      words.str(line);
      read_line();
    }
    if (!corners.empty() && !ended) fail("the file is cut short, with no endsolid");
    return corners;
  }

 private:
  std::istringstream words;
  std::vector<Vec3> corners;
  std::size_t number = 0, facets = 0;
  bool ended = false;

  [[noreturn]] void fail(const std::string &reason) const
  {
    throw FileError(fmt::format("line {}: {}", number, reason));
  }

  double coordinate()
  {
    std::string word;
    words >> word;
    char *end = nullptr;
    const double value = std::strtod(word.c_str(), &end);
    if (word.empty() || *end != '\0' || !std::isfinite(square(value)))
      fail("a vertex needs three numbers" +
           (word.empty() ? "" : ", such as 1.5, and not '" + word + "'"));
    return value;
  }

  // The rest of a line after solid or endsolid is a name.
  void read_line()
  {
    for (std::string word; words >> word && word != "solid";) {
      if (word == "vertex") {
        const double x = coordinate(), y = coordinate(), z = coordinate();
        corners.push_back({x, y, z});
      } else if (word == "facet") {
        ended = false;
      } else if (word == "endfacet" || word == "endsolid") {
        ended = word == "endsolid";
        facets += !ended;
        if (corners.size() != 3 * facets) fail("a facet needs three vertices, and then endfacet");
        if (ended) return;
      }
    }
  }
};

}    // namespace

// A binary file may begin with "solid" too, but only it has a null byte.
std::vector<Vec3> PeriDEM::read_stl(const std::string &path)
{
  const std::string bytes = read_file(path);
  try {
    if (bytes.empty())
      throw FileError(std::ifstream(path) ? "it is empty" : "there is no such file");
    const std::string text = plain_text(bytes);
    std::vector<Vec3> corners = text.find('\0') == std::string::npos ? TextReader().read(text)
                                                                     : from_binary(bytes);
    if (corners.empty()) throw FileError("it has no triangles, or is not STL");
    return corners;
  } catch (const FileError &fault) {
    throw FileError("cannot read " + path + ": " + fault.what());
  }
}
