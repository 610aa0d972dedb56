// Sorting, and the algorithms on sorted ranges. Equal elements end up where g++'s library puts them.
#include <bits/heap.h>

namespace std {
template <class I, class Less = less<>> constexpr void stable_sort(I first, I last, Less less = Less()) {
  for (I next = first; next != last; ++next) {
    I hole = next, before = next;
    if (hole == first || !less(*next, *--before)) continue;
    iter_value_t<I> value = std::move(*next);
    do *hole = std::move(*before);
    while (--hole != first && less(value, *--before));
    *hole = std::move(value);
  }
}
template <class I, class Less> constexpr void __select_least(I first, I middle, I last, Less& less) {
  std::make_heap(first, middle, less);
  for (I it = middle; it != last; ++it)
    if (less(*it, *first)) std::__trade_top(first, middle, it, less);
}
template <class I, class Less = less<>> constexpr void partial_sort(I first, I middle, I last, Less less = Less()) {
  std::__select_least(first, middle, last, less);
  std::sort_heap(first, middle, less);
}
// Splits a range around the median of three of its elements, and gives the start of the upper part.
template <class I, class Less> constexpr I __split(I first, I last, Less& less) {
  I a = first + 1, b = first + (last - first) / 2, c = last - 1;
  std::iter_swap(first, less(*a, *b)   ? (less(*b, *c)   ? b
                                          : less(*a, *c) ? c
                                                         : a)
                        : less(*a, *c) ? a
                        : less(*b, *c) ? c
                                       : b);
  for (;; ++a) {
    while (less(*a, *first)) ++a;
    do --last;
    while (less(*first, *last));
    if (!(a < last)) return a;
    std::iter_swap(a, last);
  }
}
constexpr int __split_budget(ptrdiff_t size) { return size > 1 ? 2 + __split_budget(size / 2) : 0; }
template <class I, class Less> constexpr void __sort_roughly(I first, I last, int budget, Less& less) {
  while (last - first > 16) {
    if (budget-- == 0) return std::partial_sort(first, last, last, less);
    I upper = std::__split(first, last, less);
    std::__sort_roughly(upper, last, budget, less);
    last = upper;
  }
}
template <class I, class Less = less<>> constexpr void sort(I first, I last, Less less = Less()) {
  // Equal integers cannot be told apart.
  if constexpr (!__is_integral(iter_value_t<I>) || !__is_same(Less, std::less<>))
    std::__sort_roughly(first, last, __split_budget(last - first), less);
  std::stable_sort(first, last, less);
}
template <class I, class Less = less<>> constexpr void nth_element(I first, I nth, I last, Less less = Less()) {
  if (nth == last) return;
  for (int budget = __split_budget(last - first); last - first > 3; --budget) {
    if (budget == 0) return std::__select_least(first, nth + 1, last, less), std::iter_swap(first, nth);
    I upper = std::__split(first, last, less);
    (upper <= nth ? first : last) = upper;
  }
  std::stable_sort(first, last, less);
}
template <class I, class O, class Less = less<>>
constexpr O partial_sort_copy(I first, I last, O out, O out_last, Less less = Less()) {
  O end = out;
  for (; first != last && end != out_last; ++first, (void)++end) *end = *first;
  if (end == out) return end;
  std::make_heap(out, end, less);
  for (; first != last; ++first) {
    iter_value_t<O> value = *first;
    if (less(value, *out)) std::__sink(out, 0, end - out, value, less);
  }
  return std::sort_heap(out, end, less), end;
}
template <class I, class Less = less<>> constexpr void inplace_merge(I first, I, I last, Less less = Less()) {
  std::stable_sort(first, last, less);
}
template <class I, class Less = less<>> constexpr I is_sorted_until(I first, I last, Less less = Less()) {
  for (I next = first; first != last && ++next != last; first = next)
    if (less(*next, *first)) return next;
  return last;
}
template <class I, class Less = less<>> constexpr bool is_sorted(I first, I last, Less less = Less()) {
  return std::is_sorted_until(first, last, less) == last;
}

template <class I, class P> constexpr I partition_point(I first, I last, P holds) {
  for (ptrdiff_t count = std::distance(first, last); count > 0;) {
    I middle = std::next(first, count / 2);
    if (holds(*middle)) first = ++middle, count -= count / 2 + 1;
    else count /= 2;
  }
  return first;
}
template <class I, class T, class Less = less<>>
constexpr I upper_bound(I first, I last, const T& value, Less less = Less()) {
  return std::partition_point(first, last, [&](decltype(*first) element) { return !less(value, element); });
}
template <class I, class T, class Less = less<>>
constexpr pair<I, I> equal_range(I first, I last, const T& value, Less less = Less()) {
  return pair<I, I>(std::lower_bound(first, last, value, less), std::upper_bound(first, last, value, less));
}
template <class I, class T, class Less = less<>>
constexpr bool binary_search(I first, I last, const T& value, Less less = Less()) {
  first = std::lower_bound(first, last, value, less);
  return first != last && !less(value, *first);
}

template <class I, class J, class O, class Less = less<>>
constexpr O merge(I a, I a_last, J b, J b_last, O out, Less less = Less()) {
  for (; a != a_last && b != b_last; ++out) {
    if (less(*b, *a)) *out = *b, ++b;
    else *out = *a, ++a;
  }
  return std::copy(b, b_last, std::copy(a, a_last, out));
}
// Copies the elements that are only in the first range, in both, or only in the second.
template <bool First, bool Both, bool Second, class I, class J, class O, class Less>
constexpr O __combine(I a, I a_last, J b, J b_last, O out, Less& less) {
  while (a != a_last && b != b_last) {
    if (less(*a, *b)) {
      if constexpr (First) *out = *a, ++out;
      ++a;
    } else if (less(*b, *a)) {
      if constexpr (Second) *out = *b, ++out;
      ++b;
    } else {
      if constexpr (Both) *out = *a, ++out;
      ++a, (void)++b;
    }
  }
  if constexpr (First) out = std::copy(a, a_last, out);
  if constexpr (Second) out = std::copy(b, b_last, out);
  return out;
}
#define __SCPP_SET_OPERATION(name, ...)                                                                                \
  template <class I, class J, class O, class Less = less<>>                                                            \
  constexpr O name(I a, I a_last, J b, J b_last, O out, Less less = Less()) {                                          \
    return std::__combine<__VA_ARGS__>(a, a_last, b, b_last, out, less);                                               \
  }
__SCPP_SET_OPERATION(set_union, true, true, true)
__SCPP_SET_OPERATION(set_intersection, false, true, false)
__SCPP_SET_OPERATION(set_difference, true, false, false)
__SCPP_SET_OPERATION(set_symmetric_difference, true, false, true)
template <class I, class J, class Less = less<>>
constexpr bool includes(I a, I a_last, J b, J b_last, Less less = Less()) {
  for (; b != b_last; ++a) {
    if (a == a_last || less(*b, *a)) return false;
    if (!less(*a, *b)) ++b;
  }
  return true;
}

template <class I, class Less = less<>> constexpr bool next_permutation(I first, I last, Less less = Less()) {
  I tail = std::is_sorted_until(std::make_reverse_iterator(last), std::make_reverse_iterator(first), less).base();
  if (tail != first) {
    I pivot = std::prev(tail), larger = last;
    while (!less(*pivot, *--larger)) {}
    std::iter_swap(pivot, larger);
  }
  return std::__reverse(tail, last), tail != first;
}
template <class I, class Less = less<>> constexpr bool prev_permutation(I first, I last, Less less = Less()) {
  return std::next_permutation(first, last, [&](decltype(*first) a, decltype(*first) b) { return less(b, a); });
}
} // namespace std
