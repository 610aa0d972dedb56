// Plays every run. `SCPP_RUN=7` plays only that one.
#include <cstdio>

#include "replay.hpp"

int main(int, char** arguments) {
  scpp_test::play_if_asked();
  constexpr std::size_t max_reports = 3;
  std::size_t failed = 0;
  for (std::size_t run = 0; run < scpp_test::run_count; ++run) {
    const std::string report = scpp_test::attempt(arguments[0], run);
    if (!report.empty() && ++failed <= max_reports) std::printf("%s\n", report.c_str());
  }
  std::printf("%zu of %zu runs passed\n", scpp_test::run_count - failed, scpp_test::run_count);
  return failed > 0;
}
