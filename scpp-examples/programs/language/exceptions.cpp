// Which handler takes an exception, and what it sees.
#include <cassert>

struct Error { int code; };
struct Other { int other = 0; };
struct Special : Other, Error {};
struct Hidden : private Error {};

template <class T> int caught(T value) {
  try {
    throw value;
  } catch (Error& error) {
    return error.code;
  } catch (const Error* error) {
    return 10 + error->code;
  } catch (long) {
    return 20;
  } catch (const char* text) {
    return text[0];
  } catch (...) {
    return -1;
  }
}

struct Guarded {
  int value;
  Guarded() try : value(throw_if(true)) {} catch (Error& error) { error.code++; }
  static int throw_if(bool yes) { return yes ? throw Error{1} : 0; }
};

void quiet() noexcept;
void loud();

int main() {
  Special special;
  special.code = 3;
  assert(caught(special) == 3 && caught(&special) == 13 && caught(1L) == 20 && caught(1) == -1);
  assert(caught("a") == 'a' && caught(Hidden{}) == -1);
  try {
    try { Guarded g; } catch (Error copy) { copy.code = 9; throw; }
  } catch (const Error& error) {
    assert(error.code == 2);
  }
  assert(noexcept(quiet()) && !noexcept(loud()) && noexcept(Error{}));
}
