// SPDX-License-Identifier: GPL-2.0-only
#include "writers/slices.h"

#include "parallel.h"

#include <vtkImageData.h>
#include <vtkMath.h>
#include <vtkNew.h>
#include <vtkPNGWriter.h>
#include <vtkUnsignedCharArray.h>

#include <ostream>

namespace peridem::mesh {
namespace {

  constexpr int SIDE = 400, MARGIN = 6, PITCH = SIDE + 2 * MARGIN, WIDTH = 3 * PITCH;    // pixels

  /// Writes the number of each pixel's grain, from 1. The picture's rows count upwards.
  void label_slice(int row, int column, const Solids &grains, const Box &all,
                   std::vector<std::size_t> &labels)
  {
    const int normal = 2 - row, across = normal == 0 ? 1 : 0, up = normal == 2 ? 1 : 2;
    const double pixel = all.longest_side() / SIDE;
    const Vec3 corner = all.centre() - 0.5 * all.longest_side() * Vec3(1, 1, 1);
    Vec3 point;
    point[normal] = all.lo[normal] + all.size()[normal] * (column + 1) / 4;
    const auto place = [&](const Vec3 &end, int axis) {
      return std::clamp(int((end[axis] - corner[axis]) / pixel), 0, SIDE - 1);
    };
    for (std::size_t n = 0; n < grains.size(); ++n) {
      const Box box = grains[n]->bounds();
      if (point[normal] < box.lo[normal] || point[normal] > box.hi[normal]) continue;
      for (int j = place(box.lo, up); j <= place(box.hi, up); ++j)
        for (int i = place(box.lo, across); i <= place(box.hi, across); ++i) {
          point[across] = corner[across] + (i + 0.5) * pixel;
          point[up] = corner[up] + (j + 0.5) * pixel;
          if (grains[n]->contains(point))
            labels[((2 - row) * PITCH + MARGIN + j) * WIDTH + column * PITCH + MARGIN + i] = n + 1;
        }
    }
  }

  /// Steps of the golden ratio keep the hues of nearby numbers apart.
  Vec3 colour_of(std::size_t label)
  {
    if (label == 0) return {1, 1, 1};
    const Vec3 hsv(std::fmod(0.618034 * label, 1), label % 2 ? 0.75 : 0.45, label % 3 ? 0.95 : 0.7);
    Vec3 rgb;
    vtkMath::HSVToRGB(hsv[0], hsv[1], hsv[2], &rgb[0], &rgb[1], &rgb[2]);
    return rgb;
  }

}    // namespace

void write_slices(std::ostream &out, const Solids &grains)
{
  Box all;
  for (const auto &grain : grains) enlarge(all, grain->bounds());
  std::vector<std::size_t> labels(std::size_t(WIDTH) * WIDTH, 0);
  parallel_for(9, [&](std::size_t slice) {
    label_slice(slice / 3, slice % 3, grains, all, labels);
  });

  vtkNew<vtkImageData> picture;
  picture->SetDimensions(WIDTH, WIDTH, 1);
  picture->AllocateScalars(VTK_UNSIGNED_CHAR, 3);
  auto *bytes = static_cast<unsigned char *>(picture->GetScalarPointer());
  for (std::size_t k = 0; k < labels.size(); ++k) {
    const auto is_other_grain = [&](std::size_t beside) {
      return labels[beside] != 0 && labels[beside] != labels[k];
    };
    const bool is_cut = labels[k] != 0 && (is_other_grain(k + 1) || is_other_grain(k + WIDTH));
    const Vec3 colour = is_cut ? Vec3() : colour_of(labels[k]);
    for (int d = 0; d < 3; ++d) bytes[3 * k + d] = static_cast<unsigned char>(255 * colour[d]);
  }
  vtkNew<vtkPNGWriter> writer;
  writer->SetInputData(picture);
  writer->WriteToMemoryOn();
  writer->Write();
  vtkUnsignedCharArray &file = *writer->GetResult();
  out.write(static_cast<const char *>(file.GetVoidPointer(0)), file.GetNumberOfValues());
}

}    // namespace peridem::mesh
