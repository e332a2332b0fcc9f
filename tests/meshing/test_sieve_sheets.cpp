// SPDX-License-Identifier: GPL-2.0-only
#include "sources/grading.h"
#include "surface_fixtures.h"

namespace peridem::mesh {
namespace {

  using ::testing::HasSubstr;

  class SieveSheets : public MeshTest {
   protected:
    Grading read(const std::string &sheet)
    {
      save("sheet.csv", sheet);
      return read_grading("sheet.csv", notes);
    }

    std::ostringstream notes;
  };

  // Of 500 g, 0, 120, 300 and 55 g stay on sieves of 9.5, 2, 0.425 and 0.075 mm, and 25 g in the pan.
  TEST_F(SieveSheets, EachWayOfWritingOneAnalysisGivesTheSameGrading)
  {
    for (const char *sheet :
         {"opening,passing\n9.5,100\n2,76\n0.425,16\n0.075,5\nPan,0\n",
          "opening,passing\nPan,-\n0.075,5%\n0.425,16 %\n2,76%\n9.5,100%\n",
          "Size;Finer\nmm;%\n9,5;100,0\n2,0;76,0\n0,425;16,0\n0,075;5,0\n<0,075;0\n",
          "% passing\tSieve size\n100\t9.5 mm\n76\t2 mm\n16\t425 \xC2\xB5m\n5\t75 um\n",
          "Sieve,Opening (mm),% "
          "Passing\n3/8\",9.5,100\n#10,2,76\n#40,0.425,16\n#200,0.075,5\nPan,,0\n",
          "Sieve No.,Opening,Passing,Spec "
          "min\n\"3/8\"\"\",9.5,100,100\n10,2,76,50\n40,0.425,16,5\n200,0.075,5,0\n",
          "Sieve size (in),Sieve size "
          "(mm),Passing\n0.375,9.5,1\n0.0787,2,0.76\n0.0165,0.425,0.16\n0.0029,0.075,0.05\n",
          "Sieve    Opening (mm)   Mass retained (g)\n3/8in 9.5 0\nNo. 10 2 120\nNo. 40 0.425 "
          "300\nNo. 200 0.075 55\nPan 25\nTotal 500\n",
          "Project,Dam 7\nSample,12,Dry mass,500\n\nSieve,Opening,Mass of,Sieve + "
          "soil,Mass,Retained,Cumulative\n"
          "no.,,sieve,,retained,,retained\n,(mm),(g),(g),(g),(%),(%)\n3/8 "
          "in,9.5,510,510,,0,0\n10,2,480,600,120,24,24\n"
          "40,0.425,400,700,300,60,84\n200,0.075,350,405,55,11,95\nPan,-,300,325,25,5,100\nTotal,,,"
          ",500,100\nD10,0.165\nCu,7.9\nTested by A on 3 May\n",
          "Size,Cumulative mass\n4\n9.5,100\n2,76\n0.425,16\n0.075,5\n",
          "Mesh,Passing\n9.5,100\n2,76\n0.425,16\n0.075,5\nSchale,0\n",
          "\"Mass\nretained\"\tOpening\tSieve\tRemark\n0\t9.5\t\t\n120\t2\t#10\tsand\n300\t0.425\t#"
          "40\t\n55\t0.075\t\t\n25\t\tPan\t\n",
          "size,mass (g)\n9.5,0\n2,120\n0.425,300\n0.075,55\n0,25\n",
          "size,retained (g)\n9.5,0\n2,120\n0.425,300\n0.075,55\nTotal,500\n",
          "size,% retained\n9.5,0\n2,24\n0.425,60\n0.075,11\n",
          "size,% retained\n9.5,0\n2,24\n0.425,84\n0.075,95\n",
          "size,retained\n9.5,0\n2,24\n0.425,84\n0.075,95\npan,100\n",
          "size,cumulative mass retained\n9.5,0\n2,120\n0.425,420\n0.075,475\npan,500\n"}) {
      SCOPED_TRACE(sheet);
      Grading grading;
      EXPECT_EQ(refusal([&] {
                  grading = read(sheet);
                }),
                "");
      const Grading expected{{0.075, 0}, {0.075, 0.05}, {0.425, 0.16}, {2, 0.76}, {9.5, 1}};
      EXPECT_EQ(grading.size(), expected.size());
      for (std::size_t n = 0; n < std::min(grading.size(), expected.size()); ++n) {
        EXPECT_NEAR(grading[n].opening, expected[n].opening, 1e-12);
        EXPECT_NEAR(grading[n].passing, expected[n].passing, 1e-12);
      }
    }
    EXPECT_THAT(notes.str(), HasSubstr("100 at 9.5, 76 at 2, 16 at 0.425, 5 at 0.075 mm"));
  }

  TEST_F(SieveSheets, ALittleMayStayOnTheCoarsestSieve)
  {
    const Grading grading = read("size,mass\n4,3\n2,50\n1,47\n");
    EXPECT_NEAR(grading.at(3).passing, 0.97, 1e-12);
    EXPECT_NEAR(grading.at(4).opening, std::sqrt(32), 1e-12);
    EXPECT_THAT(notes.str(), HasSubstr("3 % on the coarsest sieve"));
  }

  TEST_F(SieveSheets, NoRowIsLostAndNoColumnGuessed)
  {
    for (const auto &[sheet, cause] :
         {std::pair("Sieve No.,Mass retained\n4,0\n10,50\n40,0\n",
                    "a sieve's number is not enough"),
          {"size,passing\n4,100\n2,\n1,20\n0.5,5\n",
           "line 3: expected a number in column 2, found an empty cell"},
          {"size,passing\n0.5,x\n1,20\n2,60\n4,100\n",
           "line 2: expected a number in column 2, found 'x'"},
          {"size,passing\n0.5,\n1,20\n2,60\n4,100\n",
           "line 2: expected a number in column 2, found an empty cell"},
          {"0.5,x\n1,20\n2,60\n4,100\n", "line 1: expected a number in column 2, found 'x'"},
          {"size,passing\n4,100\n2,60\nl,20\n", "line 4: expected a number in column 1, found 'l'"},
          {"size,passing\n4,100\n2,60\npan,0\n4,100\n2,50\n", "line 5: a sieve follows the pan"},
          {"size,passing A,passing B\n4,100,100\n2,60,50\n", "cannot tell"},
          {"size,passing\n4 mm,100\n2,60\n", "line 3: this opening needs its unit"},
          {"size,mass\n4,0\n2,60\n1,50\ntotal,100\n", "more than their total"},
          {"size,% retained\n4,0\n2,60\n1,50\n", "more than 100"}}) {
      const std::string text = sheet;
      EXPECT_THAT(refusal([&] {
                    read(text);
                  }),
                  HasSubstr(cause))
          << sheet;
    }
  }

}    // namespace
}    // namespace peridem::mesh
