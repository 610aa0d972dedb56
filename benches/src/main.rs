//! Prints the tables of `docs/performance.md`: `cargo run --release -p scpp-benches [peers | mcrl2 | scaling [WORD]]`.

#![expect(clippy::print_stdout, reason = "the tables are this program's output")]

mod encodings;
mod measure;
mod peers;
mod scaling;

use std::io::{Error, Result};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        // This one measures only the mCRL2 tools.
        ["mcrl2"] => encodings::table(),
        _ if cfg!(debug_assertions) => Err(Error::other("figures mean nothing without `--release`")),
        [] => peers::table().and_then(|()| encodings::table()).and_then(|()| scaling::table("")),
        ["peers"] => peers::table(),
        ["scaling"] => scaling::table(""),
        ["scaling", word] => scaling::table(word),
        ["job", name, size] => scaling::run_job(name, size),
        _ => Err(Error::other("usage: scpp-benches [peers | mcrl2 | scaling [WORD]]")),
    }
}
