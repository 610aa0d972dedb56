// What `tests.cpp` is written with: calls on the subject, scripted stubs, and ways to the objects.
#pragma once
#include <tuple>

#include "values.hpp"

// A function that evaluates an expression, in which `SCPP_ARGUMENTS` stands for what it is given.
#define SCPP_DO(...) [](auto&&... scpp_arguments) -> decltype(auto) { return __VA_ARGS__; }
#define SCPP_ARGUMENTS static_cast<decltype(scpp_arguments)>(scpp_arguments)...
// The symbol of a function of the C library.
#define SCPP_SYMBOL(name) SCPP_TEXT(__USER_LABEL_PREFIX__) #name
#define SCPP_TEXT(macro) SCPP_QUOTED(macro)
#define SCPP_QUOTED(text) #text

namespace scpp_test {

// A method as labels have it. Each mask has a bit for each parameter.
struct Method {
  const char* name;
  // The parameters whose final values show in its `return`.
  unsigned long long outputs = 0;
  // The pointers whose size the next parameter gives.
  unsigned long long buffers = 0;
};

// The objects. Each starts zeroed, as a global does.
template <class T, int Number> struct Room {
  alignas(T) static inline unsigned char bytes[sizeof(T)];
  static T* get() { return reinterpret_cast<T*>(bytes); }
};

// `member(Key<N>())` points to a private member, since an explicit instantiation of `Expose` may name one.
template <int Number> struct Key {
  friend auto member(Key);
};
template <int Number, auto Pointer> struct Expose {
  friend auto member(Key<Number>) { return Pointer; }
};

// Steps from one pointer to the next, which pass null on.
template <class T, class Member> auto* field(T* object, Member member) {
  return object ? __builtin_addressof(object->*member) : nullptr;
}
template <class T> auto* element(T* array, std::size_t index) {
  return array ? __builtin_addressof((*array)[index]) : nullptr;
}
template <class T> auto* target(T* pointer) { return pointer && *pointer ? __builtin_addressof(**pointer) : nullptr; }

// The name in `call(name, ...)`: a fixed one, or that of a receiver.
inline std::string callee(const char* name, const Term&) { return name; }
template <class T> std::string callee(const T* object, const Term& hint) { return name_of(object, hint); }

template <class T> std::string show_argument(const T& value, const Term& hint, bool is_counted) {
  if constexpr (std::is_same_v<T, const char*>) return show_pointer(value, hint, is_counted);
  else return show(value, hint);
}

// The labels of the arguments that `mask` selects.
template <class... A>
std::string show_arguments(const Method& method, unsigned long long mask, const Term& hint, const A&... arguments) {
  std::vector<std::string> items;
  [[maybe_unused]] unsigned long long bit = 1;
  ((mask & bit ? items.push_back(show_argument(arguments, hint[items.size()], method.buffers & bit)) : void(), bit <<= 1),
   ...);
  return joined("[", items, "]");
}

template <class Object>
std::string label(const char* kind, Object object, const Method& method, std::vector<std::string> values) {
  const Term hint = upcoming();
  values.insert(values.begin(), {callee(object, hint[0]), hint[1].text == method.name ? hint[1].spelling : method.name});
  return kind + joined("(", values, ")");
}

// Runs `body`, and expects the `return` or `throw` that it ends with. An exception goes on.
template <class R, class Object, class Body, class... A>
R observe(Object object, const Method& method, Body body, const A&... arguments) {
  const auto finish = [&](const auto&... result) {
    catch_up();
    const Term hint = upcoming();
    std::vector<std::string> values{"void"};
    ((values[0] = show(result, hint[2])), ...);
    if (method.outputs) values.push_back(show_arguments(method, method.outputs, hint[3], arguments...));
    expect(label("return", object, method, values));
  };
  try {
    if constexpr (std::is_void_v<R>) {
      body();
      finish();
    } else {
      R result = body();
      finish(result);
      if constexpr (std::is_reference_v<R>) return static_cast<R>(result);
      else return result;
    }
  } catch (...) {
    catch_up();
    expect(label("throw", object, method, {escaped(current_exception())}));
    throw;
  }
}

// What holds an argument of type `P` while the call lasts.
template <class P> auto& hold(const Term& term) {
  if constexpr (std::is_function_v<Bare<P>>) return pass<P>(term);
  else return make<Bare<P>>(term);
}

// Makes the call that `action` is, on a method with the parameters `P`.
template <class... P, class Body> void call(const Term& action, const Method& method, Body body) {
  expect(action.spelling);
  [&]<std::size_t... I>(std::index_sequence<I...>) {
    std::tuple<decltype(hold<P>(action))...> held{hold<P>(action[2][I])...};
    const auto run = [&]() -> decltype(auto) { return body(static_cast<P&&>(std::get<I>(held))...); };
    using R = decltype(run());
    // The model does not destroy a result either.
    const auto keep = [&]() -> decltype(auto) {
      if constexpr (std::is_class_v<R>) return *::new (allocate<Bare<R>>()) Bare<R>(run());
      else return run();
    };
    try {
      observe<decltype(keep())>(action[0].text.c_str(), method, keep, std::get<I>(held)...);
    } catch (...) {
    }
  }(std::index_sequence_for<P...>());
}

template <class T> void load(const Term& action, const T& value) {
  expect(joined("load(", {action[0].spelling, action[1].spelling, show(value, action[2])}, ")"));
}

inline Term any_of(const Labels& labels) {
  return labels.empty() ? Term() : Term::parse(labels[choose(labels.size())]);
}

// Calls `body` with any of the labelled values for each parameter, as the model picks them in hidden steps.
template <class... P, class Body> decltype(auto) with(const std::vector<Labels>& labels, Body body) {
  return [&]<std::size_t... I>(std::index_sequence<I...>) -> decltype(auto) {
    std::tuple<decltype(hold<P>(Term()))...> held{hold<P>(any_of(labels[I]))...};
    return body(static_cast<P&&>(std::get<I>(held))...);
  }(std::index_sequence_for<P...>());
}

// Expects a call of a stub, unless it is no part of the run.
template <class Object, class... A> bool announce(Object object, const Method& method, const A&... arguments) {
  catch_up();
  const std::string own = label("call", object, method, {show_arguments(method, ~0ull, upcoming()[2], arguments...)});
  return !is_excused(own) && (expect(own), true);
}

// Gives a value back through a reference or a pointer parameter.
template <class P, class T> void give(T& argument, const Term& term) {
  using Target = std::remove_pointer_t<T>;
  if constexpr (std::is_reference_v<P>) {
    if constexpr (Complete<T> && !std::is_const_v<T> && !is_object<T>) assign(argument, term);
  } else if constexpr (std::is_pointer_v<T> && Complete<Target> && !std::is_const_v<Target> && !is_object<Target>) {
    if (!argument || term.is("null")) return;
    if (!is_row<Target>(term)) return assign(*argument, term);
    for (std::size_t at = 0; at < term.items.size(); ++at) assign(argument[at], term[at]);
  }
}

// A stub with the parameters `P`, which answers as the run says.
template <class R, class... P, class Object, class... A> R scripted(Object object, const Method& method, A&... arguments) {
  if (!announce(object, method, arguments...)) return zero<R>();
  const Term answer = upcoming();
  expect(answer.spelling);
  if (answer.is("throw")) raise(answer[2]);
  [[maybe_unused]] unsigned long long bit = 1;
  [[maybe_unused]] std::size_t given = 0;
  ((method.outputs & bit ? give<P>(arguments, answer[3][given++]) : void(), bit <<= 1), ...);
  // An operator that gives its own class gives its own object, so that calls can be chained.
  using Own = Bare<std::remove_pointer_t<Object>>;
  if constexpr (is_object<Own> && std::is_reference_v<R> && std::is_same_v<Bare<R>, Own>) {
    if (std::string(method.name).starts_with("operator")) return static_cast<R>(*const_cast<Own*>(object));
  } else if constexpr (is_object<Own> && std::is_pointer_v<R> && std::is_same_v<Bare<std::remove_pointer_t<R>>, Own>) {
    if (std::string(method.name).starts_with("operator")) return const_cast<Own*>(object);
  }
  return pass<R>(answer[2]);
}

// A stub that no source declares. Its parameters have the types of its arguments.
template <class R, class Object, class... A> R inferred(Object object, const Method& method, A&... arguments) {
  return [&](std::conditional_t<std::is_class_v<A>, const A&, std::decay_t<A>>... values) -> R {
    return scripted<R, std::decay_t<A>...>(object, method, values...);
  }(arguments...);
}

// A function that the model never calls.
template <class R> R unexpected(const char* function) {
  if (!is_excused("")) fail("calls `" + std::string(function) + "`");
  return zero<R>();
}

// A stub for which `body` asks a fake.
template <class R, class Object, class Body, class... A>
R faked(Object object, const Method& method, Body body, A&... arguments) {
  if (!announce(object, method, arguments...)) return zero<R>();
  return observe<R>(object, method, body, arguments...);
}

// Whether a callback can give a value back through a parameter of type `P`. A buffer of bytes needs a bound for that.
template <class P> constexpr bool is_output(bool with_buffers) {
  using T = std::conditional_t<std::is_pointer_v<P>, std::remove_pointer_t<P>, std::remove_reference_t<P>>;
  if constexpr ((std::is_pointer_v<P> || std::is_lvalue_reference_v<P>) && Complete<T>)
    return !std::is_const_v<T> && !is_object<T> && (with_buffers || !std::is_pointer_v<P> || sizeof(T) > 1);
  return false;
}

template <class Signature> struct Callbacks;
template <class R, class... P> struct Callbacks<R(P...)> {
  static R invoke(const std::string& name, std::remove_reference_t<P>&... arguments) {
    if (!announce(name.c_str(), {"invoke"}, arguments...)) return zero<R>();
    const Term answer = upcoming();
    expect(answer.spelling);
    if (answer.is("throw")) raise(answer[2]);
    [[maybe_unused]] const bool with_buffers = answer[3].items.size() == (0u + ... + is_output<P>(true));
    [[maybe_unused]] std::size_t given = 0;
    ((is_output<P>(with_buffers) ? give<P>(arguments, answer[3][given++]) : void()), ...);
    return pass<R>(answer[2]);
  }

  // A pointer to a function holds no name, so each name gets a function of its own.
  template <int Number = 0> static auto pointer(const std::string& name) -> R (*)(P...) {
    static std::string& own = *new std::string(name);
    if (own == name) return [](P... arguments) -> R { return invoke(own, arguments...); };
    if constexpr (Number < 7) return pointer<Number + 1>(name);
    else fail("is given more than 8 functions of one type");
  }

  static auto closure(const std::string& name) {
    return [name](P... arguments) -> R { return invoke(name, arguments...); };
  }
};
template <class R, class... P> struct Callbacks<R(P...) noexcept> : Callbacks<R(P...)> {};
template <template <class> class Wrapper, class Signature> struct Callbacks<Wrapper<Signature>> : Callbacks<Signature> {};

template <class T> T callback(const std::string& name) {
  if constexpr (!std::is_pointer_v<T>) return Callbacks<T>::closure(name);
  else if constexpr (Complete<Callbacks<std::remove_pointer_t<T>>>)
    return reinterpret_cast<T>(Callbacks<std::remove_pointer_t<T>>::pointer(name));
  else return nullptr;
}

// Some value of a type, without running a constructor that needs more than a message.
template <class T> [[noreturn]] void throw_some() {
  const Excuse excuse;
  if constexpr (std::is_default_constructible_v<T>) throw T();
  else if constexpr (std::is_constructible_v<T, const char*>) throw T("");
  else throw T(Deferred());
}

// Where the code of a method is. Only g++ tells that of a virtual one.
template <auto Pointer> void* code_of() {
#ifdef __clang__
  const auto method = Pointer;
  void* code;
  std::memcpy(&code, &method, sizeof code);
  return code;
#else
  return (void*)Pointer;
#endif
}

// The result of a call that the model ignores.
struct Ignored {
  template <class... A> Ignored(const A&...) {}
  template <class T> const Ignored& operator<<(const T&) const { return *this; }
  template <class... A> const Ignored& operator()(const A&...) const { return *this; }
  template <class T> operator T() const { return T(); }
};

} // namespace scpp_test
