// Structs of integers as bytes: through unions, `memcpy`, and casts in arguments.
#include <cassert>
#include <cstdint>
#include <cstring>

union Register {
  uint16_t word;
  uint8_t bytes[2];
  struct {
    uint16_t ready : 1, : 2, mode : 7;
    int16_t trim : 4;
  } bits;
};
struct Holder {
  Holder() : offset(7) {}
  union {
    long offset;
    unsigned long index;
  };
};
enum class Kind : uint8_t { Ping = 1, Data };
#pragma pack(push, 1)
struct Header {
  Kind kind;
  uint32_t size;
  struct {
    bool last;
    int16_t at[2];
  } part;
};
#pragma pack(pop)
struct Padded {
  uint8_t small;
  uint32_t large;
};

int sum(const uint8_t* bytes, unsigned count) { return count ? *bytes + sum(bytes + 1, count - 1) : 0; }
bool fill(char* bytes, int count) {
  for (int i = 0; i < count; ++i) bytes[i] = i + 1;
  return true;
}

void unions() {
  Register first;
  first.word = 0xabcd;
  assert(first.bytes[0] == 0xcd && first.bytes[1] == 0xab);
  assert(first.bits.ready == 1 && first.bits.mode == 0x79 && first.bits.trim == -6);
  first.bits.mode = 0;
  assert(first.word == 0xa805);
  first.bytes[1] = 1;
  first.word += first.bytes[0];
  Register second = first, zero = {}, low = {.bytes = {9}}, parts;
  assert(second.word + second.bytes[1] == 0x10b && zero.bytes[1] == 0 && zero.word == 0 && low.word == 9);
  parts.bytes[0] = 2;
  assert(parts.bits.ready == 0);
  parts.bytes[1] = 3;
  assert(parts.word == 0x302);
  Holder holder;
  assert(holder.index == 7);
  holder.offset = -1;
  assert(holder.index == ~0ul);
}

void copies() {
  static_assert(sizeof(Header) == 10);
  const uint8_t wire[12] = {0, 2, 1, 1, 0, 0, 1, 0xfe, 0xff, 3, 0};
  Header header;
  std::memcpy(&header, wire + 1, sizeof header);
  assert(header.kind == Kind::Data && header.size == 257 && header.part.last && header.part.at[0] == -2);
  uint8_t out[10];
  header.part.at[1] = 0x405;
  std::memcpy(out, &header, sizeof out);
  assert(sizeof header == 10 && out[0] == 2 && out[8] == 5 && out[9] == 4);
  Header start;
  std::memcpy(&start, wire + 1, 5);
  assert(start.size == 257 && reinterpret_cast<const Header*>(wire + 1)->part.at[1] == 3);
}

void loans() {
  static Padded padded;
  padded.small = 1, padded.large = 0x0203;
  assert(sum(reinterpret_cast<const uint8_t*>(&padded), sizeof padded) == 6);
  Padded read;
  assert(fill((char*)&read, sizeof read) && read.small == 1 && read.large == 0x08070605);
  uint16_t words[2] = {0x0102, 0x0304};
  assert(sum((uint8_t*)words, 3) == 7 && words[1] == 0x0304);
  fill((char*)(words + 1), 1);
  assert(words[0] == 0x0102 && words[1] == 0x0301);
}

int main() {
  unions();
  copies();
  loans();
}
