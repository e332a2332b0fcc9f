// SPDX-License-Identifier: GPL-2.0-only

#ifdef DUMP_CLASS
// clang-format off
DumpStyle(peridem/vtk,DumpPeridemVTK);
// clang-format on
#else

#ifndef LMP_DUMP_PERIDEM_VTK_H
#define LMP_DUMP_PERIDEM_VTK_H

#include "dump_custom.h"

#include <memory>

namespace LAMMPS_NS {

class DumpPeridemVTK : public DumpCustom {
 public:
  DumpPeridemVTK(class LAMMPS *, int, char **);
  ~DumpPeridemVTK() override;
  void write() override;

 protected:
  void init_style() override;
  int modify_param(int, char **) override;
  void openfile() override {}
  int count() override;
  void write_header(bigint) override {}
  void write_data(int, double *) override;

 private:
  struct Command;

  struct Frames;
  std::unique_ptr<Frames> frames;
  int own;      // the number of this rank's file
  bool sent;    // whether LAMMPS has handed this rank any part of the frame

  DumpPeridemVTK(class LAMMPS *, Command &&);
  std::string step_text() const;
  void write_frame();
  void write_walls();
};

}    // namespace LAMMPS_NS

#endif
#endif
