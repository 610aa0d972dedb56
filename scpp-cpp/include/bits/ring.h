// The containers whose elements stay where they are: a ring of nodes around a sentinel.
#include <bits/base.h>

namespace std {
template <class T> struct __node {
  __node* next;
  __node* previous;
  [[scpp::raw]] T value;
};

// `T` may be const. A ring that was not built by a constructor has no sentinel while it is empty.
template <class T> struct [[scpp::opaque]] __node_iterator {
  __SCPP_ITERATOR_TYPES(bidirectional_iterator_tag, T)
  __node<value_type>* node_;

  __node_iterator() : node_(nullptr) {}
  __node_iterator(__node<value_type>* node, __node<value_type>*) : node_(node) {}
  template <class U> requires(__is_same(const U, T))
  __node_iterator(const __node_iterator<U>& other) : node_(other.node_) {}
  T& operator*() const { return node_->value; }
  __node_iterator& operator++() { return node_ = node_->next, *this; }
  __node_iterator& operator--() { return node_ = node_->previous, *this; }
  template <class U> bool operator==(const __node_iterator<U>& other) const { return node_ == other.node_; }
  template <class U> bool operator!=(const __node_iterator<U>& other) const { return node_ != other.node_; }
  __SCPP_STEPS(__node_iterator)
};

template <class T> class [[scpp::ring]] __ring {
protected:
  using Node = __node<T>;
  Node* sentinel_;

  void make_sentinel() {
    sentinel_ = __scpp_alloc<Node>(1);
    sentinel_->next = sentinel_->previous = sentinel_;
  }
  Node* head() const { return sentinel_ ? sentinel_->next : nullptr; }
  // A node that holds an element.
  Node* filled(Node* node) const {
    if (node == sentinel_) __scpp_fault("out_of_bounds");
    return node;
  }
  template <class... A> static Node* make_node(A&&... a) {
    Node* node = __scpp_alloc<Node>(1);
    ::new (__builtin_addressof(node->value)) T(__SCPP_PASS(a)...);
    return node;
  }
  static void drop_node(Node* node) {
    node->value.~T();
    __scpp_free(node);
  }
  Node* link(Node* before, Node* node) {
    if (!sentinel_) make_sentinel();
    if (!before) before = sentinel_;
    node->next = before;
    node->previous = before->previous;
    return before->previous = node->previous->next = node;
  }
  static Node* unlink(Node* node) {
    node->previous->next = node->next;
    node->next->previous = node->previous;
    return node;
  }
  // Gives the next node.
  Node* remove_node(Node* node) {
    Node* next = filled(node)->next;
    drop_node(unlink(node));
    return next;
  }
  Node* remove_nodes(Node* first, Node* last) {
    while (first != last) first = remove_node(first);
    return last;
  }
  void append_copies(const __ring& other) {
    for (Node* node = other.head(); node != other.sentinel_; node = node->next)
      link(sentinel_, make_node(std::as_const(node->value)));
  }

public:
  using __swaps_itself = void;

  __ring() { make_sentinel(); }
  __ring(const __ring& other) : __ring() { append_copies(other); }
  __ring(__ring&& other) noexcept : __ring() { take(other); }
  ~__ring() { clear(), __scpp_free(sentinel_); }
  __ring& operator=(const __ring& other) {
    if (this != &other) clear(), append_copies(other);
    return *this;
  }
  __ring& operator=(__ring&& other) noexcept { return clear(), take(other), *this; }

  bool empty() const { return head() == sentinel_; }
  size_t size() const {
    size_t count = 0;
    for (Node* node = head(); node != sentinel_; node = node->next) ++count;
    return count;
  }
  size_t max_size() const __SCPP_REFUSE("the largest size of a container")
  void clear() { remove_nodes(head(), sentinel_); }

private:
  void take(__ring& other) {
    if (other.sentinel_) std::swap(sentinel_, other.sentinel_);
  }
};

// What `list` and `deque` share.
template <class T, class Allocator, class Iterator, class ConstIterator>
class [[scpp::transparent]] __chain : public __ring<T> {
protected:
  using Node = __node<T>;
  Iterator at_node(Node* node) const { return Iterator(node, this->sentinel_); }

public:
  using value_type = T;
  using allocator_type = Allocator;
  using iterator = Iterator;
  using const_iterator = ConstIterator;

