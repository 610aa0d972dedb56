#include <cassert>
#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <unordered_set>

int main() {
  std::map<std::string, int> m{{"b", 2}, {"a", 1}};
  assert(m["c"]++ == 0 && !m.insert({"a", 9}).second && !m.try_emplace("b", 9).second);
  m.insert(std::make_pair("d", 4));
  m.insert_or_assign("a", 5);
  std::string keys;
  for (const auto& [key, value] : m) keys += key + std::to_string(value);
  assert(keys == "a5b2c1d4" && m.lower_bound("bb")->first == "c" && m.rbegin()->second == 4);
  for (auto it = m.begin(); it != m.end();) it = it->second % 2 ? m.erase(it) : std::next(it);
  assert(m.size() == 2 && m.erase("b") == 1 && !m.contains("b"));
  try {
    m.at("z");
    assert(false);
  } catch (const std::out_of_range&) {
  }

  std::map<int, std::unique_ptr<int>> owners;
  owners.emplace(1, std::make_unique<int>(5));
  owners[0] = std::move(owners[1]);
  assert(*owners.begin()->second == 5 && !owners.at(1));

  std::multimap<int, char> multi{{1, 'a'}, {0, 'z'}, {1, 'b'}};
  auto [first, last] = multi.equal_range(1);
  assert(first->second == 'a' && (++first)->second == 'b' && last == multi.end() && multi.count(1) == 2);

  std::set<int, std::greater<int>> s{1, 3, 2, 3};
  assert(s.size() == 3 && *s.begin() == 3 && *s.upper_bound(2) == 1);

  std::unordered_map<int, int> a{{1, 1}, {2, 4}}, b;
  b[2] = 4, b[1] = 1;
  assert(a == b && a.find(2)->second == 4 && a.find(3) == a.end());
  std::unordered_set<std::string> names{"x", "y", "x"};
  assert(names.erase("x") == 1 && *names.begin() == "y");
}
