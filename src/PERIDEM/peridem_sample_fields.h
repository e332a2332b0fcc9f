// SPDX-License-Identifier: GPL-2.0-only

// Values that the package keeps for each node. One declaration gives a field's name, whether it is
// saved, and when ghosts get it. Growing, copying, migration, restart files, the count of memory and
// the copy on a device all follow from that declaration.

#ifndef LMP_PERIDEM_SAMPLE_FIELDS_H
#define LMP_PERIDEM_SAMPLE_FIELDS_H

#include "peridem_util_tuning.h"
#include "pointers.h"

#include <cstring>
#include <deque>
#include <functional>
#include <type_traits>
#include <vector>

namespace LAMMPS_NS {

class Fix;

namespace PeriDEM {

  class Record;

  /// A saved value migrates with its node, and goes into restart files. Otherwise a node arrives on a
  /// rank with the field's initial value.
  enum class Saved { NO, YES };

  /// When ghosts get the values of the nodes that they stand for.
  enum class Ghosts {
    ON_REQUEST,    ///< only when share() is called for the field
    AT_RENEIGHBORING,
    BEFORE_BOND_FORCES,
    WHILE_TOUCHING    ///< before the contact forces, if the node has a contact
  };

  /// A field's storage, as bytes. It has a row for each owned node and ghost, and one to spare.
  struct Column {
    std::string name;
    std::size_t number;    ///< in the order of the declarations
    Ghosts ghosts;
    std::vector<unsigned char> initial, bytes;

    std::size_t row_size() const { return initial.size(); }
    unsigned char *row(std::size_t i) { return bytes.data() + i * row_size(); }

    /// A row is too short for a call of memmove() to pay.
    void copy_row(const unsigned char *from, unsigned char *to) const
    {
      for (std::size_t at = 0, size = row_size(); at < size; at += sizeof(int))
        std::memcpy(to + at, from + at, sizeof(int));
    }
  };

  /// Gives a column its type. It is null until it has been declared.
  template <class T> struct Field {
    Column *column;

    /// The pointer is valid until LAMMPS next grows its arrays.
    T *data() { return reinterpret_cast<T *>(column->bytes.data()); }
    const T *data() const { return reinterpret_cast<const T *>(column->bytes.data()); }
    T &operator[](int i) { return data()[i]; }
    const T &operator[](int i) const { return data()[i]; }
  };

  /// What the owners of nodes send to their ghosts, through LAMMPS's forward communication.
  struct Message {
    std::function<int(int n, const int *list, double *buffer)> pack;
    std::function<void(int n, int first, const double *buffer)> unpack;
  };

  class NodeFields : protected Pointers {
   public:
    /// The most doubles that a message may have for each node.
    static constexpr int LARGEST_SHARE = 16, SEND_SOME_OVERHEAD = 3;

    /// `carrier` is the fix through which messages go to ghosts.
    NodeFields(LAMMPS *lammps, Fix *carrier) : Pointers(lammps), fix(carrier) {}

    /// A field that has the name already, from an earlier run or a restart file, keeps its values. All
    /// ranks declare the same fields in the same order.
    template <class T>
    Field<T> declare(const std::string &name, Saved saved, Ghosts ghosts, const T &initial = T())
    {
      static_assert(std::is_trivially_copyable<T>::value && sizeof(T) % sizeof(int) == 0 &&
                        sizeof(T) <= LARGEST_SHARE * sizeof(double),
                    "a field holds a few numbers, and is copied as bytes");
      Column &column = find_or_add(name, saved, &initial, sizeof(T));
      column.ghosts = ghosts;
      return {&column};
    }

    const std::vector<Column *> &saved_columns() const { return saved_in_order; }
    std::vector<Column *> columns_shared(Ghosts when);
    Column &column_numbered(std::size_t number) { return columns[number]; }

    // These copy the owned nodes' values to their ghosts. All ranks call them.
    void share(Ghosts when);
    void share(Column &column) { share(column.bytes.data(), column.row_size()); }
    template <class T> void share(std::vector<T> &values) { share(values.data(), sizeof(T)); }

    /// For what only some nodes have to send. pack(i, numbers) writes at most so many doubles for a node,
    /// and returns their count. Unless that is 0, unpack(ghost, numbers, count) gets them. All ranks call it.
    template <class Pack, class Unpack> void send_some(int doubles, Pack pack, Unpack unpack)
    {
      send_chosen(
          doubles,
          [](int) {
            return true;
          },
          pack, unpack);
    }

    /// The same, but quicker where few nodes pass the test chosen(i).
    template <class Chosen, class Pack, class Unpack>
    void send_chosen(int doubles, Chosen chosen, Pack pack, Unpack unpack)
    {
      // The message starts with its own length. LAMMPS would wait for ever for an empty one.
      enum { PLACE, COUNT, NUMBERS };
      const auto pack_all = [&](int n, const int *list, double *buffer) -> int {
        double *item = buffer + 1;
        for (int first = 0; first < n; first += 64)
          for_each_true(
              std::min(64, n - first),
              [=](int k) {
                return chosen(list[first + k]);
              },
              [&](int k) {
                const int count = pack(list[first + k], item + NUMBERS);
                if (count == 0) return;
                item[PLACE] = first + k;
                item[COUNT] = count;
                item += NUMBERS + count;
              });
        return n == 0 ? 0 : buffer[0] = item - buffer;
      };
      const auto unpack_all = [&](int n, int first, const double *buffer) {
        for (const double *item = buffer + 1; n > 0 && item - buffer < buffer[0];
             item += NUMBERS + int(item[COUNT]))
          unpack(first + int(item[PLACE]), item + NUMBERS, int(item[COUNT]));
      };
      send({pack_all, unpack_all}, SEND_SOME_OVERHEAD + doubles);
    }
    const Message *in_transit = nullptr;
    /// The owned nodes that share() reads, in no order and some of them twice. All ranks call it.
    std::vector<int> shared_nodes();

    void grow(int nmax);
    void copy(int from, int to);
    void reset(int i);
    double memory_usage() const;

    /// A restart file names the saved fields once, and each node's record has their values in that order.
    /// A field that this build does not know is carried along.
    void transfer_names(Record &record);
    void transfer_values(int i, Record &record);
    /// The most doubles that transfer_values() writes, with room for the fields that a run may yet declare.
    int longest_record() const;

   private:
    Fix *fix;
    std::deque<Column> columns;    // which never move
    std::vector<Column *> saved_in_order;
    std::size_t rows = 1;

    /// A new column's initial value is all zeros if `initial` is null.
    Column &find_or_add(const std::string &name, Saved saved, const void *initial,
                        std::size_t size);
    void share(void *values, std::size_t size);
    void send(const Message &message, int doubles);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
