// SPDX-License-Identifier: GPL-2.0-only

#include "dump_peridem_vtk.h"

#include "error.h"
#include "fix_wall_peridem.h"
#include "peridem_io_arguments.h"
#include "peridem_io_files.h"
#include "peridem_io_frames.h"
#include "peridem_io_grid_file.h"
#include "peridem_sample_nodes.h"
#include "peridem_util_collective.h"
#include "peridem_util_compat.h"
#include "peridem_wall_drawing.h"
#include "update.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

const char *const STYLE = "Dump peridem/vtk";

/// A collection lists a frame only while all its files are whole. It is read anew each time, and loses the
/// frames that are not earlier than the next, as those past a restart file are. Returns the others.
std::vector<Vtk::Entry> make_room(const std::string &collection, const Vtk::Entry &next)
{
  const std::vector<Vtk::Entry> listed = Vtk::read_collection(collection);
  std::vector<Vtk::Entry> kept;
  for (const Vtk::Entry &entry : listed)
    if (entry.time < next.time && entry.file != next.file) kept.push_back(entry);
  if (kept.size() < listed.size()) replace_file(collection, Vtk::collection(kept));
  return kept;
}

}    // namespace

/// The words of the command, with the position added to the fields.
struct DumpPeridemVTK::Command {
  std::vector<std::string> words;
  std::vector<char *> pointers;

  Command(int narg, char **arg) : words(arg, arg + narg)
  {
    constexpr int FIRST_FIELD = 5;
    for (const char *axis : {"x", "y", "z"})
      if (std::find(words.begin() + FIRST_FIELD, words.end(), axis) == words.end())
        words.emplace_back(axis);
    for (std::string &word : words) pointers.push_back(&word[0]);
  }
};

struct DumpPeridemVTK::Frames {
  FrameNames names;
  Vtk::Layout layout;
  Vtk::Moment moment;
  std::unique_ptr<GridFile> file;    // while a frame is written
  enum Walls { WITH_A_MESH, ALWAYS, NEVER } walls;
};

DumpPeridemVTK::DumpPeridemVTK(LAMMPS *lammps, int narg, char **arg) :
    DumpPeridemVTK(lammps, Command(narg, arg))
{
}

DumpPeridemVTK::DumpPeridemVTK(LAMMPS *lammps, Command &&command) :
    DumpCustom(lammps, command.words.size(), command.pointers.data()),
    frames(new Frames{FrameNames(filename, id), {}, {}, nullptr, Frames::WITH_A_MESH}), own(0),
    sent(false)
{
  const FrameNames &names = frames->names;
  buffer_allow = buffer_flag = 0;
  const std::string illegal = "Illegal dump peridem/vtk command: ";
  if (!names.fault.empty()) error->all(FLERR, illegal + names.fault);
  if (!multifile && std::string(id) != "WRITE_DUMP")
    error->all(FLERR,
               illegal +
                   "the file name needs a * for the step, or each frame would replace the last");

  std::vector<bool> integral;
  for (int k = 0; k < nfield; ++k) {
    if (vtype[k] != INT && vtype[k] != BIGINT && vtype[k] != DOUBLE)
      error->all(FLERR, illegal + "field " + earg[k] + " is text: use type");
    integral.push_back(vtype[k] != DOUBLE);
  }
  frames->layout = lay_out_columns({earg, earg + nfield}, integral);

  // The first frame may be hours away.
  with_files(lmp, STYLE, me == 0, [&names] {
    Vtk::require_library();
    try_replacing(names.folder + names.collection);
  });
}

DumpPeridemVTK::~DumpPeridemVTK() = default;

void DumpPeridemVTK::init_style()
{
  if (maxfiles > 0) error->all(FLERR, std::string(STYLE) + " does not take dump_modify maxfiles");
  DumpCustom::init_style();
}

int DumpPeridemVTK::modify_param(int narg, char **arg)
{
  Arguments args(error, "dump_modify", narg, arg);
  if (args.keyword() != "walls") return DumpCustom::modify_param(narg, arg);
  frames->walls = Frames::Walls(args.choice({"auto", "yes", "no"}));
  return 2;
}

std::string DumpPeridemVTK::step_text() const
{
  return fmt::format("{:0{}}", update->ntimestep, std::max(1, padflag));
}

// LAMMPS knows the box by now, and sends the rows next.
int DumpPeridemVTK::count()
{
  MPI_Scan(&filewriter, &own, 1, MPI_INT, MPI_SUM, world);
  --own;
  frames->moment = {update->ntimestep,
                    simulated_time(update),
                    {{boxxlo, boxxhi, boxylo, boxyhi, boxzlo, boxzhi}}};
  const FrameNames &names = frames->names;
  frames->file.reset(
      new GridFile(names.folder + names.piece(step_text(), own), frames->layout, frames->moment));
  return DumpCustom::count();
}

void DumpPeridemVTK::write_data(int n, double *values)
{
  sent = true;
  frames->file->add(values, n);
}

// LAMMPS may skip a frame, before or after it has counted the rows.
void DumpPeridemVTK::write()
{
  sent = false;
  DumpCustom::write();
  if (anywhere(sent, world)) {
    write_frame();
    with_files(lmp, STYLE, me == 0, [this] {
      write_walls();
    });
  }
  frames->file.reset();
}

// Without walls, it still clears an earlier run's from their collection.
void DumpPeridemVTK::write_walls()
{
  const FrameNames &names = frames->names;
  const Vtk::Entry next{frames->moment.time, names.walls(step_text())};
  const std::string collection = names.folder + names.wall_collection;
  std::vector<Vtk::Entry> entries;
  if (multifile) entries = make_room(collection, next);

  const std::vector<FixWallPeridem *> fixes = fixes_of_class<FixWallPeridem>(modify);
  bool wanted = frames->walls == Frames::ALWAYS && !fixes.empty();
  for (const FixWallPeridem *each : fixes)
    for (const Wall &wall : each->walls)
      wanted = wanted || (wall.mesh && frames->walls != Frames::NEVER);
  if (!wanted) return;

  Bounds box;
  box.add({boxxlo, boxylo, boxzlo});
  box.add({boxxhi, boxyhi, boxzhi});
  Vtk::Surface surface;
  for (const FixWallPeridem *each : fixes) draw_walls(each->walls, box, surface);
  write_file(names.folder + next.file, Vtk::surface(surface, frames->moment));
  entries.push_back(next);
  if (multifile) replace_file(collection, Vtk::collection(entries));
}

void DumpPeridemVTK::write_frame()
{
  const FrameNames &names = frames->names;
  const Vtk::Layout &layout = frames->layout;
  const double now = simulated_time(update);
  const std::string step = step_text();
  const std::string frame = names.frame(step), collection = names.folder + names.collection;

  std::vector<Vtk::Entry> entries;
  with_files(lmp, STYLE, me == 0 && multifile, [&] {
    entries = make_room(collection, {now, frame});
  });

  // A piece with no nodes is left out, since some readers fail on one, unless no piece has any.
  const bool writes = filewriter && (!frames->file->empty() || (me == 0 && ntotal == 0));
  std::vector<std::string> pieces;
  for (int number : gather_everywhere(std::vector<int>(writes, own), world))
    pieces.push_back(names.piece(step, number));
  with_files(lmp, STYLE, writes, [&] {
    frames->file->finish();
  });

  with_files(lmp, STYLE, me == 0, [&] {
    if (multiproc) write_file(names.folder + frame, Vtk::parallel_grid(layout, pieces));
    entries.push_back({now, frame});
    if (multifile) replace_file(collection, Vtk::collection(entries));
  });
}
