//! The commands, as a user runs them.

mod projects;
mod support;
