//! Makes a world look like the example that its tileset was learnt from.
//!
//! Weights that equal the example's frequencies do not give a world with those frequencies, since a
//! weight only chooses among the tiles that fit a cell. So each learner runs a trial world,
//! compares it with the example, corrects the weights, and repeats.
//!
//! | Example | Learner | What it tunes |
//! |---|---|---|
//! | A painted map | `map` | The ground, and how often each place of the map is copied |
//! | A sample image under a chain | `sample` | The weight of each pattern |
//! | A voxel model or an animation | `background` | The weight of the empty pattern |
//!
//! `mix` measures how a world differs from its example.

mod background;
mod map;
mod mix;
mod sample;

pub(super) use background::thin_background;
pub(super) use map::{cloth_of_whole_map, world_of_map};
pub(super) use sample::follow_sample;
