// `memcpy` and its kin, on the types that their arguments had before they became `void*`. Integers are rows of bytes,
// the lowest first, and structs of them are copied by their layout. Anything else is only copied whole to its own type, or set to zero.
#include <type_traits>

template <class T> using __unit = std::remove_cv_t<std::remove_all_extents_t<T>>;
template <class T> inline constexpr bool __has_bytes = __is_integral(__unit<T>) || __is_enum(__unit<T>);

// An element of a row that may have several dimensions.
template <class T> __unit<T>& __unit_at(T* row, size_t index) {
  constexpr size_t count = sizeof(T) / sizeof(__unit<T>);
  if constexpr (std::is_array_v<T>) return __unit_at(row[index / count] + 0, index % count);
  else return const_cast<__unit<T>&>(row[index]);
}
template <class T> int __byte_at(T* row, size_t index) {
  constexpr size_t width = sizeof(__unit<T>);
  return int((unsigned long long)__unit_at(row, index / width) >> 8 * (index % width) & 255);
}
// Stores the lowest `count` bytes of `bits`, and keeps the others.
template <class U> void __set_bytes(U& unit, unsigned long long bits, size_t count) {
  if (count < sizeof(U)) bits = (unsigned long long)unit >> 8 * count << 8 * count | bits % (1ull << 8 * count);
  if constexpr (__is_same(U, bool))
    if (bits % 256 > 1) __scpp_refuse("a `bool` that is neither 0 nor 1");
  unit = U(bits);
}
inline void __refuse_bytes() { __scpp_refuse("the bytes of a value that is not an integer"); }

template <class T, class S> T* __scpp_memcpy_as(T* to, S* from, size_t count) {
  constexpr size_t width = sizeof(__unit<T>);
  size_t done = 0;
  if constexpr (__is_same(__unit<T>, __unit<S>))
    for (; count - done >= width; done += width)
      __scpp_copy(__unit_at(to, done / width), __unit_at(from, done / width));
  if constexpr (__has_bytes<T> && __has_bytes<S>) {
    for (; done < count; done += width) {
      size_t part = count - done < width ? count - done : width;
      unsigned long long bits = 0;
      for (size_t i = part; i-- > 0;) bits = bits << 8 | __byte_at(from, done + i);
      __set_bytes(__unit_at(to, done / width), bits, part);
    }
  } else if constexpr (__has_layout(T) && __has_layout(S)) {
    if (done == count) return to;
    unsigned char *target = __lend_bytes(to), *source = __lend_bytes(const_cast<std::remove_cv_t<S>*>(from));
    for (; done < count; ++done) __scpp_copy(target[done], source[done]);
    __return_bytes(to, target);
    __scpp_free(source);
  } else if (done < count) {
    __refuse_bytes();
  }
  return to;
}
template <class T, class S> T* __scpp_memmove_as(T* to, S* from, size_t count) {
  __unit<S>* held = __scpp_alloc<__unit<S>>((count + sizeof(__unit<S>) - 1) / sizeof(__unit<S>));
  for (size_t i = 0; i * sizeof(__unit<S>) < count; ++i) __scpp_copy(held[i], __unit_at(from, i));
  __scpp_memcpy_as(to, held, count);
  __scpp_free(held);
  return to;
}
template <class T> T* __scpp_memset_as(T* to, int value, size_t count) {
  constexpr size_t width = sizeof(__unit<T>);
  for (size_t done = 0; done < count; done += width) {
    if constexpr (__has_bytes<T>)
      __set_bytes(__unit_at(to, done / width), (unsigned char)value * 0x0101010101010101ull, count - done);
    else if (value == 0 && count - done >= width) __scpp_zero(__unit_at(to, done / width));
    else __refuse_bytes();
  }
  return to;
}
template <class A, class B> int __scpp_memcmp_as(A* a, B* b, size_t count) {
  if constexpr (__has_bytes<A> && __has_bytes<B>) {
    for (size_t i = 0; i < count; ++i)
      if (int order = __byte_at(a, i) - __byte_at(b, i)) return order;
  } else {
    __refuse_bytes();
  }
  return 0;
}

template <class T> T* __scpp_malloc_as(size_t size) { return __scpp_alloc<T>(size / sizeof(T)); }
template <class T> T* __scpp_calloc_as(size_t count, size_t size) {
  T* cell = __scpp_malloc_as<T>(count * size);
  for (size_t i = 0; i < count * size / sizeof(T); ++i) __scpp_zero(cell[i]);
  return cell;
}
template <class T> T* __scpp_realloc_as(T* old, size_t size) {
  T* cell = size || !old ? __scpp_malloc_as<T>(size) : nullptr;
  for (size_t i = 0; i < __scpp_length(cell) && i < __scpp_length(old); ++i) __scpp_copy(cell[i], old[i]);
  __scpp_free(old);
  return cell;
}
template <class T> void __scpp_free_as(T* cell) { __scpp_free(cell); }
