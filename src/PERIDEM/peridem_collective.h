// SPDX-License-Identifier: GPL-2.0-only

// Small collective operations. All ranks call them.

#ifndef LMP_PERIDEM_COLLECTIVE_H
#define LMP_PERIDEM_COLLECTIVE_H

#include "pointers.h"

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  template <class T> T reduce(T local, MPI_Datatype type, MPI_Op operation, MPI_Comm world)
  {
    T result;
    MPI_Allreduce(&local, &result, 1, type, operation, world);
    return result;
  }

  inline bigint global_sum(bigint local, MPI_Comm world)
  {
    return reduce(local, MPI_LMP_BIGINT, MPI_SUM, world);
  }
  inline double global_max(double local, MPI_Comm world)
  {
    return reduce(local, MPI_DOUBLE, MPI_MAX, world);
  }
  inline bool anywhere(bool local, MPI_Comm world)
  {
    return reduce(int(local), MPI_INT, MPI_MAX, world) != 0;
  }

  inline void sum_in_place(double *values, int count, MPI_Comm world)
  {
    std::vector<double> local(values, values + count);
    MPI_Allreduce(local.data(), values, count, MPI_DOUBLE, MPI_SUM, world);
  }

  /// The lists of all ranks, end to end.
  inline std::vector<bigint> gather_everywhere(std::vector<bigint> local, MPI_Comm world)
  {
    int ranks = 0, count = local.size();
    MPI_Comm_size(world, &ranks);
    std::vector<int> counts(ranks), offsets(ranks + 1, 0);
    MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, world);
    for (int rank = 0; rank < ranks; ++rank) offsets[rank + 1] = offsets[rank] + counts[rank];
    std::vector<bigint> all(offsets[ranks]);
    MPI_Allgatherv(local.data(), count, MPI_LMP_BIGINT, all.data(), counts.data(), offsets.data(),
                   MPI_LMP_BIGINT, world);
    return all;
  }

  /// The node, or pair of nodes, that a message names: the one with the lowest ID, so that the
  /// message is the same on any number of ranks.
  struct Culprit {
    bigint node = MAXBIGINT, partner = MAXBIGINT;

    void note(bigint id, bigint other = 0)
    {
      if (id < node || (id == node && other < partner)) {
        node = id;
        partner = other;
      }
    }

    bool found_here() const { return node != MAXBIGINT; }

    bool found(MPI_Comm world)
    {
      const bigint lowest = reduce(node, MPI_LMP_BIGINT, MPI_MIN, world);
      if (lowest == MAXBIGINT) return false;
      partner =
          reduce(node == lowest ? partner : bigint(MAXBIGINT), MPI_LMP_BIGINT, MPI_MIN, world);
      node = lowest;
      return true;
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
