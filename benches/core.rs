//! Runs the benchmarks of the engine-free core. They are the package in `peers`, because no other
//! build should have to fetch the crates that they compare with.

use std::{
    env, io,
    process::{Command, ExitCode},
};

fn main() -> io::Result<ExitCode> {
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/Cargo.toml");
    let status = Command::new(env!("CARGO"))
        .args([
            "run",
            "--quiet",
            "--release",
            "--manifest-path",
            manifest,
            "--",
        ])
        .args(env::args().skip(1).filter(|argument| argument != "--bench"))
        .status()?;
    Ok(ExitCode::from(u8::from(!status.success())))
}
