//! Exact edits in the world of a map: taking out a tree, setting a tile beside one, and previews.

use std::collections::BTreeSet;

use bevy_wfc_chunk::{EditError, EditOptions, Land, Stamp};

use crate::support::{camp::*, painter::*, *};

fn differences(before: &Cells, after: &Cells) -> BTreeSet<(i64, i64)> {
    before
        .keys()
        .copied()
        .filter(|at| before[at] != after[at])
        .collect()
}

#[test]
fn a_tree_or_a_hut_goes_whole_from_any_of_its_cells_and_nothing_else_changes() {
    let mut land = Land::new(proof_of(camp("", "")), 1);
    let mut world = rectangle(&mut land, (0, 0), (72, 72));
    let things = shapes(&world, "RWtuvw");
    assert!(things.len() > 10);
    for (number, thing) in things.iter().enumerate() {
        let cells = BTreeSet::from_iter(
            thing
                .cells
                .iter()
                .map(|(x, y, _)| (thing.corner.0 + x, thing.corner.1 + y)),
        );
        let &(x, y) = cells.iter().nth(number % cells.len()).unwrap();
        assert_eq!(
            BTreeSet::from_iter(land.thing_at(at(x, y)).iter().map(|cell| (cell.x, cell.y))),
            cells
        );
        assert_eq!(
            land.remove_thing(at(x, y)).unwrap().changed().len(),
            cells.len()
        );
        let after = rectangle(&mut land, (0, 0), (72, 72));
        assert_eq!(differences(&world, &after), cells);
        assert!(cells.iter().all(|at| after[at].0 == name('.')));
        assert_eq!(
            land.remove_thing(at(x, y)),
            Err(EditError::NoThing(at(x, y)))
        );
        world = after;
    }
    assert_eq!(rectangle(&mut reopened(&land), (0, 0), (72, 72)), world);
}

#[test]
fn every_tree_of_the_village_is_felled_in_its_own_cells_on_all_layers() {
    let mut land = Land::new(shipped_proof("village.tmx"), 1);
    let before = rectangle(&mut land, (-8, -8), (80, 80));
    let is_trunk = |land: &Land, (x, y): (i64, i64)| {
        land.tile(at(x, y)).unwrap().tile().class() == Some("Tree")
    };
    let mut felled = BTreeSet::new();
    let mut trees = 0;
    for cell in (0..64 * 64).map(|n| (n % 64, n / 64)) {
        if is_trunk(&land, cell) {
            let edit = land.remove_thing(at(cell.0, cell.1)).unwrap();
            // A fir has two cells, and an oak six.
            assert!([2, 6].contains(&edit.changed().len()), "{cell:?}: {edit:?}");
            felled.extend(edit.changed().iter().map(|cell| (cell.x, cell.y)));
            trees += 1;
        }
    }
    let after = rectangle(&mut land, (-8, -8), (80, 80));
    assert!(trees > 30);
    assert_eq!(differences(&before, &after), felled);
    assert!((0..64 * 64).all(|n| !is_trunk(&land, (n % 64, n / 64))));
}

#[test]
fn a_tile_that_is_set_near_things_harms_none_and_is_as_its_preview() {
    let mut land = Land::new(proof_of(camp("", "")), 2);
    let first = rectangle(&mut land, (0, 0), (64, 64));
    let things = shapes(&first, "RWtuvw");
    let mut edits = 0;
    for thing in &things {
        let stamp = Stamp::new().with_tile(at(thing.corner.0 - 2, thing.corner.1), name('~'), None);
        let before = rectangle(&mut land, (0, 0), (64, 64));
        let preview = land.preview(&stamp, EditOptions::default());
        assert_eq!(rectangle(&mut land, (0, 0), (64, 64)), before);
        assert_eq!(land.edit(&stamp, EditOptions::default()), preview);
        for (cell, name, _) in preview.iter().flat_map(|edit| edit.tiles()) {
            assert_eq!(land.tile(cell).unwrap().name(), name);
        }
        edits += usize::from(preview.is_ok());
    }
    let corners =
        |cells: &Cells| Vec::from_iter(shapes(cells, "RWtuvw").iter().map(|shape| shape.corner));
    assert!(edits > 8);
    assert_eq!(
        corners(&rectangle(&mut land, (0, 0), (64, 64))),
        corners(&first)
    );
}

#[test]
fn a_world_that_is_no_maps_has_no_things() {
    let mut land = Land::new(proof(COAST), 1);
    assert_eq!(
        land.remove_thing(at(0, 0)),
        Err(EditError::NoThing(at(0, 0)))
    );
    assert!(
        Land::new(proof_of(camp("", "")), 1)
            .thing_at(at(i64::MAX, i64::MIN))
            .is_empty()
    );
}
