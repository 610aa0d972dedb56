// The everyday Arduino API. Functions without a body are stubs, and printing does nothing.
// also: arduino.h WProgram.h Print.h Stream.h Client.h IPAddress.h HardwareSerial.h pgmspace.h avr/pgmspace.h
// global: digitalRead digitalWrite analogRead analogWrite pinMode INPUT_PULLUP
#include <WString.h>
#include <math.h>

typedef uint8_t byte;
typedef bool boolean;
typedef unsigned int word;
typedef char __FlashStringHelper;

#define LOW 0
#define HIGH 1
#define INPUT 0
#define OUTPUT 1
#define INPUT_PULLUP 2
#define INPUT_PULLDOWN 3
#define CHANGE 1
#define FALLING 2
#define RISING 3
#define LSBFIRST 0
#define MSBFIRST 1
#define BIN 2
#define OCT 8
#define DEC 10
#define HEX 16
#define LED_BUILTIN 13
#define PI 3.1415926535897932384626433832795
#define HALF_PI 1.5707963267948966192313216916398
#define TWO_PI 6.283185307179586476925286766559
#define DEG_TO_RAD 0.017453292519943295769236907684886
#define RAD_TO_DEG 57.295779513082320876798154814105
#define PROGMEM
#define IRAM_ATTR
#define ICACHE_RAM_ATTR
#define PGM_P const char*
#define F(text) (text)
#define PSTR(text) (text)
#define pgm_read_byte(address) uint8_t(*(address))
#define pgm_read_byte_near pgm_read_byte
#define pgm_read_word(address) uint16_t(*(address))
#define pgm_read_dword(address) uint32_t(*(address))
#define memcpy_P memcpy
#define strcmp_P strcmp
#define strcpy_P strcpy
#define strlen_P strlen
#define constrain(value, low, high) ((value) < (low) ? (low) : (value) > (high) ? (high) : (value))
#define radians(angle) ((angle) * DEG_TO_RAD)
#define degrees(angle) ((angle) * RAD_TO_DEG)
#define sq(value) ((value) * (value))
inline uint16_t makeWord(uint16_t value) { return value; }
inline uint16_t makeWord(uint8_t high, uint8_t low) { return high << 8 | low; }
#define word(...) makeWord(__VA_ARGS__)
#define lowByte(value) uint8_t(value)
#define highByte(value) uint8_t((value) >> 8)
#define bit(index) (1UL << (index))
#define _BV(index) (1 << (index))
#define bitRead(value, index) ((value) >> (index) & 1)
#define bitSet(value, index) ((value) |= bit(index))
#define bitClear(value, index) ((value) &= ~bit(index))
#define bitWrite(value, index, on) ((on) ? bitSet(value, index) : bitClear(value, index))
#define digitalPinToInterrupt(pin) (pin)
#define isDigit isdigit
#define isAlpha isalpha
#define isSpace isspace

constexpr uint8_t A0 = 14, A1 = 15, A2 = 16, A3 = 17, A4 = 18, A5 = 19;
template <class A, class B> constexpr auto min(const A& a, const B& b) { return a < b ? a : b; }
template <class A, class B> constexpr auto max(const A& a, const B& b) { return a > b ? a : b; }
inline long map(long value, long from_low, long from_high, long low, long high) {
  return (value - from_low) * (high - low) / (from_high - from_low) + low;
}

unsigned long millis();
unsigned long micros();
void delay(unsigned long ms);
void delayMicroseconds(unsigned int us);
void pinMode(uint8_t pin, uint8_t mode);
int digitalRead(uint8_t pin);
void digitalWrite(uint8_t pin, uint8_t value);
int analogRead(uint8_t pin);
void analogWrite(uint8_t pin, int value);
unsigned long pulseIn(uint8_t pin, uint8_t state, unsigned long timeout = 1000000);
void tone(uint8_t pin, unsigned int frequency, unsigned long duration = 0);
void noTone(uint8_t pin);
void attachInterrupt(uint8_t interrupt, void (*handler)(), int mode);
void detachInterrupt(uint8_t interrupt);
long random(long high);
long random(long low, long high);
[[scpp::ignore]] void randomSeed(unsigned long);
[[scpp::ignore]] void yield();
[[scpp::ignore]] void interrupts();
[[scpp::ignore]] void noInterrupts();

class [[scpp::object]] Print {
public:
  virtual size_t write(uint8_t value) = 0;
  virtual size_t write(const uint8_t* buffer, size_t size) {
    size_t count = 0;
    while (count < size && write(buffer[count])) ++count;
    return count;
  }
  size_t write(const char* text) { return write((const uint8_t*)text, strlen(text)); }
  size_t write(const char* buffer, size_t size) { return write((const uint8_t*)buffer, size); }
  virtual void flush() {}
  [[scpp::ignore]] size_t print(...);
  [[scpp::ignore]] size_t println(...);
  [[scpp::ignore]] size_t printf(...);
};

class [[scpp::object]] Stream : public Print {
public:
  virtual int available() = 0;
  virtual int read() = 0;
  virtual int peek() = 0;
  [[scpp::ignore]] void setTimeout(unsigned long);
};

class [[scpp::object]] HardwareSerial : public Stream {
public:
  int available() override;
  int read() override;
  int peek() override;
  size_t write(uint8_t value) override;
  using Print::write;
  [[scpp::ignore]] void begin(...);
  [[scpp::ignore]] void end();
  explicit operator bool() const { return true; }
};
extern HardwareSerial Serial, Serial1, Serial2;

class [[scpp::transparent]] IPAddress {
  uint8_t bytes_[4];

public:
  IPAddress() : bytes_{} {}
  IPAddress(uint8_t a, uint8_t b, uint8_t c, uint8_t d) : bytes_{a, b, c, d} {}
  IPAddress(uint32_t address) : IPAddress(address, address >> 8, address >> 16, address >> 24) {}
  IPAddress(const uint8_t* bytes) : IPAddress(bytes[0], bytes[1], bytes[2], bytes[3]) {}
  operator uint32_t() const {
    return bytes_[0] | uint32_t(bytes_[1]) << 8 | uint32_t(bytes_[2]) << 16 | uint32_t(bytes_[3]) << 24;
  }
  uint8_t operator[](int index) const { return bytes_[index]; }
  uint8_t& operator[](int index) { return bytes_[index]; }
};

class [[scpp::object]] Client : public Stream {
public:
  virtual int connect(IPAddress ip, uint16_t port) = 0;
  virtual int connect(const char* host, uint16_t port) = 0;
  virtual size_t write(uint8_t value) = 0;
  virtual size_t write(const uint8_t* buffer, size_t size) = 0;
  virtual int read() = 0;
  virtual int read(uint8_t* buffer, size_t size) = 0;
  virtual void flush() = 0;
  virtual void stop() = 0;
  virtual uint8_t connected() = 0;
  virtual operator bool() = 0;
};
