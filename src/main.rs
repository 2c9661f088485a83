//! The `ivyray` command.

fn main() -> std::process::ExitCode {
    ivyray::cli::main()
}
