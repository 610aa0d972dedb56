// What every source starts with: the macros of g++, and the types and limits of <cstdint>, <cstddef> and <climits>.
#define __cplusplus 202002L
#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __GNUC__ 12
#define __GNUG__ 12
#define __GNUC_MINOR__ 2
#define __GNUC_PATCHLEVEL__ 0
#define __VERSION__ "12.2.0"
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"
#define __SCPP__ 1
#define __EXCEPTIONS 1
#define __GXX_RTTI 1
#define __GXX_EXPERIMENTAL_CXX0X__ 1
#define __cpp_exceptions 199711L
#define __cpp_rtti 199711L
#define __cpp_constexpr 202002L
#define __cpp_if_constexpr 201606L
#define __cpp_lambdas 200907L
#define __cpp_rvalue_references 200610L
#define __cpp_variadic_templates 200704L
#define __cpp_inline_variables 201606L
#define __cpp_fold_expressions 201603L
#define __cpp_structured_bindings 201606L
#define __cpp_static_assert 201411L
#define __cpp_concepts 202002L
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__
#define __CHAR_BIT__ 8
#define __SIZEOF_SHORT__ 2
#define __SIZEOF_LONG_LONG__ 8
#define __SIZEOF_FLOAT__ 4
#define __SIZEOF_DOUBLE__ 8

#if __SIZEOF_LONG__ == 8
#define __x86_64__ 1
#define __LP64__ 1
#define _LP64 1
#define __linux__ 1
#define __linux 1
#define __unix__ 1
#define __unix 1
#define __ELF__ 1
#define __SIZEOF_POINTER__ 8
#define __SIZE_TYPE__ unsigned long
#define __PTRDIFF_TYPE__ long
#define __INT64_TYPE__ long
#define __LONG_MAX__ 9223372036854775807L
#define __PTRDIFF_MAX__ __LONG_MAX__
#define __SIZE_MAX__ 18446744073709551615UL
#define INT64_C(value) value##L
#define UINT64_C(value) value##UL
#define __SCPP_PRI64 "l"
#else
#define __SIZEOF_POINTER__ __SIZEOF_INT__
#define __SIZE_TYPE__ unsigned int
#define __PTRDIFF_TYPE__ int
#define __INT64_TYPE__ long long
#define __LONG_MAX__ 2147483647L
#define __PTRDIFF_MAX__ __INT_MAX__
#define __SIZE_MAX__ (__INT_MAX__ * 2U + 1U)
#define INT64_C(value) value##LL
#define UINT64_C(value) value##ULL
#define __SCPP_PRI64 "ll"
#endif

#if __SIZEOF_INT__ == 2
#define __INT_MAX__ 32767
#define __INT32_TYPE__ long
#define INT32_C(value) value##L
#define UINT32_C(value) value##UL
#define UINT16_MAX 65535U
#else
#define __INT_MAX__ 2147483647
#define __INT32_TYPE__ int
#define INT32_C(value) value
#define UINT32_C(value) value##U
#define UINT16_MAX 65535
#endif

// Other spellings of keywords.
#define __alignof __alignof__
#define __alignof__ alignof
#define __asm asm
#define __asm__ asm
#define __attribute __attribute__
#define __const const
#define __decltype decltype
#define __forceinline inline
#define __inline inline
#define __inline__ inline
#define __int64 long long
#define __signed__ signed
#define __thread thread_local
#define __typeof __typeof__
#define __volatile__ volatile
#define typeof __typeof__
#define _Bool bool
#define _Static_assert static_assert
#define __cdecl
#define __extension__
#define __fastcall
#define __restrict
#define __restrict__
#define __stdcall
#define _Noreturn
#define __has_attribute(name) 0
#define __has_builtin(name) 0
#define __has_cpp_attribute(name) 0

