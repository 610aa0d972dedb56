// What `stack`, `queue` and `priority_queue` share.
#include <deque>

#define __SCPP_ADAPTOR                                                                                                 \
  using container_type = Container;                                                                                    \
  using value_type = T;                                                                                                \
  using size_type = size_t;                                                                                            \
  using reference = T&;                                                                                                \
  using const_reference = const T&;                                                                                    \
  bool empty() const { return c.empty(); }                                                                             \
  size_t size() const { return c.size(); }                                                                             \
  void push(const T& value) { emplace(value); }                                                                        \
  void push(T&& value) { emplace(__SCPP_PASS(value)); }

// For one that adds at the back.
#define __SCPP_PLAIN_ADAPTOR(Self)                                                                                     \
protected:                                                                                                             \
  Container c;                                                                                                         \
                                                                                                                       \
public:                                                                                                                \
  __SCPP_ADAPTOR                                                                                                       \
  Self() {}                                                                                                            \
  explicit Self(Container elements) : c(std::move(elements)) {}                                                        \
  template <class... A> T& emplace(A&&... a) { return c.emplace_back(__SCPP_PASS(a)...); }                             \
  void swap(Self& other) { c.swap(other.c); }                                                                          \
  friend bool operator==(const Self& a, const Self& b) { return a.c == b.c; }                                          \
  friend bool operator<(const Self& a, const Self& b) { return a.c < b.c; }                                            \
  __SCPP_COMPARISONS((friend), const Self& a, const Self& b)
