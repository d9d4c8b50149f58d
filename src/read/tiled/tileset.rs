//! A Tiled tileset, and what it says about each of its tiles. Their pictures are in `pictures`.

use std::{collections::HashMap, path::PathBuf};

use super::{
    parse, properties, shapes,
    wang_set::{self, WangSet},
};
pub(super) use crate::write::tmx::MAX_ID;
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity},
    read::{
        Files, ImportedFile,
        files::{normalized, written_path},
        syntax::{Element, all_or_none},
    },
    tileset::{CellGrid, Clue, Identity, MAX_TILE_SIZE, Tile},
};

/// The most tilesets of one map.
const MAX_TILESETS: usize = 256;

pub(super) struct TiledTileset {
    /// The `<tileset>` that defines it. If its file cannot be read, the one that names that file.
    pub element: Element,
    /// The global id that its tile 0 has on its map.
    pub first_id: u32,
    /// The file that defines it. Its images are named relative to that.
    pub path: PathBuf,
    /// The path of its own file as the map writes it. `None` if the map defines it.
    written_path: Option<String>,
    /// For each id, where its `<tile>` is among the element's children.
    tile_entries: HashMap<u32, usize>,
    /// Why its file cannot be read. Tiled opens a map all the same, so these findings are held
    /// back until it is known whether the tileset is needed.
    failure: Vec<Finding>,
}

