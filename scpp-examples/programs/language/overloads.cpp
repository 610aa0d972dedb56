// Overload resolution, conversions, operators and argument-dependent lookup.
#include <cassert>
#include <initializer_list>

int pick(int) { return 1; }
int pick(long) { return 2; }
int pick(double) { return 3; }
int pick(const char*) { return 4; }
int pick(bool) { return 5; }
int pick(...) { return 6; }

int bind(int&) { return 1; }
int bind(const int&) { return 2; }
int bind(int&&) { return 3; }

struct A {};
struct B : A {};
struct C : B {};
int nearest(A*) { return 1; }
int nearest(B*) { return 2; }
int nearest(void*) { return 3; }

long early(long) { return 1; }
long before() { return early(0); }
long early(int) { return 2; }

namespace units {
struct Metres {
  int value;
  Metres(int value = 1) : value(value) {}
  explicit operator bool() const { return value != 0; }
  Metres& operator+=(Metres other) { return value += other.value, *this; }
  Metres operator++(int) { return value++; }
  friend Metres operator+(Metres a, Metres b) { return a += b; }
  bool operator==(const Metres&) const = default;
  int which() & { return 1; }
  int which() && { return 2; }
  int which() const& { return 3; }
};
int length(Metres m) { return m.value; }
Metres operator""_m(unsigned long long n) { return int(n); }
}

struct Number {
  int n;
  operator int&() { return n; }
};

struct List {
  int how;
  List(int, int) : how(1) {}
  List(std::initializer_list<int> all) : how(10 + all.size()) {}
};

enum class Bit { One = 1, Two = 2 };
Bit operator|(Bit a, Bit b) { return Bit(int(a) | int(b)); }

struct Base {
  int f(int) { return 1; }
  int f(char) { return 2; }
};
struct Derived : Base {
  using Base::f;
  int f(int) { return 3; }
};

int main() {
  short s = 0;
  const int fixed = 0;
  int plain = 0;
  assert(pick(s) == 1 && pick(1L) == 2 && pick(1.f) == 3 && pick("") == 4 && pick(&s) == 5 && pick(A{}) == 6);
  assert(bind(plain) == 1 && bind(fixed) == 2 && bind(1) == 3 && bind(s) == 3);
  C c;
  assert(nearest(&c) == 2 && nearest(&s) == 3 && before() == 1 && early(0) == 2);
  using units::operator""_m;
  units::Metres m;
  assert(length(m + 2) == 3 && length(2 + m++) == 3 && m == 2 && 2 == m && m != 3_m && m && !units::Metres(0));
  const units::Metres& view = m;
  assert(m.which() == 1 && units::Metres().which() == 2 && view.which() == 3);
  Number n{4};
  n += 1;
  assert(n * 2 == 10 && pick(n) == 1);
  assert(List(1, 2).how == 1 && (List{1, 2}.how == 12) && int(Bit::One | Bit::Two) == 3);
  assert(Derived().f(1) == 3 && Derived().f('a') == 2);
  int (*chosen)(long) = pick;
  assert(chosen(0) == 2 && (*chosen)(0) == 2 && chosen != nullptr);
}
