// What g++ makes of deletion without a virtual destructor, and calls that name a destructor or a conversion.
#include <cassert>

int ended = 0;
struct Base {
  ~Base() { ended += 1; }
};
struct Derived : Base {
  ~Derived() { ended += 10; }
};
struct Shape {
  virtual int sides() = 0;
};
struct Square : Shape {
  int sides() override { return 4; }
};

struct Either {
  operator int() { return 1; }
  template <class T> operator T() { return 2; }
  int both() { return operator int() * 10 + int(operator float()); }
};

int main() {
  Base* base = new Derived;
  delete base;
  assert(ended == 1);
  Shape* shape = new Square;
  assert(shape->sides() == 4);
  delete shape;

  using Byte = char;
  Byte* unset;
  unset->~Byte();
  assert(Either().both() == 12);
}
