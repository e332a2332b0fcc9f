// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_cut_file.h"

#include <gmock/gmock.h>

#include <cstdio>
#include <fstream>
#include <unistd.h>

using namespace LAMMPS_NS::PeriDEM;
using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;

namespace {

struct Contents {
  std::vector<std::int64_t> ids;
  std::string problem;
};

Contents read(const std::string &bytes)
{
  const std::string path = testing::TempDir() + "peridem-cuts-" + std::to_string(getpid());
  std::ofstream(path, std::ios::binary) << bytes;
  CutFile file(path, 1000);
  Contents all;
  for (std::vector<std::int64_t> part; !(part = file.read(7)).empty();) {
    EXPECT_LE(part.size(), 14);
    all.ids.insert(all.ids.end(), part.begin(), part.end());
  }
  all.problem = file.problem;
  std::remove(path.c_str());
  return all;
}

}    // namespace

TEST(CutFile, ReadsTextAsPeopleSaveIt)
{
  for (const std::string &bytes :
       {"1 2\n30 4\n"s, "1.0 2.000000e+00\n\"30\",4.\n"s, "1\t2\r\n30,4"s, "1;2\r30; 4\r"s,
        "\xEF\xBB\xBF# title\n\n 1  2 # note\n30 4\n\n"s,
        "\xFF\xFE"
        "1\0 \0"
        "2\0\n\0"
        "3\0"
        "0\0 \0"
        "4\0"s,
        "\xFE\xFF\0"
        "1\0 \0"
        "2\0\n\0"
        "3\0"
        "0\0 \0"
        "4"s}) {
    const Contents file = read(bytes);
    EXPECT_EQ(file.problem, "");
    EXPECT_THAT(file.ids, ElementsAre(1, 2, 30, 4));
  }
}

// With lines of an odd length, each of their bytes is the last of some block.
TEST(CutFile, ALongOneComesInParts)
{
  std::string bytes;
  std::vector<std::int64_t> wanted;
  for (int k = 0; k < 70000; ++k) {
    wanted.insert(wanted.end(), {1 + k % 9, 10 + k % 90});
    bytes += std::to_string(1 + k % 9) + ", " + std::to_string(10 + k % 90) + "\r\n";
  }
  EXPECT_EQ(read(bytes).ids, wanted);
  EXPECT_THAT(read(bytes + "x").problem, HasSubstr("line 70001:"));
}

TEST(CutFile, NamesTheLineAndTheCause)
{
  EXPECT_THAT(read("1 2\r\n3\r\n").problem, HasSubstr("line 2: expected two atom IDs, found 1"));
  EXPECT_THAT(read("1 2 3\n").problem, HasSubstr("found 3"));
  EXPECT_THAT(read("1 2.5\n").problem, HasSubstr("'2.5' is not an atom ID"));
  EXPECT_THAT(read("1.000 2\n").problem, HasSubstr("'1.000' is not"));
  EXPECT_THAT(read("#N/A,2\n").problem, HasSubstr("'#N/A' is not"));
  EXPECT_THAT(read("0 2\n").problem, HasSubstr("'0' is not"));
  EXPECT_THAT(read("1 1001\n").problem, HasSubstr("'1001' is not"));
  EXPECT_THAT(read("7 7\n").problem, HasSubstr("no bond to itself"));
  EXPECT_THAT(read("1\0 \0"s).problem, HasSubstr("not text"));
  EXPECT_THAT(CutFile(testing::TempDir(), 1000).problem, HasSubstr("directory"));
}
