// SPDX-License-Identifier: GPL-2.0-only
#include "harness.h"

#include <cstdint>

// The formats whose parsers are our own.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size)
{
  for (const char *name :
       {"a.stl", "a.obj", "a.ply", "a.off", "a.dat", "a.msh", "a.inp", "a.mha", "a.npy", "a.tif"})
    peridem::mesh::try_file(name, {data, data + size});
  return 0;
}
