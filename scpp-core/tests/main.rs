//! The tests of the public API.

mod text;
