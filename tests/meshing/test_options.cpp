// SPDX-License-Identifier: GPL-2.0-only
#include "mesh_test.h"

#include <map>

namespace peridem::mesh {

using CommandLine = MeshTest;

TEST_F(CommandLine, ATableThatIsNoGrainGetsItsCause)
{
  save("empty.csv", "");
  save("pairs.txt", "x y\n1 2\n3 4\n5 6\n");
  expect_refusal("grain empty.csv --nodes 9 -o a.data", {"empty.csv", "empty"});
  expect_refusal("grain pairs.txt --nodes 9 -o a.data", {"pairs.txt", "line"});
}

TEST_F(CommandLine, MistakesAreNamed)
{
  const std::map<std::string, std::string> cases = {
      {"", "grain, pack or combine"},
      {"crush sphere:1", "'crush'"},
      {"grain --nodes 9 -o a.data", "SOURCE"},
      {"grain sphere:1 sphere:2 --nodes 9 -o a.data", "one SOURCE"},
      {"grain sphere:1 -o a.data", "--spacing"},
      {"grain sphere:1 --nodes 9 --spacing 1 -o a.data", "exactly one"},
      {"grain sphere:1 --nodes 9", "-o"},
      {"grain sphere:1 --nodes 9 -o a.lmp", ".data"},
      {"grain sphere:1 --nodes 9 -o nowhere/a.data", "folder"},
      {"grain sphere:1 --nodes 9 --count 2 -o a.data", "--count"},
      {"grain sphere:1 --spacing 1mm", "--spacing needs a positive number, not '1mm'"},
      {"grain sphere:1 --nodes 2.5", "--nodes"},
      {"grain sphere:1 --scale=-1", "--scale"},
      {"grain sphere:1 --density", "--density"},
      {"grain sphere:1 --seed 1 --seed 2", "--seed is given twice"},
      {"grain sphere:1 --colour red", "--colour"},
      {"grain sphere:0 --nodes 9 -o a.data", "sphere:R"},
      {"grain absent.stl --nodes 9 -o a.data", "absent.stl: no such file"},
      {"grain sphere:1 --spacing 1e-4 -o a.data", "limit of 50000000"},
      {"pack sand:1 --count 1000000 --nodes 1000 -o a.data", "limit of 50000000"},
      {"pack . --count 2 --nodes 9 -o a.data", "holds no grain"},
      {"pack sphere:1 --nodes 9 -o a.data", "--count"},
      {"pack sphere:1 --packing dense", "--packing"},
      {"pack sphere:1 --container bag", "--container needs box, cylinder or periodic"},
      {"pack sphere:1 --fraction 50", "--fraction needs a number below 1"},
      {"pack sphere:1 --positions p", "--positions belongs to grain"},
      {"grain sphere:1 --method tets -o a.data", "--method needs --spacing"},
      {"grain sphere:1 --nodes 9 --format step -o a.data", "--format needs one of"},
      {"pack sphere:1 --rotate maybe", "--rotate"}};
  for (const auto &[arguments, named] : cases) expect_refusal(arguments, {named});
}

}    // namespace peridem::mesh
