//! What the end-to-end tests share.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use scpp_core::source::Memory;
use scpp_core::system::System;
use scpp_core::{Error, Project};
use scpp_cpp::Cpp;
use scpp_lts::{Equivalence, Lts, Options};

/// The entries of a folder of this crate, in order.
pub(crate) fn entries(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let mut entries: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    assert!(!entries.is_empty(), "{} is empty", folder.display());
    entries
}

/// The system of the class `Subject` in `source`, in the view `boundary` unless `settings` say otherwise.
pub(crate) fn extract(source: &str, settings: &str) -> Result<System, Error> {
    extract_with(Memory::default(), source, settings)
}

/// The same, with further files.
pub(crate) fn extract_with(files: Memory, source: &str, settings: &str) -> Result<System, Error> {
    let project = Project::new().with_loader(files.with("subject.cpp", source)).with_source("subject.cpp");
    project.with_settings("class = 'Subject'\nshow = 'boundary'")?.with_settings(settings)?.extract(&Cpp::default())
}

/// The reduced model of a system, which must be whole.
pub(crate) fn explore(system: &System) -> Lts {
    let exploration = scpp_lts::explore(system, &Options::default().with_max_states(200_000)).unwrap();
    assert_eq!(exploration.cut(), None, "{:?}", system.diagnostics);
    exploration.reduce(Equivalence::DpBranching)
}

pub(crate) fn model(source: &str, settings: &str) -> Lts {
    explore(&extract(source, settings).unwrap())
}

/// The labels of a model that start with `prefix`.
pub(crate) fn labels(model: &Lts, prefix: &str) -> Vec<String> {
    let labels = model.transitions().map(|transition| transition.label.text().to_string());
    labels.filter(|label| label.starts_with(prefix)).collect::<BTreeSet<_>>().into_iter().collect()
}

/// Whether the model can do these actions in a row, with hidden ones in between.
pub(crate) fn has_trace(model: &Lts, trace: &[&str]) -> bool {
    let path = Lts::from_transitions((0..).zip(trace).map(|(state, &label)| (state, label, state + 1)));
    path.included_in(model).holds()
}

/// Whether some diagnostic of the system has this text in its message.
pub(crate) fn says(system: &System, text: &str) -> bool {
    system.diagnostics.iter().any(|diagnostic| diagnostic.message.contains(text))
}
