//! Other people's tilesets. Set `WFC_CORPUS` to their folder and pass `--ignored`.

mod hard;
mod paper;
mod simple_tiled;
