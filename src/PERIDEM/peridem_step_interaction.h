// SPDX-License-Identifier: GPL-2.0-only

// What the internal fix asks of the other styles. It knows them by nothing else.

#ifndef LMP_PERIDEM_STEP_INTERACTION_H
#define LMP_PERIDEM_STEP_INTERACTION_H

#include <memory>
#include <string>

namespace LAMMPS_NS {
namespace PeriDEM {

  class Backend;
  class BoxLoad;
  class ContactHistory;
  class PresentStep;
  class Sample;
  class StableStep;

  /// A source of forces on the sample. All ranks call each function.
  class Interaction {
   public:
    /// The order in which they are called. Each may use what the earlier ones told the sample.
    enum Kind { BONDS, CONTACT, WALLS };
    virtual Kind kind() const = 0;

    /// Before a run: works out the coefficients, and has the back end make a loop.
    virtual void prepare(Sample &sample, Backend &backend) = 0;
    /// The farthest distance at which it acts on a node.
    virtual double reach() const = 0;
    virtual void add_stiffness(StableStep &step) const = 0;
    /// Its lines of the log, and then any warning about the state in which the run starts.
    virtual std::string summary() const = 0;
    virtual void review_start() const {}
    /// Any warning about the run that has ended.
    virtual void review_end() {}

    /// Once the ghosts are in place. `altered` is true if nodes or bonds may have been added or cut.
    virtual void reneighbor(bool /*altered*/) {}
    /// Once the nodes have moved, while the last forces are still known.
    virtual void begin_step() {}
    /// Later in that step, once the ghosts are in place too.
    virtual void before_forces() {}
    /// Adds the stiffness behind its last forces, with the positions on the host.
    virtual void add_present_stiffness(PresentStep &) = 0;
    /// Adds its last forces, with the atoms on the host.
    virtual void add_box_load(BoxLoad &) = 0;
    /// Puts what its contacts remember into the history. Ranks call this one each in its own time.
    virtual void hand_back(ContactHistory &) const {}

   protected:
    // Not virtual: that of LAMMPS's Pointers may throw in some versions, and not in others.
    ~Interaction() = default;
  };

  /// A style that does not run on the plain back end.
  class Accelerated {
   public:
    virtual bool on_device() const = 0;
    virtual std::unique_ptr<Backend> make_backend(Sample &sample) const = 0;

   protected:
    ~Accelerated() = default;
  };

  /// An integrator that may put off a step's last half kick. The velocities are then still those that
  /// the forces saw, and nobody has to hold them.
  class LateKick {
   public:
    /// Whether this step's kick will be put off, which is known once the forces are.
    virtual bool will_wait() const = 0;
    /// Holds the velocities and gives the kick, if one waits.
    virtual void catch_up() = 0;

   protected:
    ~LateKick() = default;
  };

  /// A fix that is told the stable step, once the bonds exist and before any force is evaluated, and
  /// again at the end of each step in which nodes arrived.
  class StepSetter {
   public:
    /// It may change the masses. Returns the step that it takes for stable.
    virtual double set_step(const StableStep &step) = 0;

   protected:
    ~StepSetter() = default;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
