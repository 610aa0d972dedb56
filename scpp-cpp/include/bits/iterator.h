// Iterator traits, and the iterators that containers are built from.
// std: begin end size data empty distance advance next prev iterator_traits reverse_iterator
#include <utility>

namespace std {
struct input_iterator_tag {};
struct output_iterator_tag {};
struct forward_iterator_tag : input_iterator_tag {};
struct bidirectional_iterator_tag : forward_iterator_tag {};
struct random_access_iterator_tag : bidirectional_iterator_tag {};

#define __SCPP_ITERATOR_TYPES(category, T)                                                                             \
  using iterator_category = category;                                                                                  \
  using value_type = remove_cv_t<T>;                                                                                   \
  using difference_type = ptrdiff_t;                                                                                   \
  using pointer = T*;                                                                                                  \
  using reference = T&;

template <class I> struct iterator_traits {
  using iterator_category = typename I::iterator_category;
  using value_type = typename I::value_type;
  using difference_type = typename I::difference_type;
  using pointer = typename I::pointer;
  using reference = typename I::reference;
};
template <class T> struct iterator_traits<T*> { __SCPP_ITERATOR_TYPES(random_access_iterator_tag, T) };
template <class I> using iter_value_t = remove_cvref_t<decltype(*declval<I&>())>;
template <class I> inline constexpr bool __is_random_access =
  __is_base_of(random_access_iterator_tag, typename iterator_traits<I>::iterator_category);

template <class I> constexpr ptrdiff_t distance(I first, I last) {
  if constexpr (__is_random_access<I>) {
    return last - first;
  } else {
    ptrdiff_t count = 0;
    for (; first != last; ++first) ++count;
    return count;
  }
}
template <class I> constexpr void advance(I& it, ptrdiff_t count) {
  if constexpr (__is_random_access<I>) {
    it += count;
  } else {
    for (; count > 0; --count) ++it;
    if constexpr (requires { --it; })
      for (; count < 0; ++count) --it;
  }
}
template <class I> constexpr I next(I it, ptrdiff_t count = 1) { return std::advance(it, count), it; }
template <class I> constexpr I prev(I it, ptrdiff_t count = 1) { return std::advance(it, -count), it; }

// The operators that follow from `*`, `++` and `--`.
#define __SCPP_STEPS(Self)                                                                                             \
  constexpr pointer operator->() const { return __builtin_addressof(**this); }                                         \
  constexpr Self operator++(int) { Self old = *this; return ++*this, old; }                                            \
  constexpr Self operator--(int) { Self old = *this; return --*this, old; }
// Those that follow from `+=` and from the difference of two iterators. `Other` is a type that `template <class U>`
// makes.
#define __SCPP_JUMPS(Self, Other)                                                                                      \
  constexpr Self& operator-=(ptrdiff_t count) { return *this += -count; }                                              \
  constexpr Self operator+(ptrdiff_t count) const { Self moved = *this; return moved += count; }                       \
  constexpr Self operator-(ptrdiff_t count) const { return *this + -count; }                                           \
  friend constexpr Self operator+(ptrdiff_t count, const Self& it) { return it + count; }                              \
  constexpr reference operator[](ptrdiff_t count) const { return *(*this + count); }                                   \
  template <class U> constexpr bool operator<(const Other& other) const { return *this - other < 0; }                  \
  template <class U> constexpr bool operator>(const Other& other) const { return *this - other > 0; }                  \
  template <class U> constexpr bool operator<=(const Other& other) const { return *this - other <= 0; }                \
  template <class U> constexpr bool operator>=(const Other& other) const { return *this - other >= 0; }

// The iterator of a container whose elements are in one row.
template <class T> struct [[scpp::transparent]] __row_iterator {
  __SCPP_ITERATOR_TYPES(random_access_iterator_tag, T)
  T* at_;

  constexpr __row_iterator() : at_(nullptr) {}
  constexpr explicit __row_iterator(T* at) : at_(at) {}
  template <class U> requires(__is_same(const U, T))
  constexpr __row_iterator(const __row_iterator<U>& other) : at_(other.at_) {}
  constexpr T& operator*() const { return *at_; }
  constexpr __row_iterator& operator++() { return ++at_, *this; }
  constexpr __row_iterator& operator--() { return --at_, *this; }
  constexpr __row_iterator& operator+=(ptrdiff_t count) { return at_ += count, *this; }
  template <class U> constexpr ptrdiff_t operator-(const __row_iterator<U>& other) const { return at_ - other.at_; }
  template <class U> constexpr bool operator==(const __row_iterator<U>& other) const { return at_ == other.at_; }
  template <class U> constexpr bool operator!=(const __row_iterator<U>& other) const { return at_ != other.at_; }
  __SCPP_STEPS(__row_iterator)
  __SCPP_JUMPS(__row_iterator, __row_iterator<U>)
};

template <class I> class reverse_iterator {
  I base_;

public:
  using iterator_type = I;
  using iterator_category = typename iterator_traits<I>::iterator_category;
  using value_type = typename iterator_traits<I>::value_type;
  using difference_type = ptrdiff_t;
  using pointer = typename iterator_traits<I>::pointer;
  using reference = typename iterator_traits<I>::reference;

  constexpr reverse_iterator() : base_() {}
  constexpr explicit reverse_iterator(I base) : base_(base) {}
  template <class U> constexpr reverse_iterator(const reverse_iterator<U>& other) : base_(other.base()) {}
  constexpr I base() const { return base_; }
  constexpr reference operator*() const {
    I before = base_;
    return *--before;
  }
  constexpr reverse_iterator& operator++() { return --base_, *this; }
  constexpr reverse_iterator& operator--() { return ++base_, *this; }
  constexpr reverse_iterator& operator+=(ptrdiff_t count) { return base_ -= count, *this; }
  template <class U> constexpr ptrdiff_t operator-(const reverse_iterator<U>& other) const {
    return other.base() - base_;
  }
  template <class U> constexpr bool operator==(const reverse_iterator<U>& other) const { return base_ == other.base(); }
  template <class U> constexpr bool operator!=(const reverse_iterator<U>& other) const { return base_ != other.base(); }
  __SCPP_STEPS(reverse_iterator)
  __SCPP_JUMPS(reverse_iterator, reverse_iterator<U>)
};
template <class I> constexpr reverse_iterator<I> make_reverse_iterator(I it) { return reverse_iterator<I>(it); }

// The members of a container that follow from `value_type`, `iterator`, `const_iterator`, `begin` and `end`.
#define __SCPP_CONTAINER                                                                                               \
  using size_type = size_t;                                                                                            \
  using difference_type = ptrdiff_t;                                                                                   \
  using reference = value_type&;                                                                                       \
  using const_reference = const value_type&;                                                                           \
  using pointer = value_type*;                                                                                         \
  using const_pointer = const value_type*;                                                                             \
  using reverse_iterator = std::reverse_iterator<iterator>;                                                            \
  using const_reverse_iterator = std::reverse_iterator<const_iterator>;                                                \
  constexpr const_iterator cbegin() const { return begin(); }                                                          \
  constexpr const_iterator cend() const { return end(); }                                                              \
  constexpr reverse_iterator rbegin() { return reverse_iterator(end()); }                                              \
  constexpr reverse_iterator rend() { return reverse_iterator(begin()); }                                              \
  constexpr const_reverse_iterator rbegin() const { return const_reverse_iterator(end()); }                            \
  constexpr const_reverse_iterator rend() const { return const_reverse_iterator(begin()); }                            \
  constexpr const_reverse_iterator crbegin() const { return rbegin(); }                                                \
  constexpr const_reverse_iterator crend() const { return rend(); }
// The comparisons of two containers, element by element.
#define __SCPP_COMPARE_ELEMENTS(Self)                                                                                  \
  friend constexpr bool operator==(const Self& a, const Self& b) {                                                     \
    return a.size() == b.size() && std::equal(a.begin(), a.end(), b.begin());                                          \
  }                                                                                                                    \
  friend constexpr bool operator<(const Self& a, const Self& b) {                                                      \
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());                                       \
  }                                                                                                                    \
  __SCPP_COMPARISONS((friend), const Self& a, const Self& b)

