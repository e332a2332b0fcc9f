// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <sched.h>
#include <thread>
#include <vector>

namespace peridem::mesh {

/// OMP_NUM_THREADS, as cluster jobs set it, or else the cores that this process may use.
inline std::size_t thread_count()
{
  if (const char *given = std::getenv("OMP_NUM_THREADS"))
    if (const long count = std::strtol(given, nullptr, 10); count > 0) return std::min(count, 256L);
#ifdef __linux__
  if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

/// Calls work(n) for each n below `count`, on all cores. If calls throw, the one with the lowest n
/// is thrown again, so that the message does not depend on the threads.
template <class Work> void parallel_for(std::size_t count, Work work)
{
  std::atomic<std::size_t> next{0}, failed{count};
  std::exception_ptr error;
  std::mutex guard;
  const auto loop = [&] {
    for (std::size_t n = next++; n < failed; n = next++) {
      try {
        work(n);
      } catch (...) {
        const std::lock_guard lock(guard);
        if (n > failed) continue;
        failed = n;
        error = std::current_exception();
      }
    }
  };
  std::vector<std::thread> threads;
  for (std::size_t k = 1; k < std::min(count, thread_count()); ++k) threads.emplace_back(loop);
  loop();
  for (std::thread &thread : threads) thread.join();
  if (error) std::rethrow_exception(error);
}

}    // namespace peridem::mesh
