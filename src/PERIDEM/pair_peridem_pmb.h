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
  struct BondModel;
}    // namespace PeriDEM

class PairPeridemPMB : public PairPeridem {
 public:
  PairPeridemPMB(class LAMMPS *);
  ~PairPeridemPMB() override;
  void compute(int, int) override;
  void settings(int, char **) override;
  void coeff(int, char **) override;
  void init_style() override;
  double init_one(int, int) override;

  // Complete after prepare()
  const std::unique_ptr<PeriDEM::BondModel> model;
  std::unique_ptr<PeriDEM::BondLoop> loop;

  /// After LAMMPS has initialised all pair styles. `contact` may be null.
  void prepare(const PairPeridem *contact);
  void evaluate(int eflag, int vflag);
  /// The longest that an intact bond can be expected to get.
  double range() const;
  std::string summary() const;

 private:
  PeriDEM::TypeTable<PeriDEM::BondMaterial> materials;
  double largest_spacing;

  PeriDEM::BondMaterial material(int i, int j) const;
  double range(const PeriDEM::BondMaterial &) const;
};

}    // namespace LAMMPS_NS

#endif
#endif
