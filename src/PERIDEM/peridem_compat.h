// SPDX-License-Identifier: GPL-2.0-only

// Every difference between the supported LAMMPS versions. In each pair of overloads the first
// takes an int, and wins wherever it compiles; the second serves versions before March 2022.

#ifndef LMP_PERIDEM_COMPAT_H
#define LMP_PERIDEM_COMPAT_H

#include "comm.h"
#include "domain.h"
#include "output.h"

#include <string>

namespace LAMMPS_NS {
namespace PeriDEM {
  namespace Compat {

    template <class C>
    auto forward_comm(C *comm, Fix *fix, int size, int) -> decltype(comm->forward_comm(fix, size))
    {
      comm->forward_comm(fix, size);
    }
    template <class C> void forward_comm(C *comm, Fix *fix, int size, long)
    {
      comm->forward_comm_fix(fix, size);
    }

    template <class D>
    auto region(D *domain, const std::string &id, int) -> decltype(domain->get_region_by_id(id))
    {
      return domain->get_region_by_id(id);
    }
    template <class D> Region *region(D *domain, const std::string &id, long)
    {
      const int index = domain->find_region(id);
      return index < 0 ? nullptr : domain->regions[index];
    }

    template <class O> auto reset_dt(O *output, int) -> decltype(output->reset_dt())
    {
      output->reset_dt();
    }
    template <class O> void reset_dt(O *, long) {}

  }    // namespace Compat

  inline void forward_comm(Comm *comm, Fix *fix, int size)
  {
    Compat::forward_comm(comm, fix, size, 0);
  }
  inline Region *get_region_by_id(Domain *domain, const std::string &id)
  {
    return Compat::region(domain, id, 0);
  }
  inline void reset_output_dt(Output *output)
  {
    Compat::reset_dt(output, 0);
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
