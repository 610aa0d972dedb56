//! Follows an exploration that would never end, and cancels it.
//!
//! `cargo run -p scpp-examples --example progress`

#![expect(clippy::print_stdout, reason = "an example shows its result")]

use std::sync::atomic::{AtomicBool, Ordering};

use scpp_core::source::Memory;
use scpp_core::system::System;
use scpp_core::{Error, Project};
use scpp_cpp::Cpp;
use scpp_lts::{Cut, Exploration, Options, Progress};

const TICKETS: &str = "class Tickets { long last = 0; public: long take() { return ++last; } };";

/// Any thread may set this, such as that of a button.
static CANCELLED: AtomicBool = AtomicBool::new(false);

fn main() -> Result<(), Error> {
    let project: Project = Project::new().with_loader(Memory::default().with("tickets.hpp", TICKETS));
    let system: System = project.with_source("tickets.hpp").with_class("Tickets").extract(&Cpp::default())?;

    let options: Options = Options::default()
        .on_progress(|progress: Progress| {
            println!("{} states", progress.states);
            CANCELLED.fetch_or(progress.states > 10_000, Ordering::Relaxed);
        })
        .cancel_when(|| CANCELLED.load(Ordering::Relaxed));
    let exploration: Exploration = scpp_lts::explore(&system, &options)?;
    assert_eq!(exploration.cut(), Some(Cut::Cancelled));
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
