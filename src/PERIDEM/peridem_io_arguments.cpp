// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_io_arguments.h"

#include "error.h"

#include <cmath>
#include <cstdlib>
#include <utility>

using namespace LAMMPS_NS;
using namespace PeriDEM;

Arguments::Arguments(Error *error, std::string command, int narg, char **arg, int first) :
    errors(error), name(std::move(command)), count(narg), next(first), words(arg)
{
}

std::string Arguments::keyword()
{
  current = peek();
  ++next;
  return current;
}

void Arguments::only_once()
{
  if (!seen.insert(current).second) fail("keyword " + current + " is given twice");
}

std::string Arguments::word(const std::string &wanted)
{
  if (!more()) fail((current.empty() ? "it" : "keyword " + current) + " needs " + wanted);
  return words[next++];
}

int Arguments::choice(std::initializer_list<const char *> options)
{
  std::string wanted;
  for (const char *option : options) wanted += (wanted.empty() ? "" : " or ") + std::string(option);
  const std::string given = word(wanted);
  int position = 0;
  for (const char *option : options) {
    if (given == option) return position;
    ++position;
  }
  fail("keyword " + current + " needs " + wanted + ", not '" + given + "'");
}

double Arguments::parse(const std::string &wanted, double lowest, bool whole)
{
  const std::string text = word(wanted);
  char *end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (text.empty() || *end != '\0' || !std::isfinite(value) || value < lowest ||
      (whole && (value >= 1e15 || value != std::floor(value))))
    fail((current.empty() ? "it" : "keyword " + current) + " needs " + wanted + ", not '" + text +
         "'");
  return value;
}

Vec3 Arguments::vector()
{
  const double x = number(), y = number(), z = number();
  return {x, y, z};
}

Vec3 Arguments::direction()
{
  const Vec3 given = vector();
  if (norm2(given) == 0) fail("keyword " + current + " needs a normal that is not zero");
  return unit(given);
}

void Arguments::expect_end() const
{
  if (more()) fail("unexpected '" + peek() + "' at its end");
}

void Arguments::fail(const std::string &reason) const
{
  errors->all(FLERR, "Illegal " + name + " command: " + reason);
}

void Arguments::unknown_keyword(const std::string &expected) const
{
  fail("unknown keyword '" + current + "' (expected " + expected + ")");
}
