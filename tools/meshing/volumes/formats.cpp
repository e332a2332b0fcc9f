// SPDX-License-Identifier: GPL-2.0-only
#include "sources/source.h"

namespace peridem::mesh {

std::vector<Format> volume_formats()
{
  return {};
}

}    // namespace peridem::mesh
