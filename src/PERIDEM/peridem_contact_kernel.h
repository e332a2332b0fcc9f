// SPDX-License-Identifier: GPL-2.0-only

// Pairs of nodes, many at once. One contact is a long chain of divisions and roots; side by side they
// fill the processor's vectors. The bits are those of one at a time.
//
// These functions read one double past a row of positions or velocities, so the arrays need a row to spare.

#ifndef LMP_PERIDEM_CONTACT_KERNEL_H
#define LMP_PERIDEM_CONTACT_KERNEL_H

#include "peridem_contact_law.h"
#include "peridem_contact_pairs.h"
#include "peridem_util_threads.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Sets bit k % 64 of word k / 64 if pair k would touch with a rest length longer by `margin`.
  void mark_close(const ContactPairs &pairs, const double *x, double margin,
                  std::vector<std::uint64_t> &marks);

  struct ContactBatch {
    static constexpr int SIZE = 64;

    struct Vectors {
      double x[SIZE], y[SIZE], z[SIZE];

      Vec3 operator[](int k) const { return {x[k], y[k], z[k]}; }
      void set(int k, const Vec3 &value)
      {
        x[k] = value.x;
        y[k] = value.y;
        z[k] = value.z;
      }
    };

    /// The parts of the force on a that do work.
    struct Resisting {
      Vectors friction, damping;
    };

    struct Memories {
      double number[ContactMemory::SIZE][SIZE];

      ContactMemory operator[](int k) const
      {
        ContactMemory memory{};
        for (int n = 0; n < ContactMemory::SIZE; ++n) memory.number[n] = number[n][k];
        return memory;
      }
      void set(int k, const ContactMemory &memory)
      {
        for (int n = 0; n < ContactMemory::SIZE; ++n) number[n][k] = memory.number[n];
      }
    };

    // Given
    double volume_a[SIZE], volume_b[SIZE], mass_a[SIZE], mass_b[SIZE];
    int contacts_a[SIZE], contacts_b[SIZE];
    double radius[SIZE], stiffness[SIZE], mu[SIZE], zeta[SIZE], tangential[SIZE];

    // Gathered, of node a relative to node b
    Vectors offset, velocity;
    double rest_length[SIZE];

    Vectors push;    ///< on a
    double energy[SIZE], friction_power[SIZE], damping_power[SIZE], shear_energy[SIZE];
  };

  /// What is the same for all contacts in a step.
  struct ContactStep {
    const double *x, *v;
    ContactTime time;
    double mass_unit;
  };

  /// For `count` contacts, a batch at most. Without memories, sticking is viscous or there is no friction. Returns false if some nodes are coincident.
  bool evaluate_contacts(const ContactPair *pairs, int count, const ContactStep &step,
                         ContactBatch &batch, ContactBatch::Resisting &resisting,
                         ContactBatch::Memories *memories);

  /// The power of those forces on the nodes in `own`, at the velocities `v`. There is a Resisting for each batch.
  ContactPower resisting_power(const ContactPairs &pairs, const ContactBatch::Resisting *resisting,
                               Range own, const double *v);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
