//! What a project says. `docs/project.md` describes each key.

mod node;

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

pub(crate) use node::{Kind, Node, Read, Text, quoted};

use crate::Diagnostic;
use crate::gli::Target;
use crate::source::Span;

/// The version of the project format that this release reads and writes.
const VERSION: u32 = 1;

const KEYS: &str = "version sources include define compile_commands declare ignore target class entry constructor setup \
    methods fields throws_terminate show hide rename constraint depth slice invariants always formulas bounds \
    categories stubs clock configurations";

/// Which actions are visible.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Show {
    /// Every action between two objects.
    #[default]
    All,
    /// What the user does to the subject, and what is asked of stubs.
    Boundary,
    /// What the user does to the subject.
    Interface,
}

/// A file, and where the project names it.
#[derive(Clone, Debug)]
pub(crate) struct NamedFile {
    pub(crate) path: PathBuf,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) sources: Vec<NamedFile>,
    pub(crate) include: Vec<PathBuf>,
    pub(crate) define: Vec<String>,
    pub(crate) compile_commands: Option<NamedFile>,
    pub(crate) declare: Vec<String>,
    pub(crate) ignore: Vec<String>,
    pub(crate) target: Target,
    pub(crate) class: Option<Text>,
    pub(crate) entry: Option<Text>,
    pub(crate) constructor: Option<(Vec<String>, Span)>,
    pub(crate) setup: Vec<Text>,
    pub(crate) methods: Option<Vec<Text>>,
    pub(crate) fields: Option<Vec<Text>>,
    pub(crate) throws_terminate: Vec<Text>,
    pub(crate) show: Show,
    pub(crate) hide: Vec<String>,
    pub(crate) rename: Vec<(String, String)>,
    pub(crate) constraint: Option<Text>,
    pub(crate) depth: Option<u32>,
    pub(crate) keeps_all_fields: bool,
    pub(crate) invariants: Vec<Text>,
    pub(crate) always: Vec<Text>,
    pub(crate) formulas: Vec<PathBuf>,
    /// By dotted key, with the span of the key. Tables are flattened, so `{ size = 2 }` is the key `KEY.size`.
    pub(crate) bounds: IndexMap<String, (Span, Node)>,
    pub(crate) categories: IndexMap<String, Category>,
    pub(crate) stubs: IndexMap<String, Replacement>,
    pub(crate) clock: Clock,
    /// Each with the folder that its paths start from.
    pub(crate) configurations: IndexMap<String, (Node, PathBuf)>,
}

/// A dynamic category: the objects that an argument or result can be.
#[derive(Clone, Debug, Default)]
pub(crate) struct Category {
    pub(crate) class: Option<Text>,
    pub(crate) objects: Vec<Text>,
}

/// What stands in for a class or an object.
#[derive(Clone, Debug)]
pub(crate) struct Replacement {
    pub(crate) span: Span,
    pub(crate) methods: Option<Vec<Text>>,
    pub(crate) throws: Vec<(Text, Vec<Text>)>,
    pub(crate) fake: Option<Text>,
    /// An `.aut` or mCRL2 file.
    pub(crate) process: Option<NamedFile>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Clock {
    pub(crate) reads: Option<Vec<Text>>,
    pub(crate) steps: Option<Vec<u32>>,
    pub(crate) cap: Option<u32>,
}

impl Settings {
    /// Takes over the keys of `table`, whose paths start from `folder`. Gives all that is wrong with it.
    pub(crate) fn apply(&mut self, table: &Node, folder: &Path) -> Vec<Diagnostic> {
        let entries = match table.entries().and_then(|entries| check_version(entries).map(|()| entries)) {
            Ok(entries) => entries,
            Err(error) => return vec![*error],
        };
        let mut errors: Vec<_> =
            entries.iter().filter_map(|(key, value)| Some(*self.set(key, value, folder).err()?)).collect();
        if let Some((_, configurations)) = entries.iter().find(|(key, _)| key.text == "configurations") {
            for (_, configuration) in configurations.entries().unwrap_or_default() {
                errors.extend(Self::default().apply(configuration, folder));
            }
        }
        errors
    }

