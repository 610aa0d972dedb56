// Neither header is there, so the tests declare what scpp has inferred.
#include <Arduino.h>

#include "vendor/radio.h"

class Beacon : public Task {
public:
  void begin(uint8_t pin) {
    led = pin;
    pinMode(led, OUTPUT);
    Serial.println("ready");
  }

  String step() override {
    const ticks_t period = 20;
    if (millis() - sent < period) return "waiting";
    sent = millis();
    radio_state_t state = radio_state();
    LOG_INFO("state %d", state);
    if (state != RADIO_READY) return String("busy");
    digitalWrite(led, antenna.send("ping", Power::High) ? HIGH : LOW);
    yield_to(2);
    return String(retry_limit);
  }

private:
  Antenna antenna;
  uint8_t led = 0;
  unsigned long sent = 0;
};
