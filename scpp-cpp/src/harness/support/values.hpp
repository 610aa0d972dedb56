// From values to their labels and back. The library's types are told by their members, so their headers are not needed.
#pragma once
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

#include "replay.hpp"

namespace scpp_test {

// Any type, in a form that can stand before a name.
template <class T> using Is = T;
template <class T> using Bare = std::remove_cvref_t<T>;

// `tests.cpp` says which classes are objects, and gives enums `names()` and structs `show` and `build`.
template <class T> constexpr bool is_object = false;
template <class T> struct Described {};

template <class T> concept Complete = requires { sizeof(T); };
template <class T> concept HasNames = requires { Described<T>::names(); };
template <class T> concept HasFields = requires { &Described<T>::show; };
template <class T> concept Characters = requires(const T& v) { typename T::traits_type; v.size(); v[0]; };
template <class T> concept Optional = requires(const T& v) { typename T::value_type; v.has_value(); *v; };
template <class T> concept Owner = requires(const T& v) { typename T::element_type; v.get(); *v; };
template <class T> concept Observer = requires(const T& v) { typename T::element_type; v.lock(); };
template <class T> concept Reference = requires(const T& v) { typename T::type; v.get(); };
template <class T> concept Callable = requires(const T& v) { typename T::result_type; v.target_type(); };
template <class T> concept Duration = requires(const T& v) { typename T::period; v.count(); };
template <class T> concept Instant = requires(const T& v) { v.time_since_epoch(); };
template <class T> concept Atomic = requires(const T& v) { typename T::value_type; v.load(); };
template <class T> concept Range = std::is_array_v<T> || requires(const T& v) { v.begin() != v.end(); };
template <class T> concept Tuple = !Range<T> && requires { std::tuple_size<T>::value; };
template <class T> concept Adaptor = requires { typename T::container_type; };

// A result whose type is not known until it is used.
struct Deferred {
  Term term;
  template <class T> operator T() const;
};

template <class T> std::string show(const T& value, const Term& hint);
template <class T> void build(T* place, const Term& term);
template <class T> T callback(const std::string& name);

// Zeroed room, which the class may delete.
template <class T> T* allocate(std::size_t count = 1) {
  std::size_t size = 256;
  if constexpr (Complete<T>) size = count * sizeof(T);
  return static_cast<T*>(std::memset(::operator new(size), 0, size));
}

// The objects of one class that have names. Some are made anew each time that they are handed over.
template <class T> struct Named {
  std::string name;
  const T* (*find)();
  const T* (*make)();

  static std::vector<Named>& all() {
    static auto& objects = *new std::vector<Named>;
    return objects;
  }
};

template <class T> void name(const char* name, const T* (*find)(), const T* (*make)() = nullptr) {
  Named<T>::all().insert(Named<T>::all().begin(), {name, find, make});
}

// The name of a field that points to an object. It counts only if the object has no other.
template <class T> void alias(const char* name, const T* (*find)()) { Named<T>::all().push_back({name, find, nullptr}); }

// An object without a name is taken for the one that is expected, unless that is another.
template <class T> std::string name_of(const T* object, const Term& hint) {
  if (!object) return "null";
  bool is_another = hint.is("null") || hint.spelling.empty();
  for (const Named<T>& named : Named<T>::all()) {
    if (named.find() == object) return named.name;
    // One that is made for each call may have been copied since.
    is_another |= named.name == hint.text && named.find() && !named.make;
  }
  return is_another ? "another object" : hint.spelling;
}

template <class T> bool is(const T* object, const char* name) { return name_of(object, Term()) == name; }

// The object with a name, or the first for an empty one, or else a new value that lives for the rest of the run.
template <class T> T& make(const Term& term) {
  if constexpr (is_object<T>) {
    for (const Named<T>& named : Named<T>::all())
      if ((named.name == term.text || term.text.empty()) && (named.make || named.find()))
        return const_cast<T&>(*(named.make ? named.make() : named.find()));
  }
  T* const place = allocate<T>();
  if constexpr (Complete<T>) build(place, term);
  return *place;
}

// The same for a parameter or result of any type.
template <class T> T pass(const Term& term) {
  if constexpr (std::is_function_v<Bare<T>>) return *make<Bare<T>*>(term);
  else if constexpr (std::is_reference_v<T>) return static_cast<T>(make<Bare<T>>(term));
  else if constexpr (std::is_move_constructible_v<Bare<T>>) return std::move(make<Bare<T>>(term));
  else if constexpr (!std::is_void_v<T>) return T();
}

template <class T> T zero() { return pass<T>(Term()); }

template <class T> Deferred::operator T() const { return pass<T>(term); }

template <class T> void assign(T& place, const Term& term) {
  if constexpr (std::is_move_assignable_v<T>) place = std::move(make<std::remove_cv_t<T>>(term));
  else build(&place, term);
}

template <class T> std::string show_text(const T* text, std::size_t size) {
  return "'" + escaped(std::string(text, text + size)) + "'";
}

template <class Iterator> std::string show_range(Iterator at, Iterator end, const Term& hint) {
  std::vector<std::string> items;
  using Element = std::conditional_t<std::is_pointer_v<Iterator>, std::remove_pointer<Iterator>, Iterator>;
  for (; at != end; ++at) {
    // The elements of a `vector<bool>` are proxies.
    if constexpr (requires { requires std::is_same_v<typename Element::value_type, bool>; })
      items.push_back(show(bool(*at), hint[items.size()]));
    else items.push_back(show(*at, hint[items.size()]));
  }
  return joined("[", items, "]");
}

// A hashed container may have its elements in any order.
template <class T> std::string show_unordered(const T& range, const Term& hint) {
  std::vector<bool> is_found(hint.items.size());
  std::size_t found = 0;
  for (const auto& element : range) {
    std::size_t at = 0;
    while (at < is_found.size() && (is_found[at] || show(element, hint[at]) != hint[at].spelling)) ++at;
    if (at < is_found.size()) is_found[at] = true, ++found;
  }
  const bool is_same = hint.kind == Term::List && found == is_found.size() && found == range.size();
  return is_same ? hint.spelling : show_range(range.begin(), range.end(), hint);
}

// A pointer does not know where its array ends, so it shows as many elements as are expected.
template <class T> std::string show_pointer(const T* pointer, const Term& hint, bool is_counted = false) {
  if (!pointer) return "null";
  if constexpr (is_object<T>) {
    return name_of(pointer, hint);
  } else if constexpr (Complete<T>) {
    if constexpr (std::is_same_v<T, char>) {
      if (hint.kind == Term::Text) return show_text(pointer, is_counted ? hint.text.size() : std::strlen(pointer));
    }
    if (hint.is("dangling")) return hint.spelling;
    if (hint.kind == Term::List && !Range<T>) return show_range(pointer, pointer + hint.items.size(), hint);
    return show(*pointer, hint);
  } else {
    return hint.is("null") ? "pointer" : hint.spelling;
  }
}

// The label of a value. What the model leaves uninitialised or does not look into shows as `hint`, the expected label.
template <class T> std::string show(const T& value, const Term& hint) {
  using Plain = std::remove_cv_t<T>;
  if (hint.is("uninitialised") || hint.is("more")) return hint.spelling;
  if constexpr (is_object<Plain>) {
    return name_of<Plain>(__builtin_addressof(value), hint);
  } else if constexpr (HasFields<Plain>) {
    return Described<Plain>::show(const_cast<const Plain&>(value), hint);
  } else if constexpr (std::is_enum_v<Plain>) {
    if constexpr (HasNames<Plain>) {
      for (const auto& [name, enumerator] : Described<Plain>::names())
        if (enumerator == value) return name;
    }
    return std::to_string(+static_cast<std::underlying_type_t<Plain>>(value));
  } else if constexpr (std::is_same_v<Plain, bool>) {
    return value ? "true" : "false";
  } else if constexpr (std::is_integral_v<Plain>) {
    return std::to_string(+value);
  } else if constexpr (std::is_floating_point_v<Plain>) {
    return real(std::conditional_t<std::is_same_v<Plain, float>, float, double>(value), hint);
  } else if constexpr (std::is_null_pointer_v<Plain>) {
    return "null";
  } else if constexpr (std::is_function_v<std::remove_pointer_t<Plain>> || Callable<Plain>) {
    return !value ? "null" : hint.is("null") ? "function" : hint.spelling;
  } else if constexpr (std::is_pointer_v<Plain>) {
    using Target = std::remove_cv_t<std::remove_pointer_t<Plain>>;
    if constexpr (std::is_void_v<Target>) return hint.spelling;
    else return show_pointer(const_cast<const Target*>(value), hint);
  } else if constexpr (std::is_array_v<Plain>) {
    if constexpr (std::is_same_v<Bare<decltype(*value)>, char>) {
      if (hint.kind == Term::Text) return show_pointer(+value, hint);
    }
    return show_range(+value, value + std::extent_v<Plain>, hint);
  } else if constexpr (Characters<Plain>) {
    return show_text(value.data(), value.size());
  } else if constexpr (Optional<Plain>) {
    return value.has_value() ? show(*value, hint) : "null";
  } else if constexpr (Owner<Plain>) {
    return show(value.get(), hint);
  } else if constexpr (Observer<Plain>) {
    return value.expired() ? hint.spelling : show(value.lock(), hint);
  } else if constexpr (Reference<Plain>) {
    return show(value.get(), hint);
  } else if constexpr (Duration<Plain>) {
    return show(value.count(), hint);
  } else if constexpr (Instant<Plain>) {
    return show(value.time_since_epoch(), hint);
  } else if constexpr (Atomic<Plain>) {
    return show(value.load(), hint);
  } else if constexpr (Tuple<Plain>) {
    return [&]<std::size_t... I>(std::index_sequence<I...>) {
      return joined("{", {show(get<I>(value), hint[I])...}, "}");
    }(std::make_index_sequence<std::tuple_size<Plain>::value>());
  } else if constexpr (Range<Plain>) {
    if constexpr (requires { typename Plain::hasher; }) return show_unordered(value, hint);
    else return show_range(value.begin(), value.end(), hint);
  } else if constexpr (Adaptor<Plain>) {
    struct Open : Plain {
      using Plain::c;
    };
    return show(value.*&Open::c, hint);
  } else {
    return hint.spelling;
  }
}

template <class T> T* make_row(const Term& term) {
  const std::size_t size = term.kind == Term::Text ? term.text.size() : term.items.size();
  T* const row = allocate<T>(size + 1);
  if constexpr (std::is_integral_v<T>) {
    for (std::size_t at = 0; at < term.text.size(); ++at) row[at] = static_cast<unsigned char>(term.text[at]);
  }
  for (std::size_t at = 0; at < term.items.size(); ++at) build(row + at, term[at]);
  return row;
}

// Whether a pointer with this label points to several elements.
template <class T> bool is_row(const Term& term) {
  return term.kind == Term::Text ? std::is_integral_v<T> : term.kind == Term::List && !Range<T>;
}

template <class T> T* make_pointer(const Term& term) {
  using Plain = std::remove_cv_t<T>;
  if constexpr (std::is_void_v<Plain>) {
    return nullptr;
  } else {
    if (term.is("null") || term.spelling.empty()) return nullptr;
    if constexpr (Complete<Plain> && !is_object<Plain>) {
      if (is_row<Plain>(term)) return make_row<Plain>(term);
    }
    return __builtin_addressof(make<Plain>(term));
  }
}

// Turns zeroed room into the value with a label. The empty label stands for zero.
template <class Qualified> void build(Qualified* room, const Term& term) {
  using T = std::remove_cv_t<Qualified>;
  T* const place = const_cast<T*>(room);
  const bool is_null = term.is("null") || term.spelling.empty();
  if constexpr (is_object<T>) {
    if constexpr (!std::is_abstract_v<T> && std::is_polymorphic_v<T> && std::is_default_constructible_v<T>) {
      const Excuse excuse;
      ::new (place) T();
    }
  } else if constexpr (std::is_same_v<T, Deferred>) {
    ::new (place) T{term};
  } else if constexpr (HasFields<T>) {
    if constexpr (std::is_polymorphic_v<T> && std::is_default_constructible_v<T>) ::new (place) T();
    Described<T>::build(*place, term);
  } else if constexpr (std::is_enum_v<T>) {
    *place = static_cast<T>(to_integer(term));
    if constexpr (HasNames<T>) {
      for (const auto& [name, enumerator] : Described<T>::names())
        if (term.text == name) *place = enumerator;
    }
  } else if constexpr (std::is_same_v<T, bool>) {
    *place = term.is("true");
  } else if constexpr (std::is_integral_v<T>) {
    *place = term.is("now") ? static_cast<T>(now()) : static_cast<T>(to_integer(term));
  } else if constexpr (std::is_floating_point_v<T>) {
    *place = static_cast<T>(to_real(term));
  } else if constexpr (std::is_function_v<std::remove_pointer_t<T>> || Callable<T>) {
    ::new (place) T(is_null ? T() : callback<T>(term.text));
  } else if constexpr (std::is_pointer_v<T>) {
    *place = make_pointer<std::remove_pointer_t<T>>(term);
  } else if constexpr (std::is_array_v<T>) {
    for (std::size_t at = 0; at < std::extent_v<T>; ++at) build(*place + at, term[at]);
  } else if constexpr (Characters<T>) {
    ::new (place) T(make_row<typename T::value_type>(term), term.text.size());
  } else if constexpr (Optional<T>) {
    ::new (place) T();
    if (!is_null) place->emplace(pass<typename T::value_type>(term));
  } else if constexpr (Owner<T>) {
    auto* const pointer = make_pointer<typename T::element_type>(term);
    // A shared pointer from outside owns nothing.
    if constexpr (requires { typename T::weak_type; }) ::new (place) T(T(), pointer);
    else if constexpr (std::is_constructible_v<T, decltype(pointer)>) ::new (place) T(pointer);
  } else if constexpr (Observer<T>) {
    using Shared = decltype(place->lock());
    auto* const pointer = make_pointer<typename T::element_type>(term);
    ::new (place) T(*new Shared(pointer, [](auto*) {}));
  } else if constexpr (Reference<T>) {
    ::new (place) T(pass<typename T::type&>(term));
  } else if constexpr (Duration<T>) {
    ::new (place) T(pass<typename T::rep>(term));
  } else if constexpr (Instant<T>) {
    ::new (place) T(pass<typename T::duration>(term));
  } else if constexpr (Atomic<T>) {
    ::new (place) T(pass<typename T::value_type>(term));
  } else if constexpr (Tuple<T>) {
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      ::new (place) T{pass<typename std::tuple_element<I, T>::type>(term[I])...};
    }(std::make_index_sequence<std::tuple_size<T>::value>());
  } else if constexpr (Range<T> && requires { place->fill(*place->begin()); }) {
    for (std::size_t at = 0; at < place->size(); ++at) build(place->data() + at, term[at]);
  } else if constexpr (Range<T> && requires { T::extent; }) {
    ::new (place) T(make_row<typename T::value_type>(term), term.items.size());
  } else if constexpr (Range<T> && requires { place->push_back(std::declval<typename T::value_type>()); }) {
    ::new (place) T();
    for (const Term& item : term.items) place->push_back(pass<typename T::value_type>(item));
  } else if constexpr (Range<T> && requires { typename T::key_type; }) {
    ::new (place) T();
    for (const Term& item : term.items) place->insert(pass<typename T::value_type>(item));
  } else if constexpr (Range<T> && requires { place->before_begin(); }) {
    auto last = (::new (place) T())->before_begin();
    for (const Term& item : term.items) last = place->insert_after(last, pass<typename T::value_type>(item));
  } else if constexpr (Adaptor<T>) {
    ::new (place) T();
    for (const Term& item : term.items) place->push(pass<typename T::value_type>(item));
  } else if constexpr (std::is_default_constructible_v<T>) {
    ::new (place) T();
  }
}

