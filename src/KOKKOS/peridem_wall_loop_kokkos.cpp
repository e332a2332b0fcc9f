// SPDX-License-Identifier: GPL-2.0-only

// The portable wall kernels. A thread takes one node and all the walls that it touches.

#include "peridem_contact_memory_kokkos.h"
#include "peridem_step_backend_kokkos.h"
#include "peridem_wall_mesh.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The contacts with walls.
  struct DeviceWallContacts {
    DeviceArray<WallPose> poses;
    DeviceArray<ContactCoefficients> by_type;
    DeviceRows<WallContact> contacts;
  };

  /// Finds a mesh's places for one node. Most nodes are far from the mesh, and need no search of its tree
  /// until they have used up their clearance.
  struct MeshSearch {
    /// The mesh is no nearer than that to the point. This holds for any node, so atoms may change places.
    struct Clearance {
      Vec3 point;
      double distance;
    };

    Clearance *own;    ///< the node's, for each wall

    KOKKOS_INLINE_FUNCTION int operator()(int w, const WallPose &pose, const Vec3 &p, double range,
                                          HalfSpace *places) const
    {
      Clearance &known = own[w];
      const double moved = norm(p - known.point), wanted = 1.01 * range;
      if (known.distance - moved > wanted) return 0;
      if (moved > range / 2) {
        known = {p, distance_to(pose.mesh, p, 8 * range)};
        if (known.distance > wanted) return 0;
      }
      return find_places(pose.mesh.facets, FacetsAround{pose.mesh, p, range}, p, range, places);
    }

    /// Or `limit`, if that is less.
    static KOKKOS_INLINE_FUNCTION double distance_to(const MeshView &mesh, const Vec3 &p,
                                                     double limit)
    {
      double squared = square(limit);
      search_tree(
          mesh.branches,
          [&](const Branch &branch) {
            return branch.squared_distance(p) < squared;
          },
          [&](int t) {
            squared = smaller(squared, norm2(mesh.facets[t].offset_to(p)));
          });
      return std::sqrt(squared);
    }
  };

  struct Clearances {
    DeviceArray<MeshSearch::Clearance> all;
    std::size_t per_node = 0;    ///< the walls up to the last mesh

    KOKKOS_INLINE_FUNCTION MeshSearch of(int i) const { return {all.data() + i * per_node}; }
  };

  struct CountWallContactsKernel {
    DeviceAtoms atoms;
    DeviceWallContacts touching;
    WallSet walls;
    Clearances clearances;
    int groupbit;

    KOKKOS_INLINE_FUNCTION Count operator()(int i) const
    {
      const ContactCoefficients c = touching.by_type[atoms.type(i)];
      const int count = (atoms.mask(i) & groupbit) && c.radius > 0
          ? walls.count_contacts(atoms.x[i], c, clearances.of(i))
          : 0;
      touching.contacts.first[i + 1] = count;
      atoms.contacts[i] += count;
      return {double(count)};
    }
  };

  struct TouchWallsKernel {
    DeviceAtoms atoms;
    DeviceWallContacts touching;
    WallSet walls;
    Clearances clearances;
    DeviceArray<HalfSpace> sides;
    DeviceArray<double> corrections;
    EarlierContacts<WallContact> earlier;

    KOKKOS_INLINE_FUNCTION void operator()(int i) const
    {
      const int first = touching.contacts.first[i], count = touching.contacts.first[i + 1] - first;
      if (count == 0) return;
      const ContactCoefficients c = touching.by_type[atoms.type(i)];
      WallContact *contacts = &touching.contacts.items[first];
      walls.touch(i, atoms.x[i], atoms.inputs.volume[i], c, clearances.of(i), contacts,
                  &sides[first], &corrections[first]);
      if (!c.remembers()) return;
      const auto known = earlier.of(i, i);
      walls.inherit(atoms.x[i], contacts, count, known.first, known.count);
    }
  };

  /// Returns the load on one wall, whose forces it adds. A node's first contact with it sees to all.
  struct WallKernel {
    DeviceAtoms atoms;
    DeviceWallContacts touching;
    int wall;
    ContactFrame frame;

    KOKKOS_INLINE_FUNCTION WallLoad operator()(int k) const
    {
      WallContact *contacts = touching.contacts.items.data();
      const int i = contacts[k].node;
      WallLoad load{};
      if (k > touching.contacts.first[i] && contacts[k - 1].wall == wall) return load;
      const ContactCoefficients c = touching.by_type[atoms.type(i)];
      for (; k < touching.contacts.first[i + 1] && contacts[k].wall == wall; ++k) {
        contacts[k].resist(c, touching.poses[wall], atoms.node(i), atoms.force_velocity(i), frame,
                           atoms.time);
        atoms.f.add(i, contacts[k].force);
        add_each(load, contacts[k].load(c, touching.poses[wall]));
      }
      return load;
    }
  };

  struct WallPowerKernel {
    DeviceAtoms atoms;
    DeviceWallContacts touching;

    KOKKOS_INLINE_FUNCTION WallPower operator()(int k) const
    {
      const WallContact &contact = touching.contacts.items[k];
      return contact.power(touching.poses[contact.wall], atoms.v[contact.node]);
    }
  };

  class DeviceWallLoop : public WallLoop {
   public:
    DeviceWallLoop(LAMMPS *lammps, DeviceNodes &known, Sample &sample, WallModel model) :
        WallLoop(lammps, sample, std::move(model)), device(known), contacts(known)
    {
      by_type.upload(coefficients);
      meshes.resize(walls.size());
      for (std::size_t w = 0; w < walls.size(); ++w) {
        if (!walls[w].mesh) continue;
        clearances.per_node = w + 1;
        meshes[w].facets.upload(walls[w].mesh->facets);
        meshes[w].branches.upload(walls[w].mesh->branches);
      }
    }

    void send_poses()
    {
      std::vector<WallPose> now = poses();
      for (std::size_t w = 0; w < walls.size(); ++w)
        if (walls[w].mesh) now[w].mesh = {meshes[w].facets.data(), meshes[w].branches.data()};
      poses_on_device.send(now);
    }

    WallSet all_walls() const { return wall_set(poses_on_device.data(), 0, walls.size()); }
    DeviceWallContacts touching() const { return {poses_on_device, by_type, contacts.now}; }

    void refresh() override
    {
      const std::size_t wanted = atom->nlocal * clearances.per_node;
      if (wanted > known_clearances) {
        known_clearances = wanted + wanted / 8;
        clearances.all.assign(known_clearances, {{HUGE_VAL, 0, 0}, 0});
      }
      if (!remembers) return;
      std::vector<WallContact> known;
      nodes.turnover.for_each(atom->nlocal, [&](int i) {
        list_remembered(i, known);
      });
      contacts.recall(known);
    }

    void find_touching(int groupbit) override
    {
      send_poses();
      contacts.advance(atom->nlocal);
      stage = COUNTING;
      device.sums.start<Count>(
          "peridem:wall count", atom->nlocal,
          CountWallContactsKernel{device.atoms(), touching(), all_walls(), clearances, groupbit},
          [this](const Count &count) {
            contacts.now.count = count.value;
            stage = COUNTED;
          });
      contacts.now.place(atom->nlocal);
    }

    // The count has usually come with the bonds' sums.
    void find_springs() override
    {
      if (stage == FOUND) return;
      if (stage == COUNTING) device.sums.fetch();
      stage = FOUND;
      contacts.now.items.reserve(contacts.now.count);
      sides.reserve(contacts.now.count);
      corrections.reserve(contacts.now.count);
      Kokkos::parallel_for("peridem:wall springs", DevicePolicy(0, atom->nlocal),
                           TouchWallsKernel{device.atoms(), touching(), all_walls(), clearances,
                                            sides, corrections, contacts.earlier});
    }

    void apply(std::vector<WallLoad> &loads) override
    {
      find_springs();
      const DeviceAtoms atoms = device.atoms();
      for (int w = 0; w < int(walls.size()); ++w)
        device.sums.start<WallLoad>("peridem:wall", contacts.now.count,
                                    WallKernel{atoms, touching(), w, nodes.contact_frame(device)},
                                    [&loads, w](const WallLoad &load) {
                                      loads[w] = load;
                                    });
      device.forces_changed();
    }

    void power(const Receiver<WallPower> &then) override
    {
      send_poses();
      device.sums.start<WallPower>("peridem:wall power", contacts.now.count,
                                   WallPowerKernel{device.atoms(), touching()}, then);
    }

    void for_each_contact(const std::function<void(const WallContact &)> &visit) const override
    {
      for (const WallContact &contact : contacts.now.items.download(contacts.now.count))
        visit(contact);
    }

   protected:
    void for_each_handed_back(const std::function<void(const WallContact &)> &visit) const override
    {
      for (const WallContact &contact : contacts.hand_back()) visit(contact);
    }

   private:
    struct DeviceMesh {
      DeviceArray<Facet> facets;
      DeviceArray<Branch> branches;
    };

    DeviceNodes &device;
    std::vector<DeviceMesh> meshes;    // for each wall
    DeviceArray<WallPose> poses_on_device;
    DeviceArray<ContactCoefficients> by_type;
    DeviceMemories<WallContact, &WallContact::node> contacts;
    Clearances clearances;
    std::size_t known_clearances = 0;
    DeviceArray<HalfSpace> sides;
    DeviceArray<double> corrections;
    enum { COUNTING, COUNTED, FOUND } stage = FOUND;
  };

  std::unique_ptr<WallLoop> device_wall_loop(LAMMPS *lmp, Sample &sample, DeviceNodes &device,
                                             WallModel model)
  {
    return std::make_unique<DeviceWallLoop>(lmp, device, sample, std::move(model));
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS
