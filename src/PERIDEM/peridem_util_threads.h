// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_UTIL_THREADS_H
#define LMP_PERIDEM_UTIL_THREADS_H

#include <algorithm>
#include <functional>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The indices from `first` up to, but without, `last`.
  struct Range {
    int first, last;

    bool has(int i) const { return unsigned(i - first) < unsigned(last - first); }
  };

  /// The threads that share a rank's loops. The plain styles have one.
  class Threads {
   public:
    using Work = std::function<void(int task, int thread)>;

    virtual ~Threads() = default;
    virtual int count() const { return 1; }

    /// Does tasks 0 to `tasks` - 1, in any order. They must not throw, nor call MPI.
    virtual void run(int tasks, const Work &work) const
    {
      for (int task = 0; task < tasks; ++task) work(task, 0);
    }

    /// How many blocks over_blocks() makes of that many items, whatever the number of threads.
    static int blocks(int items) { return (items + BLOCK - 1) / BLOCK; }

    /// Calls work(block, its range).
    template <class BlockWork> void over_blocks(int items, BlockWork work) const
    {
      run(blocks(items), [&](int block, int) {
        work(block, Range{block * BLOCK, std::min(items, (block + 1) * BLOCK)});
      });
    }

   private:
    static constexpr int BLOCK = 4096;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