// One of the types in a variant. The label of a struct has its fields after this name, and any other its value.
struct Alternative {
  const char* name;
  bool is_struct;

  Term value_in(const Term& term) const {
    std::vector<std::string> fields;
    for (std::size_t at = 1; at < term.items.size(); ++at) fields.push_back(term[at].spelling);
    return is_struct ? Term::parse(joined("{", fields, "}")) : term[1];
  }
};

template <std::size_t I = 0, class T, std::size_t N>
std::string show_variant(const T& value, const Term& hint, const Alternative (&all)[N]) {
  if constexpr (I == N) {
    return "valueless";
  } else {
    if (value.index() != I) return show_variant<I + 1>(value, hint, all);
    const std::string held = show(get<I>(value), all[I].value_in(hint));
    const std::string rest = !all[I].is_struct ? ", " + held + "}" : held == "{}" ? "}" : ", " + held.substr(1);
    return "{" + (all[I].name + rest);
  }
}

template <std::size_t I = 0, class T, std::size_t N>
void build_variant(T& place, const Term& term, const Alternative (&all)[N]) {
  if constexpr (I + 1 < N) {
    if (!term.items.empty() && !term[0].is(all[I].name)) return build_variant<I + 1>(place, term, all);
  }
  ::new (&place) T(std::in_place_index<I>, pass<Bare<decltype(get<I>(place))>>(all[I].value_in(term)));
}

} // namespace scpp_test
