// SPDX-License-Identifier: GPL-2.0-only
#include "packing/packing.h"

#include "packing/arrangements.h"

#include <sstream>
#include <stdexcept>

namespace peridem::mesh {

void refuse_fraction(const PackSettings &settings, double reached)
{
  std::ostringstream message;
  if (settings.as_void_ratio)
    message << "a void ratio of " << 1 / settings.fraction - 1
            << " cannot be reached: these grains pack to "
            << std::ceil(1000 * (1 / reached - 1)) / 1000 << "; raise --void-ratio";
  else
    message << "a solid fraction of " << settings.fraction
            << " cannot be reached: these grains pack to " << std::floor(1000 * reached) / 1000
            << "; lower --fraction";
  if (settings.contact_radius > 1) message << " or raise --inset";
  message << ", or use more grains or more nodes";
  throw TooDense(message.str());
}

void pack(Sample &sample, const PackSettings &settings)
{
  if (sample.grains.empty()) throw std::runtime_error("there are no grains to pack");
  if (settings.fraction != 0 && !(settings.fraction >= 1e-6 && settings.fraction <= 1))
    throw std::runtime_error(settings.as_void_ratio ? "--void-ratio must be at most 999999"
                                                    : "--fraction must be from 1e-6 to 1");
  if (!(settings.aspect >= 0.01 && settings.aspect <= 100))
    throw std::runtime_error("--aspect must be from 0.01 to 100");
  if (settings.contact_radius != 0 &&
      !(settings.contact_radius >= 1 && settings.contact_radius <= 3))
    throw std::runtime_error("--radius is in node spacings, and must be from 1 to 3");
  if (sample.dimension() == 2 && settings.shape == ContainerShape::CYLINDER && settings.aspect != 1)
    throw std::runtime_error("in 2D a cylinder is a circle, which has no --aspect");

  sample.shape = settings.shape;
  sample.walls = settings.walls;
  sample.contact_radius = settings.contact_radius;
  sample.cell.reset();
  if (settings.packing == PackSettings::GRID)
    pack_on_grid(sample, settings);
  else
    pack_at_random(sample, settings);
  sample.move_to_origin();
  if (settings.progress) settings.progress(1);
}

}    // namespace peridem::mesh
