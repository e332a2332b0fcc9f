// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_IO_GRID_FILE_H
#define LMP_PERIDEM_IO_GRID_FILE_H

#include "peridem_io_vtk.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A .vtu file whose rows come a few at a time. Many rows make several of VTK's pieces, of which
  /// only one is ever in memory.
  class GridFile {
   public:
    GridFile(std::string file, const Vtk::Layout &columns, const Vtk::Moment &when);
    GridFile(const GridFile &) = delete;
    /// Removes what an unfinished one has written.
    ~GridFile();

    /// It does not throw, since other ranks are waiting to send their rows.
    void add(const double *values, int count);
    bool empty() const { return rows.empty(); }

    /// Only now does the path get the file. It throws any FileError that there has been.
    void finish();

   private:
    const std::string path;
    const Vtk::Layout &layout;
    const Vtk::Moment moment;
    std::vector<double> rows;
    bool drafted = false;
    std::string problem;

    void write_piece();
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
