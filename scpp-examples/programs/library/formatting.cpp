#include <cassert>
#include <cstdio>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <string>

struct Point {
  int x, y;
};
std::ostream& operator<<(std::ostream& out, const Point& p) { return out << '(' << p.x << ", " << p.y << ')'; }

int main() {
  int effects = 0;
  std::cout << ++effects << std::setw(3) << Point{1, 2} << std::hex << 1.5f << std::endl;
  std::printf("%d\n", ++effects);
  assert(effects == 2);

  char text[32];
  assert(std::snprintf(text, sizeof text, "%03d|%-3s|%X|%c%%|%+.2f", -5, "a", 255u, 'z', 0.125) == 19);
  assert(std::string(text) == "-05|a  |FF|z%|+0.12");
  assert(std::snprintf(text, 3, "%lu", 12345ul) == 5 && std::string(text) == "12");

  std::ostringstream out;
  out << Point{1, -2} << std::boolalpha << true << std::hex << std::setfill('0') << std::setw(4) << 255 << std::dec;
  out << ' ' << 3.14159265 << ' ' << 100.0 << ' ' << 0.00125 << ' ' << std::fixed << std::setprecision(1) << 2.25;
  assert(out.str() == "(1, -2)true00ff 3.14159 100 0.00125 2.2");

  std::istringstream in("12 go,on\nx");
  int number;
  std::string word;
  assert(in >> number >> word && number == 12 && word == "go,on");
  assert(std::getline(in, word) && word.empty() && !(in >> number) && number == 0);
}
