// SPDX-License-Identifier: GPL-2.0-only

// Whether a fix wall/gran wiggles, which it does not tell. Only the layout of its class is used, so
// LAMMPS may be built without GRANULAR.

#ifndef LMP_PERIDEM_STEP_WIGGLE_H
#define LMP_PERIDEM_STEP_WIGGLE_H

#include "GRANULAR/fix_wall_gran.h"

#include <cstring>

// Since 2023 the /kk style has a base class of its own.
#if __has_include("KOKKOS/fix_wall_gran_old.h")
#include "KOKKOS/fix_wall_gran_old.h"
#define PERIDEM_WALL_GRAN_KOKKOS FixWallGranOld
#else
#define PERIDEM_WALL_GRAN_KOKKOS FixWallGran
#endif

namespace LAMMPS_NS {
namespace PeriDEM {

  template <class Wall> struct WiggleOf : Wall {
    static bigint start(const Fix &fix)
    {
      const auto &wall = static_cast<const Wall &>(fix);
      return wall.*&WiggleOf::wiggle ? wall.*&WiggleOf::time_origin : -1;
    }
  };

  /// The step from which the fix counts its wiggle, or -1 if it has none.
  inline bigint start_of_wiggle(const Fix &fix)
  {
    if (utils::strmatch(fix.style, "^wall/gran/kk"))
      return WiggleOf<PERIDEM_WALL_GRAN_KOKKOS>::start(fix);
    return std::strcmp(fix.style, "wall/gran") == 0 ? WiggleOf<FixWallGran>::start(fix) : -1;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
