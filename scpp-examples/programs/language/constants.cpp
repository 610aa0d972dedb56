// Constant expressions, and the initialisation of globals.
#include <cassert>

constexpr int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
constexpr int bits(unsigned n) {
  int count = 0;
  for (; n; n >>= 1) count += n & 1;
  return count;
}
struct Size {
  int width, height;
  constexpr Size(int width, int height) : width(width), height(height) {}
  constexpr int area() const { return width * height; }
};
constexpr Size screen(2, 3);
constexpr int primes[] = {2, 3, 5, 7};
template <int N> struct Number { static constexpr int value = N; };

int counter;
int tick() { return ++counter; }
int first = tick(), second = tick();
extern int late;
int early = late;
int late = 9;
struct Registers { Registers() { counter += 10; } } unused;
struct Limits {
  static const int most = 3;
  static const char* const names[];
  static inline int used = most - 1;
};
const char* const Limits::names[] = {"a", "bc"};

int main() {
  int row[fibonacci(5)];
  constexpr Size local(2, 2);
  const int ones = bits(0xf0);
  assert(sizeof row / sizeof *row == 5 && Number<screen.area()>::value == 6 && Number<primes[2]>::value == 5);
  assert(Number<local.area() + ones>::value == 8);
  switch (counter) {
    case bits(7) * 4: break;
    default: assert(false);
  }
  assert(first == 1 && second == 2 && early == 9 && Limits::used == 2 && Limits::names[1][1] == 'c');
}
