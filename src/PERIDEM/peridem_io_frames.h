// SPDX-License-Identifier: GPL-2.0-only

// How dump peridem/vtk names its files, and groups its columns into arrays.

#ifndef LMP_PERIDEM_IO_FRAMES_H
#define LMP_PERIDEM_IO_FRAMES_H

#include "peridem_io_vtk.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The names that follow from a pattern such as folder/out.%.*.vtu. They are without the folder.
  class FrameNames {
   public:
    /// `fallback` names the collection if the pattern is only wildcards.
    FrameNames(const std::string &pattern, const std::string &fallback);

    /// What is wrong with the pattern, or nothing.
    std::string fault;
    std::string folder;    ///< empty, or ending in a slash
    std::string collection, wall_collection;

    std::string piece(const std::string &step, int number) const;
    /// The file that stands for the frame: the only piece, or the list of them.
    std::string frame(const std::string &step) const;
    std::string walls(const std::string &step) const;

   private:
    std::string stem;
  };

  /// x, y and z must be among the columns.
  Vtk::Layout lay_out_columns(const std::vector<std::string> &names,
                              const std::vector<bool> &integral);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
