//! The commands of `scpp`, for any set of languages.
//!
//! A binary with a front end of its own needs no fork. Its whole `main` is one call:
//!
//! ```
//! use std::process::ExitCode;
//!
//! // A real one passes `std::env::args_os()`, and its front ends.
//! assert_eq!(scpp_cli::run(["scpp", "--version"], &[]), ExitCode::SUCCESS);
//! ```

mod check;
mod diff;
mod explore;
mod gui;
mod init;
mod inspect;
mod interrupt;
mod mcrl2;
mod memory;
mod model;
mod output;
mod page;
mod project;
mod status;
mod terminal;
mod tests;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use scpp_core::FrontEnd;

pub use memory::Allocator;
use status::{Outcome, Status};
use terminal::Terminal;

const EXAMPLES: &str = "\
Examples:
  scpp model actuator.hpp --class Actuator --bound Actuator.move.delta=-1,1 -o actuator.svg
  scpp init src/gate.cpp -I include --class GateController
  scpp check --invariant 'length >= 0 && length <= 4'
  scpp diff old/scpp.toml scpp.toml

Exit status:
  0  done; every property holds; the models agree
  1  a property fails, a fault is reachable, or the models differ
  2  the input is wrong, or reachable code could not be translated
  3  a limit was reached before the answer was known";

/// Exact behavioural models from object-oriented source code
#[derive(Parser)]
#[command(name = "scpp", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    terminal: Terminal,
}

#[derive(Subcommand)]
enum Command {
    Model(model::Args),
    Inspect(inspect::Args),
    Init(init::Args),
    Skeleton(mcrl2::SkeletonArgs),
    Check(check::Args),
    Diff(diff::Args),
    Gui(gui::Args),
    Tests(tests::Args),
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  scpp completions bash > ~/.local/share/bash-completion/completions/scpp")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// What every command works with.
struct Context<'a> {
    front_ends: &'a [&'a dyn FrontEnd],
    terminal: Terminal,
}

/// Runs one command line, whose first word is the name of the program. It prints, and it handles interrupts.
///
/// The ending of a project's first source picks among `front_ends`; the first is for all unknown endings.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>, front_ends: &[&dyn FrontEnd]) -> ExitCode {
    let Cli { command, terminal } = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { Status::WrongInput } else { Status::Done }.into();
        }
    };
    interrupt::listen();
    memory::guard();
    let context = Context { front_ends, terminal };
    match execute(command, &context) {
        _ if interrupt::is_requested() => Status::Interrupted,
        Ok(status) => status,
        Err(error) => {
            context.terminal.report(error.diagnostics(), error.sources());
            Status::of(&error)
        }
    }
    .into()
}

fn execute(command: Command, context: &Context<'_>) -> Outcome {
    match command {
        Command::Model(args) => model::run(&args, context),
        Command::Inspect(args) => inspect::run(&args, context),
        Command::Init(args) => init::run(&args, context),
        Command::Skeleton(args) => mcrl2::skeleton(&args, context),
        Command::Check(args) => check::run(&args, context),
        Command::Diff(args) => diff::run(&args, context),
        Command::Tests(args) => tests::run(&args, context),
        Command::Gui(args) => gui::run(&args, context),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "scpp", &mut script);
            output::print(String::from_utf8_lossy(&script)).map(|()| Status::Done)
        }
    }
}
