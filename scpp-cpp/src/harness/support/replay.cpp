// Plays each run in a process of its own, so that globals start afresh and a crash costs only that run.
#include "replay.hpp"

#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <sstream>
#include <utility>

namespace scpp_test {
namespace {

// How long the class may take between two actions.
constexpr unsigned max_seconds = 30;
// How many hidden choices in calls may fail without getting further, for each way of building the subject.
constexpr unsigned max_setbacks = 64;
// How many readings of the clock after a stub's answer may be the first of a new round of a loop.
constexpr unsigned open_readings = 3;
// After how many readings in a row a loop is taken to wait for the clock, and to wait for ever.
constexpr unsigned waiting_readings = 64, max_readings = 1000000;
// How many actions a report shows before the one that differs, and how many bytes of the class's output.
constexpr std::size_t shown_actions = 20, shown_bytes = 8000;

// What the processes that try the hidden choices of a run have found.
struct Findings {
  bool has_passed, has_failed;
  // Since the subject was built: how far any has got, and how many have failed after that.
  std::size_t reach;
  unsigned setbacks;
  // How many of the user's actions the latest failure came after.
  std::size_t failed_operation;
  // How far the process that runs now has got, and whether it has said why it ends.
  std::size_t position, operation;
  bool is_explained;
  // The failure that got furthest.
  std::size_t furthest;
  char why[2000];
};

struct Run {
  std::vector<std::string> labels;
  std::vector<Operation> operations;
  // Null unless this process plays a run.
  Findings* findings = nullptr;
  // How many labels have been matched, and how many operations the user has begun.
  std::size_t position = 0, operation = 0;
  long long time = 0;
  unsigned readings = 0;
  // The initialisers of globals are excused, since the model leaves out those that the subject does not use.
  unsigned excuses = 1;
};

Run& run() {
  static Run& only = *new Run;
  return only;
}

[[noreturn]] void leave(int status) {
  std::fflush(nullptr);
  _exit(status);
}

void note_failure(const std::string& why) {
  Findings& findings = *run().findings;
  findings.setbacks = findings.position > findings.reach ? 0 : findings.setbacks + 1;
  findings.reach = std::max(findings.reach, findings.position);
  findings.failed_operation = findings.operation;
  if (!std::exchange(findings.has_failed, true) || findings.position > findings.furthest) {
    findings.furthest = findings.position;
    std::snprintf(findings.why, sizeof findings.why, "%s", why.c_str());
  }
}

// Returns true in a new process, and false in this one once that has ended.
bool branch() {
  Findings& findings = *run().findings;
  std::fflush(nullptr);
  alarm(0);
  const pid_t child = fork();
  if (child == 0) return alarm(max_seconds), true;
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) < 0) {
    note_failure("could not be started");
  } else if (!findings.has_passed && !findings.is_explained) {
    const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    note_failure(signal == SIGALRM ? "hangs" : signal ? std::string("ends: ") + strsignal(signal) : "exits");
  }
  findings.position = run().position;
  findings.operation = run().operation;
  findings.is_explained = false;
  return false;
}

// Tries each way in a process of its own. If the choice `is_brief`, only the call in hand can show it to be wrong.
std::size_t try_each(std::size_t ways, bool is_brief) {
  Findings& findings = *run().findings;
  for (std::size_t way = 0; way + 1 < ways; ++way) {
    if (branch()) return way;
    if (run().operation == 0) findings.reach = findings.setbacks = 0;
    const bool is_blameless = is_brief && findings.failed_operation > run().operation;
    if (findings.has_passed || findings.setbacks >= max_setbacks || is_blameless) {
      findings.is_explained = true;
      leave(0);
    }
  }
  alarm(max_seconds);
  return ways - 1;
}

// Ends the run if nothing is left to check. Undefined behaviour is not: the compiled class may do anything.
void pass_if_done() {
  const std::string next = run().position < run().labels.size() ? run().labels[run().position] : "";
  if (next.empty() || (next.starts_with("fault(") && next != "fault(assertion)" && next != "fault(terminate)")) {
    run().findings->has_passed = true;
    leave(0);
  }
}

void tick() {
  const Term action = upcoming();
  run().time += to_integer(action[0]);
  expect(action.spelling);
}

bool is_tick_next() { return run().findings && run().labels[run().position].starts_with("tick("); }

void report(std::size_t number) {
  const Findings& findings = *run().findings;
  const std::size_t first = findings.furthest - std::min(findings.furthest, shown_actions);
  std::printf("run %zu differs from the model after %zu actions:\n", number, findings.furthest);
  if (first > 0) std::printf("    ...\n");
  for (std::size_t at = first; at < findings.furthest; ++at) std::printf("    %s\n", run().labels[at].c_str());
  std::printf("  the model does %s\n  the class %s\n", run().labels[findings.furthest].c_str(), findings.why);
}

// Runs before the initialisers of the class's globals, which are part of the run.
[[gnu::constructor(101)]] void begin() {
  const char* const wanted = std::getenv("SCPP_RUN");
  if (!wanted) return;
  const std::size_t number = std::strtoul(wanted, nullptr, 10);
  void* const shared = mmap(nullptr, sizeof(Findings), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (number >= run_count || shared == MAP_FAILED) {
    std::printf("cannot play run %s of %zu\n", wanted, run_count);
    leave(2);
  }
  std::istringstream lines(runs[number]);
  for (std::string line; std::getline(lines, line);)
    if (!line.empty()) run().labels.push_back(line);
  run().findings = static_cast<Findings*>(shared);
  if (!branch()) {
    if (!run().findings->has_passed) report(number);
    leave(!run().findings->has_passed);
  }
  std::set_terminate([] { expect("fault(terminate)"); });
  std::signal(SIGABRT, [](int) { expect(upcoming()[0].is("terminate") ? "fault(terminate)" : "fault(assertion)"); });
  pass_if_done();
}

bool fits(const Operation& operation, const Term& action) {
  if (!action.is(operation.kind) || action[1].text != operation.member) return false;
  if (!action.is("call")) return true;
  bool is_within = operation.arguments.size() == action[2].items.size();
  for (std::size_t at = 0; is_within && at < operation.arguments.size(); ++at) {
    const Labels& labels = operation.arguments[at];
    is_within = labels.empty() || std::count(labels.begin(), labels.end(), action[2][at].spelling) > 0;
  }
  return is_within;
}

template <class Clock> typename Clock::time_point read_clock(clockid_t real_clock) {
  if (run().findings) return typename Clock::time_point(std::chrono::milliseconds(now()));
  timespec time{};
  clock_gettime(real_clock, &time);
  return typename Clock::time_point(std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec));
}

} // namespace

Term upcoming() { return run().findings ? Term::parse(run().labels[run().position]) : Term(); }

void expect(const std::string& label) {
  if (label != run().labels[run().position]) fail("does " + label);
  run().findings->position = ++run().position;
  run().readings = 0;
  alarm(max_seconds);
  pass_if_done();
}

void fail(const std::string& why) {
  if (!run().findings) std::abort();
  note_failure(why);
  run().findings->is_explained = true;
  leave(1);
}

std::size_t choose(std::size_t ways) { return run().findings ? try_each(ways, false) : 0; }

// Each round of a waiting loop ends with a tick, but which reading is the first after it cannot be seen from here.
long long now() {
  if (run().findings && ++run().readings > max_readings) fail("waits for the clock");
  if (!is_tick_next()) return run().time;
  const bool follows_stub = run().position > 0 && run().labels[run().position - 1].starts_with("return(");
  const bool is_open = follows_stub && run().readings <= open_readings;
  if (run().readings > waiting_readings || (is_open && try_each(2, true) == 1)) tick();
  return run().time;
}

void catch_up() {
  if (is_tick_next()) tick();
}

bool is_excused(const std::string& label) {
  return !run().findings || (run().excuses > 0 && label != run().labels[run().position]);
}

Excuse::Excuse() { ++run().excuses; }

Excuse::~Excuse() { --run().excuses; }

void Detour::open(void* from, void* to) {
  if (!run().findings) return;
  place_ = static_cast<unsigned char*>(from);
  const std::intptr_t distance = std::intptr_t(to) - std::intptr_t(from);
#if defined(__x86_64__) || defined(__i386__)
  const std::uint64_t jump = 0xe9 | std::uint64_t(std::uint32_t(distance - 5)) << 8;
  size_ = 5;
#elif defined(__aarch64__)
  const std::uint64_t jump = 0x14000000 | (distance >> 2 & 0x03ffffff);
  size_ = 4;
#else
  const std::uint64_t jump = 0;
  fail("cannot have a function replaced on this processor");
#endif
  std::memcpy(other_, &jump, sizeof jump);
  const std::uintptr_t offset = std::uintptr_t(from) % sysconf(_SC_PAGESIZE);
  if (mprotect(place_ - offset, offset + size_, PROT_READ | PROT_WRITE | PROT_EXEC) != 0)
    fail("cannot have a function replaced: its code cannot be written");
  flip();
}

void Detour::flip() {
  std::swap_ranges(other_, other_ + size_, place_);
  __builtin___clear_cache(reinterpret_cast<char*>(place_), reinterpret_cast<char*>(place_ + size_));
}

void offer(Operation operation) { run().operations.push_back(std::move(operation)); }

void play_if_asked() {
  if (!run().findings) return;
  --run().excuses;
  construct();
  for (;;) {
    while (is_tick_next()) tick();
    run().findings->operation = ++run().operation;
    const Term action = upcoming();
    std::vector<const Operation*> fitting;
    for (const Operation& operation : run().operations)
      if (fits(operation, action)) fitting.push_back(&operation);
    if (fitting.empty()) fail("waits for its user");
    fitting[choose(fitting.size())]->perform(action);
  }
}

std::string attempt(const char* program, std::size_t number) {
  setenv("SCPP_PROGRAM", program, 1);
  const std::string command = "SCPP_RUN=" + std::to_string(number) + " exec \"$SCPP_PROGRAM\" 2>&1 </dev/null";
  std::FILE* const output = popen(command.c_str(), "r");
  if (!output) return "cannot start `" + std::string(program) + "`\n";
  std::string text;
  char buffer[4096];
  while (const std::size_t count = std::fread(buffer, 1, sizeof buffer, output)) {
    text.append(buffer, count);
    if (text.size() > shown_bytes) text.erase(0, text.size() - shown_bytes);
  }
  return pclose(output) == 0 ? "" : text.empty() ? "run " + std::to_string(number) + " was stopped\n" : text;
}

} // namespace scpp_test

// These take the place of the library's: the clocks tell the time of the model, and sleeping takes none.
std::chrono::steady_clock::time_point std::chrono::steady_clock::now() noexcept {
  return scpp_test::read_clock<steady_clock>(CLOCK_MONOTONIC);
}

std::chrono::system_clock::time_point std::chrono::system_clock::now() noexcept {
  return scpp_test::read_clock<system_clock>(CLOCK_REALTIME);
}

extern "C" [[gnu::weak]] int nanosleep(const timespec*, timespec*) { return 0; }
