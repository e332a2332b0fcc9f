// SPDX-License-Identifier: GPL-2.0-only

#include "pair_peridem_contact.h"

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "pair_peridem_pmb.h"
#include "peridem_arguments.h"
#include "peridem_backend.h"
#include "peridem_contact_model.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

PairPeridemContact::PairPeridemContact(LAMMPS *lammps) :
    PairPeridem(lammps, "peridem/contact"), self(true), spacing(0)
{
}

PairPeridemContact::~PairPeridemContact() = default;

void PairPeridemContact::settings(int narg, char **arg)
{
  Arguments args(error, "pair_style peridem/contact", narg, arg);
  self = true;
  while (args.more()) {
    if (args.keyword() != "self") args.unknown_keyword("self");
    args.only_once();
    self = args.choice({"no", "yes"}) == 1;
  }
  create_state_early();
}

void PairPeridemContact::coeff(int narg, char **arg)
{
  read_coefficients(narg, arg, given_settings, [&] {
    Arguments args(error, "pair_coeff peridem/contact", narg, arg, 2);
    return ContactSettings::parse(args);
  });
}

void PairPeridemContact::init_style()
{
  begin_init();
  spacing = state->mean_spacing();
}

ContactCoefficients PairPeridemContact::resolve(int i, int j, const BondModel *bonds) const
{
  const ContactSettings chosen = given(i, j)
      ? given_settings(i, j)
      : ContactSettings::mix(given_settings(i, i), resolve(i, i, bonds), given_settings(j, j),
                             resolve(j, j, bonds));
  return chosen.resolve(i, j, spacing, bonds);
}

double PairPeridemContact::init_one(int i, int j)
{
  assign(i, j);
  return resolve(i, j, nullptr).radius;
}

void PairPeridemContact::prepare()
{
  const std::vector<double> largest = state->nodes.largest_volumes();
  coefficients = TypeTable<ContactCoefficients>(atom->ntypes);
  for (int i = 1; i <= atom->ntypes; ++i)
    for (int j = i; j <= atom->ntypes; ++j) {
      if (!acts_on(i, j, state->bond_style)) continue;
      const ContactCoefficients c = resolve(i, j, state->bond_model());
      if (c.radius <= 0)
        error->all(FLERR,
                   "Pair style peridem/contact needs the keyword radius while there are no nodes "
                   "to take the spacing from");
      if (c.stiffness <= 0)
        error->all(FLERR,
                   "Pair style peridem/contact needs the keyword stiffness for types {} {}: there "
                   "is no peridem/pmb material to derive it from",
                   i, j);
      coefficients.set(i, j, c);
    }
  for (int type = 1; type <= atom->ntypes; ++type)
    if (largest[type] > 0 && !assigned(type, type) && comm->me == 0)
      error->warning(
          FLERR,
          "Nodes of type {} have no peridem/contact coefficients, and pass through each other",
          type);

  const ContactSieve sieve(lmp, state->nodes, state->bond_style ? &state->table : nullptr,
                           coefficients, self);
  pairs.reset(
      new ContactList(lmp, state->nodes, sieve, *state->backend->threads, largest_radius()));
  loop = state->backend->contact_loop(*pairs, coefficients);
}

double PairPeridemContact::largest_radius() const
{
  double radius = 0;
  for (const ContactCoefficients &c : coefficients) radius = larger(radius, c.radius);
  return radius;
}

void PairPeridemContact::compute(int eflag, int vflag)
{
  // Bonds break first, whichever style hybrid/overlay lists first.
  if (state->contact_leads()) state->bond_style->evaluate(eflag, vflag);
  if (state->bond_style && pairs->add_broken(state->bond_style->loop->broken))
    loop->refresh_freed();

  Culprit coincident;
  if (!loop->run(begin_tally(eflag, vflag))) {
    state->backend->fetch_atoms();
    coincident = pairs->coincident();
  }
  const char *message = "Nodes {} and {} are coincident, so their contact has no direction";
  if (update->setupflag) {
    if (coincident.found(world)) error->all(FLERR, message, coincident.node, coincident.partner);
  } else {
    if (coincident.found_here()) error->one(FLERR, message, coincident.node, coincident.partner);
    state->ledger.book(update->dt / 2, loop->power_then);
  }
}

std::string PairPeridemContact::summary() const
{
  std::string text;
  for (int i = 1; i <= atom->ntypes; ++i)
    for (int j = i; j <= atom->ntypes; ++j)
      if (coefficients(i, j).radius > 0)
        text += fmt::format("  contact, types {} {}: {}\n", i, j, describe(coefficients(i, j)));
  return text;
}

double PairPeridemContact::memory_usage()
{
  return Pair::memory_usage() + (pairs ? pairs->memory_usage() : 0);
}
