// SPDX-License-Identifier: GPL-2.0-only

#ifdef PAIR_CLASS
// clang-format off
PairStyle(peridem/pmb,PairPeridemPMB);
// clang-format on
#else

#ifndef LMP_PAIR_PERIDEM_PMB_H
#define LMP_PAIR_PERIDEM_PMB_H

#include "pair_peridem.h"

#include <memory>

namespace LAMMPS_NS {

namespace PeriDEM {
  class BondLoop;
  struct BondMaterial;
}    // namespace PeriDEM

class PairPeridemPMB : public PairPeridem {
 public:
  PairPeridemPMB(class LAMMPS *lammps) : PairPeridemPMB(lammps, "peridem/pmb") {}
  ~PairPeridemPMB() override;
  void settings(int, char **) override;
  void coeff(int, char **) override;
  void init_style() override;
  double stored_energy() const override;

  Kind kind() const override { return BONDS; }
  void prepare(PeriDEM::Sample &, PeriDEM::Backend &) override;
  double reach() const override;
  void add_stiffness(PeriDEM::StableStep &) const override;
  std::string summary() const override;
  void review_start() const override;
  void review_end() override;
  void reneighbor(bool) override;
  void add_present_stiffness(PeriDEM::PresentStep &) override;
  void add_box_load(PeriDEM::BoxLoad &) override;
  const PeriDEM::BondModel *bond_model() const override { return model.get(); }

 protected:
  PairPeridemPMB(class LAMMPS *, const char *law);

 private:
  const std::unique_ptr<PeriDEM::BondModel> model;
  PeriDEM::Backend *backend;
  std::unique_ptr<PeriDEM::BondLoop> loop;
  PeriDEM::TypeTable<PeriDEM::BondMaterial> materials;    // as given
  bool wants_mixed;    // precision, which not every law and back end offers
  mutable bool warned_of_surfaces = false;
  double largest_strain;    // that watch_strain() has seen in this run
  double largest_spacing;
  std::vector<double> spacings;    // the mean for each type

  void evaluate(const PeriDEM::Tally &) override;
  void watch_strain();
  double cutoff(int, int) const override;
  PeriDEM::BondMaterial material(int i, int j) const;
  /// The longest that an intact bond can be expected to get.
  double range(const PeriDEM::BondMaterial &) const;
};

}    // namespace LAMMPS_NS

#endif
#endif
