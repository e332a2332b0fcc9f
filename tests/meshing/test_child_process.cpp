// SPDX-License-Identifier: GPL-2.0-only
#include "sources/child_process.h"
#include "surface_fixtures.h"

#include <csignal>

namespace peridem::mesh {
namespace {

  TEST(ChildProcess, GivesItsResultOrItsCauseAndNothingElse)
  {
    std::string result;
    const auto attempt = [&result](const std::function<void(Channel &)> &read) {
      return refusal([&] {
        read_in_child(0, read, [&result](Channel &channel) {
          channel.receive_all(result);
        });
      });
    };
    const std::string large(1 << 20, 'x');
    testing::internal::CaptureStderr();
    EXPECT_EQ(attempt([&large](Channel &channel) {
                std::cerr << "chatter" << std::endl;
                channel.send_all(large);
              }),
              "");
    EXPECT_TRUE(result == large);
    EXPECT_EQ(attempt([](Channel &) {
                throw std::runtime_error("no axes");
              }),
              "no axes");
    EXPECT_EQ(attempt([](Channel &) {
                std::raise(SIGKILL);
              }),
              DAMAGED_FILE);
    EXPECT_EQ(attempt([](Channel &channel) {
                channel.send(std::size_t(9));
              }),
              DAMAGED_FILE);
    EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  }

}    // namespace
}    // namespace peridem::mesh
