// SPDX-License-Identifier: GPL-2.0-only

// The records that carry the package's state between ranks and into restart files.
//
// A record is a string of bytes: a format version, then fields. A real is its 8 bytes. An integer
// takes 7 bits a byte, lowest first, with the top bit set in all but the last. A text is its length
// and its characters. In a per-atom buffer the bytes follow one double that holds the buffer's
// length in doubles; in a restart file's global section they follow an int that holds their number.

#ifndef LMP_PERIDEM_SAMPLE_RECORD_H
#define LMP_PERIDEM_SAMPLE_RECORD_H

#include "peridem_util_math.h"

#include <cstdio>
#include <string>
#include <vector>

namespace LAMMPS_NS {
class Error;

namespace PeriDEM {

  /// Raise it whenever a record's fields change, and keep reading the older ones.
  /// Version 2 has the step and the time at the end of the internal fix's global record.
  /// Version 3 has each type's mean volume after those, and the contact history at the end of a node's.
  /// Version 4 has the work of fix deform after those, and the flaws' anchors with the nodes, not the batches.
  /// Version 5 has a node's fullness after its held velocity, and each wall's turn and heading.
  constexpr int FORMAT_VERSION = 5;

  inline void append_integer(std::vector<unsigned char> &bytes, std::uint64_t value)
  {
    for (; value >= 128; value >>= 7) bytes.push_back(128 | (value & 127));
    bytes.push_back(value);
  }

  class RecordWriter {
   public:
    RecordWriter() { integer(FORMAT_VERSION); }

    void integer(std::uint64_t value);
    void real(double value);
    void vector(const Vec3 &value);
    void text(const std::string &value);

    int size_in_doubles() const { return 1 + (bytes.size() + 7) / 8; }
    /// Returns size_in_doubles().
    int write_per_atom(double *buffer) const;
    void write_global(FILE *file) const;

   private:
    std::vector<unsigned char> bytes;
  };

  class RecordReader {
   public:
    static RecordReader per_atom(const double *buffer, Error *error);
    static RecordReader global(const char *buffer, Error *error);

    std::uint64_t version() const { return format; }

    std::uint64_t integer();
    /// An integer that counts the items to follow, each of which takes a byte at least.
    std::size_t count();
    double real();
    Vec3 vector();
    std::string text();

    [[noreturn]] void damaged() const;

   private:
    RecordReader(const void *data, std::size_t size, Error *error);
    const unsigned char *take(std::size_t size);

    const unsigned char *next, *end;
    Error *errors;
    std::uint64_t format;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
