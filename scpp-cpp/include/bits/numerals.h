// Numbers to text and back. `Out` takes one character at a time, through `push_back`.
namespace std {
template <class Out> void __put_digits(Out& out, unsigned long long value, unsigned base = 10, bool upper = false) {
  unsigned long long unit = 1;
  while (value / unit >= base) unit *= base;
  for (; unit > 0; unit /= base) {
    int digit = int(value / unit % base);
    out.push_back(char(digit < 10 ? '0' + digit : (upper ? 'A' : 'a') + digit - 10));
  }
}
template <class T> constexpr unsigned long long __magnitude(T value) {
  return value < 0 ? 0ull - (unsigned long long)value : (unsigned long long)value;
}
inline bool __is_negative(double value) { return __scpp_math("copysign", 1.0, value) < 0; }

// The digits of `%f`, without the sign, rounded exactly; with `trim`, without final zeros.
template <class Out> void __put_fixed(Out& out, double value, int decimals, bool trim = false) {
  const double scale = 1152921504606846976.0;
  const unsigned long long one = 1ull << 60;
  value = __scpp_math("fabs", value);
  if (!(value < 1e18) || decimals > 18) __scpp_refuse("the text of this floating-point number");
  // The fraction, in two limbs of 60 bits. What lies below them cannot change 18 decimals.
  unsigned long long whole = (unsigned long long)value, fraction = 0, unit = 1;
  double scaled = (value - double(whole)) * scale;
  unsigned long long high = (unsigned long long)scaled, low = (unsigned long long)((scaled - double(high)) * scale);
  for (int i = 0; i < decimals; ++i, unit *= 10) {
    high = high * 10 + low * 10 / one;
    low = low * 10 % one;
    fraction = fraction * 10 + high / one;
    high %= one;
  }
  bool is_odd = (decimals ? fraction : whole) % 2;
  if (high > one / 2 || (high == one / 2 && (low || is_odd))) ++fraction;
  std::__put_digits(out, whole + fraction / unit);
  fraction %= unit;
  if (trim ? fraction != 0 : decimals > 0) out.push_back('.');
  for (unit /= 10; unit > 0 && (fraction || !trim); fraction %= unit, unit /= 10)
    out.push_back(char('0' + fraction / unit));
}
// The digits of `%g`, where it has no exponent.
template <class Out> void __put_general(Out& out, double value, int precision) {
  value = __scpp_math("fabs", value);
  int decimals = precision ? precision : 1;
  double bound = 1;
  for (; value >= bound && decimals > 0; bound *= 10) --decimals;
  for (double small = 0.1; value != 0 && value < small && decimals < 20; small /= 10) ++decimals;
  if ((decimals == 0 && value + 0.5 >= bound) || (value != 0 && value < 1e-4))
    __scpp_refuse("the text of this floating-point number");
  std::__put_fixed(out, value, decimals, true);
}

constexpr bool __is_space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr int __digit_value(char c) {
  return c >= '0' && c <= '9' ? c - '0' : (c | 32) >= 'a' && (c | 32) <= 'z' ? (c | 32) - 'a' + 10 : 36;
}

// An integer as `strtoull` reads it. `length` is 0 if there is none.
struct __integer {
  unsigned long long magnitude = 0;
  size_t length = 0;
  bool is_negative = false, is_huge = false;

  __integer(const char* text, int base) {
    size_t at = 0;
    while (__is_space(text[at])) ++at;
    if (text[at] == '-' || text[at] == '+') is_negative = text[at++] == '-';
    if ((base == 0 || base == 16) && text[at] == '0' && (text[at + 1] | 32) == 'x' && __digit_value(text[at + 2]) < 16)
      at += 2, base = 16;
    if (base == 0) base = text[at] == '0' ? 8 : 10;
    for (int digit; (digit = __digit_value(text[at])) < base; length = ++at) {
      is_huge = is_huge || magnitude > (ULLONG_MAX - digit) / base;
      magnitude = magnitude * base + digit;
    }
  }
  template <class T> unsigned long long limit() const {
    return (ULLONG_MAX >> (64 - 8 * sizeof(T) + __is_signed(T))) + (__is_signed(T) && is_negative);
  }
  template <class T> bool fits() const { return !is_huge && magnitude <= limit<T>(); }
  // The nearest value of `T`.
  template <class T> T as() const { return fits<T>() ? T(is_negative ? 0 - magnitude : magnitude) : T(limit<T>()); }
};

// A decimal number as `strtod` reads it, where one multiplication or division rounds it correctly.
template <class F> F __read_float(const char* text, size_t& length) {
  size_t at = 0;
  while (__is_space(text[at])) ++at;
  bool is_negative = text[at] == '-', has_point = false;
  if (is_negative || text[at] == '+') ++at;
  bool is_special =
    ((text[at] | 32) == 'i' && (text[at + 1] | 32) == 'n') || ((text[at] | 32) == 'n' && (text[at + 1] | 32) == 'a');
  if (is_special || (text[at] == '0' && (text[at + 1] | 32) == 'x'))
    __scpp_refuse("reading this floating-point number");
  long long digits = 0, exponent = 0;
  for (length = 0; __digit_value(text[at]) < 10 || (text[at] == '.' && !has_point); ++at) {
    if (text[at] == '.') has_point = true;
    else digits = digits * 10 + (text[at] - '0'), exponent -= has_point, length = 1;
    if (digits >> (sizeof(F) == 4 ? 24 : 53)) __scpp_refuse("reading this floating-point number");
  }
  if (!length) return 0;
  length = at;
  if ((text[at] | 32) == 'e' && !__is_space(text[at + 1])) {
    __integer written(text + at + 1, 10);
    if (written.length) exponent += written.as<short>(), length += 1 + written.length;
  }
  if (__magnitude(exponent) > (sizeof(F) == 4 ? 10 : 22)) __scpp_refuse("reading this floating-point number");
  F power = 1;
  for (unsigned long long i = __magnitude(exponent); i > 0; --i) power *= 10;
  F value = exponent < 0 ? F(digits) / power : F(digits) * power;
  return is_negative ? -value : value;
}
} // namespace std
