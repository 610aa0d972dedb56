//! Include paths and defines from a `compile_commands.json`.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::Diagnostic;
use crate::gli::Input;
use crate::source::Span;

#[derive(Deserialize)]
struct Entry {
    #[serde(default)]
    directory: PathBuf,
    file: PathBuf,
    command: Option<String>,
    arguments: Option<Vec<String>>,
}

/// The one name of a file, whether it is given from the root, as a database does, or from here.
fn whole_path(input: &Input, path: &Path) -> Option<PathBuf> {
    std::path::absolute(path)
        .ok()
        .and_then(|whole: PathBuf| input.loader.find(&whole))
        .or_else(|| input.loader.find(path))
}

/// The database in the folder of a source or one above it, or in a `build` folder there.
pub(super) fn find(input: &Input) -> Option<PathBuf> {
    let source = whole_path(input, input.files.first()?)?;
    let mut candidates = source.ancestors().skip(1).take(4).flat_map(|folder| [folder.into(), folder.join("build")]);
    candidates.find_map(|folder: PathBuf| input.loader.find(&folder.join("compile_commands.json")))
}

/// Adds the flags of the entries for the sources. Headers have none, so they take those of the first entry if
/// `any_entry`. Returns whether there was one.
pub(super) fn apply(input: &mut Input, path: &Path, named_at: Span, any_entry: bool) -> Result<bool, Box<Diagnostic>> {
    let file = input.sources.load(&*input.loader, path).map_err(|error| super::unreadable(path, named_at, &error))?;
    let text = input.sources.get(file).map(|file| file.text().clone()).unwrap_or_default();
    let entries: Vec<Entry> = serde_json::from_str(&text).map_err(|error| {
        let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let error = Diagnostic::error(
            "project",
            Span::new(file, line..line),
            format!("this is no compilation database: {error}"),
        );
        error.with_help("CMake writes one with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
    })?;
    let folder = |entry: &Entry| path.parent().unwrap_or(path).join(&entry.directory);
    let sources: Vec<_> = input.files.iter().filter_map(|file| whole_path(input, file)).collect();
    let is_for_source = |entry: &&Entry| {
        sources.iter().any(|source| source.file_stem() == entry.file.file_stem())
            && whole_path(input, &folder(entry).join(&entry.file)).is_none_or(|file| {
                sources.iter().any(|source| *source == file || source.extension() != file.extension())
            })
    };
    let mut chosen: Vec<&Entry> = entries.iter().filter(is_for_source).collect();
    if chosen.is_empty() && any_entry {
        chosen.extend(entries.first());
    }
    let mut define = Vec::new();
    for entry in &chosen {
        let words = entry.arguments.clone().or_else(|| shlex::split(entry.command.as_deref()?)).unwrap_or_default();
        let mut words = words.iter().map(String::as_str);
        while let Some(word) = words.next() {
            let Some(flag) = ["-I", "-iquote", "-D", "-U"].into_iter().find(|flag| word.starts_with(flag)) else {
                continue;
            };
            let value = if word == flag { words.next().unwrap_or_default() } else { &word[flag.len()..] };
            match flag {
                "-D" => define.push(value.to_string()),
                "-U" => define.retain(|known| known.split('=').next() != Some(value)),
                _ => input.include.push(folder(entry).join(value)),
            }
        }
    }
    // The project's own come last, and so they win.
    input.define.splice(..0, define);
    Ok(!chosen.is_empty())
}
