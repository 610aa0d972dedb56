// What the headers in `include` rest on.
#pragma once
#include <cctype>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>

#include "rig.hpp"

namespace scpp_test {

inline long long choose(long long low, long long high) { return low + (long long)choose(std::size_t(high - low + 1)); }

inline void assume(bool condition) {
  if (!condition) fail("breaks an assumption");
}

inline void put_digits(std::string& out, unsigned long long value, unsigned base) {
  if (value >= base) put_digits(out, value / base, base);
  out += "0123456789abcdefghijklmnopqrstuvwxyz"[value % base];
}

inline void put_fixed(std::string& out, double value, int decimals) {
  char digits[400];
  std::snprintf(digits, sizeof digits, "%.*f", decimals, value < 0 ? -value : value);
  out += digits;
}

inline void copy_text(char* to, const char* from, std::size_t size) { std::snprintf(to, size, "%s", from); }

} // namespace scpp_test
