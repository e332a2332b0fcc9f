// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_model.h"

#include "peridem_bond_model.h"
#include "peridem_io_arguments.h"

using namespace LAMMPS_NS::PeriDEM;

namespace {

/// Silling and Askari's factor on the stiffness. At 1, nodes pass through each other at a few per cent of the bulk modulus.
constexpr double DEFAULT_FACTOR = 15;

double arithmetic_mean(double a, double b)
{
  return (a + b) / 2;
}

double geometric_mean(double a, double b)
{
  return std::sqrt(a * b);
}

/// A coefficient's keyword, for pair_coeff and fix wall/peridem.
struct Keyword {
  const char *name;
  double ContactCoefficients::*coefficient;
  double (Arguments::*read)();
  double (*mix)(double, double);
  double fallback;    ///< resolve() works out those of the radius and the stiffness
};

const Keyword KEYWORDS[] = {
    {"radius", &ContactCoefficients::radius, &Arguments::positive, arithmetic_mean, 0},
    {"stiffness", &ContactCoefficients::stiffness, &Arguments::positive, harmonic_mean, 0},
    {"friction", &ContactCoefficients::friction, &Arguments::non_negative, geometric_mean, 0},
    {"damping", &ContactCoefficients::damping, &Arguments::non_negative, geometric_mean, 0},
    {"tangential", &ContactCoefficients::tangential, &Arguments::positive, harmonic_mean, 0.5},
};

}    // namespace

std::string ContactSettings::keywords()
{
  std::string list;
  for (const Keyword &each : KEYWORDS)
    list += (list.empty()                          ? ""
                 : &each + 1 == std::end(KEYWORDS) ? " or "
                                                   : ", ") +
        std::string(each.name);
  return list;
}

bool ContactSettings::parse_keyword(const std::string &key, Arguments &args)
{
  for (const Keyword &each : KEYWORDS) {
    if (key != each.name) continue;
    given[key] = (args.*each.read)();
    args.only_once();
    return true;
  }
  return false;
}

double ContactSettings::factor() const
{
  return given.count("factor") ? given.at("factor") : DEFAULT_FACTOR;
}

ContactSettings ContactSettings::parse(Arguments &args)
{
  ContactSettings settings;
  while (args.more()) {
    const std::string key = args.keyword();
    if (settings.parse_keyword(key, args)) continue;
    if (key != "factor") args.unknown_keyword("factor, " + keywords());
    args.only_once();
    settings.given[key] = args.positive();
  }
  if (args.saw("stiffness") && args.saw("factor"))
    args.fail("it takes only one of the keywords stiffness and factor");
  return settings;
}

ContactCoefficients ContactSettings::laid_over(ContactCoefficients base) const
{
  for (const Keyword &each : KEYWORDS)
    if (given.count(each.name)) base.*each.coefficient = given.at(each.name);
  return base;
}

ContactCoefficients ContactSettings::resolve(int type_i, int type_j,
                                             const std::vector<double> &spacing,
                                             const BondModel *bonds) const
{
  ContactCoefficients defaults;
  for (const Keyword &each : KEYWORDS) defaults.*each.coefficient = each.fallback;
  defaults.radius = (spacing[type_i] + spacing[type_j]) / 2;
  if (bonds) {
    const BondMaterial &a = bonds->material(type_i, type_i), &b = bonds->material(type_j, type_j);
    if (a.bonds() && b.bonds()) {
      const double horizon = (a.horizon + b.horizon) / 2;
      const double micromodulus = harmonic_mean(a.youngs, b.youngs) *
          micromodulus_ratio(horizon, Profile::CONSTANT, bonds->space);
      defaults.stiffness = factor() * micromodulus / horizon;
    }
  }
  return laid_over(defaults);
}

ContactSettings ContactSettings::mix(const ContactSettings &a,
                                     const ContactCoefficients &resolved_a,
                                     const ContactSettings &b,
                                     const ContactCoefficients &resolved_b)
{
  ContactSettings mixed;
  for (const Keyword &each : KEYWORDS)
    mixed.given[each.name] = each.mix(resolved_a.*each.coefficient, resolved_b.*each.coefficient);
  if (a.given.count("stiffness") || b.given.count("stiffness")) return mixed;

  // The stiffness is then derived from both types' bonds, with a mixed factor.
  mixed.given.erase("stiffness");
  mixed.given["factor"] = harmonic_mean(a.factor(), b.factor());
  return mixed;
}

Stick LAMMPS_NS::PeriDEM::parse_stick(Arguments &args)
{
  args.only_once();
  return Stick(args.choice({"spring", "viscous"}));
}

std::string LAMMPS_NS::PeriDEM::describe(const ContactCoefficients &c)
{
  return fmt::format("Rc = {:.8g}, Kn = {:.8g}, friction = {:.8g}, damping = {:.8g}", c.radius,
                     c.stiffness, c.friction, c.damping) +
      (c.friction == 0     ? ""
           : c.remembers() ? fmt::format(", tangential = {:.8g}", c.tangential)
                           : ", stick viscous");
}
