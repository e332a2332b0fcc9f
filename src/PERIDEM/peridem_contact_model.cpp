// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_model.h"

#include "peridem_bond_model.h"
#include "peridem_io_arguments.h"

using namespace LAMMPS_NS::PeriDEM;

namespace {

/// Silling and Askari's. At 1, nodes pass through each other at a few per cent of the bulk modulus.
constexpr double DEFAULT_FACTOR = 15;
constexpr double DEFAULT_TANGENTIAL = 0.5;

double given_or(double value, double fallback)
{
  return value < 0 ? fallback : value;
}

}    // namespace

bool ContactSettings::parse_keyword(const std::string &key, Arguments &args)
{
  if (key == "radius")
    radius = args.positive();
  else if (key == "stiffness")
    stiffness = args.positive();
  else if (key == "friction")
    friction = args.non_negative();
  else if (key == "damping")
    damping = args.non_negative();
  else if (key == "tangential")
    tangential = args.positive();
  else
    return false;
  args.only_once();
  return true;
}

ContactSettings ContactSettings::parse(Arguments &args)
{
  ContactSettings settings;
  while (args.more()) {
    const std::string key = args.keyword();
    if (settings.parse_keyword(key, args)) continue;
    if (key != "factor")
      args.unknown_keyword("radius, stiffness, factor, friction, damping or tangential");
    args.only_once();
    settings.factor = args.positive();
  }
  if (args.saw("stiffness") && args.saw("factor"))
    args.fail("it takes only one of the keywords stiffness and factor");
  return settings;
}

ContactCoefficients ContactSettings::laid_over(ContactCoefficients base) const
{
  base.radius = given_or(radius, base.radius);
  base.stiffness = given_or(stiffness, base.stiffness);
  base.friction = given_or(friction, base.friction);
  base.damping = given_or(damping, base.damping);
  base.tangential = given_or(tangential, base.tangential);
  return base;
}

ContactCoefficients ContactSettings::resolve(int type_i, int type_j,
                                             const std::vector<double> &spacing,
                                             const BondModel *bonds) const
{
  ContactCoefficients defaults;
  defaults.radius = (spacing[type_i] + spacing[type_j]) / 2;
  defaults.tangential = DEFAULT_TANGENTIAL;
  if (bonds) {
    const BondMaterial &a = bonds->material(type_i, type_i), &b = bonds->material(type_j, type_j);
    if (a.bonds() && b.bonds()) {
      const double horizon = (a.horizon + b.horizon) / 2;
      const double micromodulus = harmonic_mean(a.youngs, b.youngs) *
          micromodulus_ratio(horizon, Profile::CONSTANT, bonds->space);
      defaults.stiffness = given_or(factor, DEFAULT_FACTOR) * micromodulus / horizon;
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
  mixed.radius = (resolved_a.radius + resolved_b.radius) / 2;
  if (a.stiffness > 0 || b.stiffness > 0)
    mixed.stiffness = harmonic_mean(resolved_a.stiffness, resolved_b.stiffness);
  else
    mixed.factor =
        harmonic_mean(given_or(a.factor, DEFAULT_FACTOR), given_or(b.factor, DEFAULT_FACTOR));
  mixed.friction = std::sqrt(resolved_a.friction * resolved_b.friction);
  mixed.damping = std::sqrt(resolved_a.damping * resolved_b.damping);
  mixed.tangential = harmonic_mean(resolved_a.tangential, resolved_b.tangential);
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