  __chain() {}
  explicit __chain(const Allocator&) {}
  explicit __chain(size_t count) { resize(count); }
  __chain(size_t count, const T& value, const Allocator& = Allocator()) { resize(count, value); }
  template <class I> requires(!__is_integral(I)) __chain(I first, I last, const Allocator& = Allocator()) {
    insert(end(), first, last);
  }
  __chain(initializer_list<T> values, const Allocator& = Allocator()) { insert(end(), values); }
  template <class I> requires(!__is_integral(I)) void assign(I first, I last) {
    iterator it = begin();
    for (; first != last && it != end(); ++first, (void)++it) *it = *first;
    insert(erase(it, end()), first, last);
  }
  void assign(initializer_list<T> values) { assign(values.begin(), values.end()); }
  void assign(size_t count, const T& value) { std::fill(begin(), end(), value), resize(count, value); }
  Allocator get_allocator() const { return Allocator(); }

  iterator begin() { return at_node(this->head()); }
  iterator end() { return at_node(this->sentinel_); }
  const_iterator begin() const { return at_node(this->head()); }
  const_iterator end() const { return at_node(this->sentinel_); }
  T& front() { return this->filled(this->head())->value; }
  const T& front() const { return this->filled(this->head())->value; }
  T& back() { return this->filled(this->head()), this->sentinel_->previous->value; }
  const T& back() const { return this->filled(this->head()), this->sentinel_->previous->value; }

  template <class... A> iterator emplace(const_iterator position, A&&... a) {
    return at_node(this->link(position.node_, this->make_node(__SCPP_PASS(a)...)));
  }
  template <class... A> T& emplace_back(A&&... a) {
    return this->link(this->sentinel_, this->make_node(__SCPP_PASS(a)...))->value;
  }
  template <class... A> T& emplace_front(A&&... a) {
    return this->link(this->head(), this->make_node(__SCPP_PASS(a)...))->value;
  }
  void __add(T& value) { emplace_back(static_cast<T&&>(value)); }
  void push_back(const T& value) { emplace_back(value); }
  void push_back(T&& value) { emplace_back(__SCPP_PASS(value)); }
  void push_front(const T& value) { emplace_front(value); }
  void push_front(T&& value) { emplace_front(__SCPP_PASS(value)); }
  void pop_front() { this->remove_node(this->head()); }
  void pop_back() { this->filled(this->head()), this->remove_node(this->sentinel_->previous); }
  iterator insert(const_iterator position, const T& value) { return emplace(position, value); }
  iterator insert(const_iterator position, T&& value) { return emplace(position, __SCPP_PASS(value)); }
  iterator insert(const_iterator position, size_t count, const T& value) {
    iterator first = at_node(position.node_);
    for (; count > 0; --count) first = emplace(first, value);
    return first;
  }
  template <class I> requires(!__is_integral(I)) iterator insert(const_iterator position, I first, I last) {
    if (first == last) return at_node(position.node_);
    iterator result = emplace(position, *first);
    while (++first != last) emplace(position, *first);
    return result;
  }
  iterator insert(const_iterator position, initializer_list<T> values) {
    return insert(position, values.begin(), values.end());
  }
  iterator erase(const_iterator position) { return at_node(this->remove_node(position.node_)); }
  iterator erase(const_iterator first, const_iterator last) {
    return at_node(this->remove_nodes(first.node_, last.node_));
  }
  void resize(size_t count) {
    for (size_t size = trim(count); size < count; ++size) emplace_back();
  }
  void resize(size_t count, const T& value) {
    for (size_t size = trim(count); size < count; ++size) emplace_back(value);
  }
  void swap(__chain& other) noexcept { std::swap(this->sentinel_, other.sentinel_); }
  __SCPP_CONTAINER
  __SCPP_COMPARE_ELEMENTS(__chain)

private:
  // Keeps `count` elements at most, and gives their number.
  size_t trim(size_t count) {
    size_t kept = 0;
    Node* node = this->head();
    for (; kept < count && node != this->sentinel_; ++kept) node = node->next;
    return this->remove_nodes(node, this->sentinel_), kept;
  }
};
} // namespace std
