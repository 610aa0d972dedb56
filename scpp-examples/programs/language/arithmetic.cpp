// Promotions, conversions, literals, enums and bit-fields.
#include <cassert>
#include <cstdint>

template <class A, class B> constexpr bool same = false;
template <class A> constexpr bool same<A, A> = true;

enum Plain { Low = 1, Middle, High = Middle * 4 };
enum class Small : uint8_t { A = 200, B };
enum Signed { Minus = -1, Plus = 1 };

struct Flags {
  unsigned ready : 1;
  unsigned level : 3;
  int offset : 4;
  bool on : 1;
};

struct Padded {
  char a;
  int b;
  char c;
};

int main() {
  uint8_t byte = 250;
  byte += 10;
  assert(byte == 4);
  int seven = 7, minus = -7;
  assert(minus / 2 == -3 && minus % 2 == -1 && seven >> 1 == 3 && minus >> 1 == -4);
  unsigned one = 1;
  assert(!(minus < one) && (long)minus < one);
  assert(-one == 4294967295u && ~byte == -5);
  assert((same<decltype(byte + byte), int>) && (same<decltype(one + 1L), long>) && (same<decltype(1ul + 1ll), unsigned long long>));
  assert((same<decltype(2147483648), long>) && (same<decltype(0x80000000), unsigned>) && (same<decltype('a'), char>));
  char c = '\xff';
  assert(c == -1 && (unsigned char)c == 255);
  short s = 32767;
  s++;
  assert(s == -32768);
  float f = 0.1f;
  assert(f != 0.1 && f == 0.1f && int(2.9) == 2 && int(-f * 29) == -2);
  int scaled = 10;
  scaled *= 0.25;
  assert(scaled == 2);
  bool truth = seven;
  truth |= 2;
  assert(truth + truth == 2);

  assert(High == 8 && Low - 2 < 0 && sizeof(Small) == 1 && int(Small::B) == 201 && Small::A < Small::B && Minus < Plus);

  Flags flags{};
  flags.level = 9;
  flags.offset = 9;
  flags.on = 2;
  assert(flags.level == 1 && flags.offset == -7 && flags.on && flags.level - 2 < 0);
  assert(flags.ready++ == 0 && ++flags.ready == 0 && (flags.level += 6) == 7);
  assert((seven ? flags.level : -1) - 8 > 0 && (seven ? flags.level : flags.level) - 8 > 0);
  assert((true ? flags.level : 0) - 8 > 0);
  assert(flags.level-- - 8 < 0 && flags.level++ == 6);
  assert(sizeof(Flags) == 4 && sizeof(Padded) == 12 && alignof(Padded) == 4 && sizeof("abc") == 4);
  assert((seven > 0 ? 1 : 2.5) == 1.0 && (seven, 3) == 3);
}
