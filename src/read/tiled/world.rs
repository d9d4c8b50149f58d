//! Reads a `.world` file, which says where each of some maps lies.
//!
//! A world lists its maps under `maps`, or finds them in its own folder by `patterns`: regular
//! expressions that take a column and a row from a file's name. The sizes that it states for its
//! maps are ignored, since Tiled too draws each map at the size that the map itself has.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use regex_lite::{Captures, Regex, RegexBuilder};
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    generate::grid::Window,
    read::{
        Files, ImportedFile,
        files::{has_extension, normalized, written_path},
        painted::{MapLocation, Plane},
        syntax::{Element, all_or_none, given_twice, json::JsonFile},
    },
    tileset::CellGrid,
};

/// The extensions of the maps that a world may have.
pub(super) const MAP_EXTENSIONS: &[&str] = &["tmx", "tmj", "json", "xml"];
/// These bound the time that it takes to try all patterns on all the files of a folder.
const MAX_PATTERNS: usize = 64;
const MAX_PATTERN_BYTES: usize = 1 << 16;

/// The fields that are read, under Tiled's own names and with its defaults.
#[derive(Deserialize)]
struct WorldFile<'a> {
    #[serde(borrow, default)]
    maps: Vec<ListedMap<'a>>,
    #[serde(borrow, default)]
    patterns: Vec<Pattern<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ListedMap<'a> {
    #[serde(borrow)]
    file_name: &'a RawValue,
    x: Option<&'a RawValue>,
    y: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Pattern<'a> {
    #[serde(borrow)]
    regexp: &'a RawValue,
    multiplier_x: Option<&'a RawValue>,
    multiplier_y: Option<&'a RawValue>,
    offset_x: Option<&'a RawValue>,
    offset_y: Option<&'a RawValue>,
}

/// A map of a world.
pub(super) struct Member {
    /// From the tileset's folder.
    pub path: PathBuf,
    /// Where the world names the map, or has the pattern that matches it.
    pub place: Place,
    /// The top left of the map's picture in pixels, with y growing down.
    pub position: [i32; 2],
}

/// The maps of a world: those that it lists, and then those of each pattern by name. `None` if it
/// has a mistake or no map, which is reported.
pub(super) fn members(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Vec<Member>> {
    let file = JsonFile::new(import.text(files, findings)?);
    let world: WorldFile = file.read(findings)?;
    if let Some(pattern) = world.patterns.get(MAX_PATTERNS) {
        let message = format!("the world is past the limit of {MAX_PATTERNS} patterns");
        let place = file.place(pattern.regexp);
        findings.error(Code::Limit, &place, message, "use fewer");
        return None;
    }
    let mut reader = WorldReader {
        path: &import.path,
        file: &file,
        members: Vec::new(),
        indices: HashMap::new(),
    };
    let listed = world.maps.iter().map(|map| reader.add(map, findings));
    let listed: Option<()> = all_or_none(listed);
    let matched = reader.add_all_matches(&world.patterns, files, findings);
    listed.and(matched)?;
    if reader.members.is_empty() {
        findings.error(
            Code::EmptyList,
            &file.source.start(),
            "the world has no maps",
            "add maps to it in Tiled, which lists them under `maps`",
        );
        return None;
    }
    Some(reader.members)
}

struct WorldReader<'a> {
    /// The world's own path, from the tileset's folder.
    path: &'a Path,
    file: &'a JsonFile,
    members: Vec<Member>,
    /// The index in `members` of each normalized path.
    indices: HashMap<PathBuf, usize>,
}