impl TiledTileset {
    /// The tilesets of a file: the one that it is, or those of the map that it is.
    pub fn of_file(
        import: &ImportedFile,
        mut root: Element,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Vec<Self>> {
        if root.name == "map" {
            return Self::take_from_map(import, &mut root, files, findings);
        }
        Some(vec![Self::new(root, 0, import.path.clone(), findings)])
    }

    /// Takes the `<tileset>` elements out of a map, and reads the files that they name.
    pub fn take_from_map(
        import: &ImportedFile,
        map: &mut Element,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Vec<Self>> {
        if map.children("tileset").count() > MAX_TILESETS {
            let message = format!("the map is past the limit of {MAX_TILESETS} tilesets");
            findings.error(
                Code::Limit,
                &map.place,
                message,
                "remove those that it does not use",
            );
            return None;
        }
        let elements = map.children.extract_if(.., |child| child.name == "tileset");
        all_or_none(elements.map(|element| Self::on_map(element, import, files, findings)))
    }

    fn on_map(
        element: Element,
        map: &ImportedFile,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Self> {
        let first_id = element.whole("firstgid", None, 1..=MAX_ID, findings)?;
        let Some(written) = element.get("source").map(String::from) else {
            return Some(Self::new(element, first_id, map.path.clone(), findings));
        };
        let place = element.place_of("source");
        let path = map
            .path
            .with_file_name(written_path(&written, &place, findings));
        let mut of_the_file = Findings::default();
        let extensions = &["tsx", "tsj", "json", "xml"];
        let root = ImportedFile::at(path.clone(), &place, extensions, files, &mut of_the_file)
            .and_then(|file| parse(&file, files, &mut of_the_file));
        let mut tileset = match root {
            Some(root) => {
                findings.extend(of_the_file.into_sorted());
                Self::new(root, first_id, path, findings)
            }
            None => Self {
                failure: of_the_file.into_sorted(),
                ..Self::new(element, first_id, path, findings)
            },
        };
        tileset.written_path = Some(written);
        Some(tileset)
    }

    fn new(element: Element, first_id: u32, path: PathBuf, findings: &mut Findings) -> Self {
        let mut tile_entries = HashMap::new();
        for (position, child) in element.children.iter().enumerate() {
            if child.name == "tile"
                && let Some(id) = child.whole("id", None, 0..=MAX_ID, findings)
            {
                tile_entries.insert(id, position);
            }
        }
        Self {
            element,
            first_id,
            path,
            written_path: None,
            tile_entries,
            failure: Vec::new(),
        }
    }

    pub fn is_readable(&self) -> bool {
        self.failure.is_empty()
    }

    /// Reports, as errors, why the tileset's file cannot be read.
    pub fn report_as_needed(&self, findings: &mut Findings) {
        findings.extend(self.failure.iter().cloned());
    }

    /// Reports, as warnings, why the tileset's file cannot be read, if it cannot.
    pub fn report_as_unused(&self, findings: &mut Findings) {
        for finding in &self.failure {
            let warning = finding.clone().with_severity(Severity::Warning);
            findings.push(
                warning.with_note("nothing that is learnt uses this tileset, so it is left out"),
            );
        }
    }

    pub fn is_embedded(&self) -> bool {
        self.written_path.is_none()
    }

    /// The `<image>` that all its tiles share. A collection of images has none.
    pub fn shared_image(&self) -> Option<&Element> {
        self.element.children("image").next()
    }

    /// Whether two maps mean one tileset: the same file, or copies with one name and image.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let has_same = |attribute| self.element.get(attribute) == other.element.get(attribute);
        let is_same_source = match (self.shared_image_path(), other.shared_image_path()) {
            (Some(own), Some(others)) => own == others && has_same("tilewidth"),
            (None, None) => normalized(&self.path) == normalized(&other.path),
            _ => false,
        };
        is_same_source && has_same("name")
    }

    fn shared_image_path(&self) -> Option<PathBuf> {
        let written = self.shared_image()?.get("source")?;
        Some(normalized(&self.path.with_file_name(written)))
    }

    /// What a save knows the tileset by.
    pub fn identity(&self) -> Identity {
        // An image that is written into the path is far too long to serve as a clue.
        let image = self.shared_image().and_then(|image| image.get("source"));
        Identity::named(self.element.get("name").unwrap_or_default())
            .with(Clue::File, self.written_path.as_ref())
            .with(
                Clue::Image,
                image.filter(|source| !source.starts_with("data:")),
            )
    }

    pub fn wang_sets(&self) -> impl Iterator<Item = WangSet<'_>> {
        wang_set::all(&self.element)
    }

    /// The grid of a tileset that says that it is isometric.
    pub fn isometric_grid(&self, findings: &mut Findings) -> Option<CellGrid> {
        let mut grids = self.element.children("grid");
        let grid = grids.find(|grid| grid.get("orientation") == Some("isometric"))?;
        let [width, height] =
            ["width", "height"].map(|side| grid.whole(side, None, 1..=MAX_TILE_SIZE, findings));
        Some(CellGrid {
            is_isometric: true,
            ..CellGrid::square((width?, height?))
        })
    }

    /// The `<tile>` with an id. A tile of which the tileset says nothing special has none.
    pub fn entry(&self, id: u32) -> Option<&Element> {
        Some(&self.element.children[*self.tile_entries.get(&id)?])
    }

    /// The ids that have an [`entry`](Self::entry), in ascending order.
    pub fn ids_with_entries(&self) -> Vec<u32> {
        let mut ids = Vec::from_iter(self.tile_entries.keys().copied());
        ids.sort_unstable();
        ids
    }

    /// Tiled's name for a tile's weight.
    pub fn probability(&self, id: u32, findings: &mut Findings) -> f64 {
        self.entry(id)
            .map_or(1.0, |entry| entry.weight("probability", findings))
    }

    /// The height in pixels of the picture of a `<tile>`, as the file states it.
    fn picture_height(&self, entry: &Element) -> u32 {
        let of_own_image = entry
            .children("image")
            .next()
            .and_then(|image| image.get("height"));
        let heights = [
            entry.get("height"),
            entry.get("imageheight"),
            of_own_image,
            self.element.get("tileheight"),
        ];
        heights
            .into_iter()
            .flatten()
            .find_map(|height| height.parse().ok())
            .unwrap_or(0)
    }

    /// The tile with an id, with its class, properties and shapes. `place` is where it is used.
    pub fn tile(&self, id: u32, name: String, place: &Place, findings: &mut Findings) -> Tile {
        let mut tile = Tile::new(name, place.clone());
        if let Some(entry) = self.entry(id) {
            // Only Tiled 1.9 wrote `class`.
            let class = entry.get("class").or(entry.get("type"));
            tile.class = class.filter(|class| !class.is_empty()).map(String::from);
            tile.properties = properties::read(entry, findings);
            if entry.children("objectgroup").next().is_some() {
                tile.shapes = findings.as_warnings(|findings| {
                    shapes::of_tile(
                        entry,
                        self.isometric_grid(findings),
                        self.picture_height(entry),
                        findings,
                    )
                });
            }
        }
        tile
    }
}

/// Finds the tilesets of a map's global ids.
pub(super) struct GlobalIds {
    /// The first global id and the index of each tileset, in ascending order.
    first_ids: Vec<(u32, usize)>,
}

impl GlobalIds {
    pub fn new(mut first_ids: Vec<(u32, usize)>) -> Self {
        first_ids.sort_unstable();
        Self { first_ids }
    }

    /// The index of the tileset that has a global id, and the tile's own id there.
    pub fn resolve(&self, global_id: u32) -> Option<(usize, u32)> {
        let beginning_before = self
            .first_ids
            .partition_point(|&(first, _)| first <= global_id);
        let (first, tileset) = self.first_ids[beginning_before.checked_sub(1)?];
        Some((tileset, global_id - first))
    }
}
