// SPDX-License-Identifier: GPL-2.0-only

// The file that `plugin load` opens. The styles cannot even be opened by a LAMMPS with other C++
// symbols, which then logs one mangled name and goes on. So this part uses only LAMMPS's C interface,
// which all versions share, and opens the styles once it has seen that they fit.

#include "lammpsplugin.h"
#include "library.h"
#include "lmptype.h"
#include "version.h"

#include <algorithm>
#include <dlfcn.h>
#include <mpi.h>
#include <string>

namespace {

const char *const NO_MPI = "no MPI", *const WITH_OPEN_MPI = "Open MPI",
                  *const WITH_OTHER_MPI = "another MPI than Open MPI";

#if defined(MPI_STUBS)
const char *const OWN_MPI = NO_MPI;
#elif defined(OPEN_MPI)
const char *const OWN_MPI = WITH_OPEN_MPI;
#else
const char *const OWN_MPI = WITH_OTHER_MPI;
#endif

// A communicator is a pointer in Open MPI and an int in MPICH and its kin.
std::string running_mpi()
{
  if (!lammps_config_has_mpi_support()) return NO_MPI;
  return dlsym(RTLD_DEFAULT, "ompi_mpi_comm_world") ? WITH_OPEN_MPI : WITH_OTHER_MPI;
}

std::string date(int version)
{
  const std::string months = "???JanFebMarAprMayJunJulAugSepOctNovDec";
  return std::to_string(version % 100) + " " + months.substr(3 * (version / 100 % 100 % 13), 3) +
      " " + std::to_string(version / 10000);
}

// A development version may count as the day after the release that it follows.
bool is_own_version(int version)
{
#ifdef LAMMPS_UPDATE
  if (std::string(LAMMPS_UPDATE) == "Development" && version == PERIDEM_LAMMPS_VERSION + 1)
    return true;
#endif
  return version == PERIDEM_LAMMPS_VERSION;
}

/// Empty if the plugin fits.
std::string mismatch(void *lmp)
{
  if (!is_own_version(lammps_version(lmp)))
    return "was built for LAMMPS " LAMMPS_VERSION ", and this is LAMMPS " +
        date(lammps_version(lmp)) + ". Build it again with LAMMPS_SOURCE_DIR set to that source";
  if (lammps_extract_setting(lmp, "tagint") != sizeof(LAMMPS_NS::tagint) ||
      lammps_extract_setting(lmp, "bigint") != sizeof(LAMMPS_NS::bigint))
    return "was built with other integer sizes than this LAMMPS. Build it again with the "
           "LAMMPS_SIZES that lmp -h shows";
  if (running_mpi() != OWN_MPI)
    return std::string("was built with ") + OWN_MPI + ", and this LAMMPS with " + running_mpi() +
        ". Build it again with the same BUILD_MPI and MPI library";
  return "";
}

// The C interface cannot raise an error, so this prints one and quits.
void refuse(void *lmp, std::string reason)
{
  std::replace_if(
      reason.begin(), reason.end(),
      [](char letter) {
        return letter == '"' || letter == '$';
      },
      '?');
  lammps_command(lmp, ("print \"ERROR: The PERIDEM plugin " + reason + "\"").c_str());
  lammps_command(lmp, "quit 1");
}

std::string own_folder()
{
  Dl_info file;
  const std::string path = dladdr(&OWN_MPI, &file) ? file.dli_fname : "";
  return path.substr(0, path.rfind('/') + 1);
}

}    // namespace

// The styles are never closed: LAMMPS does not know that a dump may still use them.
extern "C" void lammpsplugin_init(void *lmp, void *handle, void *add_style)
{
  const std::string reason = mismatch(lmp);
  if (!reason.empty()) return refuse(lmp, reason);

  void *styles = dlopen((own_folder() + "peridem-styles.so").c_str(), RTLD_NOW);
  void *add_all = styles ? dlsym(styles, "peridem_add_styles") : nullptr;
  if (!add_all)
    return refuse(lmp,
                  std::string("cannot open its styles, which must lie beside it and be built with "
                              "the compiler and C++ standard of this LAMMPS: ") +
                      dlerror());
  reinterpret_cast<lammpsplugin_initfunc>(add_all)(lmp, handle, add_style);
}
