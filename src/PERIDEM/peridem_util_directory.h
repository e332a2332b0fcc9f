// SPDX-License-Identifier: GPL-2.0-only

// A table that is spread over the ranks, so that none holds more than its share.

#ifndef LMP_PERIDEM_UTIL_DIRECTORY_H
#define LMP_PERIDEM_UTIL_DIRECTORY_H

#include "peridem_util_collective.h"
#include "peridem_util_math.h"

#include <algorithm>
#include <array>

namespace LAMMPS_NS {
namespace PeriDEM {

  template <std::size_t N> using Key = std::array<bigint, N>;

  /// The address for deliver(). It spreads IDs evenly, whatever their stride.
  template <std::size_t N> std::uint64_t home_of(const Key<N> &key)
  {
    std::uint64_t mark = 0;
    for (bigint part : key) mark = hash(mark, part);
    return mark;
  }

  /// In the order of their member `key`, and one for each.
  template <class Entry> struct Entries : std::vector<Entry> {
    using KeyType = decltype(Entry::key);

    /// Null if there is none.
    const Entry *find(const KeyType &key) const
    {
      const auto found = std::partition_point(this->begin(), this->end(), [&key](const Entry &e) {
        return e.key < key;
      });
      return found != this->end() && found->key == key ? &*found : nullptr;
    }
  };

  struct JoinByMember {
    template <class Entry> void operator()(Entry &whole, const Entry &part) const
    {
      whole.join(part);
    }
  };

  /// An entry is a plain struct with a `key`. Any rank may add parts of it, and one rank gets the whole.
  /// Tables with the same type of key have the same homes.
  template <class Entry, class Join = JoinByMember> class Directory {
   public:
    using KeyType = decltype(Entry::key);

    explicit Directory(MPI_Comm ranks, Join how = Join()) : world(ranks), join(how) {}

    /// After gather(), the wholes that are at home on this rank.
    Entries<Entry> here;

    void add(const Entry &part)
    {
      if (!here.empty() && here.back().key == part.key)
        join(here.back(), part);
      else
        here.push_back(part);
    }

    /// Parts are joined in the order of their ranks, and on one rank as they were added. All ranks call it.
    void gather()
    {
      take(std::move(here));
      contributed.reserve(here.size());
      for (const Entry &part : here) contributed.push_back(part.key);
      take(deliver(
          here,
          [](const Entry &part) {
            return home_of(part.key);
          },
          world));
    }

    /// The wholes that there are for these keys, which may repeat. All ranks call it.
    Entries<Entry> look_up(std::vector<KeyType> keys) const
    {
      std::sort(keys.begin(), keys.end());
      keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
      Directory found(world, join);
      found.take(ask<Entry>(
          keys, home_of<std::tuple_size<KeyType>::value>,
          [this](const KeyType &key, std::vector<Entry> &answers) {
            if (const Entry *entry = here.find(key)) answers.push_back(*entry);
          },
          world));
      return std::move(found.here);
    }

    /// Those of which this rank added a part.
    Entries<Entry> look_up_own() const { return look_up(contributed); }

   private:
    MPI_Comm world;
    Join join;
    std::vector<KeyType> contributed;

    void take(std::vector<Entry> parts)
    {
      std::stable_sort(parts.begin(), parts.end(), [](const Entry &a, const Entry &b) {
        return a.key < b.key;
      });
      here.clear();
      for (const Entry &part : parts) add(part);
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
