//! Reads the projects of the LDtk level editor. Each level is a map, with a place in its world.
//!
//! LDtk stores the result of its auto-layer rules, so no rule is run here. `schema` has the fields
//! that are read, `level` turns a level's layers into strokes, and `tiles` makes the tiles and
//! IntGrid values that those use.
//!
//! Each layer has a grid of its own. A cell of the world is as large as the coarsest grid on which
//! something is painted, and a finer layer then has several tiles in a cell.

mod atlas;
mod entities;
mod level;
mod schema;
mod tiles;

use level::{ListedLevel, SelectedLevel};
use schema::{Level, Project, Text, has_positions, text};
use tiles::ProjectTiles;

use super::{Files, ImportedFile, files::written_path, painted::Painted, syntax::json::JsonFile};
use crate::{
    diagnostic::{Code, Findings},
    tileset::{CellGrid, MAX_TILE_SIZE},
};

pub(super) fn read(
    import: &ImportedFile,
    painted: &mut Painted,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<()> {
    let project_file = JsonFile::new(import.text(files, findings)?);
    let project: Project = project_file.read(findings)?;
    let listed = selected_levels(&project, painted);

    // All level files are asked for before any is missed, since a game gets its files in rounds.
    let mut level_files = Vec::new();
    let mut lacks_a_file = false;
    for ListedLevel { level, .. } in &listed {
        let path = level
            .external_rel_path
            .filter(|_| level.layer_instances.is_none());
        let file =
            path.and_then(|path| read_level_file(import, path, &project_file, files, findings));
        lacks_a_file |= path.is_some() && file.is_none();
        level_files.push(file);
    }
    if lacks_a_file {
        return None;
    }
    let mut external_levels: Vec<Option<Level>> = Vec::new();
    for file in &level_files {
        external_levels.push(match file {
            Some(file) => Some(file.read(findings)?),
            None => None,
        });
    }

    let mut tiles = ProjectTiles::new(&project.defs, &project_file, &import.path);
    let mut levels = Vec::new();
    for (index, listed_level) in listed.iter().enumerate() {
        let level = external_levels[index]
            .as_ref()
            .unwrap_or(listed_level.level);
        let file = level_files[index].as_ref().unwrap_or(&project_file);
        tiles.note_layers(level, file);
        levels.push(SelectedLevel::new(level, file, painted));
    }
    set_cell_size(&levels, painted, findings)?;
    for (level, listed_level) in levels.iter().zip(&listed) {
        let location = listed_level.location(painted.art.grid.size.0);
        level.paint(location, &mut tiles, painted, files, findings)?;
    }
    tiles.finish(painted, files, findings);
    Some(())
}

/// The levels that the import names, by their own name or their world's. If it names none, all.
fn selected_levels<'p>(project: &'p Project<'p>, painted: &mut Painted) -> Vec<ListedLevel<'p>> {
    let mut selected = Vec::new();
    let mut offer = |level: &'p Level<'p>, world: Option<usize>, names: &[&str]| {
        if painted.selected_levels.offer(names).unwrap_or(true) {
            selected.push(ListedLevel { level, world });
        }
    };
    let own_number = has_positions(project.world_layout).then_some(0);
    for level in &project.levels {
        offer(level, own_number, &[&level.identifier]);
    }
    for (index, world) in project.worlds.iter().enumerate() {
        let number = has_positions(world.world_layout).then_some(index + 1);
        for level in &world.levels {
            offer(level, number, &[&level.identifier, &world.identifier]);
        }
    }
    selected
}

/// Reads the `.ldtkl` file of a project that keeps its levels apart.
fn read_level_file(
    project: &ImportedFile,
    path: Text,
    project_file: &JsonFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<JsonFile> {
    let place = project_file.place(path);
    let path = project
        .path
        .with_file_name(written_path(&text(path), &place, findings));
    let level = ImportedFile::at(path, &place, &["ldtkl"], files, findings)?;
    Some(JsonFile::new(level.text(files, findings)?))
}

/// Makes a cell as large as the coarsest grid of a painted layer. `None` if a grid is out of
/// range, which is reported.
fn set_cell_size(
    levels: &[SelectedLevel],
    painted: &mut Painted,
    findings: &mut Findings,
) -> Option<()> {
    let mut cell_size = None;
    for level in levels {
        for layer in &level.layers {
            let grid = u32::from(layer.grid_size);
            if grid == 0 || layer.is_painted() && grid > MAX_TILE_SIZE {
                let message = format!("a layer's grid must be from 1 to {MAX_TILE_SIZE} pixels");
                let place = level.file.place(layer.identifier);
                findings.error(Code::BadValue, &place, message, "change it in LDtk");
                return None;
            }
            if layer.is_painted() {
                cell_size = cell_size.max(Some(grid));
            }
        }
    }
    if let Some(size) = cell_size {
        painted.art.set_grid(CellGrid::square((size, size)));
    }
    Some(())
}
