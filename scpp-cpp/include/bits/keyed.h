// Maps and sets, as rings that are sorted by key.
#include <bits/ring.h>

namespace std {
// `Value` is `Key` in a set. `Order` says where keys go and what iterates over them: see `__sorted`.
template <class Key, class Value, class Order, bool Multi> class [[scpp::transparent]] __keyed : public __ring<Value> {
  static constexpr bool is_set = __is_same(Key, Value);

protected:
  using Node = __node<Value>;
  typename Order::compare compare_;

  static const Key& key_of(const Value& value) {
    if constexpr (is_set) return value;
    else return value.first;
  }
  // The first node with that key, or the one that it would come before.
  template <class K> Node* lower(const K& key) const {
    Node* node = this->head();
    while (node != this->sentinel_ && Order::precedes(compare_, key_of(node->value), key)) node = node->next;
    return node;
  }
  template <class K> bool holds(Node* lower, const K& key) const {
    return lower != this->sentinel_ && Order::reaches(compare_, key_of(lower->value), key);
  }
  template <class K> Node* upper(const K& key) const {
    Node* node = lower(key);
    while (holds(node, key)) node = node->next;
    return node;
  }
  template <class K> Node* found(const K& key) const {
    Node* node = lower(key);
    return holds(node, key) ? node : this->sentinel_;
  }
  // A comparator that is not transparent compares keys, so the argument is converted once.
  template <class K> using Lookup = conditional_t<requires { typename Order::compare::is_transparent; }, K, Key>;

public:
  using key_type = Key;
  using value_type = Value;
  using const_iterator = typename Order::template iterator<const Value>;
  using iterator = typename Order::template iterator<conditional_t<is_set, const Value, Value>>;

protected:
  using Inserted = conditional_t<Multi, iterator, pair<iterator, bool>>;
  iterator at_node(Node* node) const { return iterator(node, this->sentinel_); }

public:
  __keyed() : compare_() {}
  explicit __keyed(const typename Order::compare& compare) : compare_(compare) {}

  iterator begin() { return at_node(Order::start(this->head(), this->sentinel_)); }
  iterator end() { return at_node(this->sentinel_); }
  const_iterator begin() const { return at_node(Order::start(this->head(), this->sentinel_)); }
  const_iterator end() const { return at_node(this->sentinel_); }

  template <class K = Key> iterator find(const K& key) { return at_node(found<Lookup<K>>(key)); }
  template <class K = Key> const_iterator find(const K& key) const { return at_node(found<Lookup<K>>(key)); }
  template <class K = Key> bool contains(const K& key) const { return found<Lookup<K>>(key) != this->sentinel_; }
  template <class K = Key> size_t count(const K& wanted) const {
    const Lookup<K>& key = wanted;
    size_t count = 0;
    for (Node* node = lower(key); holds(node, key); node = node->next) ++count;
    return count;
  }
  iterator lower_bound(const Key& key) { return at_node(lower(key)); }
  const_iterator lower_bound(const Key& key) const { return at_node(lower(key)); }
  iterator upper_bound(const Key& key) { return at_node(upper(key)); }
  const_iterator upper_bound(const Key& key) const { return at_node(upper(key)); }
  pair<iterator, iterator> equal_range(const Key& key) { return {lower_bound(key), upper_bound(key)}; }
  pair<const_iterator, const_iterator> equal_range(const Key& key) const {
    return {lower_bound(key), upper_bound(key)};
  }

  template <class... A> Inserted emplace(A&&... a) {
    Node* node = this->make_node(__SCPP_PASS(a)...);
    const Key& key = key_of(node->value);
    if constexpr (Multi) {
      return at_node(this->link(upper(key), node));
    } else {
      Node* place = lower(key);
      if (holds(place, key)) return this->drop_node(node), Inserted(at_node(place), false);
      return Inserted(at_node(this->link(place, node)), true);
    }
  }
  // Among equal keys, the new element goes as close before the hint as it can.
  template <class... A> iterator emplace_hint(const_iterator hint, A&&... a) {
    if constexpr (Multi) {
      Node* node = this->make_node(__SCPP_PASS(a)...);
      Node *place = lower(key_of(node->value)), *last = upper(key_of(node->value));
      bool is_passed = hint.node_ != this->sentinel_ && Order::precedes(compare_, key_of(*hint), key_of(node->value));
      while (!is_passed && place != hint.node_ && place != last) place = place->next;
      return at_node(this->link(place, node));
    } else {
      return emplace(__SCPP_PASS(a)...).first;
    }
  }
  void __add(Value& value) { put(static_cast<Value&&>(value)); }
  Inserted insert(const Value& value) { return put(value); }
  Inserted insert(Value&& value) { return put(__SCPP_PASS(value)); }
  template <class A, class B> requires(!is_set) Inserted insert(pair<A, B>&& value) {
    return emplace(__SCPP_PASS(value));
  }
  iterator insert(const_iterator hint, const Value& value) { return emplace_hint(hint, value); }
  iterator insert(const_iterator hint, Value&& value) { return emplace_hint(hint, __SCPP_PASS(value)); }
  template <class I> requires(!__is_integral(I)) void insert(I first, I last) {
    for (; first != last; ++first) emplace(*first);
  }
  void insert(initializer_list<Value> values) { insert(values.begin(), values.end()); }

  iterator erase(const_iterator position) { return at_node(this->remove_node(position.node_)); }
  iterator erase(const_iterator first, const_iterator last) {
    return at_node(this->remove_nodes(first.node_, last.node_));
  }
  size_t erase(const Key& key) {
    size_t erased = count(key);
    return this->remove_nodes(lower(key), upper(key)), erased;
  }
  void merge(__keyed& other) {
    for (Node *node = other.head(), *next; this != &other && node != other.sentinel_; node = next) {
      next = node->next;
      if (Multi || !contains(key_of(node->value))) this->link(upper(key_of(node->value)), this->unlink(node));
    }
  }
  void swap(__keyed& other) {
    std::swap(this->sentinel_, other.sentinel_);
    if constexpr (!__is_empty(typename Order::compare)) std::swap(compare_, other.compare_);
  }
  __SCPP_CONTAINER

private:
  // It copies nothing if the key is there.
  template <class V> Inserted put(V&& value) {
    if constexpr (Multi) {
      return emplace(__SCPP_PASS(value));
    } else {
      Node* place = lower(key_of(value));
      if (holds(place, key_of(value))) return Inserted(at_node(place), false);
      return Inserted(at_node(this->link(place, this->make_node(__SCPP_PASS(value)))), true);
    }
  }
};

// What a map with one value for each key has besides.
template <class Key, class T, class Order>
class [[scpp::transparent]] __unique_map : public __keyed<Key, pair<const Key, T>, Order, false> {
  using Base = __keyed<Key, pair<const Key, T>, Order, false>;
  using Node = __node<pair<const Key, T>>;
  using Inserted = typename Base::Inserted;

