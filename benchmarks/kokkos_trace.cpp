// SPDX-License-Identifier: GPL-2.0-only

// A Kokkos tool. It writes a line for each kernel, copy, fence and event into the file trace.PID, which
// traffic.py reads. The line's fields are its kind, the nanoseconds that the host has spent outside kernels and
// copies since the line before, a copy's bytes, and some names. Tabs part them.

#include <chrono>
#include <cstdint>
#include <fstream>
#include <string>
#include <unistd.h>

namespace {

using Clock = std::chrono::steady_clock;

Clock::time_point resumed = Clock::now();
int depth = 0;    // a copy may launch a kernel

void note(const char *kind, const std::string &names, std::uint64_t bytes = 0)
{
  const std::chrono::nanoseconds own = depth > 0 ? Clock::duration() : Clock::now() - resumed;
  static std::ofstream trace("trace." + std::to_string(getpid()));
  trace << kind << '\t' << own.count() << '\t' << bytes << '\t' << names << '\n';
  resumed = Clock::now();
}

void begin(const char *kind, const std::string &names, std::uint64_t bytes = 0)
{
  note(kind, names, bytes);
  ++depth;
}

void end()
{
  --depth;
  resumed = Clock::now();
}

// The tasks of the host's threads are the host's own work. They launch nothing themselves.
bool in_tasks = false;

}    // namespace

extern "C" {

struct SpaceHandle {
  char name[64];
};

void kokkosp_begin_parallel_for(const char *name, std::uint32_t, std::uint64_t *)
{
  in_tasks = std::string(name) == "peridem:tasks";
  if (!in_tasks) begin("kernel", name);
}

void kokkosp_end_parallel_for(std::uint64_t)
{
  if (!in_tasks) end();
}

void kokkosp_begin_parallel_reduce(const char *name, std::uint32_t, std::uint64_t *)
{
  begin("kernel", name);
}

void kokkosp_end_parallel_reduce(std::uint64_t)
{
  end();
}

void kokkosp_begin_parallel_scan(const char *name, std::uint32_t, std::uint64_t *)
{
  begin("kernel", name);
}

void kokkosp_end_parallel_scan(std::uint64_t)
{
  end();
}

void kokkosp_begin_deep_copy(SpaceHandle to_space, const char *to, const void *,
                             SpaceHandle from_space, const char *from, const void *,
                             std::uint64_t bytes)
{
  begin("copy", std::string(to) + '\t' + from + '\t' + to_space.name + '\t' + from_space.name,
        bytes);
}

void kokkosp_end_deep_copy()
{
  end();
}

void kokkosp_begin_fence(const char *name, std::uint32_t, std::uint64_t *)
{
  note("fence", name);
}

void kokkosp_profile_event(const char *name)
{
  note("event", name);
}
}
