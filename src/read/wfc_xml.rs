//! The simple tiled model of Maxim Gumin's WaveFunctionCollapse: an XML file beside a folder of
//! pictures that has its name.

mod pictures;
mod symmetry;

use std::collections::{HashMap, HashSet};

use pictures::Pictures;
use symmetry::Symmetry;

use super::{
    Files, ImportedFile,
    import::{optional_name, unknown_set},
    syntax::{Element, Record, Value, all_or_none, xml},
};
use crate::{
    diagnostic::{Code, Findings, Place},
    generate::{
        grid::{Pose, Side},
        rules::{MAX_VARIANTS, Rules, VariantWeight},
    },
    tileset::{Catalog, Content, Tile, Variant, Written, too_many_variants},
};

/// The names of elements and attributes.
const VOCABULARY: [&str; 15] = [
    "set",
    "tiles",
    "tile",
    "neighbors",
    "neighbor",
    "neighbours",
    "neighbour",
    "subsets",
    "subset",
    "unique",
    "name",
    "symmetry",
    "weight",
    "left",
    "right",
];

struct Definition<'a> {
    name: &'a str,
    place: Place,
    symmetry: Symmetry,
    weight: f64,
    /// The number of its first variant, if it is in the subset.
    first: Option<usize>,
}

struct Definitions<'a> {
    list: Vec<Definition<'a>>,
    by_name: HashMap<&'a str, usize>,
}

pub(super) fn read(from: Value, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    let record = Record::read(from, "a `WfcXml` import", &["path", "subset"], findings)?;
    let subset = optional_name(&record, "subset", findings);
    let import = ImportedFile::open(&record, &["xml"], files, findings)?;
    read_file(&import, subset?, files, findings)
}

pub(super) fn read_bare(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    read_file(import, None, files, findings)
}

fn read_file(
    import: &ImportedFile,
    subset: Option<(String, Place)>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let source = import.text(files, findings)?;
    let root = &xml::parse(&source, findings)?;
    root.report_slips(&VOCABULARY, findings);
    let mut definitions = read_definitions(root, findings)?;
    let chosen = match &subset {
        Some(subset) => Some(read_subset(root, subset, &definitions, findings)?),
        None => None,
    };
    let mut count = 0;
    for (number, definition) in definitions.list.iter_mut().enumerate() {
        if chosen
            .as_ref()
            .is_none_or(|chosen| chosen.contains(&number))
        {
            definition.first = Some(count);
            count += definition.symmetry.variants();
        }
    }
    if count == 0 {
        let remedy =
            r#"list them as in `<set><tiles><tile name="grass" symmetry="X"/></tiles></set>`"#;
        findings.error(
            Code::EmptyTileset,
            &root.place,
            "the tileset has no tiles",
            remedy,
        );
        return None;
    }
    if count > MAX_VARIANTS {
        findings.push(too_many_variants(&root.place, count));
        return None;
    }
    let is_unique = root.is_set("unique");
    let (catalog, variant_weights) = expand(
        &definitions,
        Pictures::new(import, is_unique),
        files,
        findings,
    );
    let rules = read_rules(root, &definitions, count, findings)?;
    Some(Content::new(
        root.place.clone(),
        catalog,
        rules,
        variant_weights,
        Written::Pairs,
    ))
}

fn read_definitions<'a>(root: &'a Element, findings: &mut Findings) -> Option<Definitions<'a>> {
    let (mut list, mut by_name, mut is_clear) = (Vec::<Definition>::new(), HashMap::new(), true);
    for element in root.grandchildren("tiles", "tile") {
        let symmetry = Symmetry::from_letter(element.get("symmetry").unwrap_or("X"))
            .or_else(|| element.mismatch("symmetry", r"one of X, I, \, L, T and F", findings));
        let weight = element.weight("weight", findings);
        let Some((name, symmetry)) = element.require("name", findings).zip(symmetry) else {
            is_clear = false;
            continue;
        };
        let place = element.place_of("name");
        if let Some(first) = by_name.insert(name, list.len()) {
            findings.push(Tile::duplicate(name, &place, &list[first].place));
            is_clear = false;
        }
        list.push(Definition {
            name,
            place,
            symmetry,
            weight,
            first: None,
        });
    }
    is_clear.then_some(Definitions { list, by_name })
}

