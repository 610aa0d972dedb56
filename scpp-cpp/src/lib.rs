//! The C++ front end of scpp.
