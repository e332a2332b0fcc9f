// SPDX-License-Identifier: GPL-2.0-only
#include "sources/table.h"
#include "surface_fixtures.h"

namespace peridem::mesh {
namespace {

  using ::testing::ElementsAre;
  using ::testing::HasSubstr;

  std::string widened(const std::string &text, bool big_endian)
  {
    std::string wide;
    for (const char c : text) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return wide;
  }

  TEST(Table, EverySpellingGivesTheSameNumbers)
  {
    const std::string clean = "1.5 -2 0.003\n4 5.25 6\n";
    const std::vector<std::string> spellings = {clean,
                                                "\xEF\xBB\xBF" + clean,
                                                "\xFF\xFE" + widened(clean, false),
                                                "\xFE\xFF" + widened(clean, true),
                                                widened(clean, false),
                                                "1.5\t-2\t0.003\r\n\r\n4\t5.25\t6",
                                                "  1.5 \t -2\t\t0.003\r4 5.25 6\r",
                                                "1.5,-2,0.003\n4,5.25,6\n,,\n",
                                                "1.5, -2, 0.003,\n4, 5.25, 6,\n",
                                                "sep=;\n1,5;-2;0,003\n4;5,25;6\n",
                                                "1,5 -2 0,003\n4 5,25 6\n",
                                                "\"1,5\",\"-2\",\"0,003\"\n\"4\",\"5,25\",\"6\"\n",
                                                "Scan 12, of 3 May; dry\nx y z\n2\n" + clean,
                                                "2 points\n" + clean,
                                                "# a\n1.5 -2 0.003 # b\n% c\n// d\n4 5.25 6\n",
                                                "0.15D+01 \u22122 3.0d-3\n+4 5.25E0 6.\n",
                                                "1.5 -2 0.003 first\n4 5.25 6 nan\n"};
    for (const std::string &text : spellings) {
      SCOPED_TRACE(text);
      const Table table(text);
      ASSERT_EQ(table.rows(), 2U);
      const double expected[] = {1.5, -2, 0.003, 4, 5.25, 6};
      for (int i = 0; i < 6; ++i) EXPECT_EQ(table.at(i / 3, i % 3), expected[i]);
    }
  }

  TEST(Table, FortranDropsTheLetterOfALongExponent)
  {
    EXPECT_THAT(Table("1.5-103 -2.0+100\n").row(0), ElementsAre(1.5e-103, -2e100));
  }

  TEST(Table, HeaderNamesTheColumns)
  {
    for (const char *text : {"Sieve\nID,\"Size (mm)\",Passing\nA,2,100\nB,1,40\n",
                             "# ID Size (mm) Passing\nA 2 100\nB 1 40\n",
                             "ID\tSize_mm\tPassing\nsieve A\t2\t100\nsieve B\t1\t40\n"}) {
      const Table table(text);
      EXPECT_EQ(table.column_named({"size"}), 1U) << text;
      EXPECT_EQ(table.column_named({"mass"}), std::nullopt);
      EXPECT_THAT(table.numeric_columns(), ElementsAre(1, 2));
      EXPECT_EQ(table.at(1, 2), 40);
    }
  }

  TEST(Table, RaggedRowsKeepTheirCounts)
  {
    const Table table("2\n1,5\n1 2,5 3\n", Table::Shape::RAGGED);
    EXPECT_THAT(table.row(0), ElementsAre(2));
    EXPECT_THAT(table.row(1), ElementsAre(1.5));
    EXPECT_THAT(table.row(2), ElementsAre(1, 2.5, 3));
  }

  TEST(Table, FaultsAreNamedWithTheirLine)
  {
    std::string fixed;
    for (int i = 0; i < 30; ++i) fixed += "1.250 2.250 3.250\n";
    const std::vector<std::array<std::string, 2>> cases = {
        {"3\n1 2 3\n4 5 6\n", "line 3: the file announces 3 rows but holds 2; it is truncated"},
        {"1 2 3\n4 5 6\n7 8", "line 3: it has 2 columns, but line 1 has 3; the file is truncated"},
        {fixed + "1.250 2.250 3.2", "line 31: the last number is shorter"},
        {"1 x 3\n4 5 6\n7 8 9\n", "line 1: expected a number in column 2, found 'x'"},
        {"1,2,3\n4,,6\n", "line 2: expected a number in column 2, found an empty cell"},
        {",,1,2\n3,4,5,6\n3,4,5,7\n", "line 1: expected a number in column 1, found an empty cell"},
        {"x,y,z\n,0,1\n3,4,5\n3,4,6\n",
         "line 2: expected a number in column 1, found an empty cell"},
        {"x,y,z,v\nNA,NA,1,2\n3,4,5,6\n3,4,5,7\n",
         "line 2: expected a number in column 1, found 'NA'"},
        {"1,2,3\n#DIV/0!,5,6\n", "line 2: expected a number in column 1, found '#DIV/0!'"},
        {"1,5;2,5\n1.234;3,5\n",
         "line 2: expected a number in column 1, found '1.234'; the file mixes"},
        {"1 2 3\n4 5 1-2\n", "found '1-2'"},
        {"1 2 3\n4 5 6\nsecond scan\n7 8 9\n", "line 3: expected a row of numbers"},
        {"x y z\n", "no rows"}};
    for (const auto &fault : cases)
      EXPECT_THAT(refusal([&fault] {
                    const Table table(fault[0]);
                    for (std::size_t row = 0; row < table.rows(); ++row) table.row(row);
                  }),
                  HasSubstr(fault[1]));
  }

}    // namespace
}    // namespace peridem::mesh