template <class C> constexpr auto begin(C& c) -> decltype(c.begin()) { return c.begin(); }
template <class C> constexpr auto begin(const C& c) -> decltype(c.begin()) { return c.begin(); }
template <class C> constexpr auto end(C& c) -> decltype(c.end()) { return c.end(); }
template <class C> constexpr auto end(const C& c) -> decltype(c.end()) { return c.end(); }
template <class T, size_t N> constexpr T* begin(T (&array)[N]) { return array; }
template <class T, size_t N> constexpr T* end(T (&array)[N]) { return array + N; }
template <class C> constexpr auto cbegin(const C& c) { return std::begin(c); }
template <class C> constexpr auto cend(const C& c) { return std::end(c); }
template <class C> constexpr auto rbegin(C& c) { return std::make_reverse_iterator(std::end(c)); }
template <class C> constexpr auto rend(C& c) { return std::make_reverse_iterator(std::begin(c)); }
template <class C> constexpr auto crbegin(const C& c) { return std::rbegin(c); }
template <class C> constexpr auto crend(const C& c) { return std::rend(c); }
template <class C> constexpr auto size(const C& c) -> decltype(c.size()) { return c.size(); }
template <class T, size_t N> constexpr size_t size(const T (&)[N]) { return N; }
template <class C> constexpr ptrdiff_t ssize(const C& c) { return std::size(c); }
template <class C> constexpr bool empty(const C& c) { return std::size(c) == 0; }
template <class C> constexpr auto data(C& c) -> decltype(c.data()) { return c.data(); }
template <class T, size_t N> constexpr T* data(T (&array)[N]) { return array; }
} // namespace std
