use std::{collections::HashMap, sync::Arc};

use super::{
    Area, Art, CellGrid, Drawn, Look, Origins, Palette, PlacedTile, StackedTile, Tile, TileCell,
};
use crate::{
    diagnostic::{WitnessTile, quoted},
    generate::{
        grid::{CellPos, Pose, Side},
        math::random::{Purpose, hash},
        rules::{VariantId, bits},
    },
};

/// A tile in those of its poses that have equal rules.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub tile: usize,
    /// Never empty, and lowest first.
    pub poses: Vec<Pose>,
    /// Never empty.
    pub looks: Arc<[Look]>,
    /// If it is a stack of a learnt map, its tiles, lowest first. They are drawn in place of its looks.
    pub parts: Arc<[StackedTile]>,
    pub tile_cell: TileCell,
}

impl Variant {
    pub fn new(tile: usize, poses: Vec<Pose>, looks: Arc<[Look]>) -> Self {
        Self {
            tile,
            poses,
            looks,
            parts: Arc::default(),
            tile_cell: TileCell::WHOLE,
        }
    }

    /// A stack of one tile has that tile's pose and look.
    pub fn stack(tile: usize, parts: Vec<StackedTile>, art: &mut Art) -> Self {
        let (pose, look) = match &parts[..] {
            [only] => (only.placing.pose, only.look),
            _ => (Pose::default(), art.flat([0; 4])),
        };
        Self {
            tile,
            poses: vec![pose],
            looks: [look].into(),
            parts: parts.into(),
            tile_cell: TileCell::WHOLE,
        }
    }
}

/// What each variant is called and how it looks: all that can change while the land stays.
#[derive(Clone, Debug)]
pub(crate) struct Catalog {
    pub tiles: Vec<Tile>,
    pub variants: Vec<Variant>,
    pub art: Art,
    /// The tiles of a learnt map's tilesets, painted or not. Any other tileset has none.
    pub palette: Option<Arc<Palette>>,
    /// What the tilesets and layers of a map are known by in saves.
    pub origins: Option<Arc<Origins>>,
}

impl Catalog {
    pub fn new(tiles: Vec<Tile>, variants: Vec<Variant>, art: Art) -> Self {
        Self {
            tiles,
            variants,
            art,
            palette: None,
            origins: None,
        }
    }

    pub fn tile_of(&self, variant: usize) -> &Tile {
        &self.tiles[self.variants[variant].tile]
    }

    /// Every picture that some cell can have, in each of its poses.
    pub fn all_drawn(&self) -> impl Iterator<Item = Drawn<'_>> {
        self.variants
            .iter()
            .enumerate()
            .flat_map(move |(number, Variant { poses, looks, .. })| {
                let choices = (0..poses.len())
                    .flat_map(|pose| (0..looks.len()).map(move |look| (pose, look)));
                choices.flat_map(move |(pose, look)| self.placed(number, pose, look).drawn())
            })
    }

    /// Works out what the pictures of a cell can cover. It must follow the last change to looks.
    pub fn measure(&mut self) {
        let cell = if self.art.is_pixel {
            CellGrid::square((1, 1))
        } else {
            self.art.grid
        };
        let reach = self
            .all_drawn()
            .map(|drawn| drawn.area(&self.art))
            .fold(cell.area(), Area::union);
        self.art.reach = Some(reach);
    }

    /// The tiles that each name stands for where one tile is meant, as in a pin or an edit.
    ///
    /// That is the tile of that name. If there is none, it is every stack that contains a map's
    /// tile of that name: `11` stands for `2+11` and `3+11` if it never lies alone.
    pub fn tiles_by_name(&self) -> HashMap<&str, Vec<usize>> {
        let mut named = self.stacks_by_contained_name();
        for (name, tile) in Tile::by_name(&self.tiles) {
            named.insert(name, vec![tile]);
        }
        named
    }

    /// The tiles that each name stands for where a kind of cell is meant, as in `leave_out`.
    ///
    /// That is the tile of that name, and every stack that contains a map's tile of that name:
    /// `2` stands for `2` and for `2+11`. Each list is in ascending order.
    pub fn tiles_by_kind_name(&self) -> HashMap<&str, Vec<usize>> {
        let mut named = self.stacks_by_contained_name();
        for (name, tile) in Tile::by_name(&self.tiles) {
            let tiles = named.entry(name).or_default();
            if let Err(position) = tiles.binary_search(&tile) {
                tiles.insert(position, tile);
            }
        }
        named
    }

    /// For each name of a map's tile, the stacks that contain the tile, in ascending order.
    fn stacks_by_contained_name(&self) -> HashMap<&str, Vec<usize>> {
        let mut named: HashMap<&str, Vec<usize>> = HashMap::new();
        for variant in &self.variants {
            for stacked in variant.parts.iter() {
                let tile = &stacked.source.tile;
                for name in tile.aliases.iter().chain([&tile.name]) {
                    named.entry(name).or_default().push(variant.tile);
                }
            }
        }
        for stacks in named.values_mut() {
            stacks.sort_unstable();
            stacks.dedup();
        }
        named
    }

    /// Each name of each tile, with the tile's variants.
    pub fn variants_by_name(&self) -> Vec<(&str, Vec<usize>)> {
        let mut variants_of_tile = vec![Vec::new(); self.tiles.len()];
        for (number, variant) in self.variants.iter().enumerate() {
            variants_of_tile[variant.tile].push(number);
        }
        let variants = |tiles: Vec<usize>| {
            tiles
                .into_iter()
                .flat_map(|tile| variants_of_tile[tile].clone())
                .collect()
        };
        self.tiles_by_name()
            .into_iter()
            .map(|(name, tiles)| (name, variants(tiles)))
            .collect()
    }

    /// For each level, the variants whose tile has room there, and may stand there by its own `levels`.
    pub fn written_levels(&self, count: usize) -> Vec<Vec<u64>> {
        let set = |level: u32| {
            let mut set = bits::full(self.variants.len());
            for variant in 0..self.variants.len() {
                let TileCell {
                    offset: [.., rise],
                    size: [.., height],
                } = self.variants[variant].tile_cell;
                let may_stand = |bottom: u32| {
                    bottom + u32::from(height) <= count as u32
                        && self
                            .tile_of(variant)
                            .levels
                            .as_ref()
                            .is_none_or(|own| own.contains(&bottom))
                };
                if !level.checked_sub(rise.into()).is_some_and(may_stand) {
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
            parts: &self.variants[variant].parts,
            is_part: false,
            tile_cell: self.variants[variant].tile_cell,
            art: &self.art,
            cell: CellPos::default(),
            biome_map: None,
        }
    }
}
