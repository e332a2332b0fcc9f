// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace peridem::mesh {

/// The tags and data arrays of a VTK XML file. VTK 9.1's own reader stalls, leaks or prints on
/// damaged files.
class VtkXml {
 public:
  struct Tag {
    std::string_view name;    ///< of an end tag, with its slash
    std::string_view attributes, text;

    /// Empty if it is absent.
    std::string_view attribute(std::string_view key) const;
  };

  /// Keeps views of `file`. Throws if it is no VTK XML, or truncated.
  explicit VtkXml(std::string_view file);

  /// In the file's order, up to the appended data.
  const std::vector<Tag> &tags() const { return all_tags; }
  /// A DataArray's values: text, inline or appended, raw or base64, plain or compressed by zlib.
  std::vector<double> values(const Tag &array) const;

  /// Throws with the tag's line.
  [[noreturn]] void fail(const Tag &tag, const std::string &cause) const;

 private:
  std::string_view whole, appended;
  std::vector<Tag> all_tags;

  std::string bytes_of(const Tag &array, bool big_endian) const;
};

}    // namespace peridem::mesh
