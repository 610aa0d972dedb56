#include <algorithm>
#include <array>
#include <cassert>
#include <memory>
#include <numeric>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

struct Tree {
  std::vector<Tree> children;
  int count() const {
    int sum = 1;
    for (const Tree& child : children) sum += child.count();
    return sum;
  }
};

int total(std::span<const int> values) { return std::accumulate(values.begin(), values.end(), 0); }

int main() {
  std::vector<int> v(3, 7);
  v.push_back(v[0]);
  v.insert(v.begin() + 1, {1, 2});
  assert((v == std::vector<int>{7, 1, 2, 7, 7, 7}));
  assert(*v.erase(v.begin(), v.begin() + 2) == 2);
  v.insert(v.end() - 1, 2, 5);
  assert((v == std::vector<int>{2, 7, 7, 5, 5, 7}) && *v.rbegin() == 7 && v.rend() - v.rbegin() == 6);
  assert(std::erase(v, 7) == 3 && total(v) == 12);
  try {
    v.at(3);
    assert(false);
  } catch (const std::out_of_range&) {
  }
  std::vector<int> moved = std::move(v);
  assert(v.empty() && v < moved && moved.back() == 5);

  std::vector<std::string> words{"b", "c"};
  words.emplace(words.begin(), 2, 'a');
  words.resize(4);
  assert(words[0] == "aa" && words[2] == "c" && words[3].empty());

  std::vector<std::unique_ptr<int>> owners;
  owners.push_back(std::make_unique<int>(1));
  owners.emplace_back(new int(2));
  owners.erase(owners.begin());
  assert(*owners.front() == 2);

  Tree tree;
  tree.children.resize(2);
  tree.children[1].children.emplace_back();
  assert(Tree(tree).count() == 4);

  std::vector<bool> flags(2);
  flags[1] = true;
  assert(std::count(flags.begin(), flags.end(), true) == 1);

  std::array<int, 3> a{3, 1};
  auto [x, y, z] = a;
  assert(x == 3 && y == 1 && z == 0 && total(a) == 4 && total(std::span(a).subspan(1)) == 1);
}
