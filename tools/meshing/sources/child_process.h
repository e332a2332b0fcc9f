// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <functional>
#include <string>
#include <type_traits>

namespace peridem::mesh {

/// One end of the pipe from a child process.
class Channel {
 public:
  explicit Channel(int descriptor) : end(descriptor) {}

  void send(const void *bytes, std::size_t count);
  void receive(void *bytes, std::size_t count);

  template <class Plain> void send(const Plain &value)
  {
    static_assert(std::is_trivially_copyable_v<Plain>);
    send(&value, sizeof value);
  }
  template <class Plain> void receive(Plain &value) { receive(&value, sizeof value); }

  /// A string, or a vector of plain values.
  template <class List> void send_all(const List &list)
  {
    send(list.size());
    send(list.data(), list.size() * sizeof list[0]);
  }
  template <class List> void receive_all(List &list)
  {
    std::size_t count = 0;
    receive(count);
    list.resize(count);
    receive(list.data(), count * sizeof list[0]);
  }

  /// Ends the child, whose parent throws the cause. It may be called from a library's callback.
  [[noreturn]] void fail(const std::string &cause);

 private:
  int end;
  bool begun = false;
};

constexpr char DAMAGED_FILE[] = "it is truncated or damaged, or not in the format of its name";

/// On a damaged file, a library's reader may crash, stall, leak or print. So `read` runs in a silent
/// child process, whose time and memory are bounded by the size of its input, and sends its result to `take`.
/// What `read` throws before it sends is thrown here.
void read_in_child(double input_bytes, const std::function<void(Channel &)> &read,
                   const std::function<void(Channel &)> &take);

}    // namespace peridem::mesh
