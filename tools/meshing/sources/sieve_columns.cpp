// SPDX-License-Identifier: GPL-2.0-only
#include "sources/sieve_columns.h"

#include <algorithm>
#include <map>

namespace peridem::mesh {
namespace {

  /// The name's words between blanks, so that " no " is not found in "nominal".
  class Name {
   public:
    static constexpr int BARE_MASS = 2;

    explicit Name(const std::string &name) : words(" " + name + " ")
    {
      for (char &c : words)
        if (std::string_view("()[]._/,-:").find(c) != std::string_view::npos) c = ' ';
    }

    bool has(std::initializer_list<const char *> parts) const
    {
      return std::any_of(parts.begin(), parts.end(), [this](const char *part) {
        return words.find(part) != std::string::npos;
      });
    }

    bool per_cent() const { return has({"%", "percent", "per cent", "pct"}); }

    bool is_designation() const { return has({" no ", " nr ", "number", "mesh", "#", " id "}); }

    /// The higher, the better a column of openings; 0 if it is none.
    int as_openings() const
    {
      const bool metric = has({" mm ", " um ", "\xB5m", "\xBCm", "?m", "micron"});
      if (!metric && is_designation()) return 0;
      if (has({"mass", "weight", "tare", " g ", "mean", "mid"}) || per_cent()) return 0;
      const bool named = has({"opening", "aperture", "size", "diam", "mm"});
      return 2 * has({" mm "}) + 2 * metric + 2 * named + has({"sieve", "screen"});
    }

    /// The same for amounts. The per cent passing is the result, and masses have the most digits.
    int as_amounts() const
    {
      if (has({"spec", "limit", " min", " max", "lower", "upper", "+", "tare", "empty"})) return 0;
      if (has({"pass", "finer", "undersize"}))
        return has({"mass", "weight", " g "}) && !per_cent() ? 1 : 7;
      if (has({"retain", "coarser", "oversize", "residue"}))
        return (cumulative() ? 3 : 5) + !per_cent();
      return has({"mass", "weight"}) && !has({"sieve"}) ? BARE_MASS : 0;
    }

    bool cumulative() const { return has({"cum", "coarser", "oversize", "total"}); }

    SieveSheet::Amounts amounts() const
    {
      if (has({"pass", "finer", "undersize"})) return SieveSheet::PASSING;
      return cumulative() ? SieveSheet::CUMULATIVE : SieveSheet::RETAINED;
    }

   private:
    std::string words;
  };

  using Ranking = std::map<int, std::vector<std::size_t>, std::greater<>>;

}    // namespace

std::optional<SieveColumns> sieve_columns(const std::vector<std::string> &names,
                                          const std::vector<std::size_t> &numeric)
{
  Ranking openings, amounts;
  std::vector<std::size_t> others;
  for (const std::size_t column : numeric) {
    const Name name(column < names.size() ? names[column] : "");
    if (name.as_amounts())
      amounts[name.as_amounts()].push_back(column);
    else if (name.as_openings())
      openings[name.as_openings()].push_back(column);
    else
      others.push_back(column);
  }
  // Sieves' numbers fall as their openings rise, which only amounts passing would show.
  if (!amounts.empty() &&
      Name(names[amounts.begin()->second[0]]).amounts() != SieveSheet::PASSING && !others.empty() &&
      Name(names[others[0]]).is_designation())
    others.clear();
  if (openings.empty() && numeric.size() == 2 && !others.empty()) openings[0] = {others.front()};
  if (openings.empty() || openings.begin()->second.size() > 2) return {};
  const std::size_t opening = openings.begin()->second[0];
  if (amounts.empty()) {
    if (numeric.size() != 2) return {};
    return SieveColumns{opening, numeric[0] + numeric[1] - opening, SieveSheet::PASSING, true,
                        false};
  }
  if (openings.begin()->second.size() > 1 || amounts.begin()->second.size() > 1) return {};
  const std::size_t amount = amounts.begin()->second[0];
  const Name name(names[amount]);
  return SieveColumns{opening,         amount, name.amounts(),
                      name.per_cent(), true,   name.as_amounts() == Name::BARE_MASS};
}

}    // namespace peridem::mesh
