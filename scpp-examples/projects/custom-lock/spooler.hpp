#pragma once

// A lock that another task uses too.
class Lock {
public:
  virtual ~Lock() = default;
  virtual bool tryAcquire() = 0;
  virtual void release() = 0;
};

// Prints pages while it holds the lock of the printer.
class Spooler {
public:
  explicit Spooler(Lock& lock) : lock(lock) {}

  bool begin() {
    if (!lock.tryAcquire()) return false;
    ++jobs;
    return true;
  }

  bool finish() {
    if (jobs == 0) return false;
    --jobs;
    lock.release();
    return true;
  }

  int running() const { return jobs; }

private:
  Lock& lock;
  int jobs = 0;
};
