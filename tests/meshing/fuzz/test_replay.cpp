// SPDX-License-Identifier: GPL-2.0-only
#include "../mesh_test.h"
#include "harness.h"

namespace peridem::mesh {
namespace {

  // Files named seed-* are sound. The others once made a reader stall, leak or print.
  TEST(Fuzz, SeedsAreReadAndFindingsStayHarmless)
  {
    int files = 0;
    for (const auto &file : std::filesystem::directory_iterator(PERIDEM_TEST_DATA "/fuzz")) {
      const std::string name = file.path().filename();
      SCOPED_TRACE(name);
      int accepted = 0;
      ::testing::internal::CaptureStderr();
      EXPECT_NO_THROW(accepted = try_parsers(contents(file.path())));
      EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
      EXPECT_TRUE(accepted > 0 || name.rfind("seed-", 0) != 0);
      ++files;
    }
    EXPECT_GT(files, 0);
  }

}    // namespace
}    // namespace peridem::mesh
