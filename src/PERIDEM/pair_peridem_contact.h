// SPDX-License-Identifier: GPL-2.0-only

#ifdef PAIR_CLASS
// clang-format off
PairStyle(peridem/contact,PairPeridemContact);
// clang-format on
#else

#ifndef LMP_PAIR_PERIDEM_CONTACT_H
#define LMP_PAIR_PERIDEM_CONTACT_H

#include "pair_peridem.h"

#include <memory>

namespace LAMMPS_NS {

namespace PeriDEM {
  class ContactLoop;
  struct ContactCoefficients;
  struct ContactSettings;
  struct FragmentContact;
  struct GrainContact;
  enum class Stick;
}    // namespace PeriDEM

class PairPeridemContact : public PairPeridem {
 public:
  PairPeridemContact(class LAMMPS *);
  ~PairPeridemContact() override;
  void settings(int, char **) override;
  void coeff(int, char **) override;
  void init_style() override;
  double stored_energy() const override;
  double memory_usage() override;

  Kind kind() const override { return CONTACT; }
  void prepare(PeriDEM::Sample &, PeriDEM::Backend &) override;
  double reach() const override;
  void add_stiffness(PeriDEM::StableStep &) const override;
  std::string summary() const override;
  void review_start() const override;
  void reneighbor(bool) override;
  void begin_step() override;
  void before_forces() override;
  void add_present_stiffness(PeriDEM::PresentStep &) override;
  void add_box_load(PeriDEM::BoxLoad &) override;
  void hand_back(PeriDEM::ContactHistory &) const override;

  /// From the last force evaluation, each on one rank, and none without this style. All ranks call it.
  static std::vector<PeriDEM::GrainContact> grain_contacts(class LAMMPS *);
  /// The same between fragments, given the label of each owned node.
  static std::vector<PeriDEM::FragmentContact> fragment_contacts(class LAMMPS *,
                                                                 std::vector<tagint> labels);

 private:
  PeriDEM::Backend *backend;
  std::unique_ptr<PeriDEM::ContactLoop> loop;
  PeriDEM::TypeTable<PeriDEM::ContactSettings> given_settings;
  bool self, couple;    // the keywords
  PeriDEM::Stick stick;
  struct LastForces;
  std::unique_ptr<LastForces> last;
  std::vector<double> spacing;    // the mean of each type's nodes

  /// Calls visit(the nodes, a, b, the offset, the force on a) for each touching pair of every such style.
  template <class Visit> static void for_each_touching(class LAMMPS *, Visit visit);

  void evaluate(const PeriDEM::Tally &) override;
  void find_spins();
  void spread_couples(const PeriDEM::Tally &);
  void refuse_coincidence(bool found) const;
  double cutoff(int, int) const override;
  PeriDEM::ContactCoefficients resolve(int i, int j, const PeriDEM::BondModel *bonds) const;
};

}    // namespace LAMMPS_NS

#endif
#endif
