#pragma once
#include <cstdint>

// The X-ray generator's side: frames of one byte. It acknowledges a command at once, and reports its progress later.
namespace wire {
constexpr std::uint8_t spinUp = 0x01, fire = 0x02, stop = 0x03;
constexpr std::uint8_t ready = 0x81, done = 0x82, stopped = 0x83, error = 0xFF;
}  // namespace wire

class Bus {
public:
  virtual ~Bus() = default;
  // Whether the generator has taken the frame.
  virtual bool send(std::uint8_t frame) = 0;
};

class Generator {
public:
  explicit Generator(Bus& bus) : bus(bus) {}

  bool spinUp();
  bool fire();
  void stop();

private:
  static constexpr int attempts = 2;
  Bus& bus;
};
