use std::sync::Arc;

use super::{Art, Look, PlacedTile, Tile};
use crate::{
    diagnostic::{WitnessTile, quoted},
    grid::{CellPos, Pose, Side},
    math::random::{Purpose, hash},
    rules::{VariantId, bits},
};

/// A tile in those of its poses that have equal rules.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub tile: usize,
    /// Never empty, and lowest first.
    pub poses: Vec<Pose>,
    /// Never empty.
    pub looks: Arc<[Look]>,
}

/// What each variant is called and how it looks: all that can change while the land stays.
#[derive(Clone, Debug)]
pub(crate) struct Catalog {
    pub tiles: Vec<Tile>,
    pub variants: Vec<Variant>,
    pub art: Art,
}

impl Catalog {
    pub fn tile_of(&self, variant: usize) -> &Tile {
        &self.tiles[self.variants[variant].tile]
    }

    /// Draws one look under all others. A tile that shows nothing of its own takes it as its look.
    pub fn put_beneath(&mut self, beneath: Look) {
        self.art.beneath = Some(beneath);
        for variant in &mut self.variants {
            if variant.looks.iter().all(|look| look.tint[3] == 0) {
                variant.looks = [beneath].into();
            }
        }
    }

    /// Each name of each tile, with the tile's variants.
    pub fn variants_by_name(&self) -> Vec<(&str, Vec<usize>)> {
        let mut variants_of_tile = vec![Vec::new(); self.tiles.len()];
        for (number, variant) in self.variants.iter().enumerate() {
            variants_of_tile[variant.tile].push(number);
        }
        let named = Tile::by_name(&self.tiles).into_iter();
        named
            .map(|(name, tile)| (name, variants_of_tile[tile].clone()))
            .collect()
    }

    /// For each level, the variants whose tile may stand there by its own `levels`.
    pub fn written_levels(&self, count: usize) -> Vec<Vec<u64>> {
        let set = |level: u32| {
            let mut set = bits::full(self.variants.len());
            for variant in 0..self.variants.len() {
                if self
                    .tile_of(variant)
                    .levels
                    .as_ref()
                    .is_some_and(|own| !own.contains(&level))
                {
                    bits::remove(&mut set, variant);
                }
            }
            set
        };
        (0..count as u32).map(set).collect()
    }

    /// A variant's name in quotes, with its pose unless it lies as written.
    pub fn describe(&self, variant: usize) -> String {
        let tile = self.example(variant);
        match tile.pose().number() {
            0 => quoted(tile.name()),
            pose => format!("{} (pose {pose})", quoted(tile.name())),
        }
    }

    /// A variant in its first pose and its first look.
    pub fn example(&self, variant: usize) -> PlacedTile<'_> {
        self.placed(variant, 0, 0)
    }

    /// A variant as it stands on one side of a cell that nothing fits.
    pub fn witness(&self, side: Side, variant: usize) -> WitnessTile {
        let tile = self.example(variant);
        WitnessTile {
            side,
            name: tile.name().into(),
            pose: tile.pose(),
            picture: tile.picture(),
        }
    }

    /// A variant in the pose and look that its position gives it.
    #[inline(always)]
    pub fn place(&self, variant: VariantId, seed: u64, at: CellPos) -> PlacedTile<'_> {
        let variant = usize::from(variant);
        let Variant { poses, looks, .. } = &self.variants[variant];
        let random = hash(
            hash(seed, Purpose::Looks as i64, at.level.into()),
            at.x,
            at.y,
        );
        let among = |random: u32, count: usize| ((u64::from(random) * count as u64) >> 32) as usize;
        let (pose, look) = (
            among(random as u32, poses.len()),
            among((random >> 32) as u32, looks.len()),
        );
        PlacedTile {
            cell: at,
            ..self.placed(variant, pose, look)
        }
    }

    #[inline]
    fn placed(&self, variant: usize, pose: usize, look: usize) -> PlacedTile<'_> {
        PlacedTile {
            tile: self.tile_of(variant),
            pose: self.variants[variant].poses[pose],
            look: &self.variants[variant].looks[look],
            art: &self.art,
            cell: CellPos::default(),
            biome_map: None,
        }
    }
}
