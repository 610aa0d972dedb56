// Captures, generic lambdas and conversion to a function pointer.
#include <cassert>

struct Counter {
  int count = 0;
  void bump() { ++count; }
  int run() {
    [this] { bump(); }();
    [=, this] { [&] { count += 10; }(); }();
    [*this]() mutable { count = 0; }();
    [&](auto by) { count += by; }(100);
    return count;
  }
};

template <class... Fs> struct Overloaded : Fs... { using Fs::operator()...; };
template <class... Fs> Overloaded(Fs...) -> Overloaded<Fs...>;
template <class... Ts> int total(Ts... values) { return [=] { return (0 + ... + values); }(); }
auto adder(int n) { return [n](int m) { return n + m; }; }
auto global = [](int n) { return -n; };

int main() {
  int x = 1;
  const int fixed = 5;
  auto copy = [x] { return x + fixed; };
  auto shared = [&] { return ++x; };
  auto own = [n = x * 10]() mutable { return ++n; };
  assert(shared() == 2 && copy() == 6 && own() == 11 && own() == 12 && Counter().run() == 111);
  auto factorial = [](auto self, int n) -> int { return n ? n * self(self, n - 1) : 1; };
  assert(factorial(factorial, 4) == 24 && adder(2)(3) == 5 && total(1, 2, 3) == 6 && total() == 0);
  int (*pointer)(int) = global;
  assert(pointer(2) == -2 && (+[] { return 3; })() == 3);
  Overloaded visit{[](int) { return 1; }, [x](double) { return x; }};
  assert(visit(0) == 1 && visit(0.5) == 2);
  auto size = []<class T>(const T&) { return sizeof(T); };
  auto refer = [&]() -> int& { return x; };
  refer() = 7;
  assert(size('a') == 1 && x == 7);
}
