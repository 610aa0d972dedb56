//! Reports and `scpp gui`.

mod browser;
mod driver;
mod pages;
mod process;
mod server;

const LIFT: &str = "\
class Lift {
public:
  int move(int floors) {
    if (floors > 3) return floor;
    floor = (floor + floors) % 4;
    return floor;
  }

private:
  int floor = 0;
};
";

const LIFT_PROJECT: &str = "\
# The lift in the hall.
sources = ['lift.hpp']
class = 'Lift'

[bounds]
# It only goes up.
'Lift.move.floors' = [2]  # two at a time
";

/// A class without an end.
const ODOMETER: &str = "\
class Odometer {
public:
  long roll() { return ++miles; }

private:
  long miles = 0;
};
";
