// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_IO_TEXT_H
#define LMP_PERIDEM_IO_TEXT_H

#include <cstdint>
#include <string>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The unsigned number that up to four bytes hold.
  inline std::uint32_t unsigned_at(const char *bytes, int width, bool big_endian)
  {
    std::uint32_t value = 0;
    for (int k = 0; k < width; ++k)
      value = value << 8 | static_cast<unsigned char>(bytes[big_endian ? k : width - 1 - k]);
    return value;
  }

  /// UTF-16 and UTF-32 are known by their byte-order mark, and UTF-16 also by its null bytes.
  inline bool is_wide_text(const std::string &bytes, std::size_t width, bool big_endian)
  {
    std::size_t seen = 0, latin = 0;
    for (; seen < 200 && width * (seen + 1) <= bytes.size(); ++seen) {
      const std::uint32_t code = unsigned_at(&bytes[width * seen], width, big_endian);
      if (seen == 0 && code == 0xFEFF) return true;
      latin += code > 0 && code <= 0xFF;
    }
    return width == 2 && seen >= 4 && 10 * latin > 9 * seen;
  }

  /// Drops a byte-order mark, and narrows UTF-16 or UTF-32, in which other than ASCII becomes '?'.
  /// In text, a typographic minus sign or a no-break space becomes the ASCII one.
  inline std::string decoded(std::string bytes)
  {
    std::string text;
    for (const std::size_t width : {4, 2})
      for (const bool big_endian : {false, true}) {
        if (!is_wide_text(bytes, width, big_endian)) continue;
        for (std::size_t k = 0; k + width <= bytes.size(); k += width) {
          const std::uint32_t code = unsigned_at(&bytes[k], width, big_endian);
          if (code != 0xFEFF)
            text += code < 0x80 ? code : code == 0x2212 ? '-' : code == 0xA0 ? ' ' : '?';
        }
        return text;
      }
    while (bytes.compare(0, 3, "\xEF\xBB\xBF") == 0) bytes.erase(0, 3);
    if (bytes.find('\0') != std::string::npos) return bytes;    // a binary body may follow a header
    text.reserve(bytes.size());
    for (const char *next = bytes.c_str(); *next != '\0';) {
      const bool minus = next[0] == '\xE2' && next[1] == '\x88' && next[2] == '\x92';
      const bool space = next[0] == '\xC2' && next[1] == '\xA0';
      text += minus ? '-' : space ? ' ' : *next;
      next += minus ? 3 : space ? 2 : 1;
    }
    if (!text.empty() && text.back() == '\x1A') text.pop_back();    // the end of a DOS file
    return text;
  }

  /// Spells Fortran's 1.5D-3 and 1.5-103 with an e. It drops the letter only to make room for a third
  /// digit, so 1-2, which is a range or a date, stays as it is.
  inline std::string with_c_exponent(std::string word)
  {
    const std::size_t mark = word.find_first_of("dDqQ+-", 1);
    if (mark == std::string::npos) return word;
    if (word[mark] != '+' && word[mark] != '-') return word.replace(mark, 1, "e");
    const bool dropped = word.size() == mark + 4 && word[mark + 1] != '0' && word.find('.') < mark;
    return dropped ? word.insert(mark, "e") : word;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
