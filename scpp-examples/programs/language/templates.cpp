// Deduction, specialisation, packs, SFINAE and concepts.
#include <cassert>

template <bool, class T = void> struct Enable {};
template <class T> struct Enable<true, T> { using type = T; };
template <class...> using Void = void;
template <class T> T&& make();

template <class T, class = void> struct HasSize { static constexpr bool value = false; };
template <class T> struct HasSize<T, Void<decltype(make<T>().size())>> { static constexpr bool value = true; };

template <class T> struct Depth { enum { value = 0 }; };
template <class T> struct Depth<T*> { enum { value = 1 + Depth<T>::value }; };
template <class T, int N> struct Depth<T[N]> { enum { value = N }; };
template <class R, class... As> struct Depth<R(As...)> { enum { value = 10 * sizeof...(As) }; };
template <> struct Depth<void> { enum { value = -1 }; };

template <class T> int which(T) { return 1; }
template <class T> int which(T*) { return 2; }
template <class T> int which(const T*) { return 3; }
template <> int which(char) { return 4; }
template <class T> typename Enable<sizeof(T) == 1, int>::type width(T) { return 1; }
template <class T> typename Enable<sizeof(T) != 1, int>::type width(T) { return 2; }
template <class T, int N> constexpr int length(T (&)[N]) { return N; }

int digits() { return 0; }
template <class T, class... Ts> int digits(T first, Ts... rest) { return first + 10 * digits(rest...); }
template <int... Ns> constexpr int minus = (Ns - ...);

template <class T, int N = 2> class Stack {
public:
  void push(const T& value);
  template <class U> U top() const;
  int size() const { return used; }
  static int made;
  struct Mark;
  Stack() { ++made; }
  friend bool operator==(const Stack& a, const Stack& b) { return a.used == b.used; }
  void broken() { T::missing(); }

private:
  T items[N];
  int used = 0;
};
template <class U, int M> void Stack<U, M>::push(const U& value) { items[used++] = value; }
template <class T, int N> template <class U> U Stack<T, N>::top() const { return U(items[used - 1]); }
template <class T, int N> int Stack<T, N>::made = 0;
template <class T, int N> struct Stack<T, N>::Mark { int at = N; };

int hidden() { return 1; }
template <class Derived> struct Shape {
  int twice() { return 2 * static_cast<Derived*>(this)->area(); }
  int hidden() { return 2; }
};
template <class T> struct Square : Shape<Square<T>> {
  int area() { return hidden() + this->hidden(); }
};
template <template <class, int> class Container> int capacity() { return typename Container<int, 5>::Mark().at; }

template <class T> concept Sized = requires(T t) { t.size(); };
template <class T> concept Pushable = Sized<T> && requires(T t) { t.push(0); };
int rank(auto) { return 0; }
template <Sized T> int rank(T) { return 1; }
template <class T> requires Pushable<T> int rank(T) { return 2; }
struct Empty { int size(); };

template <class T> auto describe(T value) {
  if constexpr (HasSize<T>::value) return value.size();
  else return value * 0.5;
}
template <class T> struct Box {
  T held;
  Box(T held) : held(held) {}
};
template <int (*F)()> int invoke() { return F(); }
template <class T> decltype(auto) identity(T&& value) { return static_cast<T&&>(value); }

int main() {
  int n = 0, row[3];
  const int fixed = 0;
  assert(Depth<int**>::value == 2 && Depth<int[4]>::value == 4 && Depth<void(int, int)>::value == 20 && Depth<void*>::value == 0);
  assert(which(n) == 1 && which(&n) == 2 && which(&fixed) == 3 && which('a') == 4 && which<long>(n) == 1);
  assert(width('a') == 1 && width(n) == 2 && length(row) == 3 && digits(1, 2, 3) == 321 && (minus<9, 4, 1> == 6));
  Stack<double> a, b;
  a.push(2.5);
  assert(a.top<int>() == 2 && a != b && Stack<double>::made == 2 && Stack<int>::made == 0 && capacity<Stack>() == 5);
  assert(Square<int>().twice() == 6 && describe(a) == 1 && describe(3) == 1.5);
  assert(rank(1) == 0 && rank(Empty()) == 1 && rank(a) == 2 && sizeof(Box('a').held) == 1 && invoke<hidden>() == 1);
  identity(n) = 4;
  assert(n == 4);
}
