// SPDX-License-Identifier: GPL-2.0-only
#include "../mesh_test.h"
#include "harness.h"
#include "random.h"

#include <set>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  using Fuzz = MeshTest;

  std::set<fs::path> corpus()
  {
    return {fs::directory_iterator(PERIDEM_TEST_DATA "/fuzz"), {}};
  }

  bool is_seed(const fs::path &file)
  {
    return file.filename().string().rfind("seed-", 0) == 0;
  }

  long setting(const char *name, long usual)
  {
    const char *given = std::getenv(name);
    return given ? std::strtol(given, nullptr, 10) : usual;
  }

  void mutate(std::string &bytes, Random &random)
  {
    static const std::vector<std::string> words = {
        "0", "-1", "1e308", "nan", "4294967296", "1e-300", "99999", ",", "\n", " ", "", "\"", "%"};
    const std::size_t at = random.below(bytes.size() + 1), length = 1 + random.below(40);
    const auto word_at = [&bytes](std::size_t start) {
      return std::min(bytes.find_first_of(" ,;\n\"", start), bytes.size()) - start;
    };
    const std::size_t digit = std::min(bytes.find_first_of("0123456789", at), bytes.size());
    switch (random.below(7)) {
      case 0:
        bytes.resize(at);
        break;
      case 1:
        bytes.erase(at, length);
        break;
      case 2:
        bytes.insert(at, bytes.substr(random.below(bytes.size() + 1), length));
        break;
      case 3:
        bytes.replace(at, 1, 1, static_cast<char>(random.below(256)));
        break;
      case 4:
        bytes.replace(at, 4, random.below(2) ? "\xFF\xFF\xFF\x7F" : "\xFF\xFF\xFF\xFF");
        break;
      case 5:
        bytes.replace(digit, 1, 1, static_cast<char>('0' + random.below(10)));
        break;
      default:
        bytes.replace(digit, word_at(digit), words[random.below(words.size())]);
    }
  }

  // Files named seed-* are sound. The others make some reader stall, leak or print.
  TEST_F(Fuzz, SeedsAreReadAndFindingsStayHarmless)
  {
    ASSERT_FALSE(corpus().empty());
    for (const fs::path &file : corpus()) {
      SCOPED_TRACE(file);
      bool accepted = false;
      ::testing::internal::CaptureStderr();
      EXPECT_NO_THROW(accepted = try_file(file.filename(), contents(file)));
      EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
      EXPECT_TRUE(accepted || !is_seed(file));
    }
  }

  TEST_F(Fuzz, MutatedSeedsAreReadOrRefused)
  {
    const long rounds = setting("PERIDEM_FUZZ_ROUNDS", 200), seed = setting("PERIDEM_FUZZ_SEED", 1);
    std::array<int, 2> outcomes{};
    for (const fs::path &file : corpus()) {
      // A library's reader costs a process each time.
      const std::string extension = file.extension();
      const bool ours = extension.rfind(".vt", 0) != 0 && extension != ".nrrd";
      for (long round = 0; is_seed(file) && round < (ours ? rounds : rounds / 20); ++round) {
        Random random(seed, Random::SHAPE, round);
        std::string bytes = contents(file);
        for (int changes = 1 + random.below(3); changes > 0; --changes) mutate(bytes, random);
        EXPECT_NO_THROW(++outcomes[try_file(file.filename(), bytes)])
            << file << ", round " << round;
      }
    }
    EXPECT_GT(std::min(outcomes[0], outcomes[1]), 0);
  }

}    // namespace
}    // namespace peridem::mesh
