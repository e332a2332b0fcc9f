// SPDX-License-Identifier: GPL-2.0-only

// Arrays on the device. Nothing here is shared with the host, even on a CPU.

#ifndef LMP_PERIDEM_UTIL_ARRAY_KOKKOS_H
#define LMP_PERIDEM_UTIL_ARRAY_KOKKOS_H

#include "kokkos_type.h"

#include <algorithm>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Without the hint, CUDA's launch of a large functor waits for the one before it.
  using DevicePolicy =
      Kokkos::RangePolicy<LMPDeviceType, Kokkos::Experimental::WorkItemProperty::HintLightWeight_t>;

  /// Its elements are not initialised. Kernels take a copy, which shares them.
  template <class T> class DeviceArray {
   public:
    KOKKOS_INLINE_FUNCTION T &operator[](std::size_t k) const { return view(k); }
    KOKKOS_INLINE_FUNCTION T *data() const { return view.data(); }

    /// Makes room for that many elements, and keeps the first `kept`.
    void reserve(std::size_t count, std::size_t kept = 0)
    {
      if (count <= view.extent(0)) return;
      const DeviceArray old = *this;
      view = View(Kokkos::view_alloc(Kokkos::WithoutInitializing, "peridem"), count + count / 4);
      if (kept > 0) Kokkos::deep_copy(part(0, kept), old.part(0, kept));
    }

    void assign(std::size_t count, const T &value)
    {
      reserve(count);
      Kokkos::parallel_for("peridem:fill", DevicePolicy(0, count), Fill{view, value});
    }

    /// Keeps what comes before `first`.
    void upload(const T *values, std::size_t count, std::size_t first = 0)
    {
      reserve(first + count, first);
      if (count > 0) Kokkos::deep_copy(part(first, count), Borrowed<const T>(values, count));
    }
    void upload(const std::vector<T> &values, std::size_t first = 0)
    {
      upload(values.data(), values.size(), first);
    }

    /// A few values travel as a kernel's arguments. Unlike a copy, that does not wait for the device.
    void send(const std::vector<T> &values)
    {
      reserve(values.size());
      for (std::size_t first = 0; first < values.size(); first += Store::SIZE) {
        const std::size_t last = std::min(values.size(), first + Store::SIZE);
        Store kernel{view, {}};
        std::copy(values.data() + first, values.data() + last, kernel.values);
        Kokkos::parallel_for("peridem:store", DevicePolicy(first, last), kernel);
      }
    }

    void download(T *values, std::size_t count) const
    {
      if (count > 0) Kokkos::deep_copy(Borrowed<T>(values, count), part(0, count));
    }
    std::vector<T> download(std::size_t count) const
    {
      std::vector<T> values(count);
      download(values.data(), count);
      return values;
    }

    using View = Kokkos::View<T *, LMPDeviceType>;
    struct Fill {
      View view;
      T value;
      KOKKOS_INLINE_FUNCTION void operator()(int k) const { view(k) = value; }
    };
    struct Store {
      static constexpr int SIZE = 8;
      View view;
      T values[SIZE];
      KOKKOS_INLINE_FUNCTION void operator()(int k) const { view(k) = values[k % SIZE]; }
    };

   private:
    template <class U>
    using Borrowed =
        Kokkos::View<U *, typename View::array_layout, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

    View view;

    View part(std::size_t first, std::size_t count) const
    {
      return View(view, Kokkos::make_pair(first, first + count));
    }
  };

  /// New values for a few elements of an array.
  template <class T> class DevicePatch {
   public:
    void add(std::size_t place, const T &value) { waiting.push_back({place, value}); }

    void apply(const DeviceArray<T> &array)
    {
      if (waiting.empty()) return;
      sent.upload(waiting);
      Kokkos::parallel_for("peridem:patch", DevicePolicy(0, waiting.size()), Kernel{array, sent});
      waiting.clear();
    }

    struct Change {
      std::size_t place;
      T value;
    };
    struct Kernel {
      DeviceArray<T> array;
      DeviceArray<Change> changes;
      KOKKOS_INLINE_FUNCTION void operator()(int k) const
      {
        array[changes[k].place] = changes[k].value;
      }
    };

   private:
    std::vector<Change> waiting;
    DeviceArray<Change> sent;
  };

  template <class Item, class Offer> struct PickKernel {
    using value_type = int;

    Offer offer;
    DeviceArray<Item> items;
    DeviceArray<int> total;
    int count;

    KOKKOS_INLINE_FUNCTION void operator()(int k, int &picked, bool final) const
    {
      offer(k, [&](const Item &item) {
        if (final) items[picked] = item;
        ++picked;
      });
      if (final && k + 1 == count) total[0] = picked;
    }
  };

  /// Brings a selection to the host.
  template <class Item> class DevicePicker {
   public:
    /// offer(k, take) is called for each k below `count`, and calls take(item) for each item that it has. No more
    /// than `most` are offered in all. They come in the order of k.
    template <class Offer>
    std::vector<Item> pick(const char *label, int count, std::size_t most, const Offer &offer) const
    {
      if (count == 0) return {};
      items.reserve(most);
      total.reserve(1);
      Kokkos::parallel_scan(label, DevicePolicy(0, count),
                            PickKernel<Item, Offer>{offer, items, total, count});
      return items.download(total.download(1)[0]);
    }

   private:
    mutable DeviceArray<Item> items;
    mutable DeviceArray<int> total;
  };

  /// Rows of unequal length, for a thread each. Element k of row r is at first[r] + k * SLICE, so the
  /// threads of a warp read neighboring addresses.
  struct SlicedRows {
    static constexpr int SLICE = 32;

    explicit SlicedRows(const std::vector<int> &lengths) : first(lengths.size())
    {
      for (std::size_t start = 0; start < lengths.size(); start += SLICE) {
        const std::size_t end = std::min(start + SLICE, lengths.size());
        for (std::size_t r = start; r < end; ++r) first[r] = size + r - start;
        size +=
            SLICE * std::size_t(*std::max_element(lengths.begin() + start, lengths.begin() + end));
      }
    }

    std::vector<std::size_t> first;
    std::size_t size = 0;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
