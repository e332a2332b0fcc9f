// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_blow_up.h"

#include "atom.h"
#include "error.h"
#include "peridem_collective.h"
#include "peridem_nodes.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

void BlowUpWatch::stop(const std::string &symptom) const
{
  const char *advice = update->dt > stable
      ? "use a smaller time step, or fix peridem/timestep"
      : "lower the time step further, or look for overlaps and excessive velocities";
  error->all(FLERR,
             fmt::format("The run has blown up at step {}: {}. The time step is {:.6g} and the "
                         "stable step {:.6g}; {}",
                         update->ntimestep, symptom, update->dt, stable, advice));
}

void BlowUpWatch::check_speeds() const
{
  const double *v = flat(atom->v);
  const double limit2 = square(farthest / update->dt);
  Culprit fast;
  for (int i = 0; i < atom->nlocal; ++i)
    if (!(norm2(row(v, i)) <= limit2)) fast.note(atom->tag[i]);    // NaN too
  if (fast.found(world))
    stop(fmt::format("node {} moves more than a node spacing in one step", fast.node));
}

// Under Verlet, accelerations obey a[n+1] - 2 a[n] + a[n-1] = -(omega dt)^2 a[n]. The product of
// that with m a[n] gives a mean (omega dt)^2, which is above 4 only if some mode is unstable. A new
// contact can fake that for a step, so the forces must also reverse, and keep at it or be far out.
void BlowUpWatch::check_forces()
{
  if (atom->map_style == Atom::MAP_NONE) return;
  const double *f = flat(atom->f);
  double sums[2] = {0, 0};
  for (const Earlier &node : earlier) {
    const int i = atom->map(node.id);
    if (i >= 0 && i < atom->nlocal) sums[0] += dot(node.force, row(f, i)) / atom->rmass[i];
  }
  earlier.resize(atom->nlocal);
  int strongest = -1;
  double largest = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    earlier[i] = {atom->tag[i], row(f, i)};
    const double size = norm2(row(f, i)) / atom->rmass[i];
    sums[1] += size;
    if (size > largest) {
      largest = size;
      strongest = i;
    }
  }
  sum_in_place(sums, 2, world);

  const double overlap = sums[0], size = sums[1];
  const bool reversed = overlap < -0.5 * std::sqrt(size) * std::sqrt(last_size);
  const double omega_dt2 = reversed && last_reversed ? 2 - (overlap + last_overlap) / last_size : 0;
  unstable_steps = omega_dt2 > 4 ? unstable_steps + 1 : 0;
  last_size = size;
  last_overlap = overlap;
  last_reversed = reversed;
  if (unstable_steps < 3 && omega_dt2 < 8) return;

  Culprit worst;
  if (largest == global_max(largest, world) && strongest >= 0) worst.note(atom->tag[strongest]);
  worst.found(world);
  stop(fmt::format("the forces reverse and grow with every step, most of all on node {}",
                   worst.node));
}
