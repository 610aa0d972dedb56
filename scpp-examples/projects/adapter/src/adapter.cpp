#include "adapter.hpp"

void Adapter::onRequest(Request request) {
  switch (request) {
    case Request::Prepare:
      if (mode != Mode::Idle) break;
      mode = Mode::Preparing;
      if (!generator.spinUp()) fail();
      break;
    case Request::Expose:
      if (mode == Mode::Preparing) waiting = true;
      if (mode == Mode::Armed) expose();
      break;
    case Request::Release:
      if (isSpinning()) release();
      break;
    case Request::Reset:
      if (mode == Mode::Fault) enter(Mode::Idle, Lamp::Idle);
      break;
  }
}

void Adapter::onFrame(std::uint8_t frame) {
  if (frame == wire::error && mode != Mode::Fault) {
    fail();
  } else if (frame == wire::ready && mode == Mode::Preparing) {
    waiting ? expose() : enter(Mode::Armed, Lamp::Armed);
  } else if (frame == wire::done && mode == Mode::Exposing) {
    enter(Mode::Armed, Lamp::Taken);
  } else if (frame == wire::stopped && mode == Mode::Stopping) {
    enter(Mode::Idle, Lamp::Idle);
  }
}

void Adapter::enter(Mode next, Lamp lamp) {
  mode = next;
  panel.show(lamp);
}

void Adapter::expose() {
  waiting = false;
  mode = Mode::Exposing;
  if (!generator.fire()) fail();
}

void Adapter::release() {
#ifndef FAULTY
  waiting = false;
#endif
  mode = Mode::Stopping;
  generator.stop();
}

void Adapter::fail() {
  waiting = false;
  generator.stop();
  enter(Mode::Fault, Lamp::Fault);
}
