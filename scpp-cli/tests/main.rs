//! The commands, as a user runs them.

#[cfg(unix)]
mod mishaps;
mod projects;
mod shell;
mod support;
