// SPDX-License-Identifier: GPL-2.0-only

// Finds close pairs of points. The points are sorted by cell, and no empty cell is stored, so a few
// far-flung fragments cost nothing.

#ifndef LMP_PERIDEM_UTIL_CELL_SEARCH_H
#define LMP_PERIDEM_UTIL_CELL_SEARCH_H

#include "peridem_util_math.h"
#include "peridem_util_threads.h"
#include "peridem_util_tuning.h"

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  class CellSearch {
   public:
    /// Sorts the chosen rows of x into cells with sides of at least `side`.
    void sort(const double *x, const std::vector<int> &chosen, double side);
    /// Sorts them into the cells of another search. Its outermost cells reach to infinity.
    void sort_like(const CellSearch &other, const double *x, const std::vector<int> &chosen);

    int size() const { return entries.empty() ? 0 : int(entries.size()) - 1; }

    /// The box around the points that made the cells.
    const Bounds &bounds() const { return grid.bounds; }

    // The searches find what is within `cutoff` in x, provided that it was within the side of a cell when
    // sorted. Ranges that make up 0 to size() share the work.

    /// Calls visit(i, j, squared distance) once for each close pair.
    template <class Visit>
    void for_each_pair(const double *x, double cutoff, Range range, Visit visit) const
    {
      // The cell and the next in its row, and the four adjacent rows that follow.
      Around around(*this, x, cutoff,
                    {0, grid.row_step, grid.layer_step - grid.row_step, grid.layer_step,
                     grid.layer_step + grid.row_step});
      for (int p = range.first, first = p; p < range.last; ++p) {
        if (starts_cell(p, range)) around.move_to(entries[p].cell, first = p);
        around.scan(entries[p].index, p - first + 1, visit);
      }
    }

    /// Calls visit(i, j, squared distance) for each i of this search and each close j of `others`, which
    /// has the same cells.
    template <class Visit>
    void for_each_pair_with(const CellSearch &others, const double *x, double cutoff, Range range,
                            Visit visit) const
    {
      if (others.size() == 0) return;
      Around around(others, x, cutoff, all_rows());
      for (int p = range.first; p < range.last; ++p) {
        if (starts_cell(p, range)) around.move_to(entries[p].cell, 0);
        around.scan(entries[p].index, 0, visit);
      }
    }

    /// Calls visit(i, the points close to i) for each i below `limit`, until it returns false.
    template <class Visit>
    void for_each_point(const double *x, double cutoff, int limit, Visit visit) const
    {
      Around around(*this, x, cutoff, all_rows());
      std::vector<int> close;
      for (int p = 0; p < size(); ++p) {
        if (starts_cell(p, {0, size()})) around.move_to(entries[p].cell, 0);
        if (entries[p].index >= limit) continue;
        close.clear();
        around.scan(entries[p].index, 0, [&close](int i, int j, double) {
          if (j != i) close.push_back(j);
        });
        if (!visit(entries[p].index, close)) return;
      }
    }

    double memory_usage() const { return double(entries.capacity()) * sizeof(Entry); }

   private:
    struct Grid {
      Bounds bounds;
      Vec3 last_cell{0, 0, 0};
      double inverse_side = 1;
      std::int64_t row_step = 0, layer_step = 0;
    };

    struct Entry {
      std::int64_t cell;
      int index;
    };

    /// The points around one cell after another. They are copied together once. Each of the cell's own
    /// points then needs one long loop with no branch, and not several short ones.
    class Around {
     public:
      /// Takes three consecutive cells for each shift, centred that many cells after the current one.
      Around(const CellSearch &search, const double *x, double cutoff,
             const std::vector<std::int64_t> &shifts);

      /// Cells come in ascending order. Entries before `from` are left out.
      void move_to(std::int64_t cell, int from);

      /// Calls visit(i, j, squared distance) for the points j close to i, but for the first `skip`.
      template <class Visit> void scan(int i, int skip, Visit visit) const
      {
        const Vec3 here = row(positions, i);
        const double limit = cutoff2;
        for (int from = skip; from < count; from += 64) {
          const Indexed *block = &points[from];
          for_each_true(
              count - from < 64 ? count - from : 64,
              [=](int k) {
                return norm2(block[k].position - here) < limit;
              },
              [&](int k) {
                visit(i, block[k].index, norm2(block[k].position - here));
              });
        }
      }

     private:
      struct Indexed {
        Vec3 position;
        int index;
      };
      struct Window {
        std::int64_t shift;
        int begin;
      };

      const std::vector<Entry> &entries;
      const double *positions;
      double cutoff2;
      std::vector<Window> windows;
      std::vector<Indexed> points;
      int count = 0;
    };

    Grid grid;
    std::vector<Entry> entries;    // ends with a sentinel

    void sort_into_grid(const double *x, const std::vector<int> &chosen);
    std::vector<std::int64_t> all_rows() const;

    bool starts_cell(int p, Range range) const
    {
      return p == range.first || entries[p].cell != entries[p - 1].cell;
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
