// Reads and spells labels.
#include <cxxabi.h>

#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <typeinfo>

#include "replay.hpp"

namespace scpp_test {
namespace {

std::string unescaped(const std::string& text) {
  std::string bytes;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool is_escape = text[at] == '\\' && at + 3 < text.size();
    bytes += is_escape ? char(std::stoi(text.substr(at + 2, 2), nullptr, 16)) : text[at];
    at += is_escape ? 3 : 0;
  }
  return bytes;
}

Term read_term(const char*& at) {
  Term term;
  const char* const start = at;
  if (*at == '[' || *at == '{') {
    term.kind = *at == '[' ? Term::List : Term::Record;
  } else {
    // The name of an object may hold brackets: `locks[0].bolt`.
    for (int depth = 0; *at && (depth > 0 || !std::strchr(",()]}", *at)); ++at) depth += (*at == '[') - (*at == ']');
    term.kind = *at == '(' ? Term::Action : *start == '\'' ? Term::Text : Term::Word;
    const int quotes = term.kind == Term::Text && at - start >= 2;
    term.text = unescaped(std::string(start + quotes, at - quotes));
  }
  if (term.kind != Term::Word && term.kind != Term::Text) {
    for (++at; *at && !std::strchr(")]}", *at); at += std::strspn(at, ", ")) term.items.push_back(read_term(at));
    at += *at != 0;
  }
  term.spelling.assign(start, at);
  return term;
}

template <class Real> std::string real_of(Real value, Real expected, const Term& hint) {
  const bool is_number = hint.kind == Term::Word && hint.text.find_first_of("0123456789") != std::string::npos;
  if (is_number && value == expected && std::signbit(value) == std::signbit(expected)) return hint.spelling;
  if (std::isnan(value)) return "nan";
  char digits[64];
  const std::string text(digits, std::to_chars(digits, digits + sizeof digits, value).ptr);
  return text.find_first_of(".en") == std::string::npos ? text + ".0" : text;
}

} // namespace

Term Term::parse(const std::string& spelling) {
  const char* at = spelling.c_str();
  return read_term(at);
}

const Term& Term::operator[](std::size_t index) const {
  static const Term none;
  return index < items.size() ? items[index] : none;
}

std::string escaped(const std::string& bytes) {
  std::string text;
  for (const unsigned char byte : bytes) {
    char escape[5];
    std::snprintf(escape, sizeof escape, "\\x%02x", byte);
    const bool is_plain = byte >= ' ' && byte <= '~' && !std::strchr("\"'|\\,()[]{}", byte);
    text += is_plain ? std::string(1, char(byte)) : escape;
  }
  return text;
}

std::string joined(const char* open, const std::vector<std::string>& items, const char* close) {
  std::string text = open;
  for (const std::string& item : items) text += (&item == items.data() ? "" : ", ") + item;
  return text + close;
}

std::string real(float value, const Term& hint) { return real_of(value, float(to_real(hint)), hint); }

std::string real(double value, const Term& hint) { return real_of(value, to_real(hint), hint); }

double to_real(const Term& term) { return std::strtod(term.text.c_str(), nullptr); }

unsigned long long to_integer(const Term& term) { return std::strtoull(term.text.c_str(), nullptr, 10); }

std::string current_exception() {
  char* const whole = abi::__cxa_demangle(abi::__cxa_current_exception_type()->name(), nullptr, nullptr, nullptr);
  std::string name;
  int depth = 0;
  for (const char* at = whole; at && *at; ++at) {
    depth += *at == '<' || *at == '[';
    if (depth == 0) name = *at == ':' ? "" : name + *at;
    depth -= *at == '>' || *at == ']';
  }
  std::free(whole);
  return name == "char const*" ? "const char*" : name == "unsigned int" ? "unsigned" : name;
}

} // namespace scpp_test
