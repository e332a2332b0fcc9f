// SPDX-License-Identifier: GPL-2.0-only

// Every difference between the supported LAMMPS versions. Of a pair of overloads, the first wins
// wherever it compiles, since the second has a parameter pack. That one serves versions before March 2022.

#ifndef LMP_PERIDEM_UTIL_COMPAT_H
#define LMP_PERIDEM_UTIL_COMPAT_H

#include "atom.h"
#include "comm.h"
#include "compute.h"
#include "domain.h"
#include "fix_property_atom.h"
#include "force.h"
#include "input.h"
#include "modify.h"
#include "output.h"
#include "pair.h"
#include "update.h"

#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  template <class C>
  auto forward_comm(C *comm, Fix *fix, int size) -> decltype(comm->forward_comm(fix, size))
  {
    comm->forward_comm(fix, size);
  }
  template <class C, class... None> void forward_comm(C *comm, Fix *fix, int size, None...)
  {
    comm->forward_comm_fix(fix, size);
  }

  template <class D>
  auto get_region_by_id(D *domain, const std::string &id) -> decltype(domain->get_region_by_id(id))
  {
    return domain->get_region_by_id(id);
  }
  template <class D, class... None>
  Region *get_region_by_id(D *domain, const std::string &id, None...)
  {
    const int index = domain->find_region(id);
    return index < 0 ? nullptr : domain->regions[index];
  }

  template <class O> auto reset_output_dt(O *output) -> decltype(output->reset_dt())
  {
    output->reset_dt();
  }
  template <class O, class... None> void reset_output_dt(O *, None...) {}

  template <class D> auto remaps_groups(D *domain) -> decltype(domain->x2lamda(0, 1), true)
  {
    return true;
  }
  template <class D, class... None> bool remaps_groups(D *, None...)
  {
    return false;
  }

  namespace Compat {

    /// That fix keeps the atom style's name, and stops the run if it changes.
    struct PropertyAtom : FixPropertyAtom {
      static char *atom_style(FixPropertyAtom &fix) { return fix.*&PropertyAtom::astyle; }
    };

    struct FixInstance : Fix {
      static int of(const Fix &fix) { return fix.*&FixInstance::instance_me; }
    };

    struct CommSettings : Comm {
      static bool reduced(const Comm &comm) { return comm.*&CommSettings::multi_reduce != 0; }
      static bool grouped(const Comm &comm) { return comm.*&CommSettings::bordergroup != 0; }
    };

    struct SavedFixes : Modify {
      static const char *id(const Modify &all, int k)
      {
        return (all.*&SavedFixes::id_restart_global)[k];
      }
      static const char *style(const Modify &all, int k)
      {
        return (all.*&SavedFixes::style_restart_global)[k];
      }
      static bool used(const Modify &all, int k)
      {
        return (all.*&SavedFixes::used_restart_global)[k] != 0;
      }
    };

    struct CurrentCommand : Input {
      static const char *of(const Input &input) { return input.*&CurrentCommand::command; }
    };

  }    // namespace Compat

  /// The IDs of the fixes of a style whose state in a restart file no fix has taken so far.
  inline std::vector<std::string> unclaimed_in_restart(const Modify &modify, const char *style)
  {
    using Compat::SavedFixes;
    std::vector<std::string> ids;
    for (int k = 0; k < modify.nfix_restart_global; ++k)
      if (!SavedFixes::used(modify, k) && utils::strmatch(SavedFixes::style(modify, k), style))
        ids.emplace_back(SavedFixes::id(modify, k));
    return ids;
  }

  /// Whether the present run is one of several that `run ... every` makes. After the first of those, the
  /// last command that LAMMPS has read may be one that it carries out between them.
  inline bool runs_in_parts(const Input &input)
  {
    const char *command = Compat::CurrentCommand::of(input);
    return !command || std::strcmp(command, "run") != 0 ||
        std::count(input.arg, input.arg + input.narg, std::string("every")) > 0;
  }

  /// Unlike its ID and its address, this tells a fix from one that replaces it.
  inline int serial_number(const Fix &fix)
  {
    return Compat::FixInstance::of(fix);
  }

  /// Of comm_modify, or null.
  inline const char *keyword_that_withholds_ghosts(const Comm &comm)
  {
    if (Compat::CommSettings::grouped(comm)) return "group";
    return comm.mode == Comm::MULTI && Compat::CommSettings::reduced(comm) ? "reduce/multi"
                                                                           : nullptr;
  }

  template <class Style> std::vector<Style *> fixes_of_class(const Modify *modify)
  {
    std::vector<Style *> found;
    for (int k = 0; k < modify->nfix; ++k)
      if (auto *fix = dynamic_cast<Style *>(modify->fix[k])) found.push_back(fix);
    return found;
  }

  using Patterns = std::initializer_list<const char *>;

  /// Of a fix or a compute.
  template <class Style> bool is_among(const Style *one, const Patterns &styles)
  {
    return std::any_of(styles.begin(), styles.end(), [one](const char *style) {
      return utils::strmatch(one->style, style);
    });
  }

  /// Older versions of fix deform/kk move all atoms.
  inline bool deforms_beyond_its_group(const Fix *fix, Domain *domain)
  {
    return fix->igroup != 0 && is_among(fix, {"^deform/kk"}) && !remaps_groups(domain);
  }

  /// Under KOKKOS since 2023, the first look-up after a reneighboring may copy the map from the device.
  /// A copy within a parallel loop hangs, so this comes before any.
  inline void fetch_atom_map(Atom *atom)
  {
    if (atom->nlocal + atom->nghost > 0) atom->map(atom->tag[0]);
  }

  /// Those versions make the map on a GPU by default, from all IDs, and only the host needs it. All ranks call it.
  template <class Settings>
  auto keep_atom_map_on_host(Settings *kokkos, Atom *atom)
      -> decltype(void(kokkos->atom_map_classic))
  {
    if (kokkos->atom_map_classic || atom->map_style == Atom::MAP_NONE) return;
    kokkos->atom_map_classic = 1;
    atom->map_style = Atom::MAP_NONE;    // so that the map is made afresh
    atom->map_init();
    atom->map_set();
  }
  template <class Settings, class... None> void keep_atom_map_on_host(Settings *, Atom *, None...)
  {
  }

  /// Among the package's pair styles, in the order in which LAMMPS calls them.
  template <class Style> std::vector<Style *> pairs_of_class(Force *force)
  {
    // Asked for a match that it lacks, LAMMPS gives none or the only one.
    std::vector<Style *> found;
    const Pair *last = nullptr;
    for (int nth = 1; force->pair; ++nth) {
      Pair *pair = force->pair_match("^peridem/", 0, nth);
      if (!pair || pair == last) break;
      if (auto *style = dynamic_cast<Style *>(pair)) found.push_back(style);
      last = pair;
    }
    return found;
  }

  inline Compute *get_compute_by_id(Modify *modify, const std::string &id)
  {
    for (int k = 0; k < modify->ncompute; ++k)
      if (id == modify->compute[k]->id) return modify->compute[k];
    return nullptr;
  }

  inline bool has_compute_of_style(const Modify *modify, const std::string &style)
  {
    for (int k = 0; k < modify->ncompute; ++k)
      if (style == modify->compute[k]->style) return true;
    return false;
  }

  /// Versions before 2023 may leave the time out of a restart file, and take it for steps times dt.
  /// In later ones, a file written during a run has the time of that run's start, and the next run
  /// counts from there. Where LAMMPS has the time of this very step, reset_timestep may have set it.
  inline void restore_time(LAMMPS *lmp, double time)
  {
    if (lmp->num_ver >= 20230101 && lmp->update->atimestep == lmp->update->ntimestep) return;
    lmp->update->atime = time;
    lmp->update->atimestep = lmp->update->ntimestep;
  }

  inline void drop_kokkos_suffix(char *style)
  {
    if (char *suffix = std::strstr(style, "/kk")) *suffix = 0;
  }

  /// Versions before 2023 may write a style's suffix into a restart file, which a build without KOKKOS
  /// then cannot read. They insist on the suffix of a hybrid pair style, so that is left out of the file.
  inline void keep_suffixes_out_of_restarts(LAMMPS *lmp)
  {
    if (!lmp->kokkos || lmp->num_ver >= 20230101) return;
    drop_kokkos_suffix(lmp->atom->atom_style);
    for (int k = 0; k < lmp->modify->nfix; ++k)
      if (auto *fix = dynamic_cast<FixPropertyAtom *>(lmp->modify->fix[k]))
        drop_kokkos_suffix(Compat::PropertyAtom::atom_style(*fix));
    if (lmp->force->pair && utils::strmatch(lmp->force->pair_style, "^hybrid"))
      lmp->force->pair->restartinfo = 0;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
