// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_cut.h"

#include "comm.h"
#include "domain.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "peridem_arguments.h"
#include "peridem_cut_file.h"
#include "peridem_sample.h"
#include "update.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

void PeridemCut::command(int narg, char **arg)
{
  if (!domain->box_exist)
    error->all(FLERR, "peridem/cut command before the simulation box is defined");

  Arguments args(error, "peridem/cut", narg, arg);
  if (!args.more()) args.fail("it needs the keyword plane, region or file");
  Cut cut;
  const std::string kind = args.keyword();
  if (kind == "plane") {
    cut.point = args.vector();
    cut.normal = args.direction();
    if (args.more()) {
      if (args.keyword() != "region") args.unknown_keyword("region");
      cut.region = args.word("a region ID");
    }
  } else if (kind == "region") {
    cut.kind = Cut::REGION;
    cut.region = args.word("a region ID");
  } else if (kind == "file") {
    cut.kind = Cut::LIST;
    cut.pairs = read_pairs(args.word("a file name"));
  } else {
    args.unknown_keyword("plane, region or file");
  }
  args.expect_end();
  FixPeridemState *state = FixPeridemState::require(lmp);
  state->sample->cuts.add(std::move(cut));
  state->next_reneighbor = update->ntimestep + 1;    // for a run with no set-up
}

std::vector<std::pair<tagint, tagint>> PeridemCut::read_pairs(const std::string &path)
{
  CutFile file;
  if (comm->me == 0) file = read_cut_file(path, MAXTAGINT);

  int sizes[2] = {int(file.problem.size()), int(file.ids.size())};
  MPI_Bcast(sizes, 2, MPI_INT, 0, world);
  if (sizes[0] > 0) {
    file.problem.resize(sizes[0]);
    MPI_Bcast(&file.problem[0], sizes[0], MPI_CHAR, 0, world);
    error->all(FLERR, "Cannot read peridem/cut file " + path + ": " + file.problem);
  }
  if (sizes[1] == 0 && comm->me == 0)
    error->warning(FLERR, "The peridem/cut file " + path + " lists no bonds");
  std::vector<tagint> ids(file.ids.begin(), file.ids.end());
  ids.resize(sizes[1]);
  MPI_Bcast(ids.data(), sizes[1], MPI_LMP_TAGINT, 0, world);

  std::vector<std::pair<tagint, tagint>> pairs;
  pairs.reserve(ids.size());
  for (std::size_t k = 0; k < ids.size(); ++k) pairs.emplace_back(ids[k], ids[k ^ 1]);
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}
