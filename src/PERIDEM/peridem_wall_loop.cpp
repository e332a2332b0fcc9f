// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_loop.h"

#include "atom.h"
#include "domain.h"
#include "neighbor.h"
#include "peridem_util_tuning.h"
#include "peridem_wall_mesh_cache.h"
#include "update.h"

#include <utility>

using namespace LAMMPS_NS;
using namespace PeriDEM;

WallLoop::WallLoop(LAMMPS *lammps, Sample &sample, WallModel model) :
    Pointers(lammps), coefficients(std::move(model.coefficients)), nodes(sample.nodes),
    walls(model.walls), history(sample.history), names(std::move(model.names)),
    thickness(domain->dimension == 2 ? sample.space().thickness : 0)
{
  for (const ContactCoefficients &c : coefficients) remembers = remembers || c.remembers();
  const double volume = nodes.largest_expected_volume();
  for (int type = 1; type <= atom->ntypes; ++type)
    stiffest = larger(stiffest, largest_stiffness(type, volume) * volume);
}

void WallLoop::hand_back(ContactHistory &store) const
{
  if (!remembers) return;
  for_each_handed_back([&](const WallContact &contact) {
    store.keep(contact.node, names[contact.wall] + 2 * contact.facing, contact.memory);
  });
}

void WallLoop::list_remembered(int i, std::vector<WallContact> &known) const
{
  history.for_each_of(i, [&](ContactHistory::Partner partner, const ContactMemory &kept) {
    for (std::size_t w = 0; w < walls.size(); ++w) {
      const ContactHistory::Partner place = partner - names[w];
      if (place % 2 != 0 || place / 2 >> (walls[w].mesh ? +Facing::BITS : 0) != 0) continue;
      WallContact contact{};
      contact.node = i;
      contact.wall = w;
      contact.facing = place / 2;
      contact.memory = kept;
      known.push_back(contact);
    }
  });
}

// Most contacts are far from their largest force, but not from their largest stiffness.
std::vector<WallPose> WallLoop::poses() const
{
  const ServoTerms rounding{rounding_offset(stiffest * largest_radius(coefficients), 34),
                            rounding_offset(stiffest, 26),
                            rounding_offset(stiffest * nodes.contact_time().dt, 26)};
  std::vector<WallPose> all;
  all.reserve(walls.size());
  for (const Wall &wall : walls) {
    all.push_back(wall.pose());
    all.back().rounding = rounding;
  }
  return all;
}

double WallLoop::largest_stiffness(int type, double largest_volume) const
{
  double largest = 0;
  for (const Wall &wall : walls)
    largest = larger(
        largest,
        wall_set(nullptr, 0, 0).largest_stiffness(wall.law, coefficients[type], largest_volume));
  return largest;
}

std::vector<NodeLoad> WallLoop::couples() const
{
  std::vector<NodeLoad> list;
  for_each_contact([&list](const WallContact &contact) {
    if (contact.lever == 0) return;
    if (list.empty() || list.back().node != contact.node) list.push_back({contact.node, {0, 0, 0}});
    list.back().load = list.back().load + contact.couple();
  });
  return list;
}

Culprit WallLoop::behind(double depth) const
{
  Culprit culprit;
  for_each_contact([&](const WallContact &contact) {
    if (contact.through ||
        contact.side.distance < -depth * coefficients[atom->type[contact.node]].radius)
      culprit.note(atom->tag[contact.node], contact.wall);
  });
  return culprit;
}

namespace {

/// The wall loop on a CPU. It visits only the nodes near a wall, with a task for each block of nodes.
class HostWallLoop : public WallLoop {
 public:
  HostWallLoop(LAMMPS *lammps, Sample &sample, WallModel model, const Threads &team) :
      WallLoop(lammps, sample, std::move(model)), threads(team)
  {
    for (const Wall &wall : walls)
      for (const ContactCoefficients &c : coefficients)
        reach = larger(reach, wall_range(wall.law, c));
    for (const Wall &wall : walls)
      caches.emplace_back(wall.mesh ? new MeshCache(*wall.mesh, reach, reach + 1.5 * neighbor->skin)
                                    : nullptr);
  }

  void refresh() override { reneighbored = true; }
  void find_touching(int groupbit) override;
  void apply(std::vector<WallLoad> &loads) override;
  void power(const Receiver<WallPower> &then) override;
  void for_each_contact(const std::function<void(const WallContact &)> &visit) const override;

