#include <atomic>
#include <cassert>
#include <chrono>
#include <cmath>
#include <limits>
#include <mutex>
#include <type_traits>

using namespace std::chrono_literals;

static_assert(std::numeric_limits<short>::min() == -32768 && std::numeric_limits<unsigned>::digits10 == 9);
static_assert(std::is_same_v<std::make_unsigned_t<long>, unsigned long> && std::is_same_v<std::decay_t<int[2]>, int*>);
static_assert(std::is_same_v<decltype(std::sqrt(2.0f)), float> && std::is_same_v<decltype(std::sqrt(2)), double>);
static_assert(std::is_same_v<std::common_type_t<int, long>, long> && !std::is_convertible_v<int*, int>);

int main() {
  auto wait = 2s + 500ms;
  assert(wait.count() == 2500 && wait > 2s && std::chrono::duration_cast<std::chrono::seconds>(wait) == 2s);
  assert(wait / 1s == 2 && (wait * 2) % 1min == 5s && std::chrono::duration<double>(wait).count() == 2.5);
  std::chrono::steady_clock::time_point start, end = start + wait;
  assert(end - start == 2500000us && start < end && std::chrono::round<std::chrono::seconds>(wait) == 2s);

  assert(std::floor(-1.5) == -2 && std::lround(2.5) == 3 && std::pow(2, 10) == 1024 && std::abs(-0.5) == 0.5);
  assert(std::isnan(std::numeric_limits<double>::quiet_NaN()) && std::isinf(INFINITY) && std::fmax(1, NAN) == 1);

  std::atomic<int> count{std::numeric_limits<int>::max()};
  assert(++count == std::numeric_limits<int>::min() && count.exchange(3) < 0 && count.fetch_or(4) == 3 && count == 7);
  std::mutex mutex;
  {
    std::scoped_lock hold(mutex);
  }
  std::unique_lock lock(mutex, std::try_to_lock);
  assert(lock.owns_lock());
}
