// SPDX-License-Identifier: GPL-2.0-only
#include "mesh_test.h"

#include "cli/options.h"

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

TEST_F(CommandLine, AValueFollowsASpaceOrAnEqualsSign)
{
  const Options options =
      parse_options({"pack", "--count=3", "pack", "--spacing", "2.5D-1", "-o=a=b.data", "--sieve",
                     "-old=1", "--preview", "--preview"});
  EXPECT_EQ(options.count, 3U);
  ASSERT_EQ(options.inputs.size(), 1U);
  EXPECT_EQ(options.inputs[0].name, "pack");
  EXPECT_EQ(options.meshing.spacing, 0.25);
  EXPECT_EQ(options.output, "a=b.data");
  EXPECT_EQ(options.sieve, "-old=1");
  EXPECT_TRUE(options.preview);
}

TEST_F(CommandLine, AShiftMovesTheFileBeforeIt)
{
  const Options options = parse_options(
      {"combine", "a", "[b,c]", "--shift", "-1,-2,-3", "d", "-o", "e.data", "--shift=4,5,6", "f"});
  ASSERT_EQ(options.inputs.size(), 4U);
  EXPECT_EQ(options.inputs[1].name, "[b,c]");
  const std::vector<Vec3> shifts{{}, {-1, -2, -3}, {4, 5, 6}, {}};
  for (std::size_t n = 0; n < shifts.size(); ++n) EXPECT_EQ(options.inputs[n].shift, shifts[n]);
}

TEST_F(CommandLine, HelpComesBeforeAnyMistake)
{
  for (const char *arguments : {"-h", "crush --help", "grain --colour --seed -h"}) {
    EXPECT_EQ(run(arguments), 0);
    EXPECT_EQ(output, usage());
  }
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
      {"grain sphere:1 --nodes 9 -o a.data --summary a.lmp", "a file name that ends in .json"},
      {"grain sphere:1 --nodes 9 -o a.data --summary nowhere/a.json", "--summary needs a path in"},
      {"grain sphere:1 --nodes 9 --count 2 -o a.data", "--count"},
      {"grain sphere:1 --spacing 1mm", "--spacing needs a positive number, not '1mm'"},
      {"grain sphere:1 --nodes 2.5", "--nodes"},
      {"grain sphere:1 --scale=-1", "--scale"},
      {"grain sphere:1 --density", "--density"},
      {"grain sphere:1 --seed 1 --seed 2", "--seed is given twice"},
      {"grain sphere:1 --colour red", "--colour"},
      {"grain sphere:1 --colour=red --nodes 0", "unknown option --colour ("},
      {"grain sphere:1 -output a.data", "unknown option -output"},
      {"grain sphere:1 --preview=no", "unknown option --preview"},
      {"grain sphere:1 -- -5", "unknown option -- ("},
      {"grain sphere:1 --seed= 2", "--seed needs a whole number from 0 to 4294967295 ("},
      {"grain sphere:1 --density 1,,2", "--density needs a positive number ("},
      {"combine --shift 1,0,0 a.data", "--shift must follow the file"},
      {"combine a.data --turn x,1 --turn y,1", "--turn is given twice"},
      {"combine a.data --seed 1", "--seed belongs to grain and pack, not combine"},
      {"grain sphere:0 --nodes 9 -o a.data", "sphere:R"},
      {"grain absent.stl --nodes 9 -o a.data", "absent.stl: no such file"},
      {"grain sphere:1 --spacing 1e-4 -o a.data", "limit of 50000000"},
      {"pack sand:1 --count 1000000 --nodes 1000 -o a.data", "limit of 50000000"},
      {"pack . --count 2 --nodes 9 -o a.data", "holds no grain"},
      {"pack sphere:1 --nodes 9 -o a.data", "--count"},
      {"pack sphere:1 --packing dense", "--packing"},
      {"pack sphere:1 --container bag", "--container needs box, cylinder, periodic or slab"},
      {"pack sphere:1 --fraction 50", "--fraction needs a number below 1"},
      {"pack sphere:1 --positions p", "--positions belongs to grain"},
      {"grain sphere:1 --method tets -o a.data", "--method needs --spacing"},
      {"grain sphere:1 --nodes 9 --format step -o a.data", "--format needs one of"},
      {"pack sphere:1 --rotate maybe", "--rotate"}};
  for (const auto &[arguments, named] : cases) expect_refusal(arguments, {named});
}

}    // namespace peridem::mesh
