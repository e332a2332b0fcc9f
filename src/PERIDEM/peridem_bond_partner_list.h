// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_PARTNER_LIST_H
#define LMP_PERIDEM_BOND_PARTNER_LIST_H

#include "lmptype.h"
#include "peridem_sample_record.h"

#include <algorithm>
#include <memory>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Atom IDs in ascending order. It holds their number and the steps between them, as a record's
  /// integers, which takes little more than a byte for each.
  class PartnerList {
   public:
    PartnerList() = default;
    explicit PartnerList(const std::vector<tagint> &ids)
    {
      if (ids.empty()) return;
      std::vector<unsigned char> coded;
      coded.reserve(2 * ids.size());
      append_integer(coded, ids.size());
      tagint previous = 0;
      for (tagint id : ids) {
        append_integer(coded, id - previous);
        previous = id;
      }
      bytes.reset(new unsigned char[coded.size()]);
      std::copy(coded.begin(), coded.end(), bytes.get());
    }

    int size() const
    {
      const unsigned char *next = bytes.get();
      return next ? int(take(next)) : 0;
    }

    std::vector<tagint> ids() const
    {
      const unsigned char *next = bytes.get();
      if (!next) return {};
      std::vector<tagint> all(take(next));
      tagint previous = 0;
      for (tagint &id : all) previous = id = previous + take(next);
      return all;
    }

   private:
    std::unique_ptr<unsigned char[]> bytes;    // null if there are none

    static tagint take(const unsigned char *&next)
    {
      tagint value = *next & 127;
      for (int shift = 7; *next++ >= 128; shift += 7) value |= tagint(*next & 127) << shift;
      return value;
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