 private:
  /// A node, and the run of walls that it may touch.
  struct Nearby {
    int node, first_wall, last_wall;
  };

  struct Block {
    std::vector<Nearby> nearby;
    /// Those of this step and of the one before, by node and wall.
    std::vector<WallContact> contacts, earlier;
    std::vector<HalfSpace> sides;       ///< working space for WallSet::touch()
    std::vector<double> corrections;    ///< likewise
    std::vector<WallLoad> loads;
    WallPower power;
  };

  const Threads &threads;
  std::vector<Block> blocks;
  std::vector<std::unique_ptr<MeshCache>> caches;    // for each wall; null but for meshes
  double reach = 0;                                  // the farthest at which a wall pushes
  double travel = 0;           // of any wall, since the nearby nodes were listed
  bool reneighbored = true;    // since the last evaluation, so that the memories are in the history

  /// False only if node i, at x, is farther than that from wall w.
  bool may_be_within(const WallPose *now, int w, int i, const Vec3 &x, double range) const
  {
    if (!now[w].meshed()) return now[w].seen_from(x).distance < range;
    bool near = false;
    now[w].for_each_image(x, range, [&](const Vec3 &point) {
      near = near || caches[w]->may_be_within(i, now[w].to_mesh(point), range);
    });
    return near;
  }

  void recall(const WallSet &all, Block &block) const;
  bool nearby_is_stale();
  void list_nearby(const std::vector<WallPose> &now);
};

}    // namespace

// If LAMMPS checks at every step, no node has moved more than half the skin since it reneighbored.
// So a node stays within that of where a reneighboring found it, and within a whole skin of where it
// was at any later moment. The walls get another half.
bool HostWallLoop::nearby_is_stale()
{
  double speed = 0;
  for (const Wall &wall : walls) speed = larger(speed, wall.closing_speed());
  travel += speed * update->dt;
  const bool checked = !reneighboring_is_delayed(neighbor) && !neighbor->includegroup;
  // Images move with the box.
  const bool images_move =
      domain->deform_flag && std::any_of(walls.begin(), walls.end(), [](const Wall &wall) {
        return wall.pose().images.any();
      });
  return neighbor->ago == 0 || !checked || images_move || travel > neighbor->skin / 2;
}

void HostWallLoop::list_nearby(const std::vector<WallPose> &now)
{
  const double range = reach + (neighbor->ago == 0 ? 1 : 1.5) * neighbor->skin;

  // The faces of a box are all tested at once.
  double lo[3] = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}, hi[3] = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
  std::vector<int> others;
  for (std::size_t w = 0; w < walls.size(); ++w) {
    const Wall &wall = walls[w];
    if (wall.mesh) caches[w]->grow(atom->nlocal);
    if (wall.shape != Wall::FACE)
      others.push_back(w);
    else
      (wall.normal[wall.axis] > 0 ? lo : hi)[wall.axis] = wall.position();
  }
  Bounds box;
  box.lo = {lo[0], lo[1], lo[2]};
  box.hi = {hi[0], hi[1], hi[2]};

  const double *x = flat(atom->x);
  blocks.resize(Threads::blocks(atom->nlocal));
  threads.over_blocks(atom->nlocal, [&](int b, Range indices) {
    blocks[b].nearby.clear();
    for (int i = indices.first; i < indices.last; ++i) {
      const auto near = [&](int w) {
        return may_be_within(now.data(), w, i, row(x, i), range);
      };
      if (box.near(row(x, i), -range) && std::none_of(others.begin(), others.end(), near)) continue;
      int first = 0, last = now.size();
      while (first < last && !near(first)) ++first;
      while (first < last && !near(last - 1)) --last;
      blocks[b].nearby.push_back({i, first, last});
    }
  });
  travel = 0;
}

void HostWallLoop::recall(const WallSet &all, Block &block) const
{
  if (reneighbored) block.earlier.clear();
  std::size_t old = 0;
  for (std::size_t first = 0, last = 0; first < block.contacts.size(); first = last) {
    const int i = block.contacts[first].node;
    while (last < block.contacts.size() && block.contacts[last].node == i) ++last;
    if (!coefficients[atom->type[i]].remembers()) continue;
    if (reneighbored) list_remembered(i, block.earlier);
    while (old < block.earlier.size() && block.earlier[old].node < i) ++old;
    const std::size_t own = old;
    while (old < block.earlier.size() && block.earlier[old].node == i) ++old;
    all.inherit(row(flat(atom->x), i), &block.contacts[first], last - first,
                block.earlier.data() + own, old - own);
  }
}