#define NULL __null
#define offsetof(type, member) __builtin_offsetof(type, member)
#define CHAR_BIT 8
#define SCHAR_MIN (-128)
#define SCHAR_MAX 127
#define UCHAR_MAX 255
#ifdef __CHAR_UNSIGNED__
#define CHAR_MIN 0
#define CHAR_MAX 255
#else
#define CHAR_MIN (-128)
#define CHAR_MAX 127
#endif
#define SHRT_MIN (-32767 - 1)
#define SHRT_MAX 32767
#define USHRT_MAX UINT16_MAX
#define INT_MIN (-__INT_MAX__ - 1)
#define INT_MAX __INT_MAX__
#define UINT_MAX (__INT_MAX__ * 2U + 1U)
#define LONG_MIN (-__LONG_MAX__ - 1L)
#define LONG_MAX __LONG_MAX__
#define ULONG_MAX (__LONG_MAX__ * 2UL + 1UL)
#define LLONG_MIN (-9223372036854775807LL - 1LL)
#define LLONG_MAX 9223372036854775807LL
#define ULLONG_MAX 18446744073709551615ULL
#define INT8_C(value) value
#define INT16_C(value) value
#define UINT8_C(value) value
#define UINT16_C(value) value
#define INT8_MIN (-128)
#define INT8_MAX 127
#define UINT8_MAX 255
#define INT16_MIN (-32767 - 1)
#define INT16_MAX 32767
#define INT32_MIN (-INT32_MAX - 1)
#define INT32_MAX INT32_C(2147483647)
#define UINT32_MAX UINT32_C(4294967295)
#define INT64_MIN (-INT64_MAX - 1)
#define INT64_MAX INT64_C(9223372036854775807)
#define UINT64_MAX UINT64_C(18446744073709551615)
#define INTMAX_MIN INT64_MIN
#define INTMAX_MAX INT64_MAX
#define UINTMAX_MAX UINT64_MAX
#define PTRDIFF_MAX __PTRDIFF_MAX__
#define INTPTR_MAX __PTRDIFF_MAX__
#define UINTPTR_MAX __SIZE_MAX__
#define SIZE_MAX __SIZE_MAX__

#define PRId8 "d"
#define PRIi8 "i"
#define PRIu8 "u"
#define PRIx8 "x"
#define PRIX8 "X"
#define PRId16 "d"
#define PRIi16 "i"
#define PRIu16 "u"
#define PRIx16 "x"
#define PRIX16 "X"
#define PRId32 "d"
#define PRIi32 "i"
#define PRIu32 "u"
#define PRIx32 "x"
#define PRIX32 "X"
#define PRId64 __SCPP_PRI64 "d"
#define PRIi64 __SCPP_PRI64 "i"
#define PRIu64 __SCPP_PRI64 "u"
#define PRIx64 __SCPP_PRI64 "x"
#define PRIX64 __SCPP_PRI64 "X"

// The body of a function that has no model.
#define __SCPP_REFUSE(what) { __scpp_refuse(what); __builtin_unreachable(); }

#define __SCPP_INTEGER_TYPES                                                                                           \
  typedef __SIZE_TYPE__ size_t, uintptr_t;                                                                             \
  typedef __PTRDIFF_TYPE__ ptrdiff_t, intptr_t;                                                                        \
  typedef signed char int8_t, int_least8_t, int_fast8_t;                                                               \
  typedef unsigned char uint8_t, uint_least8_t, uint_fast8_t;                                                          \
  typedef short int16_t, int_least16_t;                                                                                \
  typedef unsigned short uint16_t, uint_least16_t;                                                                     \
  typedef __INT32_TYPE__ int32_t, int_least32_t;                                                                       \
  typedef unsigned __INT32_TYPE__ uint32_t, uint_least32_t;                                                            \
  typedef __INT64_TYPE__ int64_t, int_least64_t, int_fast64_t, intmax_t;                                               \
  typedef unsigned __INT64_TYPE__ uint64_t, uint_least64_t, uint_fast64_t, uintmax_t;                                  \
  typedef __PTRDIFF_TYPE__ int_fast16_t;                                                                               \
  typedef __SIZE_TYPE__ uint_fast16_t;                                                                                 \
  typedef long int_fast32_t;                                                                                           \
  typedef unsigned long uint_fast32_t;                                                                                 \
  typedef decltype(nullptr) nullptr_t;

__SCPP_INTEGER_TYPES
typedef __PTRDIFF_TYPE__ ssize_t;
typedef unsigned char char8_t;

namespace std {
__SCPP_INTEGER_TYPES

template <class T> class [[scpp::view]] initializer_list {
  const T* data_;
  size_t size_;

public:
  using value_type = T;
  using iterator = const T*;
  using const_iterator = const T*;
  using size_type = size_t;
  constexpr initializer_list() : data_(nullptr), size_(0) {}
  constexpr size_t size() const { return size_; }
  constexpr const T* begin() const { return data_; }
  constexpr const T* end() const { return size_ ? data_ + size_ : data_; }
};

template <class T> struct tuple_size;
template <size_t I, class T> struct tuple_element;
} // namespace std
