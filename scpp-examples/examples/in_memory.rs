//! Sources from memory, a project built in code, and one system shared by two threads.
//!
//! `cargo run -p scpp-examples --example in_memory`

#![expect(clippy::print_stdout, reason = "an example shows its result")]

use scpp_core::source::Memory;
use scpp_core::system::System;
use scpp_core::{Error, Project, Show};
use scpp_cpp::Cpp;
use scpp_lts::{Equivalence, Lts, Options};

const LATCH: &str = "
class Latch {
  int level = 0;
public:
  int raise(int to) { return level = to > level ? to : level; }
};";

fn main() -> Result<(), Error> {
    let system: System = Project::new()
        .with_loader(Memory::default().with("latch.hpp", LATCH))
        .with_source("latch.hpp")
        .with_class("Latch")
        .with_show(Show::Interface)
        .with_bound("Latch.raise.to", "1..=2")?
        .extract(&Cpp::default())?;

    let (specification, exploration) = std::thread::scope(|scope| {
        let specification = scope.spawn(|| scpp_mcrl2::render(&system));
        let exploration = scpp_lts::explore(&system, &Options::default());
        (specification.join().expect("rendering does not panic"), exploration)
    });
    let model: Lts = exploration?.reduce(Equivalence::DpBranching);
    println!("{}and {} lines of mCRL2", model.to_aut(), specification?.text().lines().count());

    // Levels 0 and 1 behave alike. That leaves two levels, and a call under way for each of the two results.
    assert_eq!(model.state_count(), 4);
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
