// SPDX-License-Identifier: GPL-2.0-only
#include "sources/grading.h"

#include "sources/text.h"

#include <cstring>
#include <fcntl.h>
#include <ostream>
#include <spawn.h>
#include <stdexcept>
#include <sys/wait.h>
#include <unistd.h>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  // Of the whole: what rounding each entry can explain, and what may lie on the coarsest sieve.
  constexpr double ROUNDING = 2e-3, MOST_OVERSIZE = 0.05;

  /// All that peridem-sheet prints: a line on what it read, a header, and a row for each sieve.
  std::string plain_sheet(const fs::path &sheet)
  {
    const std::string reader = fs::read_symlink("/proc/self/exe").replace_filename("peridem-sheet");
    const char *const words[] = {reader.c_str(), "sieve", "--", sheet.c_str(), nullptr};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) throw std::runtime_error(std::strerror(errno));
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
      posix_spawn_file_actions_adddup2(&actions, ends[1], stream);
    pid_t child = 0;
    const int fault =
        posix_spawn(&child, words[0], &actions, nullptr, const_cast<char **>(words), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);

    std::string printed;
    char block[4096];
    for (ssize_t count = 0; (count = read(ends[0], block, sizeof block)) > 0;)
      printed.append(block, count);
    close(ends[0]);
    if (fault != 0)
      throw std::runtime_error("--sieve needs " + reader + ", which is built with this program " +
                               "if there is a python3: " + std::strerror(fault));
    int status = 0;
    waitpid(child, &status, 0);
    if (status != 0) throw std::runtime_error(std::string(trimmed(printed, "\n")));
    return printed;
  }

}    // namespace

Grading read_grading(const fs::path &sheet, std::ostream &notes)
{
  const std::string printed = plain_sheet(sheet);
  const std::size_t header = printed.rfind("\nopening");
  Grading grading;
  TextReader rows(std::string_view(printed).substr(header + 1));
  for (rows.next_line(); rows.next_line();) {
    const std::string_view row = rows.rest_of_line();
    grading.push_back({parse_number(row.substr(0, row.find(','))).value_or(NAN),
                       parse_number(row.substr(row.find(',') + 1)).value_or(NAN) / 100});
  }
  // Nothing says how fine the rest is, so it only just passes the finest sieve.
  grading.insert(grading.begin(), {grading.at(0).opening, 0});

  const Sieve coarsest = grading.back();
  const double oversize = 1 - coarsest.passing;
  if (!(coarsest.opening <= 1e9 * grading[0].opening))
    throw std::runtime_error(sheet.string() + ": the openings span more than nine decades");
  if (oversize > MOST_OVERSIZE + 1e-9)
    throw std::runtime_error(sheet.string() +
                             ": the coarsest sieve must pass 95 to 100 per cent; add one that "
                             "passes all");
  notes << "note: " << printed.substr(0, header) << ". --scale multiplies the openings\n";
  if (oversize > ROUNDING) {
    grading.push_back({std::sqrt(2) * coarsest.opening, 1});
    notes << "note: " << sheet.string() << ": the " << 100 * oversize
          << " % on the coarsest sieve are taken to pass an opening of " << grading.back().opening
          << '\n';
  }
  const double whole = grading.back().passing;
  for (Sieve &sieve : grading) sieve.passing /= whole;
  return grading;
}

}    // namespace peridem::mesh
