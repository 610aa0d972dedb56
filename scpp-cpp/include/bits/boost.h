// The parts of Boost that became standard, as their standard counterparts.
#include <array>
#include <cassert>
#include <chrono>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#define BOOST_ASSERT assert
#define BOOST_ASSERT_MSG(condition, message) assert(condition)
#define BOOST_STATIC_ASSERT(...) static_assert(true)
#define BOOST_FOREACH(variable, range) for (variable : range)

namespace boost {
using std::array;
using std::bind;
using std::cref;
using std::dynamic_pointer_cast;
using std::enable_shared_from_this;
using std::function;
using std::lock_guard;
using std::make_shared;
using std::make_unique;
using std::optional;
using std::ref;
using std::shared_ptr;
using std::static_pointer_cast;
using std::unique_lock;
using std::weak_ptr;
namespace chrono = std::chrono;
namespace placeholders = std::placeholders;

template <class T> using scoped_ptr = std::unique_ptr<T>;
template <class T> using scoped_array = std::unique_ptr<T[]>;
inline constexpr std::nullopt_t none = std::nullopt;

struct noncopyable {};
struct [[scpp::opaque]] mutex : std::mutex {
  using scoped_lock = std::unique_lock<mutex>;
};
struct [[scpp::opaque]] recursive_mutex : std::recursive_mutex {
  using scoped_lock = std::unique_lock<recursive_mutex>;
};
} // namespace boost

using namespace std::placeholders;
