//! The tests of the public API. Those that run the real tools are ignored: `cargo test -- --ignored mcrl2`.

mod corners;

use scpp_core::system::System;
use scpp_lts::{Lts, Options};

fn built_in(system: &System) -> Lts {
    Lts::clone(&scpp_lts::explore(system, &Options::default()).unwrap())
}
