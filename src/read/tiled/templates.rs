//! Completes the objects of a map that are instances of a template.

use std::{collections::HashMap, path::PathBuf};

use super::{
    parse,
    tileset::{MAX_ID, TiledTileset},
};
use crate::{
    diagnostic::{Code, Findings},
    read::{
        Files, ImportedFile,
        files::{normalized, written_path},
        syntax::Element,
    },
};

/// The most different templates of one map.
const MAX_TEMPLATES: usize = 1024;
/// The most elements and attributes that templates may add to a map in all.
const MAX_ADDED: usize = 1 << 20;

/// Reads the templates of one map.
struct Templates<'a, 'f> {
    map: &'a ImportedFile,
    tilesets: &'a [TiledTileset],
    files: &'a mut Files<'f>,
    /// The object of each template, with the map's own global id. `None` has been reported.
    known: HashMap<PathBuf, Option<Element>>,
    added: usize,
}

/// Gives each instance all that its template has and it lacks. A template that cannot be read is a
/// warning, since the map's tiles can do without it.
pub(super) fn apply(
    map: &mut Element,
    import: &ImportedFile,
    tilesets: &[TiledTileset],
    files: &mut Files,
    findings: &mut Findings,
) {
    let mut templates = Templates {
        map: import,
        tilesets,
        files,
        known: HashMap::new(),
        added: 0,
    };
    findings.as_warnings(|findings| templates.apply_within(map, findings));
}

impl Templates<'_, '_> {
    fn apply_within(&mut self, parent: &mut Element, findings: &mut Findings) {
        for child in &mut parent.children {
            match &*child.name {
                "group" | "objectgroup" => self.apply_within(child, findings),
                "object" => self.complete(child, findings),
                _ => {}
            }
        }
    }

    fn complete(&mut self, object: &mut Element, findings: &mut Findings) {
        let Some(written) = object.get("template") else {
            return;
        };
        let place = object.place_of("template");
        let path = self
            .map
            .path
            .with_file_name(written_path(written, &place, findings));
        if self.known.len() >= MAX_TEMPLATES && !self.known.contains_key(&path)
            || self.added > MAX_ADDED
        {
            let message =
                "this template is not read, since the map's templates are too many or too large";
            findings.warning(
                Code::Limit,
                &place,
                message,
                "use fewer, or detach some objects from theirs",
            );
            return;
        }
        if !self.known.contains_key(&path) {
            let file = ImportedFile::at(
                path.clone(),
                &place,
                &["tx", "tj", "json", "xml"],
                self.files,
                findings,
            );
            let template = file.and_then(|file| self.read(&file, findings));
            self.known.insert(path.clone(), template);
        }
        let Some(template) = &self.known[&path] else {
            return;
        };
        self.added += size_of_tree(template);
        for attribute in &template.attributes {
            if object.get(&attribute.name).is_none() {
                object.attributes.push(attribute.clone());
            }
        }
        // Later properties win over earlier ones, and the first outline over later ones.
        let (properties, outlines): (Vec<_>, Vec<_>) = template
            .children
            .iter()
            .cloned()
            .partition(|child| child.name == "properties");
        object.children.splice(..0, properties);
        object.children.extend(outlines);
    }

    /// The object of a template.
    fn read(&mut self, file: &ImportedFile, findings: &mut Findings) -> Option<Element> {
        let root = parse(file, self.files, findings)?;
        let Some(mut object) = root.children("object").next().cloned() else {
            findings.error(
                Code::MissingField,
                &root.place,
                "the template has no object",
                "save it again in Tiled",
            );
            return None;
        };
        let Some(id_with_flips) = object.parsed::<u32>("gid", |_| true, "a tile's id", findings)
        else {
            return Some(object);
        };
        // The template counts tiles from a first id of its own.
        let on_map = root.children("tileset").next().and_then(|named| {
            let first_id: u32 = named.get("firstgid")?.parse().ok()?;
            let path = file.path.with_file_name(written_path(
                named.get("source")?,
                &named.place,
                findings,
            ));
            let tileset = self
                .tilesets
                .iter()
                .find(|tileset| normalized(&tileset.path) == normalized(&path))?;
            let id = (id_with_flips & MAX_ID).checked_sub(first_id)? + tileset.first_id;
            (id <= MAX_ID).then_some(id | id_with_flips & !MAX_ID)
        });
        let position = object
            .attributes
            .iter()
            .position(|attribute| attribute.name == "gid")?;
        match on_map {
            Some(id) => object.attributes[position].value = id.to_string(),
            None => {
                let message = "the template's tile is of none of the map's tilesets, so its objects have no picture";
                findings.warning(
                    Code::MissingAtlas,
                    &object.place,
                    message,
                    "add that tileset to the map in Tiled",
                );
                object.attributes.remove(position);
            }
        }
        Some(object)
    }
}

fn size_of_tree(element: &Element) -> usize {
    let attributes = element
        .attributes
        .iter()
        .map(|attribute| 1 + attribute.value.len() / 64);
    1 + element.text.len() / 64
        + attributes.sum::<usize>()
        + element.children.iter().map(size_of_tree).sum::<usize>()
}
