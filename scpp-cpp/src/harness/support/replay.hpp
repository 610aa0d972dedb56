// Follows one run of the model. Nothing here depends on the class under test.
#pragma once
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace scpp_test {

// A label, or a value in one.
struct Term {
  enum Kind { Word, Text, List, Record, Action };
  Kind kind = Word;
  // As the label spells it.
  std::string spelling;
  // A word, the bytes of a text or the kind of an action, without escapes.
  std::string text;
  std::vector<Term> items;

  static Term parse(const std::string& spelling);
  // An empty word if there is no such item.
  const Term& operator[](std::size_t index) const;
  bool is(const char* word) const { return kind != Text && text == word; }
};

// The values that an input takes.
using Labels = std::vector<const char*>;

// With `\xNN` for whatever would be syntax in a label.
std::string escaped(const std::string& bytes);
std::string joined(const char* open, const std::vector<std::string>& items, const char* close);
// The labels of a float and a double: `hint`, if that is the same number.
std::string real(float value, const Term& hint);
std::string real(double value, const Term& hint);
double to_real(const Term& term);
unsigned long long to_integer(const Term& term);
// The name in labels of the exception that is being handled.
std::string current_exception();

// The next action of the model.
Term upcoming();
// Fails the run unless this is the next action. After the last one the run has passed, and this does not return.
void expect(const std::string& label);
[[noreturn]] void fail(const std::string& why);
// A hidden choice of the model. The run passes if it does with some number below `ways`.
std::size_t choose(std::size_t ways);
// The time since the start of the run.
long long now();
// Lets the time pass that the model spends in a waiting loop.
void catch_up();

// Whether a call of a stub is no part of the run, so that zero answers it.
bool is_excused(const std::string& label);

// While one lives, code runs that the model leaves out. Only the calls that the model expects count.
struct Excuse {
  Excuse();
  ~Excuse();
};

// Sends the calls of a function that has a body to another with the same parameters, by a jump at its start.
class Detour {
public:
  void open(void* from, void* to);

  // While one lives, the function is as it was.
  struct Closed {
    Detour& detour;
    explicit Closed(Detour& detour) : detour(detour) { detour.flip(); }
    ~Closed() { detour.flip(); }
  };

private:
  void flip();
  unsigned char* place_;
  unsigned char other_[8];
  std::size_t size_;
};

// Something that the user can do to the subject.
struct Operation {
  // `call`, `load` or `store`.
  const char* kind;
  const char* member;
  // For one of several overloads, the labels that each parameter takes.
  std::vector<Labels> arguments;
  void (*perform)(const Term& action);
};
void offer(Operation operation);

// From `tests.cpp`: builds the subject and what is around it, and throws the exception with a name.
void construct();
void raise(const Term& exception);

// From `runs.cpp`: each run has one label a line.
extern const char* const runs[];
extern const std::size_t run_count;

// If this process is there for one run, plays it and exits.
void play_if_asked();
// Starts `program` anew for one run. Gives what went wrong, or nothing.
std::string attempt(const char* program, std::size_t run);

} // namespace scpp_test
