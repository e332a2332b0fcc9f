// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_sample_record.h"

#include "error.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

void RecordWriter::integer(std::uint64_t value)
{
  append_integer(bytes, value);
}

void RecordWriter::real(double value)
{
  unsigned char raw[sizeof(value)];
  std::memcpy(raw, &value, sizeof(value));
  for (unsigned char byte : raw) bytes.push_back(byte);
}

void RecordWriter::vector(const Vec3 &value)
{
  for (int axis = 0; axis < 3; ++axis) real(value[axis]);
}

void RecordWriter::text(const std::string &value)
{
  integer(value.size());
  bytes.insert(bytes.end(), value.begin(), value.end());
}

int RecordWriter::write_per_atom(double *buffer) const
{
  const int size = size_in_doubles();
  buffer[0] = size;
  buffer[size - 1] = 0;
  std::memcpy(buffer + 1, bytes.data(), bytes.size());
  return size;
}

void RecordWriter::write_global(FILE *file) const
{
  // LAMMPS reads the first count, and hands over the rest without it.
  const int size = bytes.size();
  const int sizes[2] = {size + int(sizeof(int)), size};
  fwrite(sizes, sizeof(int), 2, file);
  fwrite(bytes.data(), 1, size, file);
}

RecordReader::RecordReader(const void *data, std::size_t size, Error *error) :
    next(static_cast<const unsigned char *>(data)), end(next + size), errors(error),
    format(integer())
{
  if (format == 0) damaged();
  if (format > FORMAT_VERSION)
    errors->all(FLERR,
                "The restart file has PERIDEM format version {}, which is newer than this build's "
                "{}: read it with a newer PERIDEM",
                format, FORMAT_VERSION);
}

RecordReader RecordReader::per_atom(const double *buffer, Error *error)
{
  return {buffer + 1, buffer[0] >= 1 ? sizeof(double) * std::size_t(buffer[0] - 1) : 0, error};
}

RecordReader RecordReader::global(const char *buffer, Error *error)
{
  int size = 0;
  std::memcpy(&size, buffer, sizeof(size));
  return {buffer + sizeof(size), std::size_t(size > 0 ? size : 0), error};
}

void RecordReader::damaged() const
{
  errors->one(
      FLERR,
      std::string("The restart file is damaged: its PERIDEM data is cut short or inconsistent"));
}

const unsigned char *RecordReader::take(std::size_t size)
{
  if (size > std::size_t(end - next)) damaged();
  next += size;
  return next - size;
}

std::uint64_t RecordReader::integer()
{
  std::uint64_t value = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const unsigned char byte = *take(1);
    value |= std::uint64_t(byte & 127) << shift;
    if (byte < 128) return value;
  }
  damaged();
}

std::size_t RecordReader::count()
{
  const std::uint64_t value = integer();
  if (value > std::size_t(end - next)) damaged();
  return value;
}

double RecordReader::real()
{
  double value = 0;
  std::memcpy(&value, take(sizeof(value)), sizeof(value));
  return value;
}

Vec3 RecordReader::vector()
{
  const double x = real(), y = real(), z = real();
  return {x, y, z};
}

std::string RecordReader::text()
{
  const std::size_t size = count();
  const unsigned char *start = take(size);
  return {start, start + size};
}
