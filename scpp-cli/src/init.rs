//! `scpp init`: writes down what was inferred. In a file that exists, it only adds.

use std::io::Write;
use std::path::{Path, PathBuf};

use scpp_core::report::{Origin, Report};
use scpp_core::source::{Disk, Encoding, Loader, decode};
use scpp_core::{Diagnostic, Error, Project};
use toml_edit::{Array, DocumentMut, Item, Key, Table, Value};

use crate::project::{DEFAULT_FILE, ProjectArgs};
use crate::status::{Outcome, Status, failure};
use crate::{Context, output};

const EXAMPLES: &str = "\
Examples:
  scpp init src/gate.cpp -I include --class Gate    write ./scpp.toml
  scpp init                                         bring it up to date with the sources";

const OPTIONS: &str = r#"
# Which actions are visible: "all", "boundary" (the user's and the stubs') or "interface" (the user's).
# show = "all"
# The methods that the user calls; without this, every public one.
# methods = ["open", "close"]
# Calls to make before the model starts.
# setup = ["begin()"]
# Explore no further from a state where this is false.
# constraint = "errors <= 3"

# The values of each input: a list, or "LOW..=HIGH", or "LOW..=HIGH step S".
"#;

/// Write a commented project file with every inferred stub and bound
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file to write, or to bring up to date [default: ./scpp.toml]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    project: ProjectArgs,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let path = args.output.clone().or(args.project.file()).unwrap_or(DEFAULT_FILE.into());
    output::check_writable(&path)?;
    let (old, encoding): (Option<String>, Option<Encoding>) = path.exists().then(|| read(&path)).transpose()?.unzip();
    let mut document = old.clone().unwrap_or_default().replace("\r\n", "\n").parse().unwrap_or_default();
    let project = old.as_ref().map_or(Ok(Project::new()), |_| Project::load(&path))?;
    let project = add_arguments(&mut document, &args.project, project, output::folder_of(&path))?;
    let report = context.inspect(&project)?;
    if report.system.is_none() && (old.is_none() || report.unmatched.is_empty()) {
        return report.into_system().map(|_| Status::Done);
    }
    let added = add_findings(&mut document, &report, old.is_none());
    let newline = if old.as_ref().is_some_and(|old| old.contains("\r\n")) { "\r\n" } else { "\n" };
    let text = document.to_string().replace('\n', newline);
    if old.as_ref() != Some(&text) {
        output::save(&path, |out: &mut dyn Write| out.write_all(&encode(text, encoding)))?;
    }
    let stale = report.diagnostics.iter().filter(|diagnostic| diagnostic.code == "project").map(|diagnostic| {
        let mut warning: Diagnostic = diagnostic.clone();
        warning.severity = warning.severity.min(scpp_core::Severity::Warning);
        warning
    });
    context.terminal.report(&stale.collect::<Vec<_>>(), &report.sources);
    let unmatched = report.unmatched.iter().map(|key| format!("`{key}` no longer matches the source, and is kept\n"));
    let verb = if old.is_some() { "updated" } else { "wrote" };
    output::print(format_args!(
        "{}{verb} {}: {added} new {}\n",
        unmatched.collect::<String>(),
        path.display(),
        if added == 1 { "bound" } else { "bounds" }
    ))
    .map(|()| Status::Done)
}

/// A file in some code page keeps its bytes, since only its author knows what they mean. All else becomes UTF-8.
fn encode(text: String, old: Option<Encoding>) -> Vec<u8> {
    let bytes: Option<Vec<u8>> = text.chars().map(|c: char| u8::try_from(c).ok()).collect();
    bytes.filter(|_| old == Some(Encoding::SingleByte)).unwrap_or_else(|| text.into_bytes())
}

fn read(path: &Path) -> Result<(String, Encoding), Error> {
    let text = Disk.read(path).and_then(|bytes| decode(&bytes));
    text.map_err(|error| failure("unreadable", format!("cannot read `{}`: {error}", path.display()), "check the path"))
}

/// Writes down what the command line says, and gives the project with it applied.
fn add_arguments(
    document: &mut DocumentMut,
    args: &ProjectArgs,
    mut project: Project,
    folder: &Path,
) -> Outcome<Project> {
    let real = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or(path.into());
    let relative = |path: &PathBuf| {
        let text =
            pathdiff::diff_paths(real(path), real(folder)).unwrap_or(path.clone()).to_string_lossy().replace('\\', "/");
        if text.is_empty() { ".".into() } else { text }
    };
    let (flags, file) = (&args.overrides, args.file());
    let sources: Vec<_> = args.paths.iter().filter(|path| Some(*path) != file.as_ref() && !path.is_dir()).collect();
    for &source in &sources {
        if !project.sources().any(|known| real(known) == real(source)) {
            project = project.with_source(source);
        }
    }
    if document.is_empty() {
        document["version"] = toml_edit::value(1);
    }
    extend(document, "sources", sources.into_iter().map(relative));
    extend(document, "include", flags.include.iter().map(relative));
    extend(document, "define", flags.define.iter().cloned());
    for (key, value) in [("class", &flags.class), ("entry", &flags.entry), ("show", &flags.show)] {
        if let Some(value) = value.as_ref().filter(|value| document.get(key).and_then(Item::as_str) != Some(value)) {
            document[key] = toml_edit::value(value);
        }
    }
    if let Some(line) = flags.set.first() {
        return Err(failure(
            "usage",
            format!("`init` cannot keep `--set '{line}'`"),
            "write that line in the file, and run `scpp init` again",
        ));
    }
    flags.apply(project)
}

