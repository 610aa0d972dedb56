//! All of `scpp`, with project files and commands, for a language of your own.
//!
//! `cargo run -p scpp-examples --example tiny -- check scpp-examples/projects/turnstile`

use std::process::ExitCode;

use scpp_examples::tiny::Tiny;

#[global_allocator]
static ALLOCATOR: scpp_cli::Allocator = scpp_cli::Allocator;

fn main() -> ExitCode {
    scpp_cli::run(std::env::args_os(), &[&Tiny, &scpp_cpp::Cpp::default()])
}
