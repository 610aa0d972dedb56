#include <cassert>
#include <deque>
#include <forward_list>
#include <functional>
#include <list>
#include <queue>
#include <stack>

int main() {
  std::deque<int> d{1, 2, 3};
  int& last = d.back();
  d.pop_front();
  d.push_front(8);
  d.push_front(9);
  assert(last == 3 && d[1] == 8 && d.end() - d.begin() == 4 && *(d.begin() + 2) == 2);
  d.erase(d.begin() + 1);
  d = {4, 5};
  assert(d.size() == 2 && d.at(1) == 5 && *d.rbegin() == 5);

  std::list<int> l{3, 1, 2, 2};
  auto one = std::next(l.begin());
  l.splice(l.begin(), l, one);
  assert(l.begin() == one);
  l.sort();
  l.unique();
  l.merge(std::list<int>{0, 4});
  l.remove(2);
  l.reverse();
  assert((l == std::list<int>{4, 3, 1, 0}));
  std::list<int> other = std::move(l);
  assert(l.empty() && *one == 1);

  std::forward_list<int> f{2};
  f.insert_after(f.insert_after(f.before_begin(), 0), 1);
  f.erase_after(f.begin());
  assert((f == std::forward_list<int>{0, 2}));

  std::stack<int> s;
  std::queue<int> q;
  std::priority_queue<int, std::vector<int>, std::greater<int>> least;
  for (int i : {2, 3, 1}) s.push(i), q.push(i), least.push(i);
  s.pop(), q.pop(), least.pop();
  assert(s.top() == 3 && q.front() == 3 && least.top() == 2);
}
