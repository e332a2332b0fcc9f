// SPDX-License-Identifier: GPL-2.0-only

// The portable contact kernels. A thread follows one node through its partners in the order of their
// IDs, and so each contact is evaluated from both ends.

#include "comm.h"
#include "peridem_contact_list_kokkos.h"
#include "peridem_contact_memory_kokkos.h"
#include "peridem_step_backend_kokkos.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// One end of a touching pair.
  struct ContactEnd {
    int node, partner;
    tagint id;    ///< the partner's
    ContactMemory memory;
  };

  /// The sums of the forces on a node that do work.
  struct Resisting {
    Vec3 friction, damping;
  };

  struct CountContactsKernel {
    DeviceAtoms atoms;
    DeviceContacts candidates;
    DeviceArray<int> first_end;    ///< gets each node's count, in the place of the next node

    KOKKOS_INLINE_FUNCTION void operator()(int i) const
    {
      int count = 0;
      candidates.for_each_touching(atoms, i, [&count](int, double, const Vec3 &) {
        ++count;
      });
      atoms.contacts[i] += count;
      first_end[i + 1] = count;
    }
  };

  struct ContactKernel {
    struct Sums {
      ContactPower power;
      FrameSums frame;
      double shear_energy, coincident, ends;
    };

    DeviceAtoms atoms;
    DeviceContacts candidates;
    DeviceArray<ContactCoefficients> by_types;
    int types;
    DeviceArray<Resisting> resisting;
    DeviceArray<EnergyVirial> tallies;
    bool tallying;
    DeviceRows<ContactEnd> ends;
    EarlierContacts<ContactEnd> earlier;
    bool remembers;
    ContactFrame frame;
    bool needs_frame;
    DeviceArray<Vec3> couples;

    KOKKOS_INLINE_FUNCTION ContactMemory recall(int i, int j) const
    {
      const auto known = earlier.of(i, j);
      for (int k = 0; k < known.count; ++k)
        if (known.first[k].id == atoms.id(j)) return known.first[k].memory;
      return {};
    }

    KOKKOS_INLINE_FUNCTION Sums operator()(int i) const
    {
      Sums sums{};
      Resisting total{};
      Vec3 couple{0, 0, 0};
      int end = remembers ? ends.first[i] : 0;
      candidates.for_each_touching(atoms, i, [&](int j, double rest_length, const Vec3 &offset) {
        const ContactCoefficients c = by_types[(atoms.type(i) - 1) * types + atoms.type(j) - 1];
        ContactMemory kept = remembers ? recall(i, j) : ContactMemory();
        ContactNode own = atoms.node(i), other = atoms.node(j);
        Vec3 velocity = atoms.force_velocity(i) - atoms.force_velocity(j);
        ContactFrame::Motion motion{};
        if (needs_frame) {
          motion = frame.enter(i, j, offset, atoms.time.elapsed, own, other, kept);
          velocity = velocity + motion.velocity;
        }
        const ContactForce force =
            contact_force(c, rest_length, own, other, offset, velocity, atoms.time, kept);
        if (needs_frame)
          add_share(sums.frame, 0.5,
                    frame.leave(motion, force, c, rest_length, own, other, atoms.time.dt));
        if (motion.lever_a > 0)
          couple = couple + ContactFrame::couple(motion.lever_a, offset, force.total);
        if (remembers) ends.items[end++] = {i, j, atoms.id(j), kept};
        sums.shear_energy += kept.energy() / 2;
        atoms.f.add(i, force.total);
        total = {total.friction + force.friction, total.damping + force.damping};
        add_each(sums.power, {dot(force.friction, velocity) / 2, dot(force.damping, velocity) / 2});
        sums.ends += remembers;
        sums.coincident += norm2(offset) == 0;
        if (tallying) tallies[i].add(1, EnergyVirial::of(force.energy, offset, force.total));
      });
      resisting[i] = total;
      if (frame.spins) couples[i] = couple;
      return sums;
    }
  };

  struct ContactPowerKernel {
    DeviceAtoms atoms;
    DeviceArray<Resisting> resisting;

    KOKKOS_INLINE_FUNCTION ContactPower operator()(int i) const
    {
      return {dot(resisting[i].friction, atoms.v[i]), dot(resisting[i].damping, atoms.v[i])};
    }
  };

  class DeviceContactLoop : public ContactLoop {
   public:
    DeviceContactLoop(LAMMPS *lammps, Sample &sample, DeviceSample &known) :
        ContactLoop(lammps, sample), device(known.nodes), list(lammps, sample, device, known.tiles),
        ends(device)
    {
      comm->ghost_velocity = 1;    // which LAMMPS sends from the device itself
    }

    void refresh(bool) override
    {
      list.refresh();
      if (!remembers()) return;
      std::vector<ContactEnd> known;
      history.for_each_end([&known](int i, tagint partner, const ContactMemory &kept) {
        known.push_back({i, -1, partner, kept});
      });
      radix_sort(known, [](const ContactEnd &end) {
        return std::uint64_t(end.node);
      });
      ends.recall(known);
    }

    void look_ahead() override { list.look_ahead(); }

    void hand_back(ContactHistory &store) const override
    {
      for (const ContactEnd &end : ends.hand_back())
        if (nodes.id[end.node] < end.id) store.keep_pair(end.node, end.partner, end.memory);
    }

    void run(const Tally &tally, const std::function<void()> &counted,
             const Receiver<Outcome> &then) override
    {
      list.update_rows();
      const DeviceAtoms atoms = device.atoms();
      evaluated = atom->nlocal;
      ends.advance(evaluated);
      Kokkos::parallel_for("peridem:count", DevicePolicy(0, evaluated),
                           CountContactsKernel{atoms, list.rows, ends.now.first});
      if (remembers()) {
        ends.now.place(evaluated);
        // There is room for all candidates, so the host need not wait to learn how many touch.
        ends.now.items.reserve(list.most_ends());
      }
      counted();
      if (nodes.couples) couple_on.reserve(evaluated);
      if (updates_ghosts) device.share(Ghosts::WHILE_TOUCHING);

      resisting.reserve(evaluated);
      const ContactKernel kernel{atoms,
                                 list.rows,
                                 list.by_types,
                                 coefficients.types(),
                                 resisting,
                                 device.begin_tally(tally),
                                 tally.any(),
                                 ends.now,
                                 ends.earlier,
                                 remembers(),
                                 nodes.contact_frame(device),
                                 needs_frame(),
                                 couple_on};
      device.sums.start<ContactKernel::Sums>(
          "peridem:contacts", evaluated, kernel, [this, then](const ContactKernel::Sums &sums) {
            ends.now.count = sums.ends;
            then({sums.power, sums.shear_energy, sums.frame, sums.coincident == 0});
          });
      device.forces_changed();
      device.end_tally(tally);
    }

    std::vector<NodeLoad> couples() override { return listed(couple_on.download(evaluated)); }

    void power_now(const Receiver<ContactPower> &then) const override
    {
      if (dissipative)
        device.sums.start<ContactPower>("peridem:contact power", evaluated,
                                        ContactPowerKernel{device.atoms(), resisting}, then);
    }

   protected:
    ContactPairs touching_now() const override { return list.touching_now(); }

   private:
    DeviceNodes &device;
    DeviceContactList list;
    DeviceArray<Resisting> resisting;
    DeviceArray<Vec3> couple_on;                              // each owned node
    DeviceMemories<ContactEnd, &ContactEnd::partner> ends;    // if contacts have memories
    int evaluated = 0;                                        // the nodes that `resisting` holds
  };

  std::unique_ptr<ContactLoop> device_contact_loop(LAMMPS *lmp, Sample &sample,
                                                   DeviceSample &device)
  {
    return std::make_unique<DeviceContactLoop>(lmp, sample, device);
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS
