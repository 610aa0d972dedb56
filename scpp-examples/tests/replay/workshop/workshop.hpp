// Every kind of value, collaborator and stub that generated tests must build.
#pragma once
#include <scpp.hpp>

#include <array>
#include <chrono>
#include <cstdlib>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <queue>
#include <set>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace plant {

enum class Mode { Idle, Busy };
struct Reading {
  Mode mode;
  unsigned level : 3;
  std::optional<float> scale;
};
struct Jam : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Sensor {
public:
  virtual ~Sensor() = default;
  virtual bool read(Reading& reading) const = 0;
  virtual int fetch(unsigned char* bytes, std::size_t size) = 0;
};

// Declared only.
class Valve {
public:
  explicit Valve(int pin);
  virtual void set(bool open);
  void flush();
  Valve& operator<<(int pulses);

private:
  const int pin;
};

// These have bodies, and the project stubs the first whole and the second for one object.
class Pump {
public:
  int pressure() const { return 99; }
  virtual void start(const std::string&) { std::abort(); }
};
class Counter {
public:
  int next() { return count = 1 - count; }

private:
  int count = 0;
};

class Store {
public:
  bool put(int item);
};
struct FakeStore {
  bool put(int) { return full = !full && scpp::choose(); }
  bool full = false;
};

struct Lamp {
  virtual bool toggle() = 0;
};
struct FakeLamp {
  bool toggle() { return true; }
};

extern int supply;
extern Valve drain;
void log_line(const char* text, int level);
unsigned long millis();

class Workshop {
public:
  Workshop(Sensor& left, std::shared_ptr<Sensor> right, bool is_strict) : left(left), right(right), is_strict(is_strict) {}

  Reading sample(bool on_left) {
    Reading reading{Mode::Idle, 0, {}};
    (on_left ? left : *right).read(reading);
    return reading;
  }
  int checksum() {
    unsigned char bytes[2];
    return left.fetch(bytes, 2) + bytes[0] + bytes[1];
  }
  void open(int index) { valves[index].set(true); }
  void open(const char* name) { name[0] == 'd' ? drain.set(false) : spare->set(true); }
  int run(const std::string& job) try {
    pump.start(job + "!");
    return pump.pressure() + (is_strict ? 100 : 0) + supply;
  } catch (const Jam&) {
    log_line("jam (again)", 2);
    throw;
  }
  std::pair<int, int> count() {
    const int own = real.next();
    return {own, stubbed.next()};
  }
  bool stock() { return store.put(1); }
  std::map<int, std::string> sorted(const std::vector<int>& keys, int* size) const {
    std::map<int, std::string> all;
    for (int key : keys) all[key] = key > 1 ? "large" : "";
    *size = all.size();
    return all;
  }
  int ask(const std::function<bool(int&)>& question, int (*scale)(Mode)) {
    int answer = 0;
    return question(answer) ? answer * scale(Mode::Busy) : -1;
  }
  int adopt(std::unique_ptr<Sensor> sensor) { return sensor->fetch(nullptr, 0); }
  std::variant<std::monostate, int, Reading> convert(std::variant<int, Reading> given, const std::set<int>& known) {
    if (given.index() == 1) return int(std::get<1>(given).level);
    if (known.count(std::get<0>(given))) return Reading{Mode::Busy, 1, 0.5f};
    return {};
  }
  int first(std::queue<int> waiting) { return waiting.empty() ? -1 : waiting.front(); }
  bool signal(Lamp& lamp) { return lamp.toggle(); }
  void pulse() { valves[1] << 1 << 2; }
  int roll() { return std::rand() % 2; }
  void pause() {
    const unsigned long start = millis();
    while (millis() - start < 20) {}
  }
  std::chrono::milliseconds operator()(std::chrono::seconds span) const { return span; }

  Mode mode = Mode::Idle;

private:
  Sensor& left;
  std::shared_ptr<Sensor> right;
  bool is_strict;
  std::array<Valve, 2> valves{Valve(1), Valve(2)};
  std::unique_ptr<Valve> spare = std::make_unique<Valve>(3);
  Pump pump;
  Counter real, stubbed;
  Store store;
};

} // namespace plant
