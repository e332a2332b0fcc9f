// SPDX-License-Identifier: GPL-2.0-only

// Finds close pairs of points. The points are sorted by cell, and no empty cell is stored, so a few
// far-flung fragments cost nothing.

#ifndef LMP_PERIDEM_CELL_SEARCH_H
#define LMP_PERIDEM_CELL_SEARCH_H

#include "peridem_math.h"

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  class CellSearch {
   public:
    /// Takes the chosen rows of x, for pairs closer than `cutoff`.
    void sort(const double *x, const std::vector<int> &chosen, double cutoff);

    /// Calls visit(i, j, squared distance) once for each close pair.
    template <class Visit> void for_each_pair(Visit visit) const
    {
      // The rest of the point's own row of cells, and the four adjacent rows that follow it.
      Window own{0},
          ahead[4] = {Window{row_step}, Window{layer_step - row_step}, Window{layer_step},
                      Window{layer_step + row_step}};
      for (int p = 0; p < size(); ++p) {
        slide(own, p);
        scan(p, p + 1, own.end, visit);
        for (Window &window : ahead) {
          slide(window, p);
          scan(p, window.begin, window.end, visit);
        }
      }
    }

    /// Calls visit(i, the points close to i) for each i below `limit`, until it returns false.
    template <class Visit> void for_each_point(int limit, Visit visit) const
    {
      std::vector<Window> windows;
      for (int layer = -1; layer <= 1; ++layer)
        for (int line = -1; line <= 1; ++line)
          windows.emplace_back(layer * layer_step + line * row_step);
      std::vector<int> close;
      auto collect = [&close](int i, int j, double) {
        if (j != i) close.push_back(j);
      };
      for (int p = 0; p < size(); ++p) {
        if (entries[p].index >= limit) continue;
        close.clear();
        for (Window &window : windows) {
          slide(window, p);
          scan(p, window.begin, window.end, collect);
        }
        if (!visit(entries[p].index, close)) return;
      }
    }

   private:
    struct Entry {
      std::int64_t cell;
      int index;
    };

    /// The points in three consecutive cells, centred `shift` cells after the current point's.
    struct Window {
      explicit Window(std::int64_t cells) : shift(cells) {}
      std::int64_t shift;
      int begin = 0, end = 0;
    };

    std::vector<Entry> entries;    // ends with a sentinel
    std::vector<Vec3> points;
    std::int64_t row_step = 0, layer_step = 0;
    double cutoff2 = 0;

    int size() const { return points.size(); }

    void slide(Window &window, int p) const
    {
      const std::int64_t centre = entries[p].cell + window.shift;
      while (entries[window.begin].cell < centre - 1) ++window.begin;
      while (entries[window.end].cell <= centre + 1) ++window.end;
    }

    template <class Visit> void scan(int p, int begin, int end, Visit &visit) const
    {
      const Vec3 here = points[p];
      for (int q = begin; q < end; ++q) {
        const double distance2 = norm2(points[q] - here);
        if (distance2 < cutoff2) visit(entries[p].index, entries[q].index, distance2);
      }
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
