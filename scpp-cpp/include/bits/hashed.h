// The unordered containers. The order of their elements depends on their history, so a run that could see it is
// refused. Integers, enums and strings are kept sorted, so that equal contents are one state.
#include <bits/keyed.h>

namespace std {
inline void __refuse_order() { __scpp_refuse("the order of the elements of an unordered container"); }

template <class T> struct [[scpp::opaque]] __hashed_iterator {
  __SCPP_ITERATOR_TYPES(forward_iterator_tag, T)
  __node<value_type>* node_;

  __hashed_iterator() : node_(nullptr) {}
  __hashed_iterator(__node<value_type>* node, __node<value_type>*) : node_(node) {}
  template <class U> requires(__is_same(const U, T))
  __hashed_iterator(const __hashed_iterator<U>& other) : node_(other.node_) {}
  T& operator*() const { return node_->value; }
  __hashed_iterator& operator++() {
    if (node_->next != node_->previous) __refuse_order();
    return node_ = node_->next, *this;
  }
  template <class U> bool operator==(const __hashed_iterator<U>& other) const { return node_ == other.node_; }
  template <class U> bool operator!=(const __hashed_iterator<U>& other) const { return node_ != other.node_; }
  __SCPP_STEPS(__hashed_iterator)
};

template <class Key, class Same> struct __hashed {
  using compare = Same;
  template <class T> using iterator = __hashed_iterator<T>;
  template <class K> static bool precedes(const Same& same, const Key& held, const K& key) {
    if constexpr (__is_same(Same, equal_to<Key>) && (__is_integral(Key) || __is_enum(Key) || __is_same(Key, string)))
      return held < key;
    else return !same(held, key);
  }
  template <class K> static bool reaches(const Same& same, const Key& held, const K& key) { return same(held, key); }
  template <class Node> static Node* start(Node* head, Node* sentinel) {
    if (head != sentinel && head->next != sentinel) __refuse_order();
    return head;
  }
  static const char* missing_key() { return "unordered_map::at"; }
};

template <class T> size_t __occurrences(__node<T>* sentinel, const T& value) {
  size_t count = 0;
  for (__node<T>* node = sentinel->next; node != sentinel; node = node->next) count += node->value == value;
  return count;
}

#define __SCPP_HASHED(Self)                                                                                            \
  using value_type = typename Base::value_type;                                                                        \
  using hasher = Hash;                                                                                                 \
  using key_equal = Same;                                                                                              \
  using allocator_type = Allocator;                                                                                    \
  Self() {}                                                                                                            \
  explicit Self(size_t, const Hash& = Hash(), const Same& same = Same()) : Base(same) {}                               \
  template <class I> requires(!__is_integral(I)) Self(I first, I last, size_t = 0) { this->insert(first, last); }      \
  Self(initializer_list<value_type> values, size_t = 0) { this->insert(values); }                                      \
  Hash hash_function() const { return Hash(); }                                                                        \
  Same key_eq() const { return this->compare_; }                                                                       \
  void reserve(size_t) {}                                                                                              \
  void rehash(size_t) {}                                                                                               \
  void max_load_factor(float) {}                                                                                       \
  size_t bucket_count() const __SCPP_REFUSE("the buckets of an unordered container")                                   \
  float load_factor() const __SCPP_REFUSE("the buckets of an unordered container")                                     \
  bool operator==(const Self& other) const {                                                                           \
    if (this->size() != other.size()) return false;                                                                    \
    for (auto* node = this->head(); node != this->sentinel_; node = node->next)                                        \
      if (std::__occurrences(this->sentinel_, node->value) != std::__occurrences(other.sentinel_, node->value))        \
        return false;                                                                                                  \
    return true;                                                                                                       \
  }                                                                                                                    \
  bool operator!=(const Self& other) const { return !(*this == other); }
} // namespace std
