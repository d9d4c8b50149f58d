//! Finds the props of a pack's world. Each cell draws once, among the objects of its variant.

use super::{FoundObject, ObjectSource, ObjectSpec};
use crate::generate::{
    grid::Window,
    math::random::{Purpose, hash},
    rules::Patch,
    structure::Bounds,
};

impl ObjectSpec {
    /// The props on the tiles of a window.
    pub fn props_on(
        &self,
        tiles: &Patch,
        window: Window,
        bounds: &Bounds,
        seed: u64,
    ) -> Vec<FoundObject> {
        let key = hash(seed, Purpose::Objects as i64, 0);
        let mut found = Vec::new();
        for (column, variants) in tiles.cells.chunks(tiles.levels).enumerate() {
            let cell = window.cell(column);
            let luck = hash(key, cell.x, cell.y) % u64::from(ObjectSource::ALWAYS);
            let mut chances = 0;
            let drawn = self.sources_at(variants[0].into()).find(|each| {
                chances += u64::from(each.chance);
                luck < chances
            });
            if let Some(each) = drawn.filter(|_| bounds.contains(cell.x, cell.y)) {
                found.push(FoundObject {
                    cell,
                    object: each.object,
                    links: 0,
                });
            }
        }
        found
    }
}
