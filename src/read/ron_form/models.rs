//! `models`, and each tile's `model`.

use std::collections::HashMap;

use crate::{
    diagnostic::Findings,
    read::{
        Files,
        files::written_path,
        import,
        kit::{NamedShape, PieceReader, WrittenCell},
        syntax::{Record, Value},
    },
    tileset::{Models, WrittenTile},
};

/// Gives the tiles their shapes. `None` if no tile has one.
pub(super) fn read(
    root: &Record,
    items: &[Value],
    tiles: &mut [WrittenTile],
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Models> {
    fn model_of<'a>(item: &Value<'a>) -> Option<Value<'a>> {
        Some(
            item.fields()?
                .into_iter()
                .find(|(name, _)| *name == "model")?
                .1,
        )
        .filter(|model| !model.is_none())
    }
    let mut models = root.get_or("models", Models::new((1.0, 1.0), [0.0; 3]), |value| {
        read_cell_and_origin(value, findings)
    })?;
    let (mut reader, mut numbers) = (PieceReader::default(), HashMap::new());
    let mut kits: HashMap<_, Option<Vec<NamedShape>>> = HashMap::new();
    for (value, written) in items
        .iter()
        .zip(tiles)
        .filter_map(|(item, tile)| Some((model_of(item)?, tile)))
    {
        let Some(source) = value.text("a path", findings) else {
            continue;
        };
        if !numbers.contains_key(&source) {
            let (path, name) = source
                .split_once('#')
                .map_or((&*source, None), |(path, name)| (path, Some(name)));
            let tile_cells = kits
                .entry((path.to_owned(), name.is_some()))
                .or_insert_with(|| {
                    let path = written_path(path, &value.place(), findings);
                    reader.open(path, &value.place(), name.is_none(), files, findings)
                });
            let Some(tile_cells) = tile_cells else {
                continue;
            };
            let Some((_, shape)) = tile_cells
                .iter()
                .find(|(own, _)| name.is_none_or(|name| own == name))
            else {
                let names = Vec::from_iter(tile_cells.iter().map(|(own, _)| &**own));
                findings.push(import::unknown_set(
                    "node",
                    &(name.unwrap_or_default().into(), value.place()),
                    &names,
                ));
                continue;
            };
            numbers.insert(source.clone(), models.add(shape.clone()));
        }
        written.tile.model = numbers.get(&source).copied();
    }
    models.materials = reader.materials;
    (!models.shapes.is_empty()).then_some(models)
}

fn read_cell_and_origin(value: Value, findings: &mut Findings) -> Option<Models> {
    let record = Record::read(
        value,
        "what models have in common",
        &["cell", "origin"],
        findings,
    )?;
    let cell = WrittenCell::read(&record, findings)?;
    let width = cell.width.unwrap_or(1.0);
    Some(Models::new(
        (width, cell.height.unwrap_or(width)),
        cell.origin.unwrap_or_default(),
    ))
}
