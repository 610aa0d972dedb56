// Loops, switches, goto and the variables of conditions.
#include <cassert>
#include <initializer_list>

struct Countdown {
  struct Iterator {
    int left;
    int operator*() const { return left; }
    void operator++() { --left; }
    bool operator!=(int end) const { return left != end; }
  };
  int from;
};
Countdown::Iterator begin(const Countdown& range) { return {range.from}; }
int end(const Countdown&) { return 0; }

int classify(int n) {
  int result = 0;
  switch (n) {
    case 1: result += 1;
    default: result += 10;
    case 2: result += 100; break;
    case 3: { int local = 5; result = local; }
  }
  return result;
}

int next() {
  static int left = 3;
  return left--;
}

int main() {
  assert(classify(1) == 111 && classify(2) == 100 && classify(3) == 5 && classify(9) == 110);
  int sum = 0;
  for (int i = 0, j = 9; i < j; ++i, --j) {
    if (i == 1) continue;
    sum += i;
  }
  assert(sum == 9);
  while (int n = next()) sum += n;
  assert(sum == 15);
  do sum--; while (false);
  if (int twice = sum * 2; twice > 100) assert(false);
  else assert(twice == 28);
  int grid[2][3] = {1, 2, 3, 4};
  sum = 0;
  for (auto& row : grid)
    for (int& cell : row) sum += cell++;
  assert(sum == 10 && grid[1][2] == 1);
  for (int n : {1, 2}) sum += n;
  for (int n : Countdown{3}) sum = sum * 10 + n;
  assert(sum == 13321);
  int rounds = 0;
again:
  if (++rounds < 3) goto again;
  assert(rounds == 3);
  int shadowed = 1;
  {
    int copy = shadowed, shadowed = 2;
    assert(copy + shadowed == 3);
  }
  assert(({ int t = shadowed; t + 1; }) == 2);
}
