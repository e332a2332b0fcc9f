// SPDX-License-Identifier: GPL-2.0-only

#include "pair_peridem_pmb.h"

#include "atom.h"
#include "comm.h"
#include "domain.h"
#include "error.h"
#include "peridem_bond_hinges.h"
#include "peridem_io_arguments.h"
#include "peridem_step_backend.h"
#include "peridem_step_stability.h"
#include "update.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

/// Below this strain, the rounding of precision mixed is more than a per cent.
static constexpr double SMALL_STRAIN = 1e-5;

PairPeridemPMB::PairPeridemPMB(LAMMPS *lammps, const char *law) :
    PairPeridem(lammps, law), model(new BondModel), backend(nullptr), wants_mixed(false),
    largest_strain(0), largest_spacing(0)
{
  model->law = BondLawName::of(law);
}

PairPeridemPMB::~PairPeridemPMB() = default;

void PairPeridemPMB::settings(int narg, char **arg)
{
  Arguments args(error, "pair_style " + name, narg, arg);
  BondModel chosen;
  Space &space = chosen.space;
  space.dimension = domain->dimension;
  wants_mixed = false;
  while (args.more()) {
    const std::string key = args.keyword();
    args.only_once();
    if (key == "correction")
      chosen.correction = Correction(args.choice({"none", "volume", "surface"}));
    else if (key == "hinges")
      chosen.hinges = Hinges(args.choice({"keep", "break"}));
    else if (key == "precision")
      wants_mixed = args.choice({"double", "mixed"}) == 1;
    else if (key == "sweep")
      chosen.sweep_interval = args.positive_integer();
    else if (key == "thickness")
      space.thickness = args.positive();
    else
      args.unknown_keyword("correction, hinges, precision, sweep or thickness");
  }
  if (space.flat() && !args.saw("thickness"))
    args.fail("a 2D simulation needs the keyword thickness");
  if (!space.flat() && args.saw("thickness")) args.fail("keyword thickness is for 2D simulations");
  if (allocated && space.thickness != model->space.thickness)
    args.fail(
        "keyword thickness cannot change once there are coefficients; use pair_style none first");
  model->space = space;
  model->correction = chosen.correction;
  model->hinges = chosen.hinges;
  model->sweep_interval = chosen.sweep_interval;
  create_state_early();
}

void PairPeridemPMB::coeff(int narg, char **arg)
{
  read_coefficients(narg, arg, materials, [&] {
    Arguments args(error, "pair_coeff " + name, narg, arg, 2);
    return BondMaterial::parse(args, model->space, model->law);
  });
}

void PairPeridemPMB::init_style()
{
  begin_init();
  if (model->space.dimension != domain->dimension)
    error->all(FLERR, "Pair style {} was defined before the dimension command", name);
  largest_spacing = model->space.spacing(sample->nodes.largest_expected_volume());
  spacings = sample->nodes.mean_spacings(model.get());
}

BondMaterial PairPeridemPMB::material(int i, int j) const
{
  BondMaterial m = given(i, j) ? materials(i, j)
                               : BondMaterial::mix(materials(i, i), materials(j, j), model->space);
  const double spacing = (spacings[i] + spacings[j]) / 2;
  if (m.flaws.any() && spacing == 0)
    error->all(FLERR,
               "Keyword flaws takes the spacing from the nodes, so the first run needs some");
  if (!m.flaws.resolve(spacing))
    error->all(FLERR,
               "The size of the flaws of types {} {} is {:.6g} node spacings, and must be at least "
               "{:g} and below {:g}. It is a length: check its unit",
               i, j, m.flaws.size / spacing, +Flaws::FINEST,
               std::ldexp(Flaws::FINEST, Flaws::MOST_LEVELS));
  return m;
}

// The cutoff brings in the ghosts that an intact bond may reach. No neighbor list is built with it.
double PairPeridemPMB::cutoff(int i, int j) const
{
  return range(material(i, j));
}

double PairPeridemPMB::range(const BondMaterial &m) const
{
  return model->reach(m, largest_spacing) * (1 + m.stretch_allowance());
}

double PairPeridemPMB::reach() const
{
  double longest = 0;
  for (const BondMaterial &m : model->material)
    if (m.bonds()) longest = larger(longest, range(m));
  return longest;
}

void PairPeridemPMB::prepare(Sample &, Backend &chosen)
{
  model->material = TypeTable<BondMaterial>(atom->ntypes);
  for (int i = 1; i <= atom->ntypes; ++i)
    for (int j = i; j <= atom->ntypes; ++j)
      if (acts_on(i, j)) model->material.set(i, j, material(i, j));
  model->mixed_precision = wants_mixed && !chosen.on_device() &&
      model->law.number == BondLawName::of("peridem/pmb").number;
  sample->bond_model.reset(new BondModel(*model));
  largest_strain = 0;
  backend = &chosen;
  loop = backend->bond_loop();
}

