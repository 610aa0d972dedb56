// Error codes, POSIX mutexes, and the finer functions on floats.
#include <pthread.h>

#include <bit>
#include <cassert>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <system_error>

enum class Bus { Stuck = 5 };
struct BusCategory : std::error_category {
  const char* name() const noexcept override { return "bus"; }
  std::string message(int) const override { return "stuck"; }
};
std::error_code make_error_code(Bus error) {
  static BusCategory category;
  return {int(error), category};
}
template <> struct std::is_error_code_enum<Bus> : std::true_type {};

int main() {
  std::error_code code;
  assert(!code && code.category() == std::system_category());
  code = Bus::Stuck;
  assert(code == Bus::Stuck && code != std::errc::io_error && code.message() == "stuck");
  assert(std::error_code(5, std::system_category()) == std::errc::io_error);
  try {
    throw std::system_error(std::make_error_code(std::errc::timed_out), "read");
  } catch (const std::system_error& error) {
    assert(error.code() == std::errc::timed_out && error.code().value() == 110);
  }

  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  assert(pthread_mutex_lock(&mutex) == 0);
  assert(pthread_mutex_trylock(&mutex) != 0);
  assert(pthread_mutex_unlock(&mutex) == 0);

  int exponent;
  assert(std::frexp(-12.0, &exponent) == -0.75 && exponent == 4 && std::ldexp(3, -1) == 1.5);
  assert(std::remainder(5.0, 2.0) == 1 && std::remainder(7.0, 2.0) == -1 && std::remainder(-350.0f, 360.0f) == 10);
  assert(std::isnormal(1e-40) && std::fpclassify(1e-40f) == FP_SUBNORMAL && !std::isless(NAN, 1.0));
  assert(std::bit_cast<int16_t>(uint16_t(0xffff)) == -1);

  std::auto_ptr<int> first(new int(3)), second = first;
  assert(!first.get() && *second == 3);
  assert(std::string().append(2, 46) == "..");
}
