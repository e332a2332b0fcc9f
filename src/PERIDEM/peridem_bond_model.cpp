// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_model.h"

#include "peridem_bond_law_scalar.h"
#include "peridem_io_arguments.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

void require_one(const Arguments &args, const char *a, const char *b, const char *c)
{
  const int count = args.saw(a) + args.saw(b) + args.saw(c);
  if (count != 1)
    args.fail(fmt::format("{} of the keywords {}, {} and {}",
                          count ? "it takes only one" : "it needs one", a, b, c));
}

template <class... Laws> BondLawName find_law(LawList<Laws...>, const std::string &name)
{
  const BondLawName laws[] = {{0, Laws::name(), Laws::TAKES_POISSON}...};
  int number = 0;
  while (number + 1 < int(sizeof...(Laws)) && laws[number].name != name) ++number;
  return {number, laws[number].name, laws[number].takes_poisson};
}

}    // namespace

BondLawName BondLawName::of(const std::string &name)
{
  return find_law(BondLaws(), name);
}

BondMaterial BondMaterial::parse(Arguments &args, const Space &space, const BondLawName &law)
{
  BondMaterial m;
  double fracture_energy = 0, bulk = 0;
  while (args.more()) {
    const std::string key = args.keyword();
    args.only_once();
    if (key == "horizon") {
      m.horizon = args.positive();
    } else if (key == "bulk") {
      bulk = args.positive();
    } else if (key == "youngs") {
      m.youngs = args.positive();
    } else if (key == "micromodulus") {
      m.micromodulus = args.positive();
    } else if (key == "gc") {
      fracture_energy = args.positive();
    } else if (key == "stretch") {
      m.stretch = args.positive();
    } else if (key == "profile") {
      m.profile = args.choice({"constant", "conic"}) ? Profile::CONIC : Profile::CONSTANT;
    } else if (key == "compression") {
      m.compression = args.positive();
      if (m.compression >= 1) args.fail("keyword compression needs a number below 1");
    } else if (key == "weibull") {
      m.weibull_modulus = args.positive();
      m.weibull_seed = args.positive_integer();
      if (m.weibull_modulus < 0.1) args.fail("keyword weibull needs a modulus of 0.1 or more");
    } else if (key == "flaws") {
      m.flaws.size = args.positive();
      m.flaws.exponent = args.non_negative();
      m.flaws.seed = args.positive_integer();
      if (m.flaws.exponent > 10) args.fail("keyword flaws needs an exponent of 10 or less");
    } else if (key == "poisson") {
      if (!law.takes_poisson) args.fail("keyword poisson needs pair style peridem/lps");
      m.poisson = args.number();
      if (m.poisson < 0 || m.poisson > 0.45)
        args.fail("keyword poisson needs a number from 0 to 0.45");
    } else if (key != "unbreakable") {
      args.unknown_keyword(std::string(law.takes_poisson ? "poisson, " : "") +
                           "horizon, bulk, youngs, micromodulus, gc, stretch, unbreakable, "
                           "profile, compression, weibull or flaws");
    }
  }
  if (!args.saw("horizon")) args.fail("it needs the keyword horizon");
  if (law.takes_poisson && !args.saw("poisson")) args.fail("it needs the keyword poisson");
  require_one(args, "bulk", "youngs", "micromodulus");
  require_one(args, "gc", "stretch", "unbreakable");
  for (const std::string key : {"weibull", "flaws"})
    if (args.saw("unbreakable") && args.saw(key))
      args.fail("the keywords unbreakable and " + key + " contradict each other");

  const double ratio = micromodulus_ratio(m.horizon, m.profile, space);
  double share = 1;
  if (args.saw("bulk")) m.youngs = youngs_from_bulk(bulk, space);
  if (args.saw("poisson")) {
    share = bond_share(m.poisson, space);
    m.bulk_ratio = PeriDEM::bulk_ratio(m.poisson, space);
    if (args.saw("bulk")) m.youngs = 3 * bulk * (1 - 2 * m.poisson);
  }
  if (args.saw("micromodulus")) m.youngs = m.micromodulus / ratio / share;
  m.bond_youngs = share * m.youngs;
  if (!args.saw("micromodulus")) m.micromodulus = m.bond_youngs * ratio;
  if (args.saw("gc"))
    m.stretch = PeriDEM::critical_stretch(
        fracture_energy, m.bond_youngs * crack_energy_ratio(m.bulk_ratio, m.profile, space),
        m.horizon, m.profile, space);
  return m;
}

BondMaterial BondMaterial::mix(const BondMaterial &a, const BondMaterial &b, const Space &space)
{
  // The interface breaks when the weaker side would.
  BondMaterial m = b.stretch < a.stretch ? b : a;
  m.compression = smaller(a.compression, b.compression);
  m.horizon = (a.horizon + b.horizon) / 2;
  m.profile = a.profile == b.profile ? a.profile : Profile::CONSTANT;
  m.youngs = harmonic_mean(a.youngs, b.youngs);
  m.bond_youngs = harmonic_mean(a.bond_youngs, b.bond_youngs);
  m.micromodulus = m.bond_youngs * micromodulus_ratio(m.horizon, m.profile, space);
  return m;
}

double BondMaterial::stretch_allowance() const
{
  if (std::isinf(stretch)) return 0.25;
  const double strongest =
      weibull_modulus > 0 ? weibull_quantile(weibull_modulus, SMALLEST_PROBABILITY) : 1;
  return smaller(stretch * strongest * flaws.strongest(), 1);
}

double BondModel::longest_reach(double spacing) const
{
  double longest = 0;
  for (const BondMaterial &m : material)
    if (m.bonds()) longest = larger(longest, reach(m, spacing));
  return longest;
}

double BondModel::stiffening() const
{
  double most = 1;
  for (int type = 1; type <= material.types(); ++type)
    most = larger(most, material(type, type).bulk_ratio);
  return most;
}

bool BondModel::has_flaws() const
{
  return std::any_of(material.begin(), material.end(), [](const BondMaterial &m) {
    return m.flaws.any();
  });
}

bool BondModel::breaks_any_hinges() const
{
  return std::any_of(material.begin(), material.end(), [this](const BondMaterial &m) {
    return breaks_hinges(m);
  });
}