void PairPeridemPMB::add_stiffness(StableStep &step) const
{
  step.add_bonds(*model);
}

void PairPeridemPMB::reneighbor(bool altered)
{
  sample->bonds.refresh(*model, *backend->threads);
  loop->refresh(altered);
}

// Sweeps go by the step's number, and a set-up makes none. So a pause or a restart changes nothing.
void PairPeridemPMB::evaluate(const Tally &tally)
{
  const bool due = sample->replaying ||
      (!update->setupflag && update->ntimestep % model->sweep_interval == 0);
  Losses losses;
  if (due && model->breaks_any_hinges()) losses = collect_losses(lmp, sample->nodes, sample->bonds);
  sample->ledger.fracture += loop->run(tally, losses);

  constexpr int STEPS_BETWEEN_LOOKS = 200;
  if (!update->setupflag && update->ntimestep % STEPS_BETWEEN_LOOKS == 0) watch_strain();
}

// The strain is the uniform one at which the stencils' grains would store the energy of all bonds.
void PairPeridemPMB::watch_strain()
{
  if (!model->mixed_precision || largest_strain >= SMALL_STRAIN) return;
  const Nodes &nodes = sample->nodes;
  double sums[2] = {stored_energy(), 0};
  for (int i = 0; i < atom->nlocal; ++i)
    if (nodes.has_site(i))
      sums[1] += model->material(atom->type[i], atom->type[i]).youngs * nodes.volume[i] / 2;
  sum_in_place(sums, 2, world);
  largest_strain = sums[1] > 0 ? larger(largest_strain, std::sqrt(sums[0] / sums[1])) : HUGE_VAL;
}

void PairPeridemPMB::review_start() const
{
  if (!model->law.takes_poisson || model->correction == Correction::SURFACE || warned_of_surfaces)
    return;
  warned_of_surfaces = true;
  if (comm->me == 0)
    error->warning(
        FLERR,
        "Pair style {} needs correction surface for accurate moduli. Without it, a body "
        "that is 8 nodes across may be a third too stiff, and its Poisson's ratio off by "
        "0.06",
        name);
}

void PairPeridemPMB::review_end()
{
  constexpr int SHORT_RUN = 100;
  if (!model->mixed_precision || update->ntimestep - update->firststep <= SHORT_RUN) return;
  watch_strain();
  if (largest_strain < SMALL_STRAIN && comm->me == 0)
    error->warning(FLERR,
                   "The grains' strain reached only {:.2g} in this run, and precision mixed rounds "
                   "a strain by 1e-7. If the forces of this run matter, use precision double",
                   largest_strain);
}

void PairPeridemPMB::add_present_stiffness(PresentStep &step)
{
  const double by_dilatation = model->stiffening();
  step.bond_stiffening = [this, by_dilatation](int i, int j) {
    return by_dilatation * loop->stiffness(i, j);
  };
}

void PairPeridemPMB::add_box_load(BoxLoad &load)
{
  if (compute_flag) loop->add_box_load(load);
}

double PairPeridemPMB::stored_energy() const
{
  return loop->stored_energy();
}

std::string PairPeridemPMB::summary() const
{
  bigint ends = 0;
  int most = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    ends += sample->bonds.intact(i);
    most = std::max(most, sample->bonds.intact(i));
  }
  ends = global_sum(ends, world);
  std::string text = fmt::format("  {} intact bonds; bonds per node: mean {:.1f}, most {}; {}\n",
                                 ends / 2, double(ends) / std::max<bigint>(atom->natoms, 1),
                                 reduce(most, MPI_INT, MPI_MAX, world), backend->describe());
  if (wants_mixed)
    text += model->mixed_precision
        ? sample->lattices
        : fmt::format("  all grains keep double precision, since {} has no single precision\n",
                      backend->on_device() ? "the portable kernel" : model->law.name);
  for (int i = 1; i <= atom->ntypes; ++i)
    for (int j = i; j <= atom->ntypes; ++j) {
      const BondMaterial &m = model->material(i, j);
      if (!m.bonds()) continue;
      text += fmt::format(
          "  bonds, types {} {}: horizon = {:.8g}, E = {:.8g}{}, c = {:.8g}{}, s0 = {}\n", i, j,
          m.horizon, m.youngs,
          model->law.takes_poisson && i == j ? fmt::format(", nu = {:.8g}", m.poisson) : "",
          m.micromodulus, m.profile == Profile::CONIC ? " (conic)" : "",
          std::isinf(m.stretch) ? "unbreakable" : fmt::format("{:.8g}", m.stretch));
      if (m.flaws.any())
        text += fmt::format("  flaws, types {} {}: {} levels, strongest limit = {:.8g}\n", i, j,
                            m.flaws.levels(), m.stretch * m.flaws.strongest());
      if (model->breaks_hinges(m))
        text += fmt::format("  hinges, types {} {}: broken every {} steps\n", i, j,
                            model->sweep_interval);
    }
  return text;
}
