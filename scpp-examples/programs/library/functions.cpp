#include <cassert>
#include <functional>

struct Counter {
  int count = 0;
  int add(int step) { return count += step; }
};
int subtract(int a, int b) { return a - b; }

int main() {
  using namespace std::placeholders;
  std::function<int(int, int)> f = subtract, none;
  assert(f(5, 3) == 2 && !none && none == nullptr);
  try {
    none(1, 2);
    assert(false);
  } catch (const std::bad_function_call&) {
  }
  f = std::bind(subtract, _2, _1);
  assert(f(5, 3) == -2);

  std::function<int()> next = [n = 0]() mutable { return ++n; };
  next();
  auto copy = next;
  assert(next() == 2 && next() == 3 && copy() == 2);

  Counter counter;
  std::function<void(int)> add = std::bind(&Counter::add, &counter, _1);
  add(2);
  std::bind(&Counter::add, std::ref(counter), 3)();
  assert(std::invoke(&Counter::count, counter) == 5 && std::mem_fn(&Counter::add)(counter, 1) == 6);
  add = nullptr;
  assert(!add);
}
