// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <mutex>
#include <ostream>
#include <string>

namespace peridem::mesh {

/// A bar that redraws its line, and wipes it at the end. Threads may call it at once.
class Progress {
 public:
  /// Draws nothing if `terminal` is null.
  Progress(std::ostream *terminal, std::string stage) : out(terminal), label(std::move(stage))
  {
    show(0);
  }
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;

  ~Progress()
  {
    if (out) *out << "\r\033[K" << std::flush;
  }

  /// From 0 to 1. It never runs backwards.
  void show(double done)
  {
    const std::lock_guard lock(guard);
    const int percent = std::min(100.0, 100 * done);
    if (!out || percent <= shown) return;
    shown = percent;
    const int filled = WIDTH * percent / 100;
    *out << '\r' << label << " [" << std::string(filled, '#') << std::string(WIDTH - filled, '.')
         << "] " << percent << " %" << std::flush;
  }

 private:
  static constexpr int WIDTH = 40;
  std::ostream *out;
  std::string label;
  int shown = -1;
  std::mutex guard;
};

}    // namespace peridem::mesh
