//! Walks a system one action at a time. This one has too many states to explore.
//!
//! `cargo run -p scpp-examples --example stepping`

#![expect(clippy::print_stdout, reason = "an example shows its result")]

use scpp_core::source::Memory;
use scpp_core::system::System;
use scpp_core::{Error, Project};
use scpp_cpp::Cpp;
use scpp_lts::{Options, State, Stepper, Successor};

const ODOMETER: &str = "class Odometer { long total = 0; public: long drive(int km) { return total += km; } };";

fn main() -> Result<(), Error> {
    let project: Project = Project::new().with_loader(Memory::default().with("odometer.hpp", ODOMETER));
    let project: Project = project.with_source("odometer.hpp").with_class("Odometer");
    let system: System = project.with_bound("Odometer.drive.km", "1, 10")?.extract(&Cpp::default())?;

    let stepper: Stepper = Stepper::new(&system, &Options::default())?;
    let mut state: State = stepper.initial().clone();
    for _ in 0..6 {
        let mut successors: Vec<Successor> = stepper.successors(&state)?;
        let Some(step) = successors.pop() else { break };
        println!("{}", step.action);
        state = step.state;
    }

    assert_eq!(stepper.fields(&state)[0].to_string(), "total = 30");
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
