#include <cassert>
#include <optional>
#include <string>
#include <tuple>
#include <utility>

std::optional<std::string> name(bool known) {
  if (known) return "ada";
  return std::nullopt;
}

int main() {
  auto found = name(true);
  assert(found && found->size() == 3 && found == "ada" && name(false).value_or("?") == "?" && name(false) < found);
  found = {};
  try {
    found.value();
    assert(false);
  } catch (const std::bad_optional_access&) {
  }
  std::optional<int> zero = 0;
  zero = *zero + 0;
  assert(zero && zero == 0 && zero != std::nullopt && std::make_optional(2) > zero);

  auto t = std::make_tuple(1, 'a', std::string("x"));
  int number;
  std::string text;
  std::tie(number, std::ignore, text) = t;
  auto& [first, second, third] = t;
  ++first;
  assert(number == 1 && text == "x" && std::get<0>(t) == 2 && std::get<char>(t) == 'a');
  assert(std::tie(number, second) < std::tie(first, second));
  assert(std::apply([](int a, int b, int c) { return a * b + c; }, std::tuple_cat(std::tuple(2), std::pair(3, 4))) == 10);

  std::pair<long, std::string> p = std::make_pair(1, "one"), q{1, "two"};
  std::swap(p, q);
  assert(q < p && p.second == "two" && std::exchange(number, 5) == 1 && number == 5);
}
