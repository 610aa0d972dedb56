//! The tests of the public API. Those that run the real tools are ignored: `cargo test -- --ignored mcrl2`.

mod corners;
mod engine;
mod specification;

use scpp_core::system::System;
use scpp_lts::{Lts, Options};

/// Has each kind of operation, stub and action, overloads that show alike, and a constraint.
const GATE: &str = include_str!("data/gate.scpp");

/// A linked list that leaks its nodes.
const QUEUE: &str = include_str!("data/queue.scpp");

fn system(text: &str) -> System {
    text.parse().unwrap()
}

fn built_in(system: &System) -> Lts {
    Lts::clone(&scpp_lts::explore(system, &Options::default()).unwrap())
}
