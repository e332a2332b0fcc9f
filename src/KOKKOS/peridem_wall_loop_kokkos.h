// SPDX-License-Identifier: GPL-2.0-only

// The portable wall kernels. A thread takes one node and all the walls that it touches.

#ifndef LMP_PERIDEM_WALL_LOOP_KOKKOS_H
#define LMP_PERIDEM_WALL_LOOP_KOKKOS_H

#include "peridem_sample_nodes_kokkos.h"
#include "peridem_wall_loop.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The contacts with walls.
  struct DeviceWallContacts {
    DeviceArray<WallPose> poses;
    DeviceArray<ContactCoefficients> by_type;
    DeviceRows<WallContact> contacts, earlier;    ///< of the last evaluation and the one before
  };

  class DeviceWallLoop : public WallLoop {
   public:
    DeviceWallLoop(LAMMPS *lammps, DeviceNodes &known, Sample &sample, WallModel model);

    void refresh() override;
    void find_touching(int groupbit) override;
    void find_springs() override;
    void apply(std::vector<WallLoad> &loads) override;
    void power(const Receiver<WallPower> &then) override;
    void for_each_contact(const std::function<void(const WallContact &)> &visit) const override;

   private:
    struct DeviceMesh {
      DeviceArray<Facet> facets;
      DeviceArray<Branch> branches;
    };

    DeviceNodes &device;
    std::vector<DeviceMesh> meshes;    // for each wall
    DeviceWallContacts touching;
    DeviceArray<HalfSpace> sides;
    DeviceArray<double> corrections;
    enum { COUNTING, COUNTED, FOUND } stage = FOUND;

    void send_poses();
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
