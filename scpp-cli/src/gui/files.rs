//! The project's files: which may be read, which have changed, and which there are to pick from.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use scpp_core::source::{Disk, Loader};
use serde_json::{Value, json};

use crate::status::{Outcome, failure};

/// How many names are looked at, and how many sources are offered.
const MAX_LISTED: (usize, usize) = (20_000, 2000);
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

/// The real paths of the files and folders that belong to the project. Only the user's own settings add to it: those
/// on the command line, and those that the server has found on the disk.
#[derive(Clone, Debug, Default)]
pub(super) struct Territory(Arc<Mutex<BTreeSet<PathBuf>>>);

impl Territory {
    pub(super) fn add(&self, path: &Path) {
        lock(&self.0).extend(path.canonicalize());
    }

    fn holds(&self, path: &Path) -> bool {
        let known: MutexGuard<'_, BTreeSet<PathBuf>> = lock(&self.0);
        path.canonicalize().is_ok_and(|path| path.ancestors().any(|folder| known.contains(folder)))
    }
}

type Stamp = Option<(SystemTime, u64)>;

/// Gives one job its files, with the project file as it is in the editor.
#[derive(Clone, Debug)]
pub(super) struct Files {
    project: (PathBuf, Arc<str>),
    territory: Territory,
    /// Whether the settings are the user's own, so that whatever they lead to belongs to the project.
    is_trusted: bool,
    /// Each file that was looked for, as it was then.
    seen: Arc<Mutex<BTreeMap<PathBuf, Stamp>>>,
    refused: Arc<Mutex<Option<PathBuf>>>,
}

impl Files {
    pub(super) fn new(path: &Path, text: &str, territory: Territory, is_trusted: bool) -> Self {
        Self {
            project: (path.into(), text.into()),
            territory,
            is_trusted,
            seen: Arc::default(),
            refused: Arc::default(),
        }
    }

    /// Whether a file that was looked for has been written, made or removed since.
    pub(super) fn have_changed(&self) -> bool {
        lock(&self.seen).iter().any(|(path, seen)| stamp(path) != *seen)
    }

    /// `outcome`, unless a file was withheld on the way. A front end goes on without a header, to another model.
    pub(super) fn vouch_for<T>(&self, outcome: Outcome<T>) -> Outcome<T> {
        let Some(path) = lock(&self.refused).clone() else { return outcome };
        let message: String = format!("`{}` is outside the project, so the server does not read it", path.display());
        Err(failure(
            "unreadable",
            message,
            "start `scpp gui` with this file as a source, or with its folder after `-I`",
        ))
    }

    fn note(&self, path: &Path) {
        lock(&self.seen).entry(path.into()).or_insert_with(|| stamp(path));
    }

    /// Whether this is the one file that a project looks for in the folders above its own, and in `build` there.
    fn is_compile_commands(&self, path: &Path) -> bool {
        let Ok(folder) = crate::output::folder_of(&self.project.0).canonicalize() else { return false };
        let is_it = |place: PathBuf| place.canonicalize().is_ok_and(|it: PathBuf| path.canonicalize().ok() == Some(it));
        let names: [&str; 2] = ["compile_commands.json", "build/compile_commands.json"];
        folder.ancestors().flat_map(|above: &Path| names.map(|name: &str| above.join(name))).any(is_it)
    }

    fn admits(&self, path: &Path) -> bool {
        self.note(path);
        if self.is_trusted && path.is_file() {
            self.territory.add(path);
        }
        let is_admitted: bool = !path.is_file() || self.territory.holds(path) || self.is_compile_commands(path);
        if !is_admitted {
            lock(&self.refused).get_or_insert_with(|| path.into());
        }
        is_admitted
    }
}

impl Loader for Files {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if path == self.project.0 {
            return Ok(self.project.1.as_bytes().into());
        }
        if self.admits(path) { Disk.read(path) } else { Err(ErrorKind::PermissionDenied.into()) }
    }

    fn find(&self, path: &Path) -> Option<PathBuf> {
        self.note(path);
        Disk.find(path).filter(|found| self.admits(found))
    }
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn stamp(path: &Path) -> Stamp {
    let metadata: std::fs::Metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// The sources under `folder`, and the other files that a project can name. Links to folders are not followed.
pub(super) fn list(folder: &Path, endings: &[&str]) -> Value {
    let (mut sources, mut others): (Vec<String>, Vec<String>) = Default::default();
    let (mut waiting, mut budget): (VecDeque<String>, usize) = ([String::new()].into(), MAX_LISTED.0);
    while let Some(prefix) = waiting.pop_front().filter(|_| budget > 0) {
        for entry in folder.join(&prefix).read_dir().into_iter().flatten().flatten().take(budget) {
            budget -= 1;
            let Some(name) = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.')) else {
                continue;
            };
            let ending: &str = name.rsplit_once('.').map_or("", |(_, ending)| ending);
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                waiting.extend((!SKIPPED_FOLDERS.contains(&&*name)).then(|| format!("{prefix}{name}/")));
            } else if endings.contains(&ending) && sources.len() < MAX_LISTED.1 {
                sources.push(format!("{prefix}{name}"));
            } else if ["aut", "mcf", "mcrl2"].contains(&ending) && others.len() < MAX_LISTED.1 {
                others.push(format!("{prefix}{name}"));
            }
        }
    }
    sources.sort_unstable();
    others.sort_unstable();
    json!({ "sources": sources, "others": others })
}
