//! What release 0.1 promised. Every later release passes these tests as they are: add files, and
//! change none.
//!
//! They share no code with the other tests, so that no change elsewhere can weaken them.

#![allow(deprecated, reason = "what was offered goes on working")]

mod command;
mod core_api;
mod plugin_api;
mod revision_1;
mod stored;

use std::path::{Path, PathBuf};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/guards/format-1")
        .join(name)
}
