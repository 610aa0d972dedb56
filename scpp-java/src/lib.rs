//! The Java front end of scpp. `docs/java.md` says what it models.
//!
//! ```
//! use scpp_core::source::Memory;
//! use scpp_core::{Machine, Project};
//! use scpp_java::Java;
//!
//! let source = "class Lamp { boolean on; public boolean toggle() { return on = !on; } }";
//! let project = Project::new().with_loader(Memory::default().with("Lamp.java", source));
//! let system = project.with_source("Lamp.java").with_class("Lamp").extract(&Java::default())?;
//!
//! let mut machine = Machine::for_system(&system);
//! machine.perform(&system.operations[0], &[]).unwrap();
//! assert_eq!(machine.take_actions()[1].to_string(), "return(Lamp, toggle, true)");
//! # Ok::<(), scpp_core::Error>(())
//! ```

mod code;
mod indexer;
mod lower;
mod syntax;
mod types;
mod world;

use scpp_core::{Error, FrontEnd, Job, Outcome};

/// The front end for `.java` files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Java {}

impl FrontEnd for Java {
    fn extensions(&self) -> &[&str] {
        &["java"]
    }

    fn translate(&self, job: Job<'_>) -> Result<Outcome, Error> {
        let mut world = world::World::read(job.input())?;
        job.run(&mut world)
    }
}
