// SPDX-License-Identifier: GPL-2.0-only

// A Kokkos tool. It writes a line for each kernel, copy and fence into the file trace.PID.

#include <cstdint>
#include <fstream>
#include <string>
#include <unistd.h>

namespace {

void note(const char *kind, const std::string &name)
{
  static std::ofstream trace("trace." + std::to_string(getpid()));
  trace << kind << ' ' << name << '\n';
}

}    // namespace

extern "C" {

struct SpaceHandle {
  char name[64];
};

void kokkosp_begin_parallel_for(const char *name, std::uint32_t, std::uint64_t *)
{
  note("kernel", name);
}

void kokkosp_begin_parallel_reduce(const char *name, std::uint32_t, std::uint64_t *)
{
  note("kernel", name);
}

void kokkosp_begin_parallel_scan(const char *name, std::uint32_t, std::uint64_t *)
{
  note("kernel", name);
}

void kokkosp_begin_fence(const char *name, std::uint32_t, std::uint64_t *)
{
  note("fence", name);
}

void kokkosp_begin_deep_copy(SpaceHandle, const char *to, const void *, SpaceHandle,
                             const char *from, const void *, std::uint64_t)
{
  note("copy", std::string(to) + ' ' + from);
}
}
