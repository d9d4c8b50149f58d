//! Tests of everything that needs no Bevy, one topic a file.

#[path = "../support/mod.rs"]
mod support;

mod bad_files;
mod command;
mod corpus;
mod edges;
mod export;
mod findings;
mod ground;
mod layered;
mod looks;
mod pinned;
mod samples;
mod shipped;
mod solver;
mod tiled_maps;
mod tiled_sets;
mod verdicts;
mod wavefront;
mod weights;
mod wfc_xml;
