// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/tiff_description.h"

#include "sources/text.h"
#include "sources/units.h"

#include <stdexcept>

namespace peridem::mesh {

std::optional<std::string> TiffDescription::word(const std::string &key) const
{
  const std::size_t at = text.find(key);
  if (at == std::string::npos) return {};
  const std::size_t start = at + key.size();
  return text.substr(start, text.find_first_of("\r\n\"", start) - start);
}

std::optional<double> TiffDescription::number(const std::string &key) const
{
  return parse_number(word(key).value_or(""));
}

void TiffDescription::calibrate_as_ome(Image &image) const
{
  std::array<std::string, 3> units;
  for (int d = 0; d < 3; ++d) {
    const std::string key = std::string(" PhysicalSize") + "XYZ"[d];
    const auto size = number(key + "=\"");
    image.grid.step[d] = size.value_or(image.grid.step[0]);
    // The schema's default, whatever the unit of another axis.
    if (size) units[d] = word(key + "Unit=\"").value_or("um");
  }
  image.sizing = units[2].empty() ? Sizing::NO_DEPTH : Sizing::GIVEN;
  unify_units(units, image);
}

void TiffDescription::calibrate_as_imagej(const Resolution &resolution, Image &image) const
{
  // ImageJ leaves out a spacing of 1, which is also what a stack has whose depth nobody set.
  constexpr double THICKEST_SLICE = 4;    // pixels
  Vec3 &step = image.grid.step;
  const auto spacing = number("\nspacing=");
  const auto z_unit = word("\nzunit=");
  if (spacing || z_unit) {
    step[2] = spacing.value_or(1);
    image.sizing = Sizing::GIVEN;
  } else if (number("\nslices=") && step[0] <= 1 && THICKEST_SLICE * step[0] >= 1) {
    step[2] = 1;
  }
  unify_units({word("\nunit=").value_or(resolution.unit == "cm" ? "cm" : ""),
               word("\nyunit=").value_or(""), z_unit.value_or("")},
              image);
  if (image.sizing == Sizing::NONE && !image.unit.empty()) image.sizing = Sizing::NO_DEPTH;
  for (int d = 0; d < 3; ++d)
    image.grid.origin[d] = -step[d] * number(std::string("\n") + "xyz"[d] + "origin=").value_or(0);
}

void TiffDescription::calibrate(const Resolution &resolution, Image &image) const
{
  if (number(" PhysicalSizeX=\"")) return calibrate_as_ome(image);
  const bool imagej = text.rfind("ImageJ=", 0) == 0;
  const auto &[per_x, per_y, unit] = resolution;
  // Dots per inch are what picture programs write for printing, whatever the picture shows.
  if (per_x > 0 && per_y > 0 && (imagej || unit != "inch") &&
      (per_x != 1 || per_y != 1 || unit == "cm")) {
    image.grid.step = {1 / per_x, 1 / per_y, 1 / per_x};
    image.sizing = Sizing::NO_DEPTH;
    image.unit = unit;
  }
  if (imagej) calibrate_as_imagej(resolution, image);
}

std::string TiffDescription::require_one_volume(int pages) const
{
  if (text.find(" SizeX=\"") != text.rfind(" SizeX=\""))
    throw std::runtime_error("it holds several series of images; save the labels alone");
  const auto size = [this](const char *imagej, const char *ome) {
    return number(imagej).value_or(number(ome).value_or(1));
  };
  const double slices = size("\nslices=", " SizeZ=\""), channels = size("\nchannels=", " SizeC=\""),
               times = size("\nframes=", " SizeT=\"");
  if ((slices > 1) + (channels > 1) + (times > 1) > 1)
    throw std::runtime_error("it has several channels or times; save the labels alone");
  const double announced = slices * channels * times;
  if (images().value_or(number(" SizeZ=\"") ? announced : pages) != pages)
    throw std::runtime_error("it has " + std::to_string(pages) +
                             " pages, not the number that it announces; it is truncated");
  // Programs that are not told what a stack's third axis is may call it either.
  if (channels <= 1 && times <= 1) return "";
  return std::string("it calls its pages ") + (times > 1 ? "times" : "channels") +
      ", and they are taken for the slices of one volume";
}

}    // namespace peridem::mesh
