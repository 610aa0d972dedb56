// For fakes that are written in C++.
namespace scpp {
// Any integer, enumerator or truth value from `low` to `high`.
template <class T> T choose(T low, T high) { return T(__scpp_choose((long long)low, (long long)high)); }
// `false` or `true`.
inline bool choose() { return choose(false, true); }
// Any of the values.
template <class T> T choose(std::initializer_list<T> values) {
  return values.begin()[__scpp_choose(0, values.size() - 1)];
}
// Drops the runs in which the condition is false.
inline void assume(bool condition) { __scpp_assume(condition); }
} // namespace scpp
