//! Names that stand for a kind of cell, as in `leave_out`, `weights`, `counts` and `border`.
//!
//! In most tilesets a name is one tile. In a learnt map, a tile of the tileset is a stack of the
//! map's tiles, and the name of a map's tile stands for every stack that has it: `2` is the stack
//! `2`, and also `2+11`. Pins, stamps and a ground mean one exact tile, and use
//! [`TileIndex`](crate::tileset::TileIndex) instead.

use std::collections::HashMap;

use crate::{
    diagnostic::{Findings, Place},
    generate::rules::bits,
    tileset::{Catalog, Tile},
};

/// Looks up the tiles that a name stands for as a kind of cell.
pub(super) struct KindIndex<'a> {
    catalog: &'a Catalog,
    tiles: HashMap<&'a str, Vec<usize>>,
    /// The tile that has each name as its own.
    own_names: HashMap<&'a str, usize>,
}

/// How closely a name picks out a stack. Where several names in a map such as `weights` stand for
/// one stack, the closest name wins, and among equals the last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Specificity {
    /// A tile of the stack that also lies alone somewhere, such as the grass under a tree.
    CommonPart,
    /// A tile of the stack that lies only in stacks, such as the tree.
    StackedPart,
    /// The stack's own name, such as `2+11`.
    FullName,
}

/// The values that a map such as `weights` gives to tiles.
pub(super) struct TileValues<T>(Vec<Option<(Specificity, T)>>);

impl<'a> KindIndex<'a> {
    pub fn new(catalog: &'a Catalog) -> Self {
        Self {
            catalog,
            tiles: catalog.tiles_by_kind_name(),
            own_names: Tile::by_name(&catalog.tiles),
        }
    }

    pub fn knows(&self, name: &str) -> bool {
        self.tiles.contains_key(name)
    }

    /// The numbers of the tiles that `name` stands for, or an error at `place` if it is unknown.
    pub fn require(&self, name: &str, place: &Place, findings: &mut Findings) -> Option<&[usize]> {
        let tiles = self.tiles.get(name);
        if tiles.is_none() {
            let objects = self.catalog.objects.list.iter();
            let of_objects = objects.flat_map(|object| [&*object.name, &object.class]);
            let known = self
                .catalog
                .tiles
                .iter()
                .map(Tile::name)
                .chain(of_objects.filter(|&other| other != name));
            Tile::report_unknown(name, place, known, findings);
        }
        tiles.map(Vec::as_slice)
    }

    /// The set of the variants that `name` stands for. Of a big tile it has only the anchors.
    pub fn variants(&self, name: &str) -> Vec<u64> {
        let tiles = self.tiles.get(name).map_or(&[][..], Vec::as_slice);
        bits::those(self.catalog.variants.len(), |number| {
            let variant = &self.catalog.variants[number];
            variant.tile_cell.is_anchor() && tiles.binary_search(&variant.tile).is_ok()
        })
    }

    /// A table in which no tile has a value yet.
    pub fn no_values<T: Clone>(&self) -> TileValues<T> {
        TileValues(vec![None; self.catalog.tiles.len()])
    }

    /// Gives `value` to the tiles that `name` stands for, unless a closer name gave them one.
    ///
    /// An unknown name is reported, even if `value` is `None` because it failed to read.
    pub fn assign<T: Clone>(
        &self,
        values: &mut TileValues<T>,
        name: &str,
        place: &Place,
        value: Option<T>,
        findings: &mut Findings,
    ) {
        let Some((tiles, value)) = self.require(name, place, findings).zip(value) else {
            return;
        };
        for &tile in tiles {
            let specificity = match self.own_names.get(name) {
                Some(&named) if named == tile => Specificity::FullName,
                Some(_) => Specificity::CommonPart,
                None => Specificity::StackedPart,
            };
            let entry = &mut values.0[tile];
            if entry.as_ref().is_none_or(|(old, _)| *old <= specificity) {
                *entry = Some((specificity, value.clone()));
            }
        }
    }
}

impl<T> TileValues<T> {
    pub fn get(&self, tile: usize) -> Option<&T> {
        self.0[tile].as_ref().map(|(_, value)| value)
    }
}