/// Adds the items that a list lacks.
fn extend(document: &mut DocumentMut, key: &str, items: impl Iterator<Item = String>) {
    for item in items {
        let list = document.entry(key).or_insert(toml_edit::value(Array::new()));
        if let Some(single) = list.as_str().map(String::from) {
            *list = toml_edit::value(Array::from_iter([single]));
        }
        if let Some(list) = list.as_array_mut().filter(|list| !list.iter().any(|known| known.as_str() == Some(&item))) {
            list.push(item);
        }
    }
}

/// Adds the bounds and the clock that the file lacks. Gives the number of new bounds.
fn add_findings(document: &mut DocumentMut, report: &Report, is_new: bool) -> usize {
    let mut added = 0;
    let given_here = |span| report.sources.locate(span).is_some_and(|at| at.path.extension().is_some());
    let on_command_line = |key: &str| {
        report
            .sources
            .iter()
            .any(|(_, file)| file.path() == Path::new("<bound>") && file.text().contains(&format!("\"{key}\"")))
    };
    let bounds = table(document, "bounds", if is_new { OPTIONS } else { "\n" });
    for bound in report.bounds.iter().filter(|bound| bound.origin != Origin::Given || on_command_line(&bound.key)) {
        let Ok(mut value) = bound.values.parse::<Value>() else { continue };
        let remark = match bound.origin {
            Origin::Given => "given",
            Origin::Complete => "all that there are",
            Origin::Guessed => "guessed from the code",
            _ => "unknown: please check",
        };
        let at = report
            .sources
            .locate(bound.span)
            .filter(|_| given_here(bound.span))
            .and_then(|at| Some(format!(" ({}:{})", at.path.file_name()?.to_string_lossy(), at.line)));
        value.decor_mut().set_suffix(format!("  # {remark}{}", at.unwrap_or_default()));
        if let Some(bounds) =
            bounds.as_table_mut().filter(|bounds| bound.origin == Origin::Given || !bounds.contains_key(&bound.key))
        {
            added += usize::from(bounds.insert_formatted(&Key::new(&bound.key), Item::Value(value)).is_none());
        }
    }
    if let (Some(clock), false) = (&report.clock, document.contains_key("clock")) {
        let table =
            table(document, "clock", "\n# The functions that tell the time, and the steps in which it passes.\n");
        table["reads"] = toml_edit::value(Array::from_iter(&clock.reads));
        table["steps"] = toml_edit::value(Array::from_iter(clock.steps.iter().map(|&step| i64::from(step))));
    }
    add_remarks(document, report);
    added
}

fn table<'a>(document: &'a mut DocumentMut, key: &str, comment: &str) -> &'a mut Item {
    document.entry(key).or_insert_with(|| {
        let mut table = Table::new();
        table.decor_mut().set_prefix(comment);
        Item::Table(table)
    })
}

/// Lists the stubs and the other assumptions as comments, since they need no setting.
fn add_remarks(document: &mut DocumentMut, report: &Report) {
    let (known, mut remarks) = (document.to_string(), String::new());
    for class in &report.classes {
        let stubs: Vec<&str> = class
            .methods
            .iter()
            .filter(|method| method.stub && method.name != class.name && !method.name.starts_with('~'))
            .map(|method| &*method.name)
            .collect();
        if let Some(first) = stubs.first().filter(|_| !known.contains(&format!("[stubs.{}]", class.name))) {
            remarks += &format!(
                "\n# Stubs: {}. They may throw, or give way to a `fake`, an `aut` or a `process`.\n",
                stubs.join(", ")
            );
            remarks += &format!(
                "# [stubs.{}]\n# throws = {{ {} = [\"std::runtime_error\"] }}\n",
                class.name,
                Key::new(*first)
            );
        }
    }
    let mut others: Vec<_> = report
        .diagnostics
        .iter()
        .filter(|said| !said.is_error() && !["bound", "stub", "clock", "project"].contains(&&*said.code))
        .collect();
    others.dedup_by_key(|said| &said.message);
    let lines =
        others.iter().map(|said| format!("# {}: {}\n", said.severity, said.message.replace(char::is_control, " ")));
    let lines: String = lines.filter(|line| !known.contains(line)).collect();
    let trailing = document.trailing().as_str().unwrap_or_default().to_string();
    document.set_trailing(format!("{trailing}{remarks}{}{lines}", if lines.is_empty() { "" } else { "\n" }));
}
