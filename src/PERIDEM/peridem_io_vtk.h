// SPDX-License-Identifier: GPL-2.0-only

// VTK's XML files. This is the only part of the package that uses the VTK library.

#ifndef LMP_PERIDEM_IO_VTK_H
#define LMP_PERIDEM_IO_VTK_H

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  namespace Vtk {

    /// Without it, the functions here throw a FileError that says so.
    void require_library();

    /// One array of point data.
    struct Field {
      std::string name;
      bool integral;
      std::vector<int> columns;    ///< -1 for a component that is zero
    };

    /// Where things are in the rows of a dump.
    struct Layout {
      int width = 0;
      std::vector<int> position;
      std::vector<Field> fields;
    };

    struct Moment {
      std::int64_t step;
      double time;
      std::array<double, 6> box;    ///< xlo, xhi, ylo ...
    };

    /// The text of a .vtu file. With further pieces before its tail, it is one still.
    struct GridText {
      std::string head, piece, tail;
    };

    /// With a vertex for each row.
    GridText grid(const Layout &layout, const std::vector<double> &rows, const Moment &moment);

    /// The text of the .pvtu file that lists those .vtu files.
    std::string parallel_grid(const Layout &layout, const std::vector<std::string> &pieces);

    /// The walls, as triangles.
    struct Surface {
      int walls = 0;
      std::vector<double> points;    ///< three numbers each
      std::vector<int> triangles;    ///< three points each
      std::vector<double>
          labels;    ///< two for each triangle: its wall from 1, and whether that is a mesh
    };

    /// The text of a .vtp file.
    std::string surface(const Surface &walls, const Moment &moment);

    struct Entry {
      double time;
      std::string file;
    };

    /// The text of a .pvd file.
    std::string collection(const std::vector<Entry> &entries);
    /// No entries if there is no such file.
    std::vector<Entry> read_collection(const std::string &path);

  }    // namespace Vtk

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
