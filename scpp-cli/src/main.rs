//! The `scpp` command.

#[global_allocator]
static ALLOCATOR: scpp_cli::Allocator = scpp_cli::Allocator;

fn main() -> std::process::ExitCode {
    scpp_cli::run(std::env::args_os(), &[&scpp_cpp::Cpp::default(), &scpp_java::Java::default()])
}
