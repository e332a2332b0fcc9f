// SPDX-License-Identifier: GPL-2.0-only
#include "packing/packing.h"

namespace peridem::mesh {

void pack(Sample &sample, const PackSettings &settings)
{
  sample.shape = settings.shape;
  Random random(settings.seed, Random::PACKING);
  if (settings.packing == PackSettings::GRID || sample.dimension() == 2)
    pack_on_grid(sample, settings.rotate, random);
  else
    pack_by_deposition(sample, settings.rotate, random);
  if (settings.progress) settings.progress(1);
}

}    // namespace peridem::mesh
