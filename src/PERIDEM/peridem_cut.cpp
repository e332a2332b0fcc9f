// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_cut.h"

#include "comm.h"
#include "domain.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "peridem_bond_cut_file.h"
#include "peridem_io_arguments.h"
#include "peridem_io_files.h"
#include "peridem_sample.h"
#include "update.h"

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
    read_pairs(args.word("a file name"), cut);
  } else {
    args.unknown_keyword("plane, region or file");
  }
  args.expect_end();
  FixPeridemState *state = FixPeridemState::require(lmp);
  state->sample->cuts.add(std::move(cut));
  state->next_reneighbor = update->ntimestep + 1;    // for a run with no set-up
}

// Rank 0 reads a part at a time, and hands it out.
void PeridemCut::read_pairs(const std::string &path, Cut &cut)
{
  constexpr std::size_t BONDS_AT_A_TIME = 1 << 15;
  const std::unique_ptr<CutFile> file(comm->me == 0 ? new CutFile(path, MAXTAGINT) : nullptr);
  for (bool any = false;; any = true) {
    std::vector<ListedBond> ends;
    with_files(lmp, "Cannot read peridem/cut file", file != nullptr, [&] {
      const std::vector<std::int64_t> ids = file->read(BONDS_AT_A_TIME);
      if (!file->problem.empty()) throw FileError(path + ": " + file->problem);
      for (std::size_t k = 0; k < ids.size(); ++k)
        ends.push_back({tagint(ids[k]), tagint(ids[k ^ 1])});
    });
    if (!anywhere(!ends.empty(), world)) {
      if (!any && file) error->warning(FLERR, "The peridem/cut file " + path + " lists no bonds");
      return;
    }
    ends = deliver(ends, ListedBond::home, world);
    cut.pairs.insert(cut.pairs.end(), ends.begin(), ends.end());
  }
}
