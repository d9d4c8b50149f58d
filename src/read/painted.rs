//! Painted maps, whichever editor they come from, and the tileset that they teach.
//!
//! A reader adds layers, tiles and strokes. Each different stack of tiles then becomes a variant, and
//! may touch what it touches on the maps.

#![cfg_attr(not(all(feature = "tiled", feature = "ldtk")), allow(dead_code))]

mod choice;
mod crop;
mod motifs;
mod stacks;

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

pub(super) use choice::Choice;
use stacks::Stacks;

use crate::{
    diagnostic::{Code, Findings, Place, and_list, quoted},
    generate::{
        fill::Example,
        grid::{Side, Window},
        rules::{Rules, VariantWeight},
    },
    tileset::{
        Art, Catalog, CellGrid, Clue, Content, Identity, Layer, Learnt, Origins, Palette, Placing,
        SourceTile, Tile, TileId, Variant, Written, stack_tile,
    },
};

const MAX_LAYERS: usize = 64;
const MAX_STROKES: usize = 1 << 23;
/// Different tiles that are painted.
const MAX_TILES: usize = 1 << 16;
/// Of one tileset, and of all. Past these, a save can use only the tiles that are painted.
const MOST_UNPAINTED: usize = 1 << 14;
const MOST_UNPAINTED_IN_ALL: usize = 1 << 18;

/// One tile in one cell. As everywhere, y grows north.
#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub x: i32,
    pub y: i32,
    pub mark: Mark,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Mark {
    pub tile: u32,
    pub placing: Placing,
}

pub(super) struct PaintedMap {
    pub bounds: Window,
    pub strokes: Vec<Stroke>,
}

pub(super) struct Painted {
    pub place: Place,
    pub layers: Choice,
    pub levels: Choice,
    pub art: Art,
    pub maps: Vec<PaintedMap>,
    /// What is on the maps and is not learnt.
    pub left_out: Vec<String>,
    /// See [`Palette::likely`].
    pub likely: BTreeMap<String, u64>,
    /// What saves know each tileset by, in the order of the numbers in tile ids.
    pub tilesets: Vec<Identity>,
    /// What saves know the layers by that are not learnt, and that may have been in a saved world.
    pub unlearnt_layers: Vec<Identity>,
    /// What saves know each layer of the art by.
    layer_identities: Vec<Identity>,
    /// For each layer of the art, which of those with its name it is.
    namesakes: Vec<usize>,
    /// The numbers of the layers, lowest first.
    order: Vec<usize>,
    tiles: Vec<SourceTile>,
    numbers: HashMap<String, u32>,
}

impl Painted {
    pub fn new(place: Place, layers: Choice, levels: Choice) -> Self {
        Self {
            place,
            layers,
            levels,
            art: Art::default(),
            maps: Vec::new(),
            left_out: Vec::new(),
            likely: BTreeMap::new(),
            tilesets: Vec::new(),
            unlearnt_layers: Vec::new(),
            layer_identities: Vec::new(),
            namesakes: Vec::new(),
            order: Vec::new(),
            tiles: Vec::new(),
            numbers: HashMap::new(),
        }
    }

    pub fn of_bare_file(place: Place) -> Self {
        Self::new(
            place,
            Choice::new("layer", None),
            Choice::new("level", None),
        )
    }

    /// `None` if an earlier map has another, which is reported.
    pub fn set_grid(
        &mut self,
        grid: CellGrid,
        place: &Place,
        findings: &mut Findings,
    ) -> Option<()> {
        let first = self.art.grid;
        if self.art.has_own_grid
            && (first.size, first.is_isometric) != (grid.size, grid.is_isometric)
        {
            findings.error(
                Code::BadValue,
                place,
                "the cells of this map are not of the size and shape of the first map's",
                "learn from maps that are alike",
            );
            return None;
        }
        self.art.set_grid(grid);
        Some(())
    }

    /// The number of a layer that lies over those `below` on its map. Layers of one name on several maps are one.
    pub fn layer(
        &mut self,
        layer: Layer,
        identity: Identity,
        below: &[i16],
        place: &Place,
        findings: &mut Findings,
    ) -> Option<i16> {
        let layers = &mut self.art.layers;
        let namesake = below
            .iter()
            .filter(|&&other| layers[other as usize].name == layer.name)
            .count();
        if let Some(known) = (0..layers.len())
            .find(|&known| layers[known].name == layer.name && self.namesakes[known] == namesake)
        {
            return Some(known as i16);
        }
        if layers.len() == MAX_LAYERS {
            findings.error(
                Code::Limit,
                place,
                format!("the maps are past the limit of {MAX_LAYERS} layers"),
                "name fewer in `layers`",
            );
            return None;
        }
        let under = self
            .order
            .iter()
            .rposition(|&other| below.contains(&(other as i16)));
        self.order
            .insert(under.map_or(0, |under| under + 1), layers.len());
        self.namesakes.push(namesake);
        self.layer_identities.push(identity);
        layers.push(layer);
        Some(layers.len() as i16 - 1)
    }

