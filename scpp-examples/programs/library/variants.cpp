#include <any>
#include <cassert>
#include <string>
#include <variant>

struct Size {
  int operator()(std::monostate) const { return 0; }
  int operator()(int value) const { return value; }
  int operator()(const std::string& text) const { return int(text.size()); }
};

int main() {
  std::variant<std::monostate, int, std::string> v;
  assert(v.index() == 0 && std::visit(Size(), v) == 0);
  v = "four";
  auto copy = v;
  v = 7;
  assert(std::holds_alternative<int>(v) && std::get<1>(v) == 7 && !std::get_if<std::string>(&v));
  assert(std::visit(Size(), copy) == 4 && v < copy && v != copy);
  try {
    std::get<int>(copy);
    assert(false);
  } catch (const std::bad_variant_access&) {
  }

  std::any a = 3, b = a;
  a = std::string("x");
  assert(std::any_cast<int>(b) == 3 && !std::any_cast<int>(&a) && std::any_cast<std::string&>(a) == "x");
}
