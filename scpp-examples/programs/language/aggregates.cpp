// Braces, designators, unions and structured bindings.
#include <cassert>
#include <compare>
#include <utility>

struct Point {
  int x, y = x + 1;
  auto operator<=>(const Point&) const = default;
};
struct Line {
  Point ends[2];
  char name[4];
};
struct Tagged {
  bool is_real;
  union {
    int whole;
    double real;
  };
};
union Word {
  int number;
  struct { char low, high; } bytes;
};
typedef struct { int a; } Legacy;

int main() {
  Point p{1};
  Line line = {1, 2, 3, 4, "ab"};
  Line other{.ends = {{.x = 5}}};
  assert(p.y == 2 && line.ends[1].x == 3 && line.name[1] == 'b' && !line.name[3] && other.ends[0].y == 6 && other.ends[1].y == 1);
  assert(p == line.ends[0] && p < line.ends[1] && (p <=> p) == 0);
  other = line;
  auto [x, y] = p;
  auto& [from, to] = other.ends;
  x = 9, to.x = 8;
  assert(p.x == 1 && y == 2 && other.ends[1].x == 8 && line.ends[1].x == 3 && from.x == 1);
  auto [key, value] = std::pair<int, Point&>(1, p);
  value.x = key + 1;
  assert(p.x == 2);

  Tagged t{.is_real = true, .real = 0.5};
  assert(t.real == 0.5);
  t.whole = 3;
  Tagged u = t;
  assert(u.whole == 3);
  Word w;
  w.bytes.high = 2;
  assert(w.bytes.high == 2);
  w.number = 4;
  assert(w.number == 4 && Legacy().a == 0);
}