fn read_subset(
    root: &Element,
    wanted: &(String, Place),
    definitions: &Definitions,
    findings: &mut Findings,
) -> Option<HashSet<usize>> {
    let subsets = || root.grandchildren("subsets", "subset");
    let Some(subset) = subsets().find(|subset| subset.get("name") == Some(&wanted.0)) else {
        let choices = Vec::from_iter(subsets().filter_map(|subset| subset.get("name")));
        findings.push(unknown_set("subset", wanted, &choices));
        return None;
    };
    let member = |tile: &Element| {
        definitions.find(
            tile.require("name", findings)?,
            &tile.place_of("name"),
            findings,
        )
    };
    all_or_none(subset.children("tile").map(member))
}

impl Definitions<'_> {
    fn find(&self, name: &str, place: &Place, findings: &mut Findings) -> Option<usize> {
        let found = self.by_name.get(name).copied();
        if found.is_none() {
            Tile::report_unknown(
                name,
                place,
                self.list.iter().map(|each| each.name),
                findings,
            );
        }
        found
    }

    /// The tile and pose in an attribute such as `left="corner 1"`.
    fn posed(
        &self,
        element: &Element,
        attribute: &str,
        findings: &mut Findings,
    ) -> Option<(&Definition<'_>, Pose)> {
        let text = element.require(attribute, findings)?.trim();
        let (name, pose) = match text.rsplit_once(' ') {
            Some((name, pose))
                if !self.by_name.contains_key(text) && pose.parse::<i64>().is_ok() =>
            {
                let pose = pose.parse().ok().and_then(Pose::new);
                (
                    name.trim_end(),
                    pose.or_else(|| {
                        element.mismatch(attribute, "a name and a pose from 0 to 7", findings)
                    })?,
                )
            }
            _ => (text, Pose::default()),
        };
        Some((
            &self.list[self.find(name, &element.place_of(attribute), findings)?],
            pose,
        ))
    }
}

/// Each `<neighbor>` holds under all eight symmetries of the square.
fn read_rules(
    root: &Element,
    definitions: &Definitions,
    count: usize,
    findings: &mut Findings,
) -> Option<Rules> {
    let mut rules = Some(Rules::new(&Side::COMPASS, count));
    let lists = root
        .children("neighbors")
        .chain(root.children("neighbours"));
    for element in
        lists.flat_map(|list| list.children("neighbor").chain(list.children("neighbour")))
    {
        let [left, right] =
            ["left", "right"].map(|attribute| definitions.posed(element, attribute, findings));
        let (Some(left), Some(right), Some(rules)) = (left, right, &mut rules) else {
            rules = None;
            continue;
        };
        for outer in Pose::allowed(true, true) {
            let variant = |(tile, pose): (&Definition, Pose)| {
                Some(tile.first? + tile.symmetry.variant(pose.then(outer)))
            };
            if let Some((left, right)) = variant(left).zip(variant(right)) {
                rules.allow(left, outer.moved_side(Side::East), right);
            }
        }
    }
    rules
}

fn expand(
    definitions: &Definitions,
    mut pictures: Pictures,
    files: &mut Files,
    findings: &mut Findings,
) -> (Catalog, Vec<VariantWeight>) {
    let (mut tiles, mut posed, mut variant_weights) = (Vec::new(), Vec::new(), Vec::new());
    for definition in definitions.list.iter().filter(|each| each.first.is_some()) {
        for pose in Pose::allowed(true, true).take(definition.symmetry.variants()) {
            pictures.add(definition.name, pose, &definition.place, files, findings);
            posed.push((tiles.len(), pose));
            // In this format every variant has the tile's full weight.
            variant_weights.push(VariantWeight {
                part: 1.0 / definition.symmetry.variants() as f64,
                ..VariantWeight::plain(tiles.len(), definition.weight)
            });
        }
        tiles.push(Tile::new(definition.name.into(), definition.place.clone()));
    }
    let (art, looks) = pictures.finish();
    let variant = |((tile, pose), look)| Variant::new(tile, vec![pose], [look].into());
    let variants = posed.into_iter().zip(looks).map(variant).collect();
    (Catalog::new(tiles, variants, art), variant_weights)
}
