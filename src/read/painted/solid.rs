//! Finds what is solid on painted maps.
//!
//! A tile or a learnt layer is solid by itself. But most games paint or draw their collisions apart
//! from the art, and such *marks* say nothing of a world in which the art lies otherwise. So a
//! stack is solid if it is mostly marked on the map. That puts no unseen wall on plain grass, and
//! leaves the stacks and their names as they are.
//!
//! | Module | Job |
//! |---|---|
//! | `words` | The names by which games usually mean a collision |
//! | `marks` | The marks, and what each comes from |
//! | `choice` | The entries of a map that has no field `solid` |
//! | `votes` | From marked cells to solid stacks |

mod choice;
mod marks;
mod votes;
mod words;

pub(crate) use marks::{Mark, Marks};
pub(super) use votes::vote;
pub(super) use words::means_collision;

use super::Painted;
use crate::tileset::{SolidEntry, Solidity, property_entries};

impl Painted {
    /// Settles the entries of `solid`, and marks the tiles and the layers that they take, and the
    /// layers that are overhead. The layers and the tiles must have their final numbers and names.
    pub(super) fn settle_solid(&mut self) {
        let entries = self
            .marks
            .asked
            .clone()
            .unwrap_or_else(|| choice::usual_entries(self));
        for source in &mut self.tiles {
            if entries.iter().any(|entry| source.tile.is_taken_by(entry)) {
                source.tile.solidity = Solidity::Solid;
            }
        }
        for layer in &mut self.art.layers {
            layer.is_solid = entries.contains(&SolidEntry::Layer(layer.name.clone()))
                || property_entries(&layer.properties).any(|own| entries.contains(&own));
        }
        let above_the_lowest = self.art.layers.iter_mut().skip(1);
        for layer in above_the_lowest.skip_while(|layer| !words::means_overhead(&layer.name)) {
            layer.is_overhead = true;
        }
        for layer in choice::layers_that_only_mark(self, &entries) {
            self.art.layers[layer].is_drawn = false;
        }
        self.marks
            .mark_what_lacks(&entries, &self.tiles, &mut self.maps);
        self.art.markers = self.marks.keep_taken(&entries, &self.tiles, &mut self.maps);
        self.art.solid_entries = entries;
    }
}
