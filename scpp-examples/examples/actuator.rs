//! The whole job in Rust: from the Actuator's source to its mCRL2 and its reduced model.
//!
//! `cargo run -p scpp-examples --example actuator`

#![expect(clippy::print_stdout, reason = "an example shows its result")]

use scpp_core::Project;
use scpp_cpp::Cpp;
use scpp_lts::{Equivalence, Options};

fn main() -> Result<(), scpp_core::Error> {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/cases/paper/actuator/scpp.toml");
    let system = Project::load(file)?.extract(&Cpp::default())?;
    let spec = scpp_mcrl2::render(&system)?;
    let model = scpp_lts::explore(&system, &Options::default())?.reduce(Equivalence::DpBranching);
    println!("{}", model.to_aut());
    println!(
        "{} states, {} transitions, {} lines of mCRL2",
        model.state_count(),
        model.transition_count(),
        spec.text().lines().count()
    );
    Ok(())
}
