// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_cut_list.h"

#include "atom.h"
#include "error.h"
#include "peridem_sample_record.h"
#include "peridem_util_compat.h"
#include "region.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

Bounds bounds_of(const Region &region)
{
  Bounds bounds;
  if (region.bboxflag) {
    bounds.add({region.extent_xlo, region.extent_ylo, region.extent_zlo});
    bounds.add({region.extent_xhi, region.extent_yhi, region.extent_zhi});
  } else {
    std::swap(bounds.lo, bounds.hi);
  }
  return bounds;
}

std::uint64_t mark_of(const Region &region)
{
  const Bounds bounds = bounds_of(region);
  std::uint64_t mark = hash_bits(hash_bits(region.interior, bounds.lo), bounds.hi);
  for (const char *letter = region.style; *letter; ++letter) mark = hash(mark, *letter);
  return mark;
}

/// A region only tells whether it holds a point. So the segment is clipped to the region's bounding
/// box, which finds a slit however thin, and what is left is sampled.
bool passes_through(Region &region, const Vec3 &start, const Vec3 &offset)
{
  constexpr int SAMPLES = 64;
  const Bounds bounds = bounds_of(region);
  double from = 0, to = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const double lo = bounds.lo[axis] - start[axis], hi = bounds.hi[axis] - start[axis];
    if (offset[axis] == 0) {
      if (lo > 0 || hi < 0) return false;
    } else {
      from = larger(from, smaller(lo / offset[axis], hi / offset[axis]));
      to = smaller(to, larger(lo / offset[axis], hi / offset[axis]));
    }
  }
  if (from > to) return false;
  for (int k = 0; k <= SAMPLES; ++k) {
    const Vec3 p = start + (from + (to - from) * k / SAMPLES) * offset;
    double inside[3];
    for (int axis = 0; axis < 3; ++axis)
      inside[axis] = smaller(larger(p[axis], bounds.lo[axis]), bounds.hi[axis]);
    if (region.match(inside[0], inside[1], inside[2])) return true;
  }
  return false;
}

/// A node that lies in the plane, but for rounding, stays on the side that the normal points to.
bool crosses_plane(const Cut &cut, Region *region, const Vec3 &start, const Vec3 &offset,
                   double rounding)
{
  const double before = dot(start - cut.point, cut.normal),
               after = before + dot(offset, cut.normal);
  if ((before < -rounding) == (after < -rounding)) return false;
  const Vec3 crossing = start + before / (before - after) * offset;
  return !region || region->match(crossing.x, crossing.y, crossing.z);
}

using Ends = std::vector<ListedBond>::const_iterator;

std::pair<Ends, Ends> ends_at(tagint node, const std::vector<ListedBond> &sorted)
{
  return {std::lower_bound(sorted.begin(), sorted.end(), ListedBond{node, 0}),
          std::upper_bound(sorted.begin(), sorted.end(), ListedBond{node, MAXTAGINT})};
}

}    // namespace

void CutList::add(Cut cut)
{
  if (!cut.region.empty()) {
    Region *region = get_region_by_id(domain, cut.region);
    if (!region) error->all(FLERR, "Region " + cut.region + " for peridem/cut does not exist");
    if (region->dynamic_check())
      error->all(FLERR, "Region " + cut.region + " for peridem/cut must not move or change shape");
    cut.region_mark = mark_of(*region);
  }
  if (cut.kind == Cut::LIST) pin_ids(cut);
  std::sort(cut.pairs.begin(), cut.pairs.end());
  cuts.push_back(std::move(cut));
}

// The list means the nodes that have those IDs now, even if they are renumbered before the run.
void CutList::pin_ids(Cut &cut)
{
  bool renumbered = false;
  bigint last = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (nodes.id[i] != 0 && nodes.id[i] != atom->tag[i]) renumbered = true;
    last = std::max<bigint>(last, atom->tag[i]);
  }
  if (anywhere(renumbered, world))
    error->all(FLERR,
               "Atom IDs have changed since the last run or cut file: use run 0 before this "
               "peridem/cut file");
  for (int i = 0; i < atom->nlocal; ++i) nodes.id[i] = atom->tag[i];
  cut.last_id = reduce(last, MPI_LMP_BIGINT, MPI_MAX, world);
}

// Nodes created after the list was given answer only to IDs that were unused then.
tagint CutList::listed_id(const Cut &cut, int i) const
{
  if (nodes.id[i] != 0) return nodes.id[i];
  return atom->tag[i] > cut.last_id ? atom->tag[i] : 0;
}

void CutList::warn_about_unknown_ids(const Cut &cut) const
{
  bigint last = cut.last_id;
  for (int i = 0; i < atom->nlocal; ++i) last = std::max<bigint>(last, atom->tag[i]);
  last = reduce(last, MPI_LMP_BIGINT, MPI_MAX, world);
  const bigint listed =
      reduce<bigint>(cut.pairs.empty() ? 0 : cut.pairs.back().node, MPI_LMP_BIGINT, MPI_MAX, world);
  if (listed > last && comm->me == 0)
    error->warning(FLERR, "A peridem/cut file lists node {}, which does not exist", listed);
}

