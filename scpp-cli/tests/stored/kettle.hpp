#include <stdexcept>

struct Heater {
  virtual void set(int watts) = 0;
};

class Kettle {
public:
  explicit Kettle(Heater& heater) : heater(heater) {}
  void begin(int limit) { most = limit; }
  void boil(int watts) {
    LOG("boiling");
    heater.set(watts > most ? most : watts);
  }

private:
  Heater& heater;
  watts_t most = 0;
};
