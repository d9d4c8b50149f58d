//! Tests of everything that needs no Bevy, one topic a file.

#[path = "../support/mod.rs"]
mod support;

mod bad_files;
mod command;
mod corpus;
mod findings;
mod looks;
mod shipped;
mod verdicts;
mod wavefront;
mod weights;