    fn set(&mut self, key: &Text, value: &Node, folder: &Path) -> Read<()> {
        let files = || value.texts()?.iter().map(|text: &Text| file(folder, text)).collect::<Read<Vec<NamedFile>>>();
        let paths = || files().map(|files| files.into_iter().map(|file| file.path).collect());
        match key.text.as_str() {
            "version" => {}
            "sources" => self.sources = files()?,
            "include" => self.include = paths()?,
            "define" => self.define = value.strings()?,
            "compile_commands" => self.compile_commands = Some(file(folder, &value.text()?)?),
            "declare" => self.declare = value.strings()?,
            "ignore" => self.ignore = value.strings()?,
            "target" => value.entries()?.iter().try_for_each(|(key, value)| self.set_target(key, value))?,
            "class" => (self.class, self.entry) = (Some(value.text()?), None),
            "entry" => self.entry = Some(value.text()?),
            "constructor" => self.constructor = Some((value.strings()?, value.span)),
            "setup" => self.setup = value.texts()?,
            "methods" => self.methods = Some(value.texts()?),
            "fields" => self.fields = Some(value.texts()?),
            "throws_terminate" => self.throws_terminate = value.texts()?,
            "show" => {
                let (view, views) =
                    (value.text()?, [("all", Show::All), ("boundary", Show::Boundary), ("interface", Show::Interface)]);
                self.show = views
                    .iter()
                    .find(|(name, _)| *name == view.text)
                    .ok_or_else(|| view.unknown("view", views.map(|(name, _)| name)))?
                    .1;
            }
            "hide" => self.hide = value.strings()?,
            "rename" => {
                self.rename = value
                    .entries()?
                    .iter()
                    .map(|(from, to)| Ok((from.text.clone(), to.text()?.text)))
                    .collect::<Read<_>>()?
            }
            "constraint" => self.constraint = Some(value.text()?),
            "depth" => self.depth = Some(value.positive()?),
            "slice" => self.keeps_all_fields = !value.truth()?,
            "invariants" => self.invariants = value.texts()?,
            "always" => self.always = value.texts()?,
            "formulas" => self.formulas = paths()?,
            "bounds" => value.entries()?.iter().for_each(|(key, value)| self.bound(&key.text, key.span, value)),
            "categories" => {
                for (name, table) in value.entries()? {
                    self.categories.insert(name.text.clone(), category(name, table)?);
                }
            }
            "stubs" => {
                for (name, table) in value.entries()? {
                    self.stubs.insert(bare(&name.text), replacement(name, table, folder)?);
                }
            }
            "clock" => value.entries()?.iter().try_for_each(|(key, value)| self.set_clock(key, value))?,
            "configurations" => {
                self.configurations.extend(
                    value.entries()?.iter().map(|(name, table)| (name.text.clone(), (table.clone(), folder.into()))),
                );
            }
            _ => return Err(key.unknown("key", KEYS.split_whitespace())),
        }
        Ok(())
    }

    /// Sets a bound, in place of all that was said about it and its parts.
    pub(crate) fn bound(&mut self, key: &str, span: Span, value: &Node) {
        let key = bare(key);
        self.bounds.shift_remove(&key);
        match &value.kind {
            Kind::Table(parts) => {
                parts.iter().for_each(|(part, value)| self.bound(&format!("{key}.{}", part.text), span, value))
            }
            _ => {
                self.bounds.retain(|other, _| !other.strip_prefix(&key).is_some_and(|rest| rest.starts_with('.')));
                self.bounds.insert(key, (span, value.clone()));
            }
        }
    }

    fn set_target(&mut self, key: &Text, value: &Node) -> Read<()> {
        let width = || {
            value
                .positive()
                .ok()
                .filter(|bits| [16, 32, 64].contains(bits))
                .ok_or_else(|| value.expected("16, 32 or 64", "16"))
        };
        match key.text.as_str() {
            "int_bits" => self.target.int_bits = width()? as u8,
            "long_bits" => self.target.long_bits = width()? as u8,
            "char_is_signed" => self.target.char_is_signed = value.truth()?,
            _ => return Err(key.unknown("key", ["int_bits", "long_bits", "char_is_signed"])),
        }
        Ok(())
    }

