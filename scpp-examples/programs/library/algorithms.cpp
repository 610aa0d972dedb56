#include <algorithm>
#include <cassert>
#include <functional>
#include <iterator>
#include <numeric>
#include <vector>

using Row = std::vector<int>;

// Differs if any two elements change places.
unsigned digest(const Row& row) {
  return std::accumulate(row.begin(), row.end(), 0u, [](unsigned sum, int value) { return sum * 31 + value; });
}

int main() {
  Row row(40);
  std::iota(row.begin(), row.end(), 0);
  auto by_last_digit = [](int a, int b) { return a % 10 < b % 10; };
  Row sorted = row, heap = row, selected = row, parted = row;
  // Equal elements end up where they do with g++.
  std::sort(sorted.begin(), sorted.end(), by_last_digit);
  std::make_heap(heap.begin(), heap.end(), by_last_digit);
  std::pop_heap(heap.begin(), heap.end(), by_last_digit);
  std::nth_element(selected.begin(), selected.begin() + 9, selected.end(), by_last_digit);
  std::partition(parted.begin(), parted.end(), [](int a) { return a % 3 == 0; });
  assert(digest(sorted) == 3783839808u && digest(heap) == 3033913224u);
  assert(digest(selected) == 214753792u && digest(parted) == 2710996356u);

  Row v{3, 1, 1, 4, 1, 5};
  assert(*std::max_element(v.begin(), v.end()) == 5 && std::adjacent_find(v.begin(), v.end()) == v.begin() + 1);
  v.erase(std::unique(v.begin(), v.end()), v.end());
  std::rotate(v.begin(), v.begin() + 2, v.end());
  assert((v == Row{4, 1, 5, 3, 1}) && std::next_permutation(v.begin(), v.end()) && (v == Row{4, 3, 1, 1, 5}));
  std::stable_sort(v.begin(), v.end());
  assert(std::upper_bound(v.begin(), v.end(), 1) - v.begin() == 2 && std::binary_search(v.begin(), v.end(), 4));

  Row odd{1, 3, 7}, result;
  std::set_difference(v.begin(), v.end(), odd.begin(), odd.end(), std::back_inserter(result));
  std::transform(result.begin(), result.end(), result.begin(), std::negate<int>());
  assert((result == Row{-1, -4, -5}) && std::inner_product(odd.begin(), odd.end(), result.begin(), 0) == -48);
  assert(std::clamp(9, 0, 5) == 5 && std::min({4, 2, 8}) == 2 && std::gcd(12, -18) == 6 && std::lcm(4, 6) == 12);
}
