// POSIX threads, with one thread: starting another is refused, and mutexes cause no actions.
#include <cerrno>

typedef unsigned long pthread_t;
template <class... A> int pthread_create(A&&...) __SCPP_REFUSE("threads")
template <class... A> int pthread_join(A&&...) __SCPP_REFUSE("threads")
template <class... A> int pthread_cond_wait(A&&...) __SCPP_REFUSE("waiting for another thread")
template <class... A> int pthread_cond_timedwait(A&&...) __SCPP_REFUSE("waiting for another thread")

struct [[scpp::opaque]] pthread_mutex_t {
  int __locks;
  bool __has_attributes;
};
#define PTHREAD_MUTEX_INITIALIZER {}
inline int pthread_mutex_init(pthread_mutex_t* mutex, const void* attributes) {
  return *mutex = {0, attributes != nullptr}, 0;
}
inline int pthread_mutex_destroy(pthread_mutex_t* mutex) { return mutex->__locks ? EBUSY : 0; }
inline int pthread_mutex_trylock(pthread_mutex_t* mutex) {
  if (mutex->__locks && mutex->__has_attributes) __scpp_refuse("a second lock of a mutex with attributes");
  return mutex->__locks ? EBUSY : (mutex->__locks = 1, 0);
}
inline int pthread_mutex_lock(pthread_mutex_t* mutex) {
  if (pthread_mutex_trylock(mutex)) __scpp_refuse("waiting for a mutex that the only thread holds");
  return 0;
}
inline int pthread_mutex_unlock(pthread_mutex_t* mutex) {
  if (!mutex->__locks) __scpp_refuse("unlocking a mutex that is not locked");
  return mutex->__locks = 0;
}
