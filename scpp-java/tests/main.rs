//! Tests of the Java front end.

mod boundary;
mod cases;
mod conformance;
mod refusals;

use scpp_core::source::Memory;
use scpp_core::{Error, Project};
use scpp_java::Java;
use scpp_lts::{Lts, Options};

fn explore(project: &Project) -> Result<Lts, Error> {
    let exploration = scpp_lts::explore(
        &project.extract(&Java::default())?,
        &Options::default().with_max_states(100_000).with_threads(1),
    )?;
    assert_eq!(exploration.cut(), None);
    Ok(Lts::clone(&exploration))
}

/// The model of the class `A` in a source, which may use `java.util`.
fn model(source: &str, settings: &str) -> Result<Lts, Error> {
    let files = Memory::default().with("A.java", format!("import java.util.*; {source}"));
    explore(&Project::new().with_loader(files).with_source("A.java").with_class("A").with_settings(settings)?)
}

/// Checks that the model has each of some labels.
#[track_caller]
fn has_labels(source: &str, settings: &str, wanted: &[&str]) {
    let model = model(source, settings).unwrap_or_else(|error| panic!("{error}"));
    let labels: Vec<&str> = model.transitions().map(|transition| transition.label.text()).collect();
    for label in wanted {
        assert!(labels.contains(label), "`{label}` is not among {labels:#?}");
    }
}
