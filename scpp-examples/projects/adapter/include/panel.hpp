#pragma once

// The operator's side. It sends requests at any time, and is told what to display.
enum class Request { Prepare, Expose, Release, Reset };
enum class Lamp { Idle, Armed, Taken, Fault };

class Panel {
public:
  virtual ~Panel() = default;
  virtual void show(Lamp lamp) = 0;
};
