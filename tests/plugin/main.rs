//! Tests of the plugin in headless apps, one topic a file.

#[path = "../support/mod.rs"]
mod support;

mod assets;
mod extremes;
mod game;
mod layered;
mod log;
mod maps;
mod origin;
mod paths;
mod pausing;
mod refusal;
mod reload;
mod saves;
mod setup;
mod streaming;
mod tiles;
