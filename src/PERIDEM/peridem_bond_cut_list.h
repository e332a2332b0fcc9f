// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_CUT_LIST_H
#define LMP_PERIDEM_BOND_CUT_LIST_H

#include "peridem_bond_table.h"
#include "peridem_util_directory.h"

#include <string>

namespace LAMMPS_NS {
class Region;

namespace PeriDEM {

  /// One end of a bond in a cut file.
  struct ListedBond {
    tagint node, partner;

    static std::uint64_t home(const ListedBond &end) { return home_of<1>({{end.node}}); }
    bool operator<(const ListedBond &other) const
    {
      return node != other.node ? node < other.node : partner < other.partner;
    }
  };

  struct Cut {
    /// The numbers are stored in restart files.
    enum Kind { PLANE = 0, REGION = 1, LIST = 2 };

    Kind kind = PLANE;
    Vec3 point{0, 0, 0}, normal{0, 0, 0};
    std::string region;               ///< may be empty for a plane
    std::uint64_t region_mark = 0;    ///< tells whether the region has been redefined

    std::vector<ListedBond> pairs;    ///< both ways round, each on its home rank
    tagint last_id = 0;               ///< the highest atom ID when the list was given
  };

  /// The cuts that wait for the next run, which is when the bonds are sure to exist.
  class CutList : protected Pointers {
   public:
    CutList(LAMMPS *lammps, Nodes &known, BondTable &bonds) :
        Pointers(lammps), nodes(known), table(bonds)
    {
    }

    bool empty() const { return cuts.empty(); }
    void add(Cut cut);

    /// Cuts the bonds, which must be loose, and empties the list. All ranks call it.
    void apply();

    /// All ranks call it, and only the record of rank 0 is whole.
    void transfer(Record &record);

   private:
    Nodes &nodes;
    BondTable &table;
    std::vector<Cut> cuts;

    void pin_ids(Cut &cut);
    Region *find_region(const Cut &cut) const;
    tagint listed_id(const Cut &cut, int i) const;
    std::vector<ListedBond> fetch_listed(const Cut &cut) const;
    void warn_about_unknown_ids(const Cut &cut) const;
    bool separates(const Cut &cut, Region *region, int i, int j) const;
    bigint apply(const Cut &cut);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
