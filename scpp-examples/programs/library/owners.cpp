#include <cassert>
#include <memory>

int alive = 0;
struct Base {
  Base() { ++alive; }
  virtual ~Base() { --alive; }
};
struct Derived : Base, std::enable_shared_from_this<Derived> {
  int value = 4;
};

int main() {
  std::unique_ptr<Base> unique = std::make_unique<Derived>();
  unique = std::make_unique<Derived>();
  std::shared_ptr<Base> shared = std::move(unique);
  assert(alive == 1 && !unique && shared.use_count() == 1);

  std::weak_ptr<Base> weak = shared;
  {
    auto derived = std::dynamic_pointer_cast<Derived>(weak.lock());
    shared = nullptr;
    assert(derived->value == 4 && weak.use_count() == 1);
  }
  assert(alive == 0 && weak.expired() && !weak.lock());

  auto self = std::make_shared<Derived>();
  assert(self->shared_from_this() == self);
  self.reset();

  auto row = std::make_unique<int[]>(3);
  row[1] = 2;
  assert(row[0] + row[1] == 2 && alive == 0);

  int closed = 0;
  auto close = [&](int* handle) { closed = *handle; };
  std::unique_ptr<int, decltype(close)>(&row[1], close);
  assert(closed == 2);
}
