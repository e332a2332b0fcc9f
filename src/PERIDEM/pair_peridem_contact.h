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
  class ContactList;
  class ContactLoop;
  struct BondModel;
  struct ContactCoefficients;
  struct ContactSettings;
}    // namespace PeriDEM

class PairPeridemContact : public PairPeridem {
 public:
  PairPeridemContact(class LAMMPS *);
  ~PairPeridemContact() override;
  void compute(int, int) override;
  void settings(int, char **) override;
  void coeff(int, char **) override;
  void init_style() override;
  double init_one(int, int) override;
  double memory_usage() override;

  // Complete after prepare()
  PeriDEM::TypeTable<PeriDEM::ContactCoefficients> coefficients;
  std::unique_ptr<PeriDEM::ContactList> pairs;
  std::unique_ptr<PeriDEM::ContactLoop> loop;

  /// After the bond style's prepare().
  void prepare();
  double largest_radius() const;
  std::string summary() const;

 private:
  PeriDEM::TypeTable<PeriDEM::ContactSettings> given_settings;
  bool self;         // the keyword self
  double spacing;    // the mean, of all nodes

  PeriDEM::ContactCoefficients resolve(int i, int j, const PeriDEM::BondModel *bonds) const;
};

}    // namespace LAMMPS_NS

#endif
#endif
