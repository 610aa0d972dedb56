//! The `scpp` command.

fn main() -> std::process::ExitCode {
    scpp_cli::run(std::env::args_os(), &[&scpp_cpp::Cpp::default(), &scpp_java::Java::default()])
}
