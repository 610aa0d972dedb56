// The order of construction, copying, moving and destruction.
#include <cassert>
#include <new>

long long trail;
void note(int digit) { trail = trail * 10 + digit; }
bool was(long long expected) {
  bool same = trail == expected;
  trail = 0;
  return same;
}

struct Probe {
  int id;
  Probe(int id = 1) : id(id) { note(id); }
  Probe(const Probe& other) : id(other.id) { note(7); }
  Probe(Probe&& other) : id(other.id) { note(8); }
  Probe& operator=(const Probe&) { return note(6), *this; }
  ~Probe() { note(9); }
};

Probe direct() { return Probe(2); }
Probe named() {
  Probe local(3);
  return local;
}
Probe either(bool first) {
  Probe a(1), b(2);
  if (first) return a;
  return b;
}
int take(Probe p) { return p.id; }

struct Pair {
  Probe first{1}, second;
  Pair() : second(2) {}
  Pair(int) : Pair() { note(3); }
};
struct Child : Pair {
  using Pair::Pair;
  Probe own = 4;
};
struct Failing {
  Probe a{1}, b{2};
  Failing() { throw 5; }
};
int fail() { throw 1; }
struct Holder {
  const Probe& held;
};

int main() {
  { Probe p = direct(); }
  assert(was(29));
  { Probe p = named(); }
  assert(was(39));
  either(false);
  assert(was(128999));
  {
    Probe p;
    take(p), note(5);
    take(static_cast<Probe&&>(p));
  }
  assert(was(1759899));
  {
    const Probe& kept = Probe(2);
    const int& part = Probe(3).id;
    Holder holder{Probe(4)};
    int copied = Probe(5).id;
    note(kept.id + part + holder.held.id + copied - 13);
  }
  assert(was(234591999));
  { Child c(0); }
  assert(was(1234999));
  {
    Pair a, b = a;
    a = b;
  }
  assert(was(1277669999));
  try { Failing f; } catch (int n) { note(n); }
  assert(was(12995));
  try { Probe row[3] = {2, 3, fail()}; } catch (...) {}
  assert(was(2399));
  delete[] new Probe[3]{2};
  assert(was(211999));
  Probe* heap = new Probe(2);
  heap->~Probe();
  new (heap) Probe(3);
  delete heap;
  assert(was(2939));
  bool yes = true;
  yes ? Probe(1) : Probe(2);
  !yes && Probe(3).id;
  assert(was(19));
}
