// Multiple and virtual inheritance, virtual calls, casts and pointers to members.
#include <cassert>
#include <typeinfo>

int built, ended;
struct Top {
  int value;
  Top(int value = 1) : value(value) { ++built; }
  virtual ~Top() { ++ended; }
  virtual int name() const { return 0; }
  virtual Top* self() { return this; }
};
struct Left : virtual Top {
  int during;
  Left() : Top(2), during(static_cast<Top*>(this)->name()) {}
  int name() const override { return 1; }
};
struct Right : virtual Top {
  int right = 7;
  virtual int side() { return right; }
};
struct Bottom : Right, Left {
  Bottom() : Top(3) {}
  int side() override { return Right::side() + during; }
  Bottom* self() override { return this; }
};

struct Reader { virtual int read() = 0; };
struct Writer { virtual int write(int) = 0; };
struct Port final : Reader, Writer {
  int held = 0, other = 5;
  int read() override { return held; }
  int write(int value) override { return held = value; }
};

int main() {
  Top* top = new Bottom;
  assert(built == 1 && top->value == 3 && top->name() == 1 && top->self() == top && Left().value == 2);
  Right* right = dynamic_cast<Right*>(top);
  assert(right && right->side() == 8 && dynamic_cast<Left*>(right)->during == 1 && typeid(*top) == typeid(Bottom));
  Bottom copy = *static_cast<Bottom*>(right);
  assert(copy.value == 3 && copy.name() == 1);
  delete top;
  assert(ended == 2);
  Top plain;
  assert(!dynamic_cast<Left*>(&plain));
  try {
    (void)dynamic_cast<Left&>(plain);
    assert(false);
  } catch (const std::bad_cast&) {}

  Port port;
  Writer& writer = port;
  writer.write(4);
  Writer* none = static_cast<Port*>(nullptr);
  assert(!none && static_cast<Port&>(writer).read() == 4 && dynamic_cast<Reader&>(writer).read() == 4);
  int (Port::*method)(int) = &Writer::write;
  int Port::*field = &Port::held;
  (port.*method)(6);
  assert(port.*field == 6 && field != &Port::other);
  field = &Port::other;
  (&port)->*field += 1;
  assert(port.other == 6);
  void* erased = &port;
  assert(static_cast<Port*>(erased)->held == 6 && erased == &port);
}
