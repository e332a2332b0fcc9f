// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_sample_record.h"

#include "error.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

Record::Record(const void *data, std::size_t size, Error *error) :
    next(static_cast<const unsigned char *>(data)), end(next + size), errors(error),
    format(integer(FORMAT_VERSION))
{
  if (format == 0) damaged();
  if (format == 3)
    errors->all(FLERR, "The restart file has PERIDEM format 3, which was never released");
  if (format > FORMAT_VERSION)
    errors->all(FLERR,
                "The restart file has PERIDEM format version {}, which is newer than this build's "
                "{}: read it with a newer PERIDEM",
                format, FORMAT_VERSION);
}

Record Record::per_atom(const double *buffer, Error *error)
{
  return {buffer + 1, buffer[0] >= 1 ? sizeof(double) * std::size_t(buffer[0] - 1) : 0, error};
}

Record Record::global(const char *buffer, Error *error)
{
  int size = 0;
  std::memcpy(&size, buffer, sizeof(size));
  return {buffer + sizeof(size), std::size_t(size > 0 ? size : 0), error};
}

int Record::write_per_atom(double *buffer) const
{
  const int size = size_in_doubles();
  buffer[0] = size;
  buffer[size - 1] = 0;
  std::memcpy(buffer + 1, bytes.data(), bytes.size());
  return size;
}

void Record::write_global(FILE *file) const
{
  // LAMMPS reads the first count, and hands over the rest without it.
  const int size = bytes.size();
  const int sizes[2] = {size + int(sizeof(int)), size};
  fwrite(sizes, sizeof(int), 2, file);
  fwrite(bytes.data(), 1, size, file);
}

void Record::damaged() const
{
  errors->one(
      FLERR,
      std::string("The restart file is damaged: its PERIDEM data is cut short or inconsistent"));
}

void Record::raw(void *object, std::size_t size)
{
  auto *first = static_cast<unsigned char *>(object);
  if (!reading()) {
    bytes.insert(bytes.end(), first, first + size);
    return;
  }
  if (size > std::size_t(end - next)) damaged();
  std::copy_n(next, size, first);
  next += size;
}

std::uint64_t Record::integer(std::uint64_t given)
{
  if (!reading()) {
    put_integer(std::back_inserter(bytes), given);
    return given;
  }
  std::uint64_t found = 0;
  for (int shift = 0; shift < 64 && next < end; shift += 7) {
    found |= std::uint64_t(*next & 127) << shift;
    if (*next++ < 128) return found;
  }
  damaged();
}

std::size_t Record::count(std::size_t given)
{
  const std::uint64_t found = integer(given);
  if (reading() && found > std::size_t(end - next)) damaged();
  return found;
}

void Record::text(std::string &letters)
{
  letters.resize(count(letters.size()));
  raw(&letters[0], letters.size());
}

void Record::value(void *object, std::size_t size)
{
  if (reading()) std::memset(object, 0, size);
  std::size_t stored = size;
  while (stored > 0 && static_cast<const char *>(object)[stored - 1] == 0) --stored;
  stored = count(stored);
  if (stored > size) damaged();
  raw(object, stored);
}