  template <class K, class... A> Inserted add(K&& key, A&&... a) {
    Node* place = this->lower(key);
    if (this->holds(place, key)) return Inserted(this->at_node(place), false);
    Node* node = __scpp_alloc<Node>(1);
    ::new (const_cast<Key*>(__builtin_addressof(node->value.first))) Key(__SCPP_PASS(key));
    ::new (__builtin_addressof(node->value.second)) T(__SCPP_PASS(a)...);
    return Inserted(this->at_node(this->link(place, node)), true);
  }
  T& existing(const Key& key) const {
    Node* node = this->found(key);
    if (node == this->sentinel_) throw out_of_range(Order::missing_key());
    return node->value.second;
  }

public:
  using Base::Base;
  using mapped_type = T;

  T& operator[](const Key& key) { return add(key).first->second; }
  T& operator[](Key&& key) { return add(__SCPP_PASS(key)).first->second; }
  T& at(const Key& key) { return existing(key); }
  const T& at(const Key& key) const { return existing(key); }
  template <class... A> Inserted try_emplace(const Key& key, A&&... a) { return add(key, __SCPP_PASS(a)...); }
  template <class... A> Inserted try_emplace(Key&& key, A&&... a) { return add(__SCPP_PASS(key), __SCPP_PASS(a)...); }
  template <class V = T> Inserted insert_or_assign(const Key& key, V&& value) {
    Inserted result = add(key, __SCPP_PASS(value));
    if (!result.second) result.first->second = __SCPP_PASS(value);
    return result;
  }
};

// The order of `map` and `set`.
template <class Less> struct __sorted {
  using compare = Less;
  template <class T> using iterator = __node_iterator<T>;
  template <class A, class B> static bool precedes(const Less& less, const A& held, const B& key) {
    return const_cast<Less&>(less)(held, key);
  }
  // Whether a key that does not precede `key` is that key.
  template <class A, class B> static bool reaches(const Less& less, const A& held, const B& key) {
    return !const_cast<Less&>(less)(key, held);
  }
  template <class Node> static Node* start(Node* head, Node*) { return head; }
  static const char* missing_key() { return "map::at"; }
};

#define __SCPP_SORTED(Self)                                                                                            \
  using value_type = typename Base::value_type;                                                                        \
  using key_compare = Less;                                                                                            \
  using allocator_type = Allocator;                                                                                    \
  Self() {}                                                                                                            \
  explicit Self(const Less& less) : Base(less) {}                                                                      \
  template <class I> Self(I first, I last, const Less& less = Less()) : Base(less) { this->insert(first, last); }      \
  Self(initializer_list<value_type> values, const Less& less = Less()) : Base(less) { this->insert(values); }          \
  Less key_comp() const { return this->compare_; }                                                                     \
  Allocator get_allocator() const { return Allocator(); }                                                              \
  __SCPP_COMPARE_ELEMENTS(Self)
} // namespace std
