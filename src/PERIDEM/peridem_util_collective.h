// SPDX-License-Identifier: GPL-2.0-only

// Small collective operations. All ranks call them.

#ifndef LMP_PERIDEM_UTIL_COLLECTIVE_H
#define LMP_PERIDEM_UTIL_COLLECTIVE_H

#include "pointers.h"

#include <cstdint>
#include <numeric>
#include <utility>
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

  inline void reduce_in_place(double *values, int count, MPI_Op operation, MPI_Comm world)
  {
    std::vector<double> local(values, values + count);
    MPI_Allreduce(local.data(), values, count, MPI_DOUBLE, operation, world);
  }
  inline void sum_in_place(double *values, int count, MPI_Comm world)
  {
    reduce_in_place(values, count, MPI_SUM, world);
  }

  /// Lists of plain structs, one from or for each rank, laid end to end in a message.
  template <class T> class Parcels {
   public:
    explicit Parcels(std::vector<int> sizes, std::vector<T> contents = {}) :
        counts(std::move(sizes)), offsets(counts.size() + 1, 0), items(std::move(contents))
    {
      std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
      items.resize(offsets.back());
      MPI_Type_contiguous(sizeof(T), MPI_BYTE, &type);
      MPI_Type_commit(&type);
    }
    Parcels(const Parcels &) = delete;
    ~Parcels() { MPI_Type_free(&type); }

    std::vector<int> counts, offsets;
    std::vector<T> items;
    MPI_Datatype type{};
  };

  inline int rank_count(MPI_Comm world)
  {
    int ranks = 0;
    MPI_Comm_size(world, &ranks);
    return ranks;
  }

  /// The lists of all ranks, end to end.
  template <class T> std::vector<T> gather_everywhere(std::vector<T> local, MPI_Comm world)
  {
    int count = local.size();
    std::vector<int> counts(rank_count(world));
    MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, world);
    Parcels<T> all(counts);
    MPI_Allgatherv(local.data(), count, all.type, all.items.data(), all.counts.data(),
                   all.offsets.data(), all.type, world);
    return std::move(all.items);
  }

  /// Sends each rank its parcel, and returns what arrives. `received` gets the count from each rank.
  template <class T>
  std::vector<T> swap_parcels(Parcels<T> &out, std::vector<int> &received, MPI_Comm world)
  {
    received.resize(out.counts.size());
    MPI_Alltoall(out.counts.data(), 1, MPI_INT, received.data(), 1, MPI_INT, world);
    Parcels<T> in(received);
    MPI_Alltoallv(out.items.data(), out.counts.data(), out.offsets.data(), out.type,
                  in.items.data(), in.counts.data(), in.offsets.data(), in.type, world);
    return std::move(in.items);
  }

  /// Sends each item to the rank that `address` gives, modulo their number, and returns what arrives, in
  /// the order of the senders. `received` may be null.
  template <class T, class Address>
  std::vector<T> deliver(const std::vector<T> &items, Address address, MPI_Comm world,
                         std::vector<int> *received = nullptr)
  {
    const std::uint64_t ranks = rank_count(world);
    std::vector<int> counts(ranks, 0);
    for (const T &item : items) ++counts[std::uint64_t(address(item)) % ranks];
    Parcels<T> out(counts);
    std::vector<int> next = out.offsets;
    for (const T &item : items) out.items[next[std::uint64_t(address(item)) % ranks]++] = item;
    return swap_parcels(out, received ? *received : counts, world);
  }

  /// Delivers questions. For each, its receiver calls answer(question, list), which appends any number of
  /// answers. Returns all those to this rank's questions, in no order.
  template <class Answer, class Question, class Address, class Reply>
  std::vector<Answer> ask(const std::vector<Question> &questions, Address address, Reply answer,
                          MPI_Comm world)
  {
    std::vector<int> counts;
    const std::vector<Question> asked = deliver(questions, address, world, &counts);
    std::vector<Answer> answers;
    auto next = asked.begin();
    for (int &count : counts) {
      const std::size_t before = answers.size();
      for (; count > 0; --count) answer(*next++, answers);
      count = answers.size() - before;
    }
    Parcels<Answer> out(counts, std::move(answers));
    return swap_parcels(out, counts, world);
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
