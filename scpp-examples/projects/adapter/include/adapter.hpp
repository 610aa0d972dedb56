#pragma once
#include "generator.hpp"
#include "panel.hpp"

// Turns the panel's requests into the generator's commands, and the generator's reports into lamps.
class Adapter {
public:
  Adapter(Panel& panel, Bus& bus) : panel(panel), generator(bus) {}

  void onRequest(Request request);
  void onFrame(std::uint8_t frame);

private:
  enum class Mode { Idle, Preparing, Armed, Exposing, Stopping, Fault };

  bool isSpinning() const { return mode == Mode::Preparing || mode == Mode::Armed || mode == Mode::Exposing; }
  void enter(Mode next, Lamp lamp);
  void expose();
  void release();
  void fail();

  Panel& panel;
  Generator generator;
  Mode mode = Mode::Idle;
  // The operator asked for an exposure before the generator was ready.
  bool waiting = false;
};
