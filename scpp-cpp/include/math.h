// <cmath>, with the overloads for `float` outside `std` too.
#include <cmath>

using std::acos, std::asin, std::atan, std::atan2, std::cbrt, std::ceil, std::copysign, std::cos;
using std::cosh, std::exp, std::exp2, std::fabs, std::fdim, std::floor, std::fmax, std::fmin;
using std::fmod, std::hypot, std::log, std::log10, std::log2, std::nearbyint, std::pow, std::rint;
using std::round, std::sin, std::sinh, std::sqrt, std::tan, std::tanh, std::trunc;
