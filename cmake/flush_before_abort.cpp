// SPDX-License-Identifier: GPL-2.0-only

// A part of lmp. After an error on one rank, older LAMMPS versions call MPI_Abort with the message
// still in the buffers of the screen and the log, and Open MPI then ends without writing them.
// MPI's profiling interface lets a program step in before any of its functions.

#include <chrono>
#include <cstdio>
#include <mpi.h>
#include <thread>

int MPI_Abort(MPI_Comm comm, int errorcode)
{
  std::fflush(nullptr);
  // MPICH's launcher drops what it has not passed on when the abort reaches it.
  std::this_thread::sleep_for(std::chrono::milliseconds(200));
  return PMPI_Abort(comm, errorcode);
}
