//! The tileset's field `models`, and each tile's field `model`.
//!
//! A tile names a whole glTF file, as in `"wall.glb"`, or one node of it, as in `"kit.glb#wall"`.

use std::collections::HashMap;

use crate::{
    diagnostic::{Findings, Place},
    read::{
        Files,
        files::written_path,
        gltf_file::PieceSplit,
        import,
        kit::{NamedShape, PieceReader, WrittenCell},
        syntax::{Record, Value},
    },
    tileset::{Models, WrittenTile},
};

/// Gives the tiles their shapes, and returns all the shapes. `None` if no tile has one.
///
/// `items` are the entries of the field `tiles`, from which `tiles` were read.
pub(super) fn read(
    root: &Record,
    items: &[Value],
    tiles: &mut [WrittenTile],
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Models> {
    let unit_cell = Models::new((1.0, 1.0), [0.0; 3]);
    let mut models = root.get_or("models", unit_cell, |value| {
        read_cell_and_origin(value, findings)
    })?;
    let mut open_files = OpenModelFiles::default();
    // Tiles that name the same model share its shape.
    let mut shape_numbers: HashMap<String, usize> = HashMap::new();
    for (item, written) in items.iter().zip(tiles) {
        let Some(value) = model_field(item) else {
            continue;
        };
        let Some(model) = value.text("a path", findings) else {
            continue;
        };
        if !shape_numbers.contains_key(&model)
            && let Some((_, shape)) = open_files.find(&model, &value.place(), files, findings)
        {
            shape_numbers.insert(model.clone(), models.add(shape.clone()));
        }
        written.tile.model = shape_numbers.get(&model).copied();
    }
    models.materials = open_files.reader.materials;
    (!models.shapes.is_empty()).then_some(models)
}

/// The field `model` of an entry of `tiles`, unless it is absent or `None`.
fn model_field<'a>(item: &Value<'a>) -> Option<Value<'a>> {
    let mut fields = item.fields()?.into_iter();
    let (_, model) = fields.find(|(name, _)| *name == "model")?;
    (!model.is_none()).then_some(model)
}

/// The model files that have been read, so that each is read and reported only once.
#[derive(Default)]
struct OpenModelFiles {
    reader: PieceReader,
    /// The shapes of each file, by its path and by whether it is read whole or node by node. The
    /// entry is `None` for a file that failed to read.
    shapes: HashMap<(String, bool), Option<Vec<NamedShape>>>,
}

impl OpenModelFiles {
    /// The shape that `model` names. If there is none, an error at `place` says why.
    fn find(
        &mut self,
        model: &str,
        place: &Place,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<&NamedShape> {
        let (path, node) = match model.split_once('#') {
            Some((path, node)) => (path, Some(node)),
            None => (model, None),
        };
        let is_whole = node.is_none();
        let entry = self.shapes.entry((path.to_owned(), is_whole));
        let shapes = entry.or_insert_with(|| {
            let path = written_path(path, place, findings);
            let split = if is_whole {
                PieceSplit::WholeFile
            } else {
                PieceSplit::ByNode
            };
            self.reader.load(path, place, split, files, findings)
        });
        let shapes = shapes.as_ref()?;
        let is_named = |(name, _): &&NamedShape| node.is_none_or(|node| name == node);
        let found = shapes.iter().find(is_named);
        if found.is_none() {
            let wanted = (node.unwrap_or_default().into(), place.clone());
            let names = Vec::from_iter(shapes.iter().map(|(name, _)| name.as_str()));
            findings.push(import::unknown_set("node", &wanted, &names));
        }
        found
    }
}

/// Reads `models`, which says how the models lie in a cell. The result has no shapes yet.
fn read_cell_and_origin(value: Value, findings: &mut Findings) -> Option<Models> {
    let what = "what models have in common";
    let record = Record::read(value, what, &["cell", "origin"], findings)?;
    let cell = WrittenCell::read(&record, findings)?;
    let width = cell.width.unwrap_or(1.0);
    let height = cell.height.unwrap_or(width);
    let origin = cell.origin.unwrap_or_default();
    Some(Models::new((width, height), origin))
}
