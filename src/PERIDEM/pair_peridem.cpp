// SPDX-License-Identifier: GPL-2.0-only

#include "pair_peridem.h"

#include "atom.h"
#include "domain.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "force.h"
#include "memory.h"
#include "peridem_sample.h"
#include "peridem_util_compat.h"

#include <algorithm>
#include <utility>

using namespace LAMMPS_NS;
using namespace PeriDEM;

PairPeridem::PairPeridem(LAMMPS *lammps, std::string style) :
    Pair(lammps), name(std::move(style)), sample(nullptr), other(nullptr), called_first(false),
    evaluated(false), scaled(false)
{
  single_enable = 0;
  restartinfo = 0;
  reinitflag = 0;
  no_virial_fdotr_compute = 1;
}

PairPeridem::~PairPeridem()
{
  if (copymode || !allocated) return;
  memory->destroy(setflag);
  memory->destroy(cutsq);
}

// After read_restart the fix has to claim its data before any command moves or removes atoms.
void PairPeridem::create_state_early()
{
  if (!domain->box_exist) return;
  Sample &known = *FixPeridemState::require(lmp)->sample;
  if (!allocated) known.forces_step = -1;    // a new style has none
}

bool PairPeridem::read_types(int narg, char **arg, int *range)
{
  const int n = atom->ntypes;
  if (!allocated) {
    allocated = 1;
    memory->create(setflag, n + 1, n + 1, "pair:setflag");
    memory->create(cutsq, n + 1, n + 1, "pair:cutsq");
    for (int i = 0; i <= n; ++i)
      for (int j = 0; j <= n; ++j) {
        setflag[i][j] = 0;
        cutsq[i][j] = 0;
      }
    origin = TypeTable<Origin>(n);
  }
  create_state_early();

  const std::string illegal = "Illegal pair_coeff " + name + " command: ";
  if (narg < 2) error->all(FLERR, illegal + "it needs two atom types");
  utils::bounds(FLERR, arg[0], 1, n, range[0], range[1], error);
  utils::bounds(FLERR, arg[1], 1, n, range[2], range[3], error);
  if (range[0] > range[3])
    error->all(FLERR, illegal + "the first type must not be above the second");
  const bool mix = narg == 3 && std::string(arg[2]) == "mix";
  if (mix && range[1] >= range[2])
    error->all(FLERR, illegal + "keyword mix needs two different types");
  return mix;
}

// hybrid/overlay refuses an unset pair of types when several styles share the diagonal.
void PairPeridem::mix_under_overlay()
{
  if (!utils::strmatch(force->pair_style, "^hybrid/")) return;
  for (int i = 1; i <= atom->ntypes; ++i)
    for (int j = i + 1; j <= atom->ntypes; ++j) {
      if (force->pair->setflag[i][j] || !mixable(i, j)) continue;
      std::string words[4] = {std::to_string(i), std::to_string(j), force->pair_match_ptr(this),
                              "mix"};
      char *arg[4] = {&words[0][0], &words[1][0], &words[2][0], &words[3][0]};
      force->pair->coeff(4, arg);
    }
}

void PairPeridem::begin_init()
{
  if (force->pair_match("^" + name, 0) != this)
    error->all(FLERR, "Pair style " + name + " may be used only once");
  if (atom->map_style == Atom::MAP_NONE || !atom->tag_enable)
    error->all(FLERR,
               "Pair style " + name + " needs atom IDs and an atom map: use atom_modify map yes");
  sample = FixPeridemState::require(lmp)->sample.get();
  const std::vector<PairPeridem *> both = pairs_of_class<PairPeridem>(force);
  for (const PairPeridem *each : both)
    if (each != this && each->kind() == kind())
      error->all(FLERR, "Pair styles {} and {} cannot be combined: use one of them for all types",
                 name, each->name);
  called_first = both.front() == this;
  other = both.size() < 2 ? nullptr : called_first ? both.back() : both.front();
  evaluated = false;
  scaled = utils::strmatch(force->pair_style, "^hybrid/scaled");
  sample->styles_initialised = true;
  assignment = TypeTable<char>(atom->ntypes);
  mix_under_overlay();
}

// LAMMPS does not ask the other style about a pair that it mixes on its own account.
double PairPeridem::init_one(int i, int j)
{
  if (!given(i, j) && !mixable(i, j))
    error->all(FLERR,
               "Pair style {} has no coefficients for types {} {}, and none to mix them from", name,
               i, j);
  assignment.set(i, j, 1);
  const bool mixed = other && other->allocated && !other->given(i, j) && other->mixable(i, j);
  return larger(cutoff(i, j), mixed ? other->cutoff(i, j) : 0);
}

bool PairPeridem::acts_on(int i, int j) const
{
  return assigned(i, j) ||
      (other && other->assigned(i, j) && origin(i, j) != GIVEN && assigned(i, i) && assigned(j, j));
}

// Bonds break first, whichever style hybrid/overlay lists first.
void PairPeridem::compute(int eflag, int vflag)
{
  double *f = flat(atom->f);
  if (evaluated) {
    evaluated = false;
    if (scaled) std::copy(early_forces.begin(), early_forces.end(), f);
    return;
  }
  if (called_first && other && other->kind() < kind() && other->compute_flag) {
    other->compute(eflag, vflag);
    other->evaluated = true;
    if (scaled) {    // each style starts from zero
      other->early_forces.assign(3 * std::size_t(atom->nlocal), 0);
      std::swap_ranges(other->early_forces.begin(), other->early_forces.end(), f);
    }
  }
  const Timing::Lap lap(sample->timing, kind() == BONDS ? Timing::BONDS : Timing::CONTACTS);
  ev_init(eflag, vflag);
  evaluate({eflag_global ? &eng_vdwl : nullptr, vflag_global ? virial : nullptr,
            eflag_atom ? eatom : nullptr, vflag_atom ? vatom : nullptr});
}