impl WorldReader<'_> {
    fn add(&mut self, map: &ListedMap, findings: &mut Findings) -> Option<()> {
        let place = self.file.place(map.file_name);
        let name = self.text(map.file_name, "fileName", findings);
        let x = self.whole(map.x, "x", 0, findings);
        let y = self.whole(map.y, "y", 0, findings);
        let name = name?;
        let path = self
            .path
            .with_file_name(written_path(&name, &place, findings));
        if let Some(&first) = self.indices.get(&normalized(&path)) {
            let what = format!("the map {}", quoted(&name));
            findings.push(given_twice(&what, &place, &self.members[first].place));
            return None;
        }
        self.push(path, place, [x?, y?]);
        Some(())
    }

    fn push(&mut self, path: PathBuf, place: Place, position: [i32; 2]) {
        self.indices.insert(normalized(&path), self.members.len());
        self.members.push(Member {
            path,
            place,
            position,
        });
    }

    fn add_all_matches(
        &mut self,
        patterns: &[Pattern],
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<()> {
        let Some(first) = patterns.first() else {
            return Some(());
        };
        let mut names = match files.names_in(&self.path.with_file_name(".")) {
            Ok(names) => names,
            Err(error) => {
                findings.error(
                    Code::Unreadable,
                    &self.file.place(first.regexp),
                    format!("a pattern needs the world's folder, which cannot be listed: {error}"),
                    "list the maps under `maps`, each with its `fileName`, `x` and `y`",
                );
                return None;
            }
        };
        // A pattern may well match a map's backup or picture too.
        names.retain(|name| {
            let mut extensions = MAP_EXTENSIONS.iter();
            extensions.any(|extension| has_extension(Path::new(name), extension))
        });
        let patterns = patterns.iter();
        all_or_none(patterns.map(|pattern| self.add_matches(pattern, &names, findings)))
    }

    /// Adds the files whose names match. As in Tiled, a map that has a position already keeps it.
    fn add_matches(
        &mut self,
        pattern: &Pattern,
        names: &[String],
        findings: &mut Findings,
    ) -> Option<()> {
        let place = self.file.place(pattern.regexp);
        let regex = self.regex(pattern.regexp, findings);
        let multiplier_x = self.whole(pattern.multiplier_x, "multiplierX", 1, findings);
        let multiplier_y = self.whole(pattern.multiplier_y, "multiplierY", 1, findings);
        let offset_x = self.whole(pattern.offset_x, "offsetX", 0, findings);
        let offset_y = self.whole(pattern.offset_y, "offsetY", 0, findings);
        let regex = regex?;
        let multipliers = [multiplier_x?, multiplier_y?];
        let offsets = [offset_x?, offset_y?];

        let mut has_matched = false;
        for name in names {
            let Some(captures) = regex.captures(name) else {
                continue;
            };
            has_matched = true;
            let path = self.path.with_file_name(name);
            if self.indices.contains_key(&normalized(&path)) {
                continue;
            }
            let Some(position) = captured_position(&captures, multipliers, offsets) else {
                let message = format!("this pattern gives {} no position", quoted(name));
                let remedy = format!(
                    "make each of its groups match a whole number, \
                     and keep the maps within {} pixels of the origin",
                    i32::MAX
                );
                findings.error(Code::BadValue, &place, message, remedy);
                return None;
            };
            self.push(path, place.clone(), position);
        }
        if !has_matched {
            findings.warning(
                Code::LeftOut,
                &place,
                "this pattern matches no map in the world's folder",
                "put the maps beside the world, or correct or remove the pattern",
            );
        }
        Some(())
    }

    fn regex(&self, value: &RawValue, findings: &mut Findings) -> Option<Regex> {
        let text = self.text(value, "regexp", findings)?;
        let place = self.file.place(value);
        let built = RegexBuilder::new(&text)
            .size_limit(MAX_PATTERN_BYTES)
            .build();
        match built {
            // The whole match counts as a group too.
            Ok(regex) if regex.captures_len() == 3 => return Some(regex),
            Ok(_) => findings.error(
                Code::BadValue,
                &place,
                "a pattern needs exactly two groups in brackets, for the column and the row",
                r#"write it as in `"map_(\\d+)_(\\d+)\\.tmx"`"#,
            ),
            Err(error) => findings.error(
                Code::BadValue,
                &place,
                format!("this regular expression cannot be used: {error}"),
                "write it without look-around, back-references and `\\p`, \
                 or list the maps under `maps`",
            ),
        }
        None
    }

    fn text(&self, value: &RawValue, field: &str, findings: &mut Findings) -> Option<String> {
        let text = serde_json::from_str(value.get()).ok();
        if text.is_none() {
            let message = format!("`{field}` takes a text in quotes");
            let remedy = "replace this with a text in quotes";
            findings.error(Code::BadValue, &self.file.place(value), message, remedy);
        }
        text
    }

    fn whole(
        &self,
        value: Option<&RawValue>,
        field: &str,
        default: i32,
        findings: &mut Findings,
    ) -> Option<i32> {
        let Some(value) = value else {
            return Some(default);
        };
        let number = value.get().parse().ok();
        if number.is_none() {
            let message = format!(
                "`{field}` takes a whole number from {} to {}",
                i32::MIN,
                i32::MAX
            );
            let remedy = "replace this with a number of pixels, without quotes";
            findings.error(Code::BadValue, &self.file.place(value), message, remedy);
        }
        number
    }
}

/// `None` if a group is no whole number, or the position is further out than Tiled can place a map.
fn captured_position(
    captures: &Captures,
    multipliers: [i32; 2],
    offsets: [i32; 2],
) -> Option<[i32; 2]> {
    let along = |axis: usize| {
        let number: i32 = captures.get(axis + 1)?.as_str().parse().ok()?;
        number
            .checked_mul(multipliers[axis])?
            .checked_add(offsets[axis])
    };
    Some([along(0)?, along(1)?])
}

/// Where a map with these `bounds` lies, if the world with a number has it at `position`. `None` if
/// the map does not say enough of its size.
pub(super) fn locate(
    map: &Element,
    grid: CellGrid,
    bounds: Window,
    world: usize,
    position: [i32; 2],
) -> Option<MapLocation> {
    let width = i64::from(grid.size.0);
    let height = i64::from(grid.size.1);
    let [left, top] = position.map(i64::from);
    let mut cell_size = [width, height];
    let mut origin = [left, -top];
    if grid.is_isometric {
        // The first cell is the top of a diamond, and each row begins half a cell further left.
        let rows: u32 = map.get("height")?.trim().parse().ok()?;
        let tip = left + i64::from(rows) * width / 2;
        // Along the slanted axes, every pixel is a whole number of these parts of a cell.
        cell_size = [width * height; 2];
        origin = [tip * height + top * width, tip * height - top * width];
    }
    let span = |axis: usize, first: i64, cells: usize| {
        let start = origin[axis] + first * cell_size[axis];
        start..start + cells as i64 * cell_size[axis]
    };
    Some(MapLocation {
        plane: Plane { world, depth: 0 },
        cell_size,
        origin,
        extent: [
            span(0, bounds.x, bounds.width),
            span(1, bounds.y, bounds.height),
        ],
    })
}
