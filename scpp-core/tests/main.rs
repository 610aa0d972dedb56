//! The tests of the public API.

mod rules;
mod text;
