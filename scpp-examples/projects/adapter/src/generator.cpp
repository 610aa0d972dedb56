#include "generator.hpp"

bool Generator::spinUp() {
  for (int attempt = 0; attempt < attempts; ++attempt) {
    if (bus.send(wire::spinUp)) return true;
  }
  return false;
}

// A second frame could mean a second dose, so this is never repeated.
bool Generator::fire() { return bus.send(wire::fire); }

void Generator::stop() {
  while (!bus.send(wire::stop)) {
  }
}
