//! The `wfc-chunk` command: checks tilesets and renders their worlds, without Bevy.
//!
//! `args` defines the command line, and each subcommand has a module of its name. They load a
//! tileset through `input`, write files through `output`, and print through `terminal`. Flags, exit
//! statuses and the fields of `--json` are promised to scripts: add to them, but change none.

mod args;
mod check;
mod failure;
mod init;
mod input;
mod output;
mod render;
mod solve;
mod terminal;

use std::process::ExitCode;

use args::{Args, Command};
use clap::Parser;
use failure::Failure;

fn main() -> ExitCode {
    let args = match Args::try_parse() {
        Ok(args) => args,
        Err(error) => return report_usage(&error),
    };
    let result = match args.command {
        Command::Init(input) => init::run(&input),
        Command::Check(args) => check::run(&args),
        Command::Render(args) => render::run(&args),
        Command::Solve(args) => solve::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

/// Prints the help, the version or a mistake in the arguments.
///
/// `clap` repeats a wrong argument as it is, and a shell's `*` can make any file's name an
/// argument. So if an argument has unprintable characters, the message is escaped and has no
/// colours.
fn report_usage(error: &clap::Error) -> ExitCode {
    let has_unprintable = std::env::args_os().any(|argument| {
        let argument = argument.to_string_lossy();
        argument.contains(terminal::is_unprintable)
    });
    if !(has_unprintable && error.use_stderr()) {
        error.exit();
    }
    terminal::tell(error.render().to_string().trim_end());
    Failure::WRONG_CALL_STATUS.into()
}
