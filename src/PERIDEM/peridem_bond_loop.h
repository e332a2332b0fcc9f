// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_LOOP_H
#define LMP_PERIDEM_BOND_LOOP_H

#include "peridem_bond_dilatation.h"
#include "peridem_bond_hinges.h"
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
        Pointers(lammps), nodes(sample.nodes), table(sample.bonds), model(*sample.bond_model),
        whole(sample)
    {
    }

    /// After the table's refresh(), as BondLawStore::refresh().
    virtual void refresh(bool altered) { store->refresh(altered); }

    /// The hinges beside the losses break first. Returns the energy that this rank's nodes lost to fracture.
    virtual double run(const Tally &tally, const Losses &losses) = 0;

    // These are this rank's share, from the host's positions. They are slow, and not for every step.
    virtual double stored_energy() const = 0;
    virtual void add_box_load(BoxLoad &load) const = 0;
    /// The law's stiffness() for the bond between two nodes, as of the last reneighboring.
    virtual double stiffness(int i, int j) const = 0;

    enum class Cause { TORN, CRUSHED, HINGE };

   protected:
    struct Failure {
      int tile, entry;
      Cause cause;
      double length;    ///< of a hinge, at present

      bool operator<(const Failure &other) const
      {
        return tile != other.tile ? tile < other.tile : entry < other.entry;
      }
    };
    using Failures = std::vector<Failure>;

    Nodes &nodes;
    BondTable &table;
    const BondModel &model;
    std::unique_ptr<BondLawStore> store;

    /// Brings the law's values to the host.
    virtual void fetch_values() const {}
    NodeValues *values() const { return store->values.column ? store->values.data() : nullptr; }

    template <class Law> double upper_limit(double given, int i, int j) const
    {
      return Law::upper_limit(given, bond_ends<Law>(values(), i, j));
    }

    /// From the host's positions `x`: calls visit(this rank's share, slot, the partner's slot, the vector to
    /// the partner, the force on the slot's node, the energy).
    template <class Law, class Visit>
    void for_each_force(const BondTile &tile, const double *x, Visit visit) const
    {
      const Period period = nodes.period();
      tile.for_each_bond([&](int s, int other, int entry) {
        const int i = tile.index[s], j = tile.index[other];
        const BondCoefficients bond = tile.bond(entry);
        const BondEnds ends = bond_ends<Law>(values(), i, j);
        const Vec3 to = period.nearest(row(x, j) - row(x, i));
        const double distance = std::sqrt(bond_distance_squared(to.x, to.y, to.z));
        visit((tile.member[s] + tile.member[other]) / 2.0, s, other, to,
              bond.weight * Law::pull(bond.inverse_length, 1 / distance, ends) * to,
              bond.weight *
                  Law::energy(distance * bond.inverse_length - 1, bond.inverse_length, ends) / 2);
      });
    }

    /// Finds the hinges. A device returns none: it marks them, and reports them with the step's other failures.
    virtual Failures sweep(const Losses &losses) = 0;

    /// Takes bonds of one tile out of it, and appends their ends to `ends`. The failures are in ascending
    /// order. Returns the members' share of the energy that is lost.
    template <class Law> double break_bonds(const Failures &failures, BondTable::Ends &ends)
    {
      BondTile &tile = table.tiles[failures.front().tile];
      double energy = 0;
      for (auto failure = failures.rbegin(); failure != failures.rend(); ++failure) {
        const BondCoefficients bond = tile.bond(failure->entry);
        const SlotPair slots = tile.slots_of(failure->entry);
        const int node[2] = {tile.index[slots[0]], tile.index[slots[1]]};

        const double stretch = last_ratio<Law>(*failure, bond, node[0], node[1]) - 1;
        const double stored = bond.weight * Microelastic::energy(stretch, bond.inverse_length, {}) /
            2 * Law::stiffness(bond_ends<Law>(values(), node[0], node[1]));
        const double handed_on = contact_energy(node[0], node[1], 1 / bond.inverse_length, stretch);
        for (int end = 0; end < 2; ++end) {
          if (!tile.member[slots[end]]) continue;
          ++nodes.broken[node[end]];
          ends.emplace_back(node[end], node[1 - end]);
          if (failure->cause != Cause::HINGE)
            table.add_lost_partner(node[end], tile.id[slots[1 - end]]);
          energy += (stored - handed_on) / 2;
          store->note_break(node[end], bond.weight * stretch / bond.inverse_length);
        }
        tile.erase(failure->entry);
      }
      tile.tidy();
      return energy;
    }

    /// As break_bonds(), for failures of any tiles. They are in any order, and may repeat.
    template <class Law> double break_in_any_tiles(Failures failures)
    {
      std::sort(failures.begin(), failures.end());
      double energy = 0;
      Failures of_tile;
      for (std::size_t k = 0; k < failures.size(); ++k) {
        if (of_tile.empty() || of_tile.back() < failures[k]) of_tile.push_back(failures[k]);
        if (k + 1 < failures.size() && failures[k + 1].tile == failures[k].tile) continue;
        energy += break_bonds<Law>(of_tile, table.just_broken);
        of_tile.clear();
      }
      return energy;
    }

   private:
    const Sample &whole;

    /// The energy of the contact that takes the place of a compressed bond.
    double contact_energy(int i, int j, double length, double stretch) const
    {
      if (stretch >= 0 || !whole.self_contact) return 0;
      const ContactCoefficients &c = whole.contact(atom->type[i], atom->type[j]);
      const double rest_length = smaller(length, c.radius), distance = length * (1 + stretch);
      return distance < rest_length
          ? contact_spring(c, nodes.volume[i] * nodes.volume[j], rest_length, distance).energy
          : 0;
    }

    /// The r / xi whose energy a breaking bond gives up. An overshoot of its limit within the step did no work.
    template <class Law>
    double last_ratio(const Failure &failure, const BondCoefficients &bond, int i, int j) const
    {
      if (failure.cause == Cause::CRUSHED) return bond.shortest;
      if (failure.cause == Cause::TORN) return upper_limit<Law>(bond.longest, i, j);
      return failure.length * bond.inverse_length;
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

    double run(const Tally &tally, const Losses &losses) override
    {
      this->table.just_broken.clear();
      double energy =
          losses.nodes.empty() ? 0 : this->template break_in_any_tiles<Law>(this->sweep(losses));
      energy += Loop::template evaluate<Law>(tally);
      return energy + this->store->release();
    }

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
      for (const BondTile &tile : this->table.tiles)
        this->template for_each_force<Law>(
            tile, flat(this->atom->x),
            [&](double share, int s, int other, const Vec3 &to, const Vec3 &pull, double energy) {
              visit(share, tile.index[s], tile.index[other], to, pull, energy);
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
