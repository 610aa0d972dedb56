//! Random C++ classes, and g++ as the judge of their models.
//!
//! A class has no undefined behaviour and does not depend on an order of evaluation that C++ leaves open. Its model
//! is finite and small: only the first two calls do work, and a run asks its stubs at most two questions.
//!
//! ```
//! use scpp_examples::random::Class;
//!
//! let class = Class::new(7);
//! assert!(class.source().contains("class Subject"));
//! assert_eq!(class.source(), Class::new(7).source());
//! ```

mod class;
mod effect;
mod expression;
mod generator;
mod integer;
mod judge;
mod shrink;
mod statement;

use scpp_core::Project;
use scpp_core::source::Memory;

pub use judge::{Difference, Verdict, judge};
pub use shrink::shrink;

const PRELUDE: &str = include_str!("prelude.hpp");

/// How many of the user's calls do work. Later ones only return a digest of the state.
const WORKING_CALLS: usize = 2;

/// A random class named `Subject`.
#[derive(Clone, Debug)]
pub struct Class {
    seed: u64,
    /// All but the prelude.
    text: String,
    /// The arguments that its methods are called with.
    inputs: [i32; 2],
}

impl Class {
    /// The class that belongs to a seed.
    pub fn new(seed: u64) -> Self {
        let mut generator = generator::Generator::new(seed);
        let inputs = [generator.rng.i32(-9..=0), generator.pick(&[1, 2, 7, 200, 70_001, i32::MAX])];
        Self { seed, text: generator.class(), inputs }
    }

    /// Its seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// A whole source file.
    pub fn source(&self) -> String {
        format!("{PRELUDE}\n{}", self.text)
    }

    /// The text of a project file, in the boundary view, for a [`source`](Self::source) named `subject.cpp`.
    pub fn settings(&self) -> String {
        let inputs = self.inputs;
        format!(
            r#"sources = ["subject.cpp"]
class = "Subject"
show = "boundary"

[bounds]
"Subject.first.input" = {inputs:?}
"Subject.second.input" = {inputs:?}
"GlobalNamespace.sense.return" = [-7, 300]
"Port.read.return" = [false, true]
"Port.read.level" = [-200]

[stubs.GlobalNamespace]
throws = {{ sense = ["Error"] }}
"#
        )
    }

    /// Its project, which needs no files.
    ///
    /// # Errors
    /// If the project format no longer takes the [`settings`](Self::settings).
    pub fn project(&self) -> Result<Project, scpp_core::Error> {
        Project::new().with_loader(Memory::default().with("subject.cpp", self.source())).with_settings(&self.settings())
    }
}