    /// The number of the tile with an id, which `read` gives if it is new.
    pub fn tile(&mut self, id: String, read: impl FnOnce(String, &mut Art) -> SourceTile) -> u32 {
        *self.numbers.entry(id).or_insert_with_key(|id| {
            self.tiles.push(read(id.clone(), &mut self.art));
            self.tiles.len() as u32 - 1
        })
    }

    /// How many tiles of a tileset may be added that no map has.
    pub fn room_for_unpainted(&self) -> usize {
        MOST_UNPAINTED_IN_ALL
            .saturating_sub(self.tiles.len())
            .min(MOST_UNPAINTED)
    }

    /// `None` if the maps and these further strokes are more than can be read, which is reported.
    pub fn check_size(
        &self,
        more: &[Stroke],
        place: &Place,
        findings: &mut Findings,
    ) -> Option<()> {
        let all = || self.maps.iter().map(|map| &map.strokes[..]).chain([more]);
        if all().map(<[Stroke]>::len).sum::<usize>() <= MAX_STROKES && self.tiles.len() <= MAX_TILES
        {
            return Some(());
        }
        let mut counts = vec![0; self.art.layers.len()];
        for stroke in all().flatten() {
            counts[stroke.mark.placing.sheet.layer as usize] += 1;
        }
        let mut fullest = Vec::from_iter(counts.into_iter().zip(&self.art.layers));
        fullest.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        let message = format!(
            "the maps are past the limit of {MAX_STROKES} painted tiles, or of {MAX_TILES} different ones"
        );
        let names = and_list(fullest.iter().take(3).map(|(_, layer)| quoted(&layer.name)));
        findings.error(
            Code::Limit,
            place,
            message,
            format!("cut out a part, or name fewer in `layers`; the fullest are {names}"),
        );
        None
    }

    /// `import` is a `.ron` file that gives the same.
    pub fn learn(mut self, import: String, findings: &mut Findings) -> Option<Content> {
        let are_known = [self.levels.check(findings), self.layers.check(findings)];
        if are_known.contains(&false) {
            return None;
        }
        self.maps.retain(|map| !map.strokes.is_empty());
        if self.maps.is_empty() {
            findings.error(
                Code::EmptyTileset,
                &self.place,
                "no tile is painted on the layers to learn from",
                "paint some, or name hidden layers in `layers`",
            );
            return None;
        }
        self.report_left_out(findings);
        self.sort_layers();
        self.name_tiles();
        let origins = self.origins();
        let tiles = Vec::from_iter(std::mem::take(&mut self.tiles).into_iter().map(Arc::new));
        let (stacks, example) =
            crop::most_that_fits(&self.maps, &self.place, findings, |windows| {
                let mut stacks = Stacks::new(&self.art, &tiles);
                let example = stacks.example(&self.maps, windows)?;
                Some((stacks.list, example))
            });

        let mut counts = vec![0u32; stacks.len()];
        example
            .sources()
            .for_each(|(_, variant)| counts[usize::from(variant)] += 1);
        let motifs = motifs::find(&example, &stacks, self.art.layers.len());
        let mut rules = Rules::new(&Side::COMPASS, stacks.len());
        example.allow_pairs(&mut rules);

        let (empty, mut named) = (
            Tile::new("empty".into(), self.place.clone()),
            HashMap::new(),
        );
        let mut catalog = Catalog::new(Vec::new(), Vec::new(), self.art);
        for stack in &stacks {
            let parts = Vec::from_iter(
                stack
                    .iter()
                    .map(|mark| tiles[mark.tile as usize].placed(mark.placing, &mut catalog.art)),
            );
            let tile = stack_tile(&parts, &empty);
            let number = *named
                .entry(tile.name.clone())
                .or_insert(catalog.tiles.len());
            if number == catalog.tiles.len() {
                catalog.tiles.push(tile);
            }
            catalog
                .variants
                .push(Variant::stack(number, parts, &mut catalog.art));
        }
        let tiles = tiles
            .into_iter()
            .map(|tile| (tile.id.clone(), tile))
            .collect();
        catalog.palette = Some(Arc::new(Palette {
            tiles,
            likely: self.likely,
        }));
        catalog.origins = Some(Arc::new(origins));
        let weight = |(variant, count): (&Variant, u32)| VariantWeight {
            part: count.into(),
            ..VariantWeight::plain(variant.tile, count.into())
        };
        let weights = catalog.variants.iter().zip(counts).map(weight).collect();
        Some(Content {
            learnt: Some(Learnt::Map {
                example: Example { motifs, ..example },
                import,
            }),
            ..Content::new(self.place, catalog, rules, weights, Written::Pairs)
        })
    }

