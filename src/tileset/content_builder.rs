//! A tileset whose variants and levels are fixed: the second of the [three stages](super).
//!
//! Now that a variant's number means one thing for good, what names variants can be added. No
//! method here may add, drop or reorder variants, or change the levels. A new field that names
//! variants gets a method here, and a field in [`Content`].

use std::{collections::HashSet, ops::Deref};

use super::{
    Art, Content, Provenance, SolidEntry, Solidity, WrittenGround, WrittenGuide, WrittenPins,
    WrittenShares, WrittenStructure,
};
use crate::generate::{
    biome::Biomes,
    objects::ObjectCount,
    rules::{VariantId, VariantWeight},
};

/// A [`Content`] that is being completed. `Draft::fix` gives one.
///
/// It dereferences to the content so far, so a later field can depend on an earlier one, as a
/// landmark names biomes.
pub(crate) struct ContentBuilder(pub(super) Content);

impl Deref for ContentBuilder {
    type Target = Content;

    fn deref(&self) -> &Content {
        &self.0
    }
}

impl ContentBuilder {
    pub fn art_mut(&mut self) -> &mut Art {
        &mut self.0.catalog.art
    }

    /// Biomes that are already set have their own copies of the weights, which stay as they are.
    pub fn variant_weights_mut(&mut self) -> &mut [VariantWeight] {
        &mut self.0.variant_weights
    }

    pub fn set_ground(&mut self, ground: Option<WrittenGround>) {
        self.0.ground = ground;
    }

    pub fn set_pins(&mut self, pins: WrittenPins) {
        self.0.pins = pins;
    }

    /// `shares` has, for each biome, the shares of terrains that replace the noise guide's in it.
    pub fn set_biomes(&mut self, biomes: Biomes, shares: Vec<Option<WrittenShares>>) {
        self.0.biomes = biomes;
        if shares.iter().any(Option::is_some) {
            self.0.guides.biome_shares = shares;
        }
    }

    /// Adds a guide, which is asked only where the earlier guides have no wish.
    pub fn add_guide(&mut self, guide: WrittenGuide) {
        self.0.guides.list.push(guide);
    }

    /// Adds a tileset whose world guides this one, and returns the number by which to name it.
    pub fn add_coarse_world(&mut self, coarse: Content) -> usize {
        self.0.coarse_worlds.push(coarse);
        self.0.coarse_worlds.len() - 1
    }

    /// Keeps a Wang set from getting a guide unasked.
    pub fn drop_default_guide(&mut self) {
        self.0.guides.default_shares = None;
    }

    /// Asks for a sample's own mix of windows. Returns `false` if the tileset is no flat sample.
    #[must_use]
    pub fn follow_chain(&mut self) -> bool {
        let Provenance::Sample { follows_chain, .. } = &mut self.0.provenance else {
            return false;
        };
        *follows_chain = true;
        true
    }

    /// Keeps some variants from appearing anywhere but where a landmark puts them.
    ///
    /// Of a big tile, `anchors` has only the anchor. Its other cells get weight 0 but are not
    /// reserved, since they must be free to follow the anchor.
    pub fn reserve(&mut self, anchors: &[VariantId]) {
        let content = &mut self.0;
        let variants = &content.catalog.variants;
        let mut tiles = HashSet::new();
        for &anchor in anchors {
            content.rules.reserve(anchor);
            tiles.insert(variants[usize::from(anchor)].tile);
        }
        for (number, variant) in variants.iter().enumerate() {
            if tiles.contains(&variant.tile) {
                content.variant_weights[number].weight = 0.0;
                for biome in &mut content.biomes.list {
                    biome.weights[number] = 0.0;
                }
            }
        }
    }

    /// `tiles` are solid, beside those that the import of a map has made so.
    pub fn set_solid(&mut self, entries: Vec<SolidEntry>, tiles: &[usize]) {
        let catalog = &mut self.0.catalog;
        catalog.art.solid_entries = entries;
        for &tile in tiles {
            catalog.tiles[tile].solidity = Solidity::Solid;
        }
    }

    /// Takes back the solidity of a variant's tile.
    pub fn set_passable(&mut self, variant: usize) {
        let catalog = &mut self.0.catalog;
        catalog.tiles[catalog.variants[variant].tile].solidity = Solidity::Passable;
    }

    /// Only a map has objects to count.
    pub fn set_object_counts(&mut self, counts: Vec<ObjectCount>) {
        if let Provenance::Map(map) = &mut self.0.provenance {
            map.object_counts = counts;
        }
    }

    pub fn set_structure(&mut self, structure: WrittenStructure) {
        self.0.structure = structure;
    }

    /// Ends the reading. `as_ron` is a `.ron` file that gives this tileset. It is kept only if the
    /// tileset cannot be printed as a plain list of tiles.
    pub fn finish(self, as_ron: &str) -> Content {
        let mut content = self.0;
        let has_plain_form = content.provenance.has_plain_form()
            && content.structure.needs_layered.is_empty()
            && content.structure.landmarks.is_empty()
            && content.catalog.art.solid_entries.is_empty();
        if !has_plain_form {
            content.verbatim = Some(as_ron.to_owned());
        }
        content.catalog.measure();
        content
    }
}
