// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_IO_ARGUMENTS_H
#define LMP_PERIDEM_IO_ARGUMENTS_H

#include "peridem_util_math.h"
#include "pointers.h"

#include <initializer_list>
#include <set>
#include <string>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Reads a command's keywords and values in turn. Every error names the command and the keyword.
  class Arguments {
   public:
    Arguments(Error *error, std::string command, int narg, char **arg, int first = 0);

    bool more() const { return next < count; }
    std::string peek() const { return more() ? words[next] : ""; }

    /// The next word, as the keyword that the following values belong to.
    std::string keyword();
    /// Refuses the current keyword if it has been here before.
    void only_once();
    bool saw(const std::string &key) const { return seen.count(key) != 0; }

    std::string word(const std::string &wanted);
    /// The position of the next word among the options.
    int choice(std::initializer_list<const char *> options);
    double number() { return parse("a number", -HUGE_VAL); }
    double positive() { return parse("a positive number", std::nextafter(0.0, 1.0)); }
    double non_negative() { return parse("a number that is not negative", 0); }
    bigint positive_integer() { return parse("a positive integer", 1, true); }
    Vec3 vector();
    /// Three numbers that are not all zero, scaled to unit length.
    Vec3 direction();
    void expect_end() const;

    [[noreturn]] void fail(const std::string &reason) const;
    [[noreturn]] void unknown_keyword(const std::string &expected) const;

   private:
    Error *errors;
    std::string name, current;
    int count, next;
    char **words;
    std::set<std::string> seen;

    double parse(const std::string &wanted, double lowest, bool whole = false);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
