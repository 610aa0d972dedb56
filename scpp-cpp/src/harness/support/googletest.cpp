// Makes each run a GoogleTest test. `SCPP_RUN=7` plays only that one, without GoogleTest.
#include <gtest/gtest.h>

#include "replay.hpp"

namespace {

const char* program;

class Replay : public testing::TestWithParam<std::size_t> {};

TEST_P(Replay, AgreesWithTheModel) {
  const std::string report = scpp_test::attempt(program, GetParam());
  EXPECT_TRUE(report.empty()) << report;
}

INSTANTIATE_TEST_SUITE_P(Runs, Replay, testing::Range<std::size_t>(0, scpp_test::run_count));

} // namespace

int main(int count, char** arguments) {
  scpp_test::play_if_asked();
  program = arguments[0];
  testing::InitGoogleTest(&count, arguments);
  return RUN_ALL_TESTS();
}
