// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PAIR_PERIDEM_H
#define LMP_PAIR_PERIDEM_H

#include "pair.h"
#include "peridem_step_interaction.h"
#include "peridem_util_type_table.h"

namespace LAMMPS_NS {

namespace PeriDEM {
  struct BondModel;
  struct Tally;
}    // namespace PeriDEM

/// What the package's pair styles share: which pairs of types they act on, and which of them goes first.
class PairPeridem : public Pair, public PeriDEM::Interaction {
 public:
  PairPeridem(class LAMMPS *, std::string);
  ~PairPeridem() override;
  void compute(int, int) override;
  double init_one(int, int) override;

  /// This rank's share of what the last step would have tallied. The atoms must be on the host.
  virtual double stored_energy() const = 0;

  /// Null but for a bond style. Its space is known from pair_style on.
  virtual const PeriDEM::BondModel *bond_model() const { return nullptr; }

 protected:
  const std::string name;

  // From init_style() on
  PeriDEM::Sample *sample;
  PairPeridem *other;    // the contact style for a bond style, and the reverse; it may be null

  virtual void evaluate(const PeriDEM::Tally &) = 0;
  /// Within which ghosts are needed, for types that have coefficients or can be mixed.
  virtual double cutoff(int i, int j) const = 0;

  /// Whether LAMMPS has handed this style that pair of types.
  bool assigned(int i, int j) const { return assignment(i, j) != 0; }

  /// Reads pair_coeff's types, and stores the value that `parse` makes of the rest. A lone keyword
  /// `mix` leaves the pairs to the mixing rule.
  template <class T, class Parse>
  void read_coefficients(int narg, char **arg, PeriDEM::TypeTable<T> &table, Parse parse)
  {
    int range[4];
    const bool mix = read_types(narg, arg, range);
    const T value = mix ? T() : parse();
    if (table.types() == 0) table = PeriDEM::TypeTable<T>(origin.types());
    for (int i = range[0]; i <= range[1]; ++i)
      for (int j = i > range[2] ? i : range[2]; j <= range[3]; ++j) {
        table.set(i, j, value);
        origin.set(i, j, mix ? MIXED : GIVEN);
        setflag[i][j] = 1;
      }
  }

  bool given(int i, int j) const { return origin(i, j) == GIVEN; }
  bool mixable(int i, int j) const { return given(i, i) && given(j, j); }

  /// Whether the style acts on the pair. Under hybrid/overlay, LAMMPS does not mix a pair that has
  /// coefficients for the other PERIDEM style alone; here it is mixed all the same.
  bool acts_on(int i, int j) const;

  void create_state_early();
  void begin_init();

 private:
  enum Origin : char { UNSET, GIVEN, MIXED };

  PeriDEM::TypeTable<Origin> origin;
  PeriDEM::TypeTable<char> assignment;
  bool called_first;    // by LAMMPS, of the two styles
  bool evaluated;       // ahead of its turn
  bool scaled;          // by pair style hybrid/scaled, which then needs the forces in their turn
  std::vector<double> early_forces;

  bool read_types(int narg, char **arg, int *range);
  void mix_under_overlay();
};

}    // namespace LAMMPS_NS

#endif
