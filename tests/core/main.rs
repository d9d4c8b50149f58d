//! Tests of everything that needs no Bevy, one topic a file.

#[path = "../support/mod.rs"]
mod support;

mod bad_files;
mod command;
mod corpus;
mod findings;
mod ground;
mod layered;
mod looks;
mod pinned;
mod shipped;
mod solver;
mod verdicts;
mod wavefront;
mod weights;
mod wfc_xml;