// Returns the listed bonds of the owned nodes, sorted.
std::vector<ListedBond> CutList::fetch_listed(const Cut &cut) const
{
  std::vector<ListedBond> own(atom->nlocal);
  for (int i = 0; i < atom->nlocal; ++i) own[i] = {listed_id(cut, i), 0};
  own = ask<ListedBond>(
      own, ListedBond::home,
      [&cut](const ListedBond &asked, std::vector<ListedBond> &answers) {
        const auto ends = ends_at(asked.node, cut.pairs);
        answers.insert(answers.end(), ends.first, ends.second);
      },
      world);
  std::sort(own.begin(), own.end());
  return own;
}

Region *CutList::find_region(const Cut &cut) const
{
  if (cut.region.empty()) return nullptr;
  Region *region = get_region_by_id(domain, cut.region);
  if (!region || mark_of(*region) != cut.region_mark)
    error->all(FLERR,
               "Region " + cut.region +
                   " was deleted or changed after peridem/cut used it. It must stay until the "
                   "next run, which makes the cut");
  region->prematch();
  return region;
}

// Both nodes try the bond from both ends. So they agree, and a bond across a periodic boundary is
// seen on both sides of the box.
bool CutList::separates(const Cut &cut, Region *region, int i, int j) const
{
  for (int end = 0; end < 2; ++end, std::swap(i, j)) {
    const Vec3 start = nodes.reference[i], offset = nodes.reference_offset(i, j);
    const double rounding = 1e-9 * smaller(atom->radius[i], atom->radius[j]);
    if (cut.kind == Cut::PLANE ? crosses_plane(cut, region, start, offset, rounding)
                               : passes_through(*region, start, offset))
      return true;
  }
  return false;
}

bigint CutList::apply(const Cut &cut)
{
  Region *region = find_region(cut);
  std::vector<ListedBond> listed;
  if (cut.kind == Cut::LIST) {
    warn_about_unknown_ids(cut);
    listed = fetch_listed(cut);
  }

  bigint ends = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    const tagint own = listed_id(cut, i);
    const auto range = ends_at(own, listed);
    if (cut.kind == Cut::LIST && range.first == range.second) continue;

    std::vector<tagint> partners = table.partners(i);
    const auto kept = std::remove_if(partners.begin(), partners.end(), [&](tagint id) -> bool {
      const int j = atom->map(id);
      if (j < 0) return false;    // the bond table reports it
      return cut.kind == Cut::LIST
          ? std::binary_search(range.first, range.second, ListedBond{own, listed_id(cut, j)})
          : separates(cut, region, i, j);
    });
    nodes.cut[i] += partners.end() - kept;
    ends += partners.end() - kept;
    partners.erase(kept, partners.end());
    table.set_partners(i, partners);
  }
  return global_sum(ends, world) / 2;
}

void CutList::apply()
{
  const char *names[] = {"plane", "region", "file"};
  for (const Cut &cut : cuts) {
    const bigint count = apply(cut);
    if (comm->me == 0)
      utils::logmesg(lmp, fmt::format("peridem/cut {}: {} bonds cut\n", names[cut.kind], count));
  }
  cuts.clear();
}

// LAMMPS counts a record's bytes in an int, and reads all of it on every rank.
void CutList::transfer(Record &record)
{
  constexpr bigint MOST_ENDS = 100000000;
  bigint ends = 0;
  for (const Cut &cut : cuts) ends += cut.pairs.size();
  if (global_sum(ends, world) > MOST_ENDS)
    error->all(FLERR,
               "A restart file holds at most {} bonds of peridem/cut files that wait for a run: "
               "put run 0 before write_restart",
               MOST_ENDS / 2);

  const auto to_rank_0 = [](const ListedBond &) {
    return 0;
  };
  cuts.resize(record.count(cuts.size()));
  for (Cut &cut : cuts) {
    const std::uint64_t kind = record.integer(cut.kind);
    if (kind > Cut::LIST) record.damaged();
    cut.kind = Cut::Kind(kind);
    record.vector(cut.point);
    record.vector(cut.normal);
    record.text(cut.region);
    if (cut.kind == Cut::REGION && cut.region.empty()) record.damaged();
    cut.region_mark = record.integer(cut.region_mark);
    cut.last_id = record.integer(cut.last_id);
    std::vector<ListedBond> all = deliver(cut.pairs, to_rank_0, world);
    std::sort(all.begin(), all.end());
    for (std::size_t k = 0, count = record.count(all.size()); k < count; ++k) {
      ListedBond end = record.reading() ? ListedBond{0, 0} : all[k];
      end = {tagint(record.integer(end.node)), tagint(record.integer(end.partner))};
      if (record.reading() && int(ListedBond::home(end) % comm->nprocs) == comm->me)
        cut.pairs.push_back(end);
    }
  }
}
