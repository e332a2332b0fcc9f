// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_LOOP_H
#define LMP_PERIDEM_BOND_LOOP_H

#include "peridem_bond_dilatation.h"
#include "peridem_measure_box_work.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// One evaluation of the bonds: breaks those beyond their limits, and adds the others' forces.
  ///
  /// In a periodic box, bonds are measured between the owners' own positions. Both nodes of a bond then
  /// find the same length, whichever image they see, and agree on when it breaks.
  ///
  /// The host's loop and a device's derive from this class, and each has a template evaluate<Law>().
  /// LoopWithLaw completes them for one law.
  class BondLoop : protected Pointers {
   public:
    BondLoop(LAMMPS *lammps, Sample &sample) :
        Pointers(lammps), nodes(sample.nodes), table(sample.bonds)
    {
    }

    /// After the table's refresh(), as BondLawStore::refresh().
    virtual void refresh(bool altered) { store->refresh(altered); }

    /// Returns the energy that this rank's nodes lost to fracture.
    virtual double run(const Tally &tally) = 0;

    // These are this rank's share, from the host's positions. They are slow, and not for every step.
    virtual double stored_energy() const = 0;
    virtual void add_box_load(BoxLoad &load) const = 0;
    /// The law's stiffness() for the bond between two nodes, as of the last reneighboring.
    virtual double stiffness(int i, int j) const = 0;

   protected:
    struct Failure {
      int entry;
      bool crushed;    ///< in compression
    };

    Nodes &nodes;
    BondTable &table;
    std::unique_ptr<BondLawStore> store;

    /// Brings the law's values to the host.
    virtual void fetch_values() const {}
    NodeValues *values() const { return store->values.column ? store->values.data() : nullptr; }

    template <class Law> double upper_limit(double given, int i, int j) const
    {
      return Law::upper_limit(given, bond_ends<Law>(values(), i, j));
    }

    /// Takes the bonds out of the tile, and appends their ends to `ends`. The failures are in ascending
    /// order. Returns the members' share of the bonds' energy.
    template <class Law>
    double break_bonds(BondTile &tile, const std::vector<Failure> &failures, BondTable::Ends &ends)
    {
      double energy = 0;
      for (auto failure = failures.rbegin(); failure != failures.rend(); ++failure) {
        const BondCoefficients bond = tile.bond(failure->entry);
        const int slots[2] = {tile.lower_slot(failure->entry), tile.higher_slot(failure->entry)};
        const int node[2] = {tile.index[slots[0]], tile.index[slots[1]]};

        // The bond gives up the energy that it had at its limit. The overshoot within the step did no work.
        const double limit = failure->crushed ? bond.shortest
                                              : upper_limit<Law>(bond.longest, node[0], node[1]);
        const double stored = bond.weight *
            Microelastic::energy(limit - 1, bond.inverse_length, {}) / 2 *
            Law::stiffness(bond_ends<Law>(values(), node[0], node[1]));
        for (int end = 0; end < 2; ++end) {
          if (!tile.member[slots[end]]) continue;
          ++nodes.broken[node[end]];
          ends.emplace_back(node[end], node[1 - end]);
          energy += stored / 2;
          store->note_break(node[end], bond.weight * (limit - 1) / bond.inverse_length);
        }
        tile.erase(failure->entry);
      }
      tile.tidy();
      return energy;
    }
  };

  template <class Law, class Loop> class LoopWithLaw : public Loop {
   public:
    template <class Place> static BondLoop *make(LAMMPS *lammps, Sample &sample, Place &place)
    {
      auto *loop = new LoopWithLaw(lammps, sample, place);
      loop->store.reset(new typename Law::Store(lammps, sample));
      return loop;
    }

    double run(const Tally &tally) override { return Loop::template evaluate<Law>(tally); }

    double stored_energy() const override
    {
      double total = 0;
      for_each_bond([&total](double share, int, int, const Vec3 &, const Vec3 &, double energy) {
        total += share * energy;
      });
      return total;
    }

    void add_box_load(BoxLoad &load) const override
    {
      for_each_bond([&load](double share, int i, int j, const Vec3 &to, const Vec3 &pull, double) {
        load.add_pair(share, i, j, -1 * to, pull);
      });
    }

    double stiffness(int i, int j) const override
    {
      return Law::stiffness(bond_ends<Law>(this->values(), i, j));
    }

   private:
    using Loop::Loop;

    // Calls visit(this rank's share, node, partner, the vector to the partner, the force on the node, the energy).
    template <class Visit> void for_each_bond(Visit visit) const
    {
      if (Law::HAS_VALUES) this->fetch_values();
      const Period period = this->nodes.period();
      const double *x = flat(this->atom->x);
      for (const BondTile &tile : this->table.tiles)
        tile.for_each_bond([&](int s, int other, int entry) {
          const int i = tile.index[s], j = tile.index[other];
          const BondCoefficients bond = tile.bond(entry);
          const BondEnds ends = bond_ends<Law>(this->values(), i, j);
          const Vec3 to = period.nearest(row(x, j) - row(x, i));
          const double distance = std::sqrt(bond_distance_squared(to.x, to.y, to.z));
          visit((tile.member[s] + tile.member[other]) / 2.0, i, j, to,
                bond.weight * Law::pull(bond.inverse_length, 1 / distance, ends) * to,
                bond.weight *
                    Law::energy(distance * bond.inverse_length - 1, bond.inverse_length, ends) / 2);
        });
    }
  };

  /// Makes a Loop for the sample's law. `place` is the threads or the device that it runs on.
  template <class Loop, class Place, class... Laws>
  std::unique_ptr<BondLoop> make_bond_loop(LawList<Laws...>, LAMMPS *lmp, Sample &sample,
                                           Place &place)
  {
    using Maker = BondLoop *(*) (LAMMPS *, Sample &, Place &);
    const Maker makers[] = {LoopWithLaw<Laws, Loop>::template make<Place>...};
    return std::unique_ptr<BondLoop>(makers[sample.bond_model->law.number](lmp, sample, place));
  }

  std::unique_ptr<BondLoop> host_bond_loop(LAMMPS *lmp, Sample &sample, const Threads &threads);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
