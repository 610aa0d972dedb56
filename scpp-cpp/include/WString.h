// Arduino's `String`.
#include <cstring>
#include <string>

class [[scpp::transparent]] String {
  std::string text_;

  static int index(size_t found) { return found == SIZE_MAX ? -1 : int(found); }

public:
  String(const char* text = "") : text_(text ? text : "") {}
  String(const char* text, unsigned length) : text_(text, length) {}
  explicit String(char c) : text_(1, c) {}
  template <class T> requires(__is_integral(T) || __is_enum(T)) explicit String(T value, int base = 10) {
    if (base == 10) text_ = std::to_string(+value);
    else std::__put_digits(text_, std::make_unsigned_t<decltype(+value)>(value), base);
  }
  explicit String(double value, int decimals = 2) : text_(value < 0 ? "-" : "") {
    std::__put_fixed(text_, value, decimals);
  }

  unsigned length() const { return text_.size(); }
  bool isEmpty() const { return text_.empty(); }
  explicit operator bool() const { return true; }
  const char* c_str() const { return text_.c_str(); }
  const char* begin() const { return c_str(); }
  const char* end() const { return c_str() + length(); }
  bool reserve(unsigned) { return true; }
  void clear() { text_.clear(); }
  char charAt(unsigned at) const { return at < length() ? text_[at] : 0; }
  char operator[](unsigned at) const { return charAt(at); }
  char& operator[](unsigned at) {
    static char outside;
    return at < length() ? text_[at] : outside = 0;
  }
  void setCharAt(unsigned at, char c) { (*this)[at] = c; }
  void toCharArray(char* buffer, unsigned size) const { strlcpy(buffer, c_str(), size); }
  long toInt() const { return atol(c_str()); }
  float toFloat() const { return atof(c_str()); }
  double toDouble() const { return atof(c_str()); }

  template <class T> bool concat(const T& value) { return text_ += String(value).text_, true; }
  template <class T> String& operator+=(const T& value) { return concat(value), *this; }
  template <class T> String operator+(const T& value) const { return String(*this) += value; }
  friend String operator+(const char* a, const String& b) { return String(a) += b; }
  int compareTo(const String& other) const { return strcmp(c_str(), other.c_str()); }
  bool equals(const String& other) const { return text_ == other.text_; }
  bool equalsIgnoreCase(const String& other) const { return strcasecmp(c_str(), other.c_str()) == 0; }
  friend bool operator==(const String& a, const String& b) { return a.equals(b); }
  friend bool operator<(const String& a, const String& b) { return a.compareTo(b) < 0; }
  friend bool operator>(const String& a, const String& b) { return b < a; }
  bool startsWith(const String& part) const { return text_.starts_with(part.text_); }
  bool endsWith(const String& part) const { return text_.ends_with(part.text_); }
  template <class T> int indexOf(const T& part, unsigned from = 0) const {
    return from < length() ? index(text_.find(String(part).text_, from)) : -1;
  }
  template <class T> int lastIndexOf(const T& part) const { return index(text_.rfind(String(part).text_)); }
  String substring(unsigned from, unsigned to = UINT_MAX) const {
    if (from > to) std::swap(from, to);
    return from < length() ? String(text_.substr(from, to - from).c_str()) : String();
  }
  void remove(unsigned from, unsigned count = UINT_MAX) {
    if (from < length()) text_.erase(from, count);
  }
  template <class A, class B> void replace(const A& from, const B& to) {
    std::string old = String(from).text_, fresh = String(to).text_;
    for (size_t at = 0; !old.empty() && (at = text_.find(old, at)) != SIZE_MAX; at += fresh.size())
      text_.replace(at, old.size(), fresh);
  }
  void toLowerCase() {
    for (char& c : text_) c = tolower(c);
  }
  void toUpperCase() {
    for (char& c : text_) c = toupper(c);
  }
  void trim() {
    while (!isEmpty() && isspace(text_.back())) text_.pop_back();
    text_.erase(0, text_.find_first_not_of(" \t\n\v\f\r"));
  }
};
