// Heaps. Equal elements end up where g++'s library puts them: a hole sinks to a leaf, and the value rises from there.
#include <bits/base.h>

namespace std {
template <class I, class T, class Less>
constexpr void __rise(I heap, ptrdiff_t hole, ptrdiff_t top, T& value, Less& less) {
  for (; hole > top && less(heap[(hole - 1) / 2], value); hole = (hole - 1) / 2)
    heap[hole] = std::move(heap[(hole - 1) / 2]);
  heap[hole] = std::move(value);
}
template <class I, class T, class Less>
constexpr void __sink(I heap, ptrdiff_t top, ptrdiff_t size, T& value, Less& less) {
  ptrdiff_t hole = top;
  while (2 * hole + 1 < size) {
    ptrdiff_t child = 2 * hole + 2;
    if (child == size || less(heap[child], heap[child - 1])) --child;
    heap[hole] = std::move(heap[child]);
    hole = child;
  }
  std::__rise(heap, hole, top, value, less);
}
// Moves the top of a heap to `place`, and what was there into the heap.
template <class I, class Less> constexpr void __trade_top(I first, I last, I place, Less& less) {
  iter_value_t<I> value = std::move(*place);
  *place = std::move(*first);
  std::__sink(first, 0, last - first, value, less);
}

template <class I, class Less = less<>> constexpr void push_heap(I first, I last, Less less = Less()) {
  iter_value_t<I> value = std::move(*(last - 1));
  std::__rise(first, last - first - 1, 0, value, less);
}
template <class I, class Less = less<>> constexpr void pop_heap(I first, I last, Less less = Less()) {
  if (last - first > 1) std::__trade_top(first, last - 1, last - 1, less);
}
template <class I, class Less = less<>> constexpr void make_heap(I first, I last, Less less = Less()) {
  for (ptrdiff_t top = (last - first) / 2 - 1; top >= 0; --top) {
    iter_value_t<I> value = std::move(first[top]);
    std::__sink(first, top, last - first, value, less);
  }
}
template <class I, class Less = less<>> constexpr void sort_heap(I first, I last, Less less = Less()) {
  for (; last - first > 1; --last) std::__trade_top(first, last - 1, last - 1, less);
}
template <class I, class Less = less<>> constexpr I is_heap_until(I first, I last, Less less = Less()) {
  for (ptrdiff_t child = 1; child < last - first; ++child)
    if (less(first[(child - 1) / 2], first[child])) return first + child;
  return last;
}
template <class I, class Less = less<>> constexpr bool is_heap(I first, I last, Less less = Less()) {
  return std::is_heap_until(first, last, less) == last;
}
} // namespace std
