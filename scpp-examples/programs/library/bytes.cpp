#include <bitset>
#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <cstring>

struct Sample {
  char kind;
  double value;
};

int main() {
  uint8_t bytes[5] = {1, 2, 3, 4, 5};
  uint32_t word;
  std::memcpy(&word, bytes + 1, sizeof word);
  std::memmove(bytes + 1, bytes, 3);
  assert(word == 0x05040302 && std::memcmp(bytes, "\1\1\2\3\5", 5) == 0);
  std::memset(&word, 0xff, 1);
  assert(word == 0x050403ff);

  int grid[2][2] = {{1, 2}, {3, 4}};
  std::memset(grid, 0, 3 * sizeof(int));
  assert(grid[1][0] == 0 && grid[1][1] == 4);

  Sample a{'a', 1.5}, b;
  std::memcpy(&b, &a, sizeof a);
  std::memset(&a, 0, sizeof a);
  assert(b.value == 1.5 && a.kind == 0);

  int* row = (int*)std::calloc(2, sizeof(int));
  row[1] = 7;
  row = (int*)std::realloc(row, 3 * sizeof(int));
  assert(row[0] + row[1] == 7);
  std::free(row);

  std::bitset<6> bits("101");
  bits[5] = true;
  assert((bits >> 2).to_ulong() == 9 && bits.count() == 3 && (~bits).to_string() == "011010");
}