    /// An author who names the layers knows what the others are.
    fn report_left_out(&mut self, findings: &mut Findings) {
        self.left_out.sort();
        self.left_out.dedup();
        if !self.left_out.is_empty() && !self.layers.is_made() {
            let mut names = Vec::from_iter(
                self.order
                    .iter()
                    .map(|&layer| quoted(&self.art.layers[layer].name)),
            );
            names.dedup();
            let remedy = format!(
                "only tile layers can be learnt; to add a hidden one, or to end this warning, name them in a `.ron` file with `from: Map(path: .., layers: [{}])`",
                names.join(", ")
            );
            findings.warning(
                Code::LeftOut,
                &self.place,
                format!("not learnt: {}", and_list(self.left_out.iter().cloned())),
                remedy,
            );
        }
    }

    /// The identities of the tilesets, each with a checksum of its first image, and of the layers
    /// in their final order.
    fn origins(&self) -> Origins {
        let mut first_atlases = BTreeMap::new();
        for source in &self.tiles {
            if let Some(TileId::InTileset { tileset, tile }) = TileId::parse(&source.id)
                && let Some(frame) = source.frames.first()
            {
                let first = first_atlases.entry(tileset).or_insert((tile, frame.atlas));
                *first = (tile, frame.atlas).min(*first);
            }
        }
        let mut origins = Origins::default();
        for (tileset, identity) in self.tilesets.iter().enumerate() {
            let atlas = first_atlases
                .get(&tileset)
                .map(|&(_, atlas)| &self.art.atlases()[atlas]);
            let checksum = atlas.map(|atlas| crc32fast::hash(atlas.image.as_raw()));
            origins
                .tilesets
                .push(identity.clone().with(Clue::Checksum, checksum));
        }
        let learnt = self
            .order
            .iter()
            .map(|&layer| &self.layer_identities[layer]);
        origins
            .layers
            .extend(learnt.chain(&self.unlearnt_layers).cloned());
        origins.tilesets.truncate(Origins::MAX_IDENTITIES);
        origins.layers.truncate(Origins::MAX_IDENTITIES);
        origins
    }

    /// Whether a layer that LDtk knows by this uid is learnt.
    pub fn has_layer_with_uid(&self, uid: i64) -> bool {
        let uid = uid.to_string();
        self.layer_identities
            .iter()
            .any(|identity| identity.clue(Clue::Uid) == Some(&uid))
    }

    fn sort_layers(&mut self) {
        let mut numbers = vec![0; self.order.len()];
        for (number, &old) in self.order.iter().enumerate() {
            numbers[old] = number as i16;
        }
        self.art.layers = self
            .order
            .iter()
            .map(|&old| self.art.layers[old].clone())
            .collect();
        for stroke in self.maps.iter_mut().flat_map(|map| &mut map.strokes) {
            let layer = &mut stroke.mark.placing.sheet.layer;
            *layer = numbers[*layer as usize];
        }
    }

    /// A tile is named `17` if all strokes are from one tileset, and otherwise `2:17`. It answers to both.
    fn name_tiles(&mut self) {
        let mut strokes = vec![0u64; self.tiles.len()];
        for stroke in self.maps.iter().flat_map(|map| &map.strokes) {
            strokes[stroke.mark.tile as usize] += 1;
        }
        let halves = |tile: &SourceTile| {
            tile.id.split_once(':').and_then(|(tileset, number)| {
                Some((tileset.parse::<u32>().ok()?, number.parse::<u32>().ok()?))
            })
        };
        // For each tileset, how much it has painted of the lowest layer and of all.
        let mut uses = BTreeMap::<u32, (u64, u64)>::new();
        let painted = Vec::from_iter(
            self.tiles
                .iter()
                .zip(&strokes)
                .map(|(tile, &count)| halves(tile).filter(|_| count > 0)),
        );
        for ((tile, count), halves) in self.tiles.iter().zip(strokes).zip(&painted) {
            if let Some((tileset, _)) = halves {
                let own = uses.entry(*tileset).or_default();
                *own = (
                    own.0 + self.likely.get(&tile.id).unwrap_or(&0),
                    own.1 + count,
                );
            }
        }
        let mut owners = HashMap::new();
        for &(tileset, number) in painted.iter().flatten() {
            let owner = owners.entry(number).or_insert(tileset);
            if uses[&tileset] > uses[owner] {
                *owner = tileset;
            }
        }
        for (source, halves) in self.tiles.iter_mut().zip(painted) {
            match halves {
                Some((_, number)) if uses.len() == 1 => source.tile.rename(&number.to_string()),
                Some((tileset, number)) if owners[&number] == tileset => {
                    source.tile.aliases.push(number.to_string())
                }
                _ => {}
            }
        }
    }
}
