//! How a test program is built.

use std::path::{Component, Path, PathBuf};

use indexmap::IndexSet;
use scpp_core::gli::Input;
use scpp_core::system::System;

use super::Framework;

/// The user's files, as they are reached from the program's folder.
pub(super) struct Build {
    pub sources: Vec<String>,
    /// The folders that `-I` names.
    include: Vec<String>,
    /// Further folders in which the front end looks for a header that is not in those.
    likely: IndexSet<String>,
    char_is_signed: bool,
}

impl Build {
    pub(super) fn new(input: &Input, system: &System, folder: &Path) -> Self {
        let base: PathBuf = resolved(folder);
        let from_base = |path: &Path| relative(&resolved(path), &base);
        let files = system.sources.iter().filter(|(_, file)| !file.is_built_in()).map(|(_, file)| file.path());
        let is_header = |path: &&Path| path.extension().is_some_and(|ending| ending != "toml");
        Build {
            sources: input.files.iter().map(|path| from_base(path)).collect(),
            include: input.include.iter().map(|path| from_base(path)).collect(),
            likely: files.filter(is_header).filter_map(Path::parent).map(from_base).collect(),
            char_is_signed: input.target.char_is_signed,
        }
    }

    pub(super) fn makefile(&self, framework: Framework) -> String {
        let include = self.include.iter().map(|folder| format!("-I{}", quoted(folder)));
        let likely = self.likely.iter().filter(|folder| !self.include.contains(folder));
        let likely = likely.map(|folder| format!("-idirafter {}", quoted(folder)));
        let sign: &str = if self.char_is_signed { "-fsigned-char" } else { "-funsigned-char" };
        let flags: Vec<String> = [sign.into()].into_iter().chain(include).chain(likely).collect();
        let libraries: &str = if framework == Framework::GoogleTest { "-lgtest -pthread" } else { "-pthread" };
        include_str!("support/Makefile").replace("@LIBRARIES@", libraries).replace("@FLAGS@", &flags.join(" "))
    }
}

/// An absolute path without links, as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    let absolute: PathBuf = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.into());
    let found =
        absolute.ancestors().find_map(|part| Some((part.canonicalize().ok()?, absolute.strip_prefix(part).ok()?)));
    let Some((mut whole, rest)) = found else { return absolute };
    for part in rest.components() {
        if part == Component::ParentDir { _ = whole.pop() } else { whole.push(part) }
    }
    whole
}

/// The way from `base` to `path`, which still holds when both are moved. With only the root in common, it is absolute.
fn relative(path: &Path, base: &Path) -> String {
    let common: usize = path.components().zip(base.components()).take_while(|(own, other)| own == other).count();
    let up = std::iter::repeat_n(Component::ParentDir, base.components().count() - common);
    let way: PathBuf = if common > 1 { up.chain(path.components().skip(common)).collect() } else { path.into() };
    if way.as_os_str().is_empty() { ".".into() } else { way.to_string_lossy().into() }
}

/// One word for `make` and the shell.
fn quoted(word: &str) -> String {
    if word.chars().all(|letter| letter.is_alphanumeric() || "/._-+".contains(letter)) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''").replace('$', "$$").replace('#', r"\#"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_relative_where_they_share_a_folder() {
        let from = |path: &str, base: &str| relative(Path::new(path), Path::new(base));
        assert_eq!(from("/home/a/src/gate.cpp", "/home/a/build/tests"), "../../src/gate.cpp");
        assert_eq!(from("/home/a", "/home/a"), ".");
        assert_eq!(from("/opt/gate.cpp", "/home/a"), "/opt/gate.cpp");
    }

    #[test]
    fn odd_folders_are_quoted() {
        assert_eq!(quoted("../my code/$1 #it's"), r"'../my code/$$1 \#it'\''s'");
    }
}
