//! Runnable examples and end-to-end tests of scpp.

pub mod random;
