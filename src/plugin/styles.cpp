// SPDX-License-Identifier: GPL-2.0-only

// Hands the package's styles to a running LAMMPS.

#include "lammps.h"
#include "lammpsplugin.h"
#include "output.h"
#include "style_peridem.h"
#include "version.h"

using namespace LAMMPS_NS;

// With these, a style's header gives only the line that names it, as for LAMMPS's own lists.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define COMMAND_CLASS
#define COMPUTE_CLASS
#define DUMP_CLASS
#define FIX_CLASS
#define PAIR_CLASS
#define CommandStyle(name, Class) styles.template add<Class>("command", #name)
#define ComputeStyle(name, Class) styles.template add_with_arguments<Class>("compute", #name)
#define DumpStyle(name, Class) styles.template add_dump<Class>(#name)
#define FixStyle(name, Class) styles.template add_with_arguments<Class>("fix", #name)
#define PairStyle(name, Class) styles.template add<Class>("pair", #name)
// NOLINTEND(bugprone-macro-parentheses)

namespace {

template <class Styles> void list_styles(Styles styles)
{
#include "style_peridem.h"
}

/// The plugin interface has no dumps, so they go straight into LAMMPS's table.
struct Dumps {
  LAMMPS *lmp;

  template <class Style> void add(const char *, const char *) const {}
  template <class Style> void add_with_arguments(const char *, const char *) const {}
  template <class Style> void add_dump(const char *name) const
  {
    (*lmp->output->dump_map)[name] = [](LAMMPS *lammps, int narg, char **arg) -> Dump * {
      return new Style(lammps, narg, arg);
    };
  }
};

// From 2026 on, `clear` restores a plugin's other styles, but not that table.
LAMMPS *with_dumps(void *lmp)
{
  list_styles(Dumps{static_cast<LAMMPS *>(lmp)});
  return static_cast<LAMMPS *>(lmp);
}

struct Others {
  void *lmp, *handle;
  lammpsplugin_regfunc add_style;

  lammpsplugin_t entry(const char *kind, const char *name) const
  {
    return {LAMMPS_VERSION, kind, name, name, "the PERIDEM developers", {nullptr}, handle};
  }

  template <class Style> void add(const char *kind, const char *name) const
  {
    lammpsplugin_t plugin = entry(kind, name);
    plugin.creator.v1 = [](void *lammps) -> void * {
      return new Style(with_dumps(lammps));
    };
    add_style(&plugin, lmp);
  }

  template <class Style> void add_with_arguments(const char *kind, const char *name) const
  {
    lammpsplugin_t plugin = entry(kind, name);
    plugin.creator.v2 = [](void *lammps, int narg, char **arg) -> void * {
      return new Style(with_dumps(lammps), narg, arg);
    };
    add_style(&plugin, lmp);
  }

  template <class Style> void add_dump(const char *) const {}
};

}    // namespace

extern "C" void peridem_add_styles(void *lmp, void *handle, void *add_style)
{
  list_styles(Others{with_dumps(lmp), handle, reinterpret_cast<lammpsplugin_regfunc>(add_style)});
}
