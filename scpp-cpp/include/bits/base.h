// What every container header brings: the simplest algorithms, function objects, and the allocator.
// std: min max copy fill fill_n equal less greater equal_to hash allocator plus minus multiplies
#include <bits/iterator.h>
#include <stdexcept>

namespace std {
template <class C, class Traits = char_traits<C>> class basic_ostream;

#define __SCPP_BINARY_OBJECT(name, op, Result)                                                                         \
  template <class T = void> struct name {                                                                              \
    using first_argument_type = T;                                                                                     \
    using second_argument_type = T;                                                                                    \
    using result_type = Result;                                                                                        \
    constexpr Result operator()(const T& a, const T& b) const { return a op b; }                                       \
  };                                                                                                                   \
  template <> struct name<void> {                                                                                      \
    using is_transparent = void;                                                                                       \
    template <class A, class B> constexpr auto operator()(A&& a, B&& b) const { return a op b; }                       \
  };
__SCPP_BINARY_OBJECT(less, <, bool)
__SCPP_BINARY_OBJECT(greater, >, bool)
__SCPP_BINARY_OBJECT(less_equal, <=, bool)
__SCPP_BINARY_OBJECT(greater_equal, >=, bool)
__SCPP_BINARY_OBJECT(equal_to, ==, bool)
__SCPP_BINARY_OBJECT(not_equal_to, !=, bool)
__SCPP_BINARY_OBJECT(plus, +, T)
__SCPP_BINARY_OBJECT(minus, -, T)
__SCPP_BINARY_OBJECT(multiplies, *, T)
__SCPP_BINARY_OBJECT(divides, /, T)
__SCPP_BINARY_OBJECT(modulus, %, T)
template <class A, class R> struct unary_function { using argument_type = A; using result_type = R; };
template <class A, class B, class R> struct binary_function {
  using first_argument_type = A;
  using second_argument_type = B;
  using result_type = R;
};

template <class T> struct hash {
  size_t operator()(const T& value) const {
    if constexpr (__is_integral(T) || __is_enum(T)) return size_t(value);
    else __SCPP_REFUSE("the hash of anything but an integer")
  }
};

// Containers take an allocator and do not use it.
template <class T> struct allocator {
  using value_type = T;
  using size_type = size_t;
  using difference_type = ptrdiff_t;
  template <class U> struct rebind { using other = allocator<U>; };
  constexpr allocator() {}
  template <class U> constexpr allocator(const allocator<U>&) {}
  T* allocate(size_t count) { return __scpp_alloc<T>(count); }
  void deallocate(T* cell, size_t) { __scpp_free(cell); }
  template <class... A> void construct(T* place, A&&... a) { ::new (place) T(__SCPP_PASS(a)...); }
  void destroy(T* place) { place->~T(); }
  template <class U> constexpr bool operator==(const allocator<U>&) const { return true; }
};

template <class T> constexpr const T& min(const T& a, const T& b) { return b < a ? b : a; }
template <class T> constexpr const T& max(const T& a, const T& b) { return a < b ? b : a; }
template <class T, class Less> constexpr const T& min(const T& a, const T& b, Less less) { return less(b, a) ? b : a; }
template <class T, class Less> constexpr const T& max(const T& a, const T& b, Less less) { return less(a, b) ? b : a; }

template <class I, class O> constexpr O copy(I first, I last, O out) {
  for (; first != last; ++first, (void)++out) *out = *first;
  return out;
}
template <class I, class O> constexpr O move(I first, I last, O out) {
  for (; first != last; ++first, (void)++out) *out = std::move(*first);
  return out;
}
template <class I, class O> constexpr O copy_backward(I first, I last, O out) {
  while (first != last) *--out = *--last;
  return out;
}
template <class I, class O> constexpr O move_backward(I first, I last, O out) {
  while (first != last) *--out = std::move(*--last);
  return out;
}
template <class I, class T> constexpr void fill(I first, I last, const T& value) {
  for (; first != last; ++first) *first = value;
}
template <class O, class T> constexpr O fill_n(O out, ptrdiff_t count, const T& value) {
  for (; count > 0; --count, (void)++out) *out = value;
  return out;
}
template <class I, class J> constexpr void iter_swap(I a, J b) { swap(*a, *b); }
template <class I, class J> constexpr J swap_ranges(I first, I last, J other) {
  for (; first != last; ++first, (void)++other) std::iter_swap(first, other);
  return other;
}
template <class I> constexpr void __reverse(I first, I last) {
  for (; first != last && first != --last; ++first) std::iter_swap(first, last);
}
template <class I> constexpr void __rotate(I first, I middle, I last) {
  if (first == middle || middle == last) return;
  std::__reverse(first, middle);
  std::__reverse(middle, last);
  std::__reverse(first, last);
}

// In the forms with four arguments, the last is an iterator if it has the type of the third.
template <class I, class J, class Same = equal_to<>>
constexpr pair<I, J> mismatch(I first, I last, J other, Same same = Same()) {
  if constexpr (__is_same(J, Same))
    while (first != last && other != same && *first == *other) ++first, (void)++other;
  else
    while (first != last && same(*first, *other)) ++first, (void)++other;
  return pair<I, J>(first, other);
}
template <class I, class J, class Same> constexpr bool equal(I first, I last, J other, J other_last, Same same) {
  for (; first != last && other != other_last; ++first, (void)++other)
    if (!same(*first, *other)) return false;
  return first == last && other == other_last;
}
template <class I, class J, class Same = equal_to<>>
constexpr bool equal(I first, I last, J other, Same same = Same()) {
  if constexpr (__is_same(J, Same)) {
    return std::equal(first, last, other, same, equal_to<>());
  } else {
    for (; first != last; ++first, (void)++other)
      if (!same(*first, *other)) return false;
    return true;
  }
}
template <class I, class J, class Less = less<>>
constexpr bool lexicographical_compare(I first, I last, J other, J other_last, Less less = Less()) {
  for (; first != last && other != other_last; ++first, (void)++other) {
    if (less(*first, *other)) return true;
    if (less(*other, *first)) return false;
  }
  return first == last && other != other_last;
}
template <class I, class T, class Less = less<>>
constexpr I lower_bound(I first, I last, const T& value, Less less = Less()) {
  for (ptrdiff_t count = std::distance(first, last); count > 0;) {
    I middle = std::next(first, count / 2);
    if (less(*middle, value)) first = ++middle, count -= count / 2 + 1;
    else count /= 2;
  }
  return first;
}

// For every container.
template <class C, class P> size_t erase_if(C& container, P holds) {
  size_t before = container.size();
  for (auto it = container.begin(); it != container.end();) {
    if (holds(*it)) it = container.erase(it);
    else ++it;
  }
  return before - container.size();
}
template <class C, class T> size_t erase(C& container, const T& value) {
  return std::erase_if(container, [&](const typename C::value_type& element) { return element == value; });
}
} // namespace std
