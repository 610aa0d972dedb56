#pragma once
#include <stdexcept>

// Stubs and exceptions: a sender that retries over a radio that can refuse or throw.
class Radio {
public:
  virtual ~Radio() = default;
  virtual bool transmit(int sequence) = 0;
  virtual int quality() = 0;
  virtual void reset() = 0;
};

class Link {
public:
  explicit Link(Radio& radio) : radio(radio) {}

  bool send() {
    if (credit == 0) throw std::logic_error("no credit");
    for (int attempt = 0; attempt < 3; ++attempt) {
      try {
        if (transmit()) return true;
      } catch (const std::runtime_error&) {
        radio.reset();
        failures = (failures + 1) % SIZE;
      }
    }
    return false;
  }

  void grant(int more) { credit = credit + more > SIZE ? SIZE : credit + more; }

  int report() {
    int seen = failures;
    if (radio.quality() > 1) failures = 0;
    return seen;
  }

private:
  struct Busy {
    bool& flag;
    explicit Busy(bool& flag) : flag(flag) { flag = true; }
    ~Busy() { flag = false; }
  };

  bool transmit() {
    Busy guard(busy);
    if (!radio.transmit(sequence)) return false;
    sequence = (sequence + 1) % SIZE;
    --credit;
    return true;
  }

  Radio& radio;
  int sequence = 0;
  int credit = 0;
  int failures = 0;
  bool busy = false;
};
