// What all random classes share.
void note(long long value);
int sense(int channel);

struct Port {
  virtual bool read(short& level) = 0;
};

struct Error {
  int code;
};

struct Worse : Error {
  int extra;
};

// Tells of each step in its life.
struct Token {
  int id;
  explicit Token(int id) : id(id) { note(1000 + id); }
  Token(const Token& other) : id(other.id + 1) { note(2000 + id); }
  Token(Token&& other) : id(other.id) {
    other.id = 0;
    note(3000 + id);
  }
  Token& operator=(const Token& other) {
    note(4000 + id);
    id = other.id;
    return *this;
  }
  ~Token() { note(5000 + id); }
  int get() const { return id; }
};

// Its constructor may fail after some of its members are built.
struct Holder {
  Token first;
  int checked;
  Token second;
  Holder(int id, bool fails) : first(id), checked(fails ? throw Error{id} : id), second(id + 1) {}
  ~Holder() { note(6000 + checked); }
};

inline int zero() { return 0; }
inline int byValue(Token token) { return token.id; }
inline int byReference(const Token& token) { return token.id; }
inline Token made(int id) { return Token(id); }
inline Token relayed(Token token) { return token; }
inline Token named(int id) {
  Token token(id);
  token.id += 2;
  return token;
}

template <class T> T& either(bool first, T& left, T& right) { return first ? left : right; }

template <class T> void exchange(T& left, T& right) {
  T old = left;
  left = right;
  right = old;
}

// A run asks its stubs only twice, which keeps the model small.
int asked = 0;

inline int ask(int channel) { return asked < 2 ? (++asked, sense(channel)) : channel; }

inline int poll(Port& port) {
  short level = 1;
  return asked < 2 && (++asked, port.read(level)) ? level : -level;
}
