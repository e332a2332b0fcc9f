// SPDX-License-Identifier: GPL-2.0-only

#include "pair_peridem_contact.h"

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "peridem_contact_model.h"
#include "peridem_io_arguments.h"
#include "peridem_measure_box_work.h"
#include "peridem_measure_fragments.h"
#include "peridem_step_backend.h"
#include "peridem_step_stability.h"
#include "peridem_util_compat.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

/// What the next step needs to book the second half of their work.
struct PairPeridemContact::LastForces {
  ContactPower frame_power{};
  CoupleForces couples;
};

PairPeridemContact::PairPeridemContact(LAMMPS *lammps) :
    PairPeridem(lammps, "peridem/contact"), backend(nullptr), self(true), couple(false),
    stick(Stick::SPRING)
{
}

PairPeridemContact::~PairPeridemContact() = default;

void PairPeridemContact::settings(int narg, char **arg)
{
  Arguments args(error, "pair_style peridem/contact", narg, arg);
  self = true;
  couple = false;
  stick = Stick::SPRING;
  while (args.more()) {
    const std::string key = args.keyword();
    if (key == "stick") {
      stick = parse_stick(args);
    } else if (key == "self" || key == "couple") {
      args.only_once();
      (key == "self" ? self : couple) = args.choice({"no", "yes"}) == 1;
    } else if (key == "precision") {
      args.only_once();
      args.choice({"double", "mixed"});    // single precision would save too little in the contacts
    } else {
      args.unknown_keyword("self, stick, couple or precision");
    }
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
  spacing = sample->nodes.mean_spacings(other ? other->bond_model() : nullptr);
}

ContactCoefficients PairPeridemContact::resolve(int i, int j, const BondModel *bonds) const
{
  const ContactSettings chosen = given(i, j)
      ? given_settings(i, j)
      : ContactSettings::mix(given_settings(i, i), resolve(i, i, bonds), given_settings(j, j),
                             resolve(j, j, bonds));
  return chosen.resolve(i, j, spacing, bonds);
}

double PairPeridemContact::cutoff(int i, int j) const
{
  return resolve(i, j, nullptr).radius;
}

void PairPeridemContact::prepare(Sample &, Backend &chosen)
{
  const std::vector<double> largest = sample->nodes.largest_volumes();
  TypeTable<ContactCoefficients> &coefficients = sample->contact;
  coefficients = TypeTable<ContactCoefficients>(atom->ntypes);
  sample->stick = stick;
  sample->self_contact = self;
  for (int i = 1; i <= atom->ntypes; ++i)
    for (int j = i; j <= atom->ntypes; ++j) {
      if (!acts_on(i, j)) continue;
      ContactCoefficients c = resolve(i, j, sample->bond_model.get());
      c.stick = stick;
      if (c.radius <= 0)
        error->all(FLERR,
                   "Pair style peridem/contact needs the keyword radius while there are no nodes "
                   "to take the spacing from");
      if (c.stiffness <= 0)
        error->all(FLERR,
                   "Pair style peridem/contact needs the keyword stiffness for types {} {}: there "
                   "is no peridem/pmb or peridem/lps material to derive it from",
                   i, j);
      coefficients.set(i, j, c);
    }
  for (int type = 1; type <= atom->ntypes; ++type)
    if (largest[type] > 0 && !assigned(type, type) && comm->me == 0)
      error->warning(
          FLERR,
          "Nodes of type {} have no peridem/contact coefficients, and pass through each other",
          type);

  backend = &chosen;
  last.reset(new LastForces);
  sample->nodes.couples = couple;
  if (couple) sample->families.reset(new Families(lmp, sample->nodes, sample->bonds, spacing));
  loop = backend->contact_loop();
}

double PairPeridemContact::reach() const
{
  return sample->largest_contact_radius();
}

void PairPeridemContact::add_stiffness(StableStep &step) const
{
  step.add_contacts(sample->contact);
}

void PairPeridemContact::review_start() const
{
  if (sample->fresh_batch < 0) return;
  Culprit overlap = loop->overlapping(sample->fresh_batch);
  if (overlap.found(world) && comm->me == 0)
    error->warning(
        FLERR, "Grains overlap at the start: nodes {} and {} are closer than the contact radius",
        overlap.node, overlap.partner);
}

void PairPeridemContact::reneighbor(bool altered)
{
  if (loop->remembers()) sample->history.share();
  loop->refresh(altered);
  if (couple) sample->families->refresh(altered);
}

void PairPeridemContact::hand_back(ContactHistory &history) const
{
  loop->hand_back(history);
}

// The work of a step is its displacement times the mean of the forces at its two ends. This is the
// half that belongs to the earlier forces.
void PairPeridemContact::begin_step()
{
  const Timing::Lap lap(sample->timing, Timing::CONTACTS);
  const double duration = update->dt / 2;
  loop->power_now([this, duration](const ContactPower &power) {
    sample->ledger.book(duration, power);
  });
  sample->ledger.book(duration, last->frame_power);
  if (!couple) return;
  backend->fetch_motion();
  last->couples.book(duration, flat(atom->v), sample->ledger);
}

void PairPeridemContact::before_forces()
{
  loop->look_ahead();
}

void PairPeridemContact::find_spins()
{
  if (!couple) return;
  backend->fetch_motion();
  backend->fetch_field(*sample->nodes.contacts.column);
  sample->families->find_spins();
  backend->field_changed(*sample->nodes.spin.column);
}

void PairPeridemContact::spread_couples(const Tally &tally)
{
  CoupleForces &spread = last->couples = sample->families->spread(loop->couples());
  backend->add_forces(spread.forces);
  if (!update->setupflag) spread.book(update->dt / 2, flat(atom->v), sample->ledger);
  for (std::size_t k = 0; tally.any() && k < spread.virials.size(); ++k) {
    tally.add_to_totals(spread.virials[k].second);
    for (int half = 0; half < 2; ++half)
      tally.add_half_to_atom(spread.virials[k].first, spread.virials[k].second);
  }
}

void PairPeridemContact::evaluate(const Tally &tally)
{
  const auto counted = [this] {
    find_spins();
  };
  loop->run(tally, counted, [this](const ContactLoop::Outcome &outcome) {
    refuse_coincidence(!outcome.apart);
    if (!update->setupflag) {
      sample->ledger.book(update->dt / 2, outcome.power);
      sample->ledger.book_shear(loop->shear_energy, outcome.shear_energy);
    }
    loop->shear_energy = outcome.shear_energy;
    last->frame_power = outcome.frame.power;
    sample->cell_load = outcome.frame.load;
  });
  if (couple) spread_couples(tally);
  if (update->setupflag) backend->fetch_sums();
}

void PairPeridemContact::refuse_coincidence(bool found) const
{
  Culprit coincident;
  if (found) {
    backend->fetch_atoms();
    coincident = loop->coincident();
  }
  const char *message = "Nodes {} and {} are coincident, so their contact has no direction";
  if (update->setupflag) {
    if (coincident.found(world)) error->all(FLERR, message, coincident.node, coincident.partner);
  } else if (coincident.found_here()) {
    error->one(FLERR, message, coincident.node, coincident.partner);
  }
}

void PairPeridemContact::add_present_stiffness(PresentStep &step)
{
  if (compute_flag) loop->add_contacts(step);
}

void PairPeridemContact::add_box_load(BoxLoad &load)
{
  if (!compute_flag) return;
  backend->fetch_contacts();
  const bool all_work = sample->nodes.flow.carried == BoxFlow::NODES;
  loop->for_each_touching([&](int a, int b, const Vec3 &offset, const ContactForce &push) {
    load.add_pair(1, a, b, offset,
                  all_work ? push.total : push.total - push.friction - push.damping);
    if (load.resists) load.add_resistance(b, push.friction, push.damping);
  });
}

double PairPeridemContact::stored_energy() const
{
  backend->fetch_contacts();
  return loop->stored_energy();
}

std::string PairPeridemContact::summary() const
{
  std::string text;
  for (int i = 1; i <= atom->ntypes; ++i)
    for (int j = i; j <= atom->ntypes; ++j)
      if (sample->contact(i, j).radius > 0)
        text += fmt::format("  contact, types {} {}: {}\n", i, j, describe(sample->contact(i, j)));
  return couple ? text + "  friction keeps its couple\n" : text;
}

template <class Visit> void PairPeridemContact::for_each_touching(LAMMPS *lammps, Visit visit)
{
  for (const PairPeridemContact *style : pairs_of_class<PairPeridemContact>(lammps->force)) {
    if (!style->compute_flag || !style->loop) continue;
    style->backend->fetch_contacts();
    style->loop->for_each_touching([&](int a, int b, const Vec3 &offset, const ContactForce &push) {
      visit(style->sample->nodes, a, b, offset, push);
    });
  }
}

std::vector<GrainContact> PairPeridemContact::grain_contacts(LAMMPS *lammps)
{
  Directory<GrainContact> sums(lammps->world);
  const auto add = [&](const Nodes &nodes, int a, int b, const Vec3 &, const ContactForce &push) {
    if (nodes.same_grain(a, b)) return;
    sums.add(GrainContact::of(grain_key(*lammps->atom, nodes, a),
                              grain_key(*lammps->atom, nodes, b), push.total));
  };
  for_each_touching(lammps, add);
  sums.gather();
  return std::move(sums.here);
}

std::vector<FragmentContact> PairPeridemContact::fragment_contacts(LAMMPS *lammps,
                                                                   std::vector<tagint> labels)
{
  const std::vector<PairPeridemContact *> styles =
      pairs_of_class<PairPeridemContact>(lammps->force);
  if (styles.empty() || !styles[0]->loop) return {};
  const Atom &atoms = *lammps->atom;
  Nodes &nodes = styles[0]->sample->nodes;
  labels.resize(atoms.nlocal + atoms.nghost);
  nodes.share(labels);

  Directory<FragmentContact, JoinFragmentContacts> sums(lammps->world, {nodes.period()});
  const auto add = [&](const Nodes &, int a, int b, const Vec3 &offset, const ContactForce &push) {
    if (labels[a] == labels[b]) return;
    sums.add(FragmentContact::of(labels[a], labels[b], row(flat(atoms.x), a) - 0.5 * offset, push));
  };
  for_each_touching(lammps, add);
  sums.gather();
  return std::move(sums.here);
}

double PairPeridemContact::memory_usage()
{
  return Pair::memory_usage() + (loop ? loop->memory_usage() : 0);
}
