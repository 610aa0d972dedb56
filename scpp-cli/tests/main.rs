//! The commands, as a user runs them.

mod answers;
mod jvm;
#[cfg(unix)]
mod limits;
#[cfg(unix)]
mod mishaps;
mod projects;
mod replay;
mod shell;
mod stored;
mod support;
mod web;
