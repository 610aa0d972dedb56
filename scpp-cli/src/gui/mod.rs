//! `scpp gui`
//!
//! One thread owns the [`Session`]. The server's thread sends it requests, and a worker the results of jobs.

mod document;
mod edit;
mod files;
mod http;
mod job;
mod session;

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::explore::Limits;
use crate::mcrl2::EngineArgs;
use crate::project::{DEFAULT_FILE, Overrides, ProjectArgs};
use crate::status::{Outcome, Status, failure};
use crate::{Context, interrupt, output};
use document::Document;
use edit::Edit;
use session::Session;

const EXAMPLES: &str = "\
Examples:
  scpp gui                            ./scpp.toml, or a new project in this folder
  scpp gui gate.cpp --class Gate      the same, with these settings as unsaved edits
  scpp gui doors/scpp.toml --port 8000";

/// How often files are looked at for changes.
const WATCH_INTERVAL: Duration = Duration::from_millis(300);
/// The layout of a drawing recurses.
const WORKER_STACK: usize = 64 << 20;

/// Set up a project and look at its model in a browser
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The port on 127.0.0.1 to listen on [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    engine: EngineArgs,
}

/// What the session waits for.
enum Event {
    Request(http::Request),
    Finished(job::Part),
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let path: PathBuf = args.project.file().unwrap_or(DEFAULT_FILE.into());
    output::check_writable(&path)?;
    let mut document: Document = Document::open(path)?;
    document.edit(flags_as_edits(&args.project, &document)?)?;
    let (events, inbox) = mpsc::channel::<Event>();
    let (jobs, queue) = mpsc::channel::<job::Job>();
    let mut session: Session<'_> = Session::new(context, args, document, jobs)?;
    let url: String = http::serve(args.port.unwrap_or(0), events.clone())
        .map_err(|error| failure("server", format!("cannot listen: {error}"), "choose another `--port`, or none"))?;
    output::print(format_args!("{url}\n"))?;
    context.terminal.say("Open this address in a browser. Ctrl-C stops the server.");
    std::thread::scope(|scope| {
        let work = move || queue.into_iter().for_each(|job| job.run(context, &args.engine, &events));
        std::thread::Builder::new()
            .stack_size(WORKER_STACK)
            .spawn_scoped(scope, work)
            .map_err(|error| failure("server", format!("cannot start a thread: {error}"), "free some memory"))?;
        let mut watched: Instant = Instant::now();
        while !interrupt::is_requested() {
            match inbox.recv_timeout(WATCH_INTERVAL) {
                Ok(Event::Request(request)) => _ = request.reply.send(session.answer(&request.body)),
                Ok(Event::Finished(part)) => session.take(part),
                Err(_) => {}
            }
            if watched.elapsed() >= WATCH_INTERVAL {
                session.watch();
                watched = Instant::now();
            }
        }
        session.close();
        Ok(Status::Done)
    })
}

/// What the command line says, so that it can be seen, changed and saved like any other setting.
fn flags_as_edits(args: &ProjectArgs, document: &Document) -> Outcome<Vec<Edit>> {
    let (flags, settings): (&Overrides, Value) = (&args.overrides, document.settings().unwrap_or_default());
    let within: Vec<String> =
        flags.configuration.iter().flat_map(|name| ["configurations".into(), name.clone()]).collect();
    let set = |key: &str, value| Edit::Set { path: [&within[..], &[key.into()]].concat(), value };
    let real = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or(path.into());
    let folder: PathBuf = real(document.folder());
    let relative = |path: &PathBuf| {
        let path: PathBuf = pathdiff::diff_paths(real(path), &folder).unwrap_or(path.clone());
        if path.as_os_str().is_empty() { ".".into() } else { path.to_string_lossy().replace('\\', "/") }
    };
    let sources = args.paths.iter().filter(|path| Some(*path) != args.file().as_ref() && !path.is_dir());
    let lists: [(&str, Vec<String>); 3] = [
        ("sources", sources.map(relative).collect()),
        ("include", flags.include.iter().map(relative).collect()),
        ("define", flags.define.clone()),
    ];
    let mut edits: Vec<Edit> = Vec::new();
    for line in &flags.set {
        edits.extend(edit::from_toml(&within, line)?);
    }
    for (key, added) in lists.into_iter().filter(|(_, added)| !added.is_empty()) {
        let own: Option<&Value> =
            flags.configuration.as_ref().and_then(|name| settings["configurations"][name].get(key));
        let mut all: Vec<String> = edit::strings(own.unwrap_or(&settings[key]));
        all.retain(|old| !added.iter().any(|new| new.split('=').next() == old.split('=').next() && new != old));
        let all: indexmap::IndexSet<String> = all.into_iter().chain(added).collect();
        edits.push(set(key, json!(all)));
    }
    edits.extend(flags.class.iter().map(|_| set("entry", json!(null))));
    for (key, value) in [("class", &flags.class), ("entry", &flags.entry), ("show", &flags.show)] {
        edits.extend(value.iter().map(|value| set(key, json!(value))));
    }
    let bounds = flags.bound.iter().cloned();
    edits.extend(bounds.map(|(key, values)| Edit::Bound { within: within.clone(), key, values: Some(values) }));
    Ok(edits)
}
