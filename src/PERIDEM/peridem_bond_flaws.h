// SPDX-License-Identifier: GPL-2.0-only

// Weak surfaces at all sizes: the faces of Voronoi cells, which halve in size from level to level.

#ifndef LMP_PERIDEM_BOND_FLAWS_H
#define LMP_PERIDEM_BOND_FLAWS_H

#include "peridem_util_math.h"

#include <array>

namespace LAMMPS_NS {
namespace PeriDEM {

  class Flaws {
   public:
    static constexpr int MOST_LEVELS = 12;
    static constexpr double FINEST = 1.5;    ///< no cell is smaller, in node spacings

    /// For each level, a number that names a point's cell.
    using Cells = std::array<std::uint64_t, MOST_LEVELS>;

    double size = 0;    ///< of the cells of level 0; 0 if there are no flaws
    double exponent = 0;
    std::uint64_t seed = 0;

    bool any() const { return size > 0; }

    /// Comes before all that follows. Returns false if that leaves no level, or too many.
    bool resolve(double spacing);
    int levels() const { return count; }

    /// `place` is relative to the grain. In 2D the cells are polygons.
    Cells cells(std::uint64_t grain, const Vec3 &place, bool flat) const;

    /// The factor on the limit of a bond between nodes in those cells.
    double strength(const Cells &a, const Cells &b) const
    {
      int level = 0;
      while (level < count && a[level] == b[level]) ++level;
      return factor[level];
    }
    double strongest() const { return factor[count]; }

   private:
    int count = 0;
    std::array<double, MOST_LEVELS + 1> factor{{1}};
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
