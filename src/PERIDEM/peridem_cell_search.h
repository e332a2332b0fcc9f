// SPDX-License-Identifier: GPL-2.0-only

// Finds close pairs of points. The points are sorted by cell, and no empty cell is stored, so a few
// far-flung fragments cost nothing.

#ifndef LMP_PERIDEM_CELL_SEARCH_H
#define LMP_PERIDEM_CELL_SEARCH_H

#include "peridem_math.h"
#include "peridem_tuning.h"

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  class CellSearch {
   public:
    /// Takes the chosen rows of x, which must outlast the search, for pairs closer than `cutoff`.
    void sort(const double *x, const std::vector<int> &chosen, double cutoff);

    /// Calls visit(i, j, squared distance) once for each close pair.
    template <class Visit> void for_each_pair(Visit visit)
    {
      // The cell and the next in its row, and the four adjacent rows that follow.
      Window own{0},
          ahead[4] = {Window{row_step}, Window{layer_step - row_step}, Window{layer_step},
                      Window{layer_step + row_step}};
      for (int first = 0, last = 0; first < size(); first = last) {
        last = end_of_cell(first);
        count = 0;
        slide(own, first);
        own.begin = first;
        collect(own);
        for (Window &window : ahead) {
          slide(window, first);
          collect(window);
        }
        for (int p = first; p < last; ++p) {
          const int i = entries[p].index;
          scan(i, p - first + 1, [&](int j, double distance2) {
            visit(i, j, distance2);
          });
        }
      }
    }

    /// Calls visit(i, the points close to i) for each i below `limit`, until it returns false.
    template <class Visit> void for_each_point(int limit, Visit visit)
    {
      std::vector<Window> windows;
      for (int layer = -1; layer <= 1; ++layer)
        for (int line = -1; line <= 1; ++line)
          windows.emplace_back(layer * layer_step + line * row_step);
      std::vector<int> close;
      for (int first = 0, last = 0; first < size(); first = last) {
        last = end_of_cell(first);
        count = 0;
        for (Window &window : windows) {
          slide(window, first);
          collect(window);
        }
        for (int p = first; p < last; ++p) {
          const int i = entries[p].index;
          if (i >= limit) continue;
          close.clear();
          scan(i, 0, [&](int j, double) {
            if (j != i) close.push_back(j);
          });
          if (!visit(i, close)) return;
        }
      }
    }

   private:
    struct Entry {
      std::int64_t cell;
      int index;
    };

    struct Indexed {
      Vec3 position;
      int index;
    };

    /// The points in three consecutive cells, centred `shift` cells after the current one.
    struct Window {
      explicit Window(std::int64_t offset) : shift(offset) {}
      std::int64_t shift;
      int begin = 0, end = 0;
    };

    const double *positions = nullptr;
    std::vector<Entry> entries;    // ends with a sentinel
    std::int64_t row_step = 0, layer_step = 0;
    double cutoff2 = 0;

    // The points around the current cell are copied together once. Each of the cell's own points then
    // needs one long loop with no branch, and not several short ones.
    std::vector<Indexed> around;

    int count = 0;

    int size() const { return int(entries.size()) - 1; }

    int end_of_cell(int first) const
    {
      int last = first + 1;
      while (entries[last].cell == entries[first].cell) ++last;
      return last;
    }

    void slide(Window &window, int p) const
    {
      const std::int64_t centre = entries[p].cell + window.shift;
      while (entries[window.begin].cell < centre - 1) ++window.begin;
      while (entries[window.end].cell <= centre + 1) ++window.end;
    }

    void collect(const Window &window)
    {
      const int total = count + window.end - window.begin;
      if (total > int(around.size())) around.resize(2 * total);
      Indexed *next = around.data() + count;
      for (int q = window.begin; q < window.end; ++q)
        *next++ = {row(positions, entries[q].index), entries[q].index};
      count = total;
    }

    /// Calls visit(j, squared distance) for the points close to i, from that place in `around` on.
    template <class Visit> void scan(int i, int from, Visit visit) const
    {
      const Vec3 here = row(positions, i);
      const double limit = cutoff2;
      for (; from < count; from += 64) {
        const Indexed *block = &around[from];
        for_each_true(
            count - from < 64 ? count - from : 64,
            [=](int k) {
              return norm2(block[k].position - here) < limit;
            },
            [&](int k) {
              visit(block[k].index, norm2(block[k].position - here));
            });
      }
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
