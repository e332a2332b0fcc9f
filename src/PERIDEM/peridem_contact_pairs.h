// SPDX-License-Identifier: GPL-2.0-only

// Lists of pairs of nodes, sorted by lower and then higher ID.

#ifndef LMP_PERIDEM_CONTACT_PAIRS_H
#define LMP_PERIDEM_CONTACT_PAIRS_H

#include "lmptype.h"
#include "peridem_util_tuning.h"

#include <algorithm>

namespace LAMMPS_NS {
namespace PeriDEM {

  struct ContactPair {
    int a, b;    ///< a has the lower ID; one of them may be a ghost
    double rest_length;
  };

  using ContactPairs = std::vector<ContactPair>;

  struct ByIds {
    const tagint *id;

    bool operator()(const ContactPair &p, const ContactPair &q) const
    {
      return id[p.a] != id[q.a] ? id[p.a] < id[q.a] : id[p.b] < id[q.b];
    }
  };

  inline void sort_by_ids(ContactPairs &pairs, const tagint *id)
  {
    constexpr std::size_t TOO_FEW_FOR_RADIX = 500;
    if (pairs.size() < TOO_FEW_FOR_RADIX) return std::sort(pairs.begin(), pairs.end(), ByIds{id});

    // By the lower ID, which leaves only each node's few partners to put in order.
    radix_sort(pairs, [id](const ContactPair &pair) {
      return std::uint64_t(id[pair.a]);
    });
    for (auto first = pairs.begin(), last = first; first != pairs.end(); first = last) {
      while (last != pairs.end() && id[last->a] == id[first->a]) ++last;
      if (last - first > 1) std::sort(first, last, ByIds{id});
    }
  }

  /// Merges a short list into a long one, with few comparisons.
  inline void merge_by_ids(ContactPairs &many, const ContactPairs &few, const tagint *id)
  {
    const ByIds before{id};
    std::ptrdiff_t unmoved = many.size();
    many.resize(many.size() + few.size());
    auto filled = many.end();
    for (auto pair = few.rbegin(); pair != few.rend(); ++pair) {
      constexpr int STRIDE = 16;
      const std::ptrdiff_t end = unmoved;
      while (unmoved >= STRIDE && before(*pair, many[unmoved - STRIDE])) unmoved -= STRIDE;
      while (unmoved > 0 && before(*pair, many[unmoved - 1])) --unmoved;
      filled = std::move_backward(many.begin() + unmoved, many.begin() + end, filled);
      *--filled = *pair;
    }
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
