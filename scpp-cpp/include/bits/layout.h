// The bits of structs of integers, laid out as g++ does it. They pass through a row of cells, one for each byte: the
// low half of a cell has the bits, and the high half says which of them are known. An uninitialised cell knows none.
// Every source starts with this, after the prelude.
inline unsigned __cell_at(unsigned short* cells, size_t at) { return __scpp_is_set(cells[at / 8]) ? cells[at / 8] : 0; }

// The mask in its cell of the first byte of `width` bits from `at`, and how many of them are there.
inline size_t __bits_in_cell(size_t at, size_t width) { return width < 8 - at % 8 ? width : 8 - at % 8; }
inline unsigned __cell_mask(size_t at, size_t count) { return ((1u << count) - 1) << at % 8; }

inline void __put_bits(unsigned short* cells, size_t at, size_t width, unsigned long long bits) {
  for (size_t count; width; at += count, width -= count, bits >>= count) {
    unsigned mask = __cell_mask(at, count = __bits_in_cell(at, width));
    cells[at / 8] = (__cell_at(cells, at) & ~mask) | (bits << at % 8 & mask) | mask << 8;
  }
}
inline bool __has_bits(unsigned short* cells, size_t at, size_t width) {
  for (size_t count; width; at += count, width -= count) {
    unsigned mask = __cell_mask(at, count = __bits_in_cell(at, width));
    if (~__cell_at(cells, at) >> 8 & mask) return false;
  }
  return true;
}
// Gives known bits, and forgets them.
inline unsigned long long __take_bits(unsigned short* cells, size_t at, size_t width) {
  unsigned long long bits = 0;
  for (size_t done = 0, count; done < width; at += count, done += count) {
    unsigned mask = __cell_mask(at, count = __bits_in_cell(at, width - done));
    bits |= (unsigned long long)((cells[at / 8] & mask) >> at % 8) << done;
    cells[at / 8] &= ~(mask * 0x101);
  }
  return bits;
}
inline bool __take_bool(unsigned short* cells, size_t at, size_t width) {
  unsigned long long bits = __take_bits(cells, at, width);
  if (bits > 1) __scpp_refuse("a `bool` that is neither 0 nor 1");
  return bits;
}

template <class T> void __pack_row(T* row, size_t count, unsigned short* cells, size_t at) {
  for (size_t i = 0; i < count; ++i) __scpp_pack(row[i], cells, at + 8 * sizeof(T) * i);
}
template <class T> void __unpack_row(T* row, size_t count, unsigned short* cells, size_t at) {
  for (size_t i = 0; i < count; ++i) __scpp_unpack(row[i], cells, at + 8 * sizeof(T) * i);
}

// A new cell with the bytes of all elements from `row` on. Padding is 0.
template <class T> unsigned char* __lend_bytes(T* row) {
  if (!row) return nullptr;
  size_t size = __scpp_length(row) * sizeof(T);
  unsigned short *cells = __scpp_alloc<unsigned short>(size), *used = __scpp_alloc<unsigned short>(sizeof(T));
  unsigned char* bytes = __scpp_alloc<unsigned char>(size);
  T* zero = __scpp_alloc<T>(1);
  __scpp_zero(*zero);
  __pack_row(zero, 1, used, 0);
  __pack_row(row, __scpp_length(row), cells, 0);
  for (size_t i = 0; i < size; ++i) {
    unsigned cell = __cell_at(cells, 8 * i);
    if (cell >> 8 == __cell_at(used, 8 * (i % sizeof(T))) >> 8) bytes[i] = cell;
  }
  __scpp_free(zero), __scpp_free(used), __scpp_free(cells);
  return bytes;
}
// Makes the elements from `row` on what the bytes say, and ends those.
template <class T> void __return_bytes(T* row, unsigned char* bytes) {
  unsigned short* cells = __scpp_alloc<unsigned short>(__scpp_length(bytes));
  for (size_t i = 0; i < __scpp_length(bytes); ++i)
    if (__scpp_is_set(bytes[i])) cells[i] = bytes[i] | 0xff00;
  __unpack_row(row, __scpp_length(row), cells, 0);
  __scpp_free(cells), __scpp_free(bytes);
}
// A new `T` with the first of these bytes.
template <class T> T* __view_bytes(const unsigned char* bytes) {
  if (!bytes) return nullptr;
  unsigned char* own = __scpp_alloc<unsigned char>(sizeof(T));
  for (size_t i = 0; i < sizeof(T) && i < __scpp_length(bytes); ++i) __scpp_copy(own[i], bytes[i]);
  T* view = __scpp_alloc<T>(1);
  return __return_bytes(view, own), view;
}
