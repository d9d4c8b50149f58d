//! `connected` and `strands`.

use std::collections::BTreeSet;

use super::overrides;
use crate::{
    diagnostic::{Code, Findings, and_list, quoted},
    generate::{
        grid::{Pose, Side},
        rules::MAX_VARIANTS,
        structure::{Network, Structure},
    },
    read::{
        fields,
        syntax::{Record, Value, all_or_none},
    },
    terrain::{SideGroups, network_of},
    tileset::{Content, Named, too_many_variants},
};

/// For each variant, the sides that its strands join, if `strands` names its tile. A variant whose poses
/// differ in that is split.
pub(super) fn read_strands(
    root: &Record,
    has_levels: bool,
    content: &mut Content,
    findings: &mut Findings,
) -> Option<Vec<Option<SideGroups>>> {
    let expected = r#"a map such as `{"bridge": [["north", "south"], ["east", "west"]]}`"#;
    let Some(map) = root.get("strands") else {
        return Some(vec![None; content.rules.variants()]);
    };
    if root.get("connected").is_none() && !root.is_misspelt("connected") {
        findings.error(
            Code::MissingField,
            &root.key_place("strands"),
            "`strands` needs `connected`",
            r#"name the network's terrains, as in `connected: ["road"]`"#,
        );
    }
    let (catalog, mut of_tile) = (&content.catalog, vec![None; content.catalog.tiles.len()]);
    let find = overrides::finder(catalog);
    for (name, place, value) in map.entries(expected, findings)? {
        let groups = read_groups(
            value,
            if has_levels {
                &Side::ALL
            } else {
                &Side::COMPASS
            },
            findings,
        );
        for tile in find(&name, &place, findings).unwrap_or_default() {
            of_tile[tile] = groups.clone();
        }
    }
    drop(find);
    let mut split: Vec<(usize, Vec<Pose>, Option<SideGroups>)> = Vec::new();
    for (number, variant) in catalog.variants.iter().enumerate() {
        let first = split.len();
        for &pose in &variant.poses {
            let groups = of_tile[variant.tile]
                .as_ref()
                .map(|groups| posed(groups, pose));
            match split[first..]
                .iter_mut()
                .find(|(.., known)| *known == groups)
            {
                Some((_, poses, _)) => poses.push(pose),
                None => split.push((number, vec![pose], groups)),
            }
        }
    }
    if split.len() > MAX_VARIANTS {
        findings.push(too_many_variants(&root.key_place("strands"), split.len()));
        return None;
    }
    if split.len() > catalog.variants.len() {
        content.keep(&Vec::from_iter(split.iter().map(|(number, ..)| *number)));
    }
    for ((variant, weight), (_, poses, _)) in content
        .catalog
        .variants
        .iter_mut()
        .zip(&mut content.variant_weights)
        .zip(&split)
    {
        let share = poses.len() as f64 / variant.poses.len() as f64;
        (variant.poses, weight.weight, weight.part) =
            (poses.clone(), weight.weight * share, weight.part * share);
    }
    Some(split.into_iter().map(|(.., groups)| groups).collect())
}

fn read_groups(value: Value, sides: &[Side], findings: &mut Findings) -> Option<SideGroups> {
    let expected =
        r#"a list of sides for each strand, such as `[["north", "south"], ["east", "west"]]`"#;
    let (mut groups, mut left) = (Vec::new(), sides.to_vec());
    for group in value.items(expected, findings)? {
        let mut own = Vec::new();
        for item in group.items(expected, findings)? {
            let name = item.text("sides", findings)?;
            let Some(found) = left.iter().position(|side| side.name() == name) else {
                let left = and_list(left.iter().map(|side| quoted(side.name())));
                return item.mismatch(
                    &format!("a side that no other strand of the tile has, of {left}"),
                    findings,
                );
            };
            own.push(left.remove(found));
        }
        groups.push(own);
    }
    Some(groups)
}

/// In one order, so that equal groups compare as equal.
fn posed(groups: &SideGroups, pose: Pose) -> SideGroups {
    let posed = |group: &Vec<Side>| {
        Vec::from_iter(BTreeSet::from_iter(
            group.iter().map(|&side| pose.moved_side(side)),
        ))
    };
    Vec::from_iter(BTreeSet::from_iter(groups.iter().map(posed)))
}

/// A list of terrains is one network, and a list of such lists several.
pub(super) fn read(
    value: Value,
    strands: &[Option<SideGroups>],
    content: &Content,
    findings: &mut Findings,
) -> Option<Vec<(Network, Named)>> {
    let items = value.one_or_more(Code::EmptyList, findings)?;
    let lists = if items.iter().any(|item| item.is_list()) {
        items
    } else {
        vec![value]
    };
    if lists.len() > Structure::MAX_NETWORKS {
        findings.error(
            Code::Limit,
            &value.place(),
            format!(
                "{} networks are past the limit of {}",
                lists.len(),
                Structure::MAX_NETWORKS
            ),
            "use fewer",
        );
        return None;
    }
    all_or_none(lists.into_iter().map(|list| {
        let names = fields::read_names(list, "terrains", findings)?;
        let name = and_list(names.iter().map(|named| quoted(&named.name)));
        Some((
            network_of(content, &names, strands, findings)?,
            Named {
                name,
                place: list.place(),
            },
        ))
    }))
}
