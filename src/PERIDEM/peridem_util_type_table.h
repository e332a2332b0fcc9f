// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_UTIL_TYPE_TABLE_H
#define LMP_PERIDEM_UTIL_TYPE_TABLE_H

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A value for each unordered pair of atom types, which count from 1.
  template <class T> class TypeTable {
   public:
    explicit TypeTable(int count = 0) : ntypes(count), values(count * count) {}

    int types() const { return ntypes; }
    const T &operator()(int i, int j) const { return values[at(i, j)]; }
    void set(int i, int j, const T &value) { values[at(i, j)] = values[at(j, i)] = value; }

    typename std::vector<T>::const_iterator begin() const { return values.begin(); }
    typename std::vector<T>::const_iterator end() const { return values.end(); }

   private:
    int ntypes;
    std::vector<T> values;

    int at(int i, int j) const { return (i - 1) * ntypes + j - 1; }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
