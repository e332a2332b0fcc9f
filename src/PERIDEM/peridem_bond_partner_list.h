// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_PARTNER_LIST_H
#define LMP_PERIDEM_BOND_PARTNER_LIST_H

#include "lmptype.h"
#include "peridem_sample_record.h"

#include <algorithm>
#include <memory>

namespace LAMMPS_NS {
namespace PeriDEM {

  constexpr int MOST_BONDS_PER_NODE = 5000;

  /// Writes or reads the IDs of a node's partners, which are in ascending order.
  inline void transfer_ids(std::vector<tagint> &ids, Record &record)
  {
    ids.resize(record.count(ids.size()));
    if (ids.size() > MOST_BONDS_PER_NODE) record.damaged();
    tagint previous = 0;
    for (tagint &id : ids) {
      const std::uint64_t step = record.integer(id - previous);
      if (step == 0 || step > std::uint64_t(MAXTAGINT - previous)) record.damaged();
      previous = id = previous + tagint(step);
    }
  }

  /// Atom IDs in ascending order. It holds their number and the steps between them, as a record's
  /// integers, which takes little more than a byte for each.
  class PartnerList {
   public:
    PartnerList() = default;
    explicit PartnerList(const std::vector<tagint> &ids)
    {
      if (ids.empty()) return;
      std::vector<unsigned char> coded(10 * (1 + ids.size()));
      unsigned char *end = put_integer(coded.data(), ids.size());
      for (std::size_t k = 0; k < ids.size(); ++k)
        end = put_integer(end, ids[k] - (k > 0 ? ids[k - 1] : 0));
      bytes.reset(new unsigned char[end - coded.data()]);
      std::copy(coded.data(), end, bytes.get());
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
