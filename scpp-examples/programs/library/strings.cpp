#include <cassert>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>

using namespace std::literals;

int main() {
  std::string s = "hello";
  s += ' ' + "world"s;
  assert(s.size() == 11 && s.find("o") == 4 && s.rfind('o') == 7 && s.find("x") == s.npos);
  assert(s.find_first_not_of("hel") == 4 && s.find_last_of("lo", 6) == 4 && s.find("") == 0);
  s.replace(0, 5, "bye").insert(3, 2, '!').erase(5, 1);
  assert(s == "bye!!world" && s.substr(5) == "world" && s.starts_with("bye") && s.ends_with('d'));
  s.append(s, 0, 2);
  s = s.c_str() + 8;
  assert(s == "ldby" && s < "m" && "k" <= s && s.compare(0, 2, "ld") == 0);
  s.erase(s.begin());
  s.insert(s.end(), '?');
  assert(std::string(s.rbegin(), s.rend()) == "?ybd" && std::strlen(std::string().c_str()) == 0);

  constexpr std::string_view view = "key=value";
  static_assert(view.size() == 9);
  assert(view.substr(view.find('=') + 1) == "value"sv && std::string(view.substr(0, 3)) == "key" && view != s);

  size_t used;
  assert(std::stoi(" -42x", &used) == -42 && used == 4 && std::stoul("ff", nullptr, 16) == 255 && std::stod("2.5e1") == 25);
  assert(std::to_string(-7) == "-7" && std::to_string(0.1) == "0.100000" && std::to_string(2.9999999) == "3.000000");
  try {
    std::stoi("99999999999");
    assert(false);
  } catch (const std::out_of_range& error) {
    assert(std::strcmp(error.what(), "stoi") == 0);
  }

  char buffer[16] = "a,b";
  std::strcat(buffer, ",,c");
  assert(std::strrchr(buffer, ',') == buffer + 4 && std::strstr(buffer, ",,") == buffer + 3);
  assert(*std::strtok(buffer, ",") == 'a' && *std::strtok(nullptr, ",") == 'b' && *std::strtok(nullptr, ",") == 'c');
}