    fn set_clock(&mut self, key: &Text, value: &Node) -> Read<()> {
        match key.text.as_str() {
            "reads" => self.clock.reads = Some(value.texts()?),
            "steps" => {
                let steps = value.items().iter().map(Node::positive).collect::<Read<indexmap::IndexSet<_>>>()?;
                self.clock.steps = Some(steps.into_iter().collect());
            }
            "cap" => self.clock.cap = Some(value.positive()?),
            _ => return Err(key.unknown("key", ["reads", "steps", "cap"])),
        }
        Ok(())
    }
}

fn check_version(entries: &[(Text, Node)]) -> Read<()> {
    let Some((_, value)) = entries.iter().find(|(key, _)| key.text == "version") else { return Ok(()) };
    match value.positive()? {
        ..=VERSION => Ok(()),
        newer => {
            let message = format!("this project file has version {newer}, and this scpp reads up to version {VERSION}");
            Err(Diagnostic::error("project", value.span, message).with_help("install a newer scpp").into())
        }
    }
}

fn file(folder: &Path, name: &Text) -> Read<NamedFile> {
    if name.text.contains(char::is_control) {
        let error: Diagnostic =
            Diagnostic::error("project", name.span, "a backslash in this path is read as an escape");
        return Err(error.with_help("write paths with `/`, or between single quotes").into());
    }
    Ok(NamedFile { path: folder.join(name.text.replace('\\', "/")), span: name.span })
}

fn category(name: &Text, table: &Node) -> Read<Category> {
    let mut category = Category::default();
    for (key, value) in table.entries()? {
        match key.text.as_str() {
            "class" => category.class = Some(value.text()?),
            "objects" => category.objects = value.texts()?,
            "count" => {
                category.objects = (0..value.positive()?.min(1000))
                    .map(|n| Text { text: format!("{}[{n}]", name.text), span: value.span })
                    .collect()
            }
            _ => return Err(key.unknown("key", ["class", "objects", "count"])),
        }
    }
    if category.objects.is_empty() {
        category.objects.push(name.clone());
    }
    Ok(category)
}

fn replacement(name: &Text, table: &Node, folder: &Path) -> Read<Replacement> {
    let mut replacement = Replacement { span: name.span, methods: None, throws: Vec::new(), fake: None, process: None };
    for (key, value) in table.entries()? {
        match key.text.as_str() {
            "methods" => replacement.methods = Some(value.texts()?),
            "throws" => {
                replacement.throws = value
                    .entries()?
                    .iter()
                    .map(|(method, types)| Ok((method.clone(), types.texts()?)))
                    .collect::<Read<_>>()?
            }
            "fake" | "aut" | "process" if replacement.fake.is_some() || replacement.process.is_some() => {
                let error = Diagnostic::error("project", key.span, format!("`{}` already has a stand-in", name.text));
                return Err(error.with_help("keep one of `fake`, `aut` and `process`").into());
            }
            "fake" => replacement.fake = Some(value.text()?),
            "aut" | "process" => replacement.process = Some(file(folder, &value.text()?)?),
            _ => return Err(key.unknown("key", ["methods", "throws", "fake", "aut", "process"])),
        }
    }
    Ok(replacement)
}

/// A key without the namespace and template arguments of its class.
pub(crate) fn bare(key: &str) -> String {
    let (class, rest) = key.split_at(key.find('.').unwrap_or(key.len()));
    let mut depth = 0;
    let outside = |c: &char| {
        depth += i32::from(*c == '<') - i32::from(*c == '>');
        depth == 0 && *c != '>'
    };
    let class: String = class.chars().filter(outside).collect();
    format!("{}{rest}", class.rsplit("::").next().unwrap_or_default().trim())
}
