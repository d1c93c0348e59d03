//! The `pgn-replay` command.

fn main() -> std::process::ExitCode {
    pgn_replay::run(std::env::args_os()).into()
}