void HostWallLoop::find_touching(int groupbit)
{
  const std::vector<WallPose> now = poses();
  if (nearby_is_stale()) list_nearby(now);

  const double *x = flat(atom->x);
  threads.run(blocks.size(), [&](int b, int) {
    Block &block = blocks[b];
    block.earlier.swap(block.contacts);
    const std::size_t most = MOST_PLACES * now.size();
    block.sides.resize(most);
    block.corrections.resize(most);
    std::size_t found = 0;
    for (std::size_t first = 0; first < block.nearby.size(); first += 64) {
      const Nearby *nearby = &block.nearby[first];
      for_each_true(
          std::min<std::size_t>(64, block.nearby.size() - first),
          [&](int k) {
            const int i = nearby[k].node;
            int near = 0;
            for (int w = nearby[k].first_wall; w < nearby[k].last_wall; ++w)
              near += may_be_within(now.data(), w, i, row(x, i), reach);
            return near > 0;
          },
          [&](int k) {
            const int i = nearby[k].node;
            const ContactCoefficients &c = coefficients[atom->type[i]];
            if (!(atom->mask[i] & groupbit) || c.radius <= 0) return;
            if (found + most > block.contacts.size()) block.contacts.resize(found + most);
            const auto search = [this, i](int w, const WallPose &, const Vec3 &p, double range,
                                          HalfSpace *places) {
              return caches[w]->places(i, p, range, places);
            };
            const int count =
                wall_set(now.data(), nearby[k].first_wall, nearby[k].last_wall)
                    .touch(i, row(x, i), nodes.volume[i], c, search, &block.contacts[found],
                           block.sides.data(), block.corrections.data());
            found += count;
            nodes.contacts[i] += count;
          });
    }
    block.contacts.resize(found);
    if (remembers) recall(wall_set(now.data(), 0, now.size()), block);
  });
  reneighbored = false;
}

void HostWallLoop::apply(std::vector<WallLoad> &loads)
{
  const std::vector<WallPose> now = poses();
  const double inertia = mass_unit(lmp), *v = nodes.force_velocities();
  const ContactTime time = nodes.contact_time();
  const ContactInputs inputs = nodes.contact_inputs();
  const ContactFrame frame = nodes.contact_frame();
  threads.run(blocks.size(), [&](int b, int) {
    Block &block = blocks[b];
    block.loads.assign(walls.size(), WallLoad());
    for (WallContact &contact : block.contacts) {
      const int i = contact.node;
      const ContactCoefficients &c = coefficients[atom->type[i]];
      contact.resist(c, now[contact.wall], inputs(i, inertia * atom->rmass[i]), row(v, i), frame,
                     time);
      add_to_row(flat(atom->f), i, contact.force);
      add_each(block.loads[contact.wall], contact.load(c, now[contact.wall]));
    }
  });

  loads.assign(walls.size(), WallLoad());
  for (const Block &block : blocks)
    for (std::size_t w = 0; w < walls.size(); ++w) add_each(loads[w], block.loads[w]);
}

void HostWallLoop::power(const Receiver<WallPower> &then)
{
  const std::vector<WallPose> now = poses();
  threads.run(blocks.size(), [&](int b, int) {
    WallPower sum{};
    for (const WallContact &contact : blocks[b].contacts)
      add_each(sum, contact.power(now[contact.wall], row(flat(atom->v), contact.node)));
    blocks[b].power = sum;
  });
  WallPower total{};
  for (const Block &block : blocks) add_each(total, block.power);
  then(total);
}

void HostWallLoop::for_each_contact(const std::function<void(const WallContact &)> &visit) const
{
  for (const Block &block : blocks)
    for (const WallContact &contact : block.contacts) visit(contact);
}

std::unique_ptr<WallLoop> PeriDEM::host_wall_loop(LAMMPS *lmp, Sample &sample, WallModel model,
                                                  const Threads &threads)
{
  return std::unique_ptr<WallLoop>(new HostWallLoop(lmp, sample, std::move(model), threads));
}
