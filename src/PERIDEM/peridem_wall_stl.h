// SPDX-License-Identifier: GPL-2.0-only

// The STL reader, which peridem-mesh shares. Each function gives three corners for each triangle, or
// throws FileError.

#ifndef LMP_PERIDEM_WALL_STL_H
#define LMP_PERIDEM_WALL_STL_H

#include "peridem_io_files.h"
#include "peridem_io_text.h"
#include "peridem_util_math.h"

#include <cstdlib>
#include <fstream>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A record has a normal, three corners and two spare bytes. Some writers leave the count at zero.
  inline std::vector<Vec3> parse_binary_stl(const std::string &bytes)
  {
    constexpr std::size_t TITLE = 80, HEAD = TITLE + 4, RECORD = 50;
    if (bytes.size() < HEAD + RECORD) throw FileError("truncated or not STL: it is too short");
    const std::size_t announced = unsigned_at(&bytes[TITLE], 4, false);
    const std::size_t present = (bytes.size() - HEAD) / RECORD;
    if (present < announced)
      throw FileError("truncated or not STL: it holds " + std::to_string(present) + " of " +
                      std::to_string(announced) + " triangles");

    std::vector<Vec3> corners(3 * (announced > 0 ? announced : present));
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const char *corner = &bytes[HEAD + k / 3 * RECORD + 12 * (1 + k % 3)];
      std::uint32_t bits[3];
      for (int d = 0; d < 3; ++d) bits[d] = unsigned_at(corner + 4 * d, 4, false);
      float numbers[3];
      std::memcpy(numbers, bits, sizeof(bits));
      corners[k] = {numbers[0], numbers[1], numbers[2]};
      if (!std::isfinite(norm2(corners[k])))
        throw FileError("triangle " + std::to_string(k / 3 + 1) +
                        " has a corner that is not a number");
    }
    return corners;
  }

  /// Reads text, in which keywords count anywhere in a line, or only at the start of one.
  class StlText {
   public:
    std::vector<Vec3> corners;

    StlText(const std::string &text, bool anywhere) : next(text.c_str())
    {
      while (*next != '\0') {
        ++line;
        bool more = read_word() && !std::strchr("#%/;!", word[0]);    // these begin a remark
        while (more) more = take_keyword() && anywhere && read_word();
        next += std::strcspn(next, "\r\n");
        next += next[0] == '\r' && next[1] == '\n' ? 2 : next[0] != '\0';
      }
      if (corners.empty()) throw FileError("not an STL surface: it has no triangles");
      if (!ended || corners.size() != 3 * facets)
        fail("truncated: the file is cut short, with no endsolid");
    }

   private:
    const char *next;
    std::string word;    // in lower case, and fit to print
    std::size_t line = 0, facets = 0;
    bool ended = false;

    [[noreturn]] void fail(const std::string &cause) const
    {
      throw FileError("line " + std::to_string(line) + ": " + cause);
    }

    bool read_word()
    {
      next += std::strspn(next, " \t\v\f");
      word.assign(next, std::strcspn(next, " \t\v\f\r\n"));
      next += word.size();
      for (char &c : word)
        c = c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c < ' ' || c > '~' ? '?' : c;
      return !word.empty();
    }

    double coordinate()
    {
      if (!read_word()) fail("a vertex needs three numbers");
      char *end = nullptr;
      double value = std::strtod(word.c_str(), &end);
      const std::string respelled = *end == '\0' ? "" : with_c_exponent(word);
      if (*end != '\0') value = std::strtod(respelled.c_str(), &end);
      if (*end == '\0' && std::isfinite(square(value))) return value;
      fail("a vertex needs three numbers, such as 1.5, and not '" + word.substr(0, 30) + "'");
    }

    /// Returns false if the rest of the line is a name.
    bool take_keyword()
    {
      if (word == "vertex") corners.push_back({coordinate(), coordinate(), coordinate()});
      if (word == "endfacet" && corners.size() != 3 * ++facets)
        fail("a facet needs three vertices");
      ended = word == "endsolid" || word == "end" || (ended && word != "facet");
      return word != "solid" && word != "endsolid";
    }
  };

  /// A binary file may begin with "solid" too, but only it has a null byte. Some writers put a whole
  /// facet on one line. Others add remarks, in which a keyword may occur; those take a second try.
  inline std::vector<Vec3> parse_stl(const std::string &bytes)
  {
    const std::string text = decoded(bytes);
    if (text.find('\0') != std::string::npos) return parse_binary_stl(bytes);
    std::string first_fault;
    for (const bool anywhere : {true, false}) {
      try {
        return StlText(text, anywhere).corners;
      } catch (const FileError &fault) {
        if (anywhere) first_fault = fault.what();
      }
    }
    throw FileError(first_fault);
  }

  inline std::vector<Vec3> read_stl(const std::string &path)
  {
    const std::string bytes = read_file(path);
    try {
      if (!bytes.empty()) return parse_stl(bytes);
      throw FileError(std::ifstream(path) ? "it is empty" : "there is no such file");
    } catch (const FileError &fault) {
      throw FileError("cannot read " + path + ": " + fault.what());
    }
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
