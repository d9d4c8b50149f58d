//! Other people's tilesets. Set `WFC_CORPUS` to their folder and pass `--ignored`.

mod connected;
mod guided;
mod hard;
mod jumps;
mod kits;
mod maps;
mod packs;
mod paper;
mod play;
mod samples;
mod simple_tiled;
mod tiled_sets;
