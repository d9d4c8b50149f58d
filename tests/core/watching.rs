//! Following a search.

use std::collections::HashMap;

use bevy_wfc_chunk::{
    CellPos, Land, PlacedTile, Pose, Region, SearchStep, Side, SolveError, SolveOptions, Solver,
    Tileset,
};
use image::AnimationDecoder;
use proptest::prelude::*;

use crate::{command::Folder, support::*};

/// The map that some steps make.
#[derive(Default)]
struct Replay {
    tiles: HashMap<CellPos, Named>,
    chosen: usize,
    conflicts: usize,
    undone: usize,
    mended: usize,
}

fn named(tile: PlacedTile) -> Named {
    (tile.name().into(), tile.pose().number())
}

impl Replay {
    fn take(&mut self, step: SearchStep) {
        match step {
            SearchStep::Chosen(cell, tile)
            | SearchStep::Forced(cell, tile)
            | SearchStep::Mended(cell, tile) => drop(self.tiles.insert(cell, named(tile))),
            SearchStep::Undone(cell) => assert!(self.tiles.remove(&cell).is_some()),
            _ => self.conflicts += 1,
        }
        self.chosen += usize::from(matches!(step, SearchStep::Chosen(..)));
        self.undone += usize::from(matches!(step, SearchStep::Undone(..)));
        self.mended += usize::from(matches!(step, SearchStep::Mended(..)));
    }
}

/// Asserts that watching changes no result, and that the steps give it.
fn watched(solver: &Solver, region: &Region, seed: u64) -> Replay {
    let options = SolveOptions::default().with_seed(seed);
    let mut replay = Replay::default();
    let tiles = |result: Result<bevy_wfc_chunk::Solution, SolveError>| {
        result.map(|map| HashMap::from_iter(map.tiles().map(|tile| (tile.cell(), named(tile)))))
    };
    let result = tiles(solver.solve_watched(region, options, |step| replay.take(step)));
    assert_eq!(result, tiles(solver.solve(region, options)));
    match result {
        Ok(tiles) => assert_eq!(replay.tiles, tiles),
        Err(_) => assert!(replay.conflicts > 0),
    }
    replay
}

#[test]
fn the_steps_alone_make_the_map() {
    let backtracked = std::cell::Cell::new(0);
    proptest!(seeded(150), |(model in sets::wang_tiles(), width in 1..9u32, wraps: bool, seed: u64)| {
        let solver = Solver::new(Tileset::from_ron(&model.to_ron(""))).unwrap();
        let replay = watched(&solver, &Region::new(width, 5).with_wrap(wraps, wraps), seed);
        assert_eq!(replay.mended, 0);
        backtracked.update(|count| count + usize::from(replay.undone > 0 && replay.conflicts > 0));
    });
    assert!(backtracked.get() > 3, "{backtracked:?}");
}

#[test]
fn so_they_do_in_blocks_within_borders_on_levels_and_with_networks() {
    let shipped = |name: &str| Solver::new(Tileset::open(asset(name)).unwrap()).unwrap();
    let framed = Region::new(70, 66).with_border(Side::West, "water", Pose::default());
    let in_blocks = watched(&Solver::new(Tileset::from_ron(COAST)).unwrap(), &framed, 1);
    assert!(in_blocks.undone > 0 && in_blocks.mended == 0);
    assert!(watched(&shipped("terraces.tileset.ron"), &Region::new(6, 6), 1).chosen > 0);
    assert!(watched(&shipped("shire.tileset.ron"), &Region::new(40, 40), 1).mended > 0);
}

#[test]
fn a_block_is_solved_again_as_it_was() {
    for name in [
        "islands.tileset.ron",
        "village.tmx",
        "terraces.tileset.ron",
        "shire.tileset.ron",
    ] {
        let mut land = Land::new(shipped_proof(name), 5);
        let mut replay = Replay::default();
        land.fetch(at(-40, 70));
        let counts = land.block_counts();
        land.watch_block(at(-40, 70), |step| replay.take(step));
        assert_eq!(land.block_counts(), counts);
        assert!(replay.chosen > 10 && replay.tiles.len() >= 100, "{name}");
        assert!(
            name.starts_with("shire") || name.ends_with("tmx") || replay.mended == 0,
            "{name}"
        );
        let differing = replay
            .tiles
            .iter()
            .filter(|&(&cell, tile)| named(land.fetch(cell).unwrap()) != *tile)
            .count();
        // Those two have tiles of weight 0, which a later pass replaces.
        let has_zeros = name.starts_with("islands") || name.starts_with("shire");
        assert!(
            differing <= usize::from(has_zeros) * replay.tiles.len() / 20,
            "{name}: {differing}"
        );
    }
}

#[test]
fn wavefront_and_the_ends_of_the_world_have_no_steps() {
    Land::new(proof(COAST), 1).watch_block(at(0, 0), |step| panic!("{step:?}"));
    let bounded = Land::new(
        proof(&COAST.replacen(
            '(',
            "(generator: Layered, bounds: (width: 8, height: 8),",
            1,
        )),
        1,
    );
    for cell in [at(8, 0), at(i64::MAX, i64::MIN)] {
        bounded.watch_block(cell, |step| panic!("{step:?}"));
    }
}

#[test]
fn the_collapse_begins_empty_and_ends_in_the_picture() {
    let folder = Folder::with(COAST);
    assert_eq!(
        folder
            .run("solve a.ron --size 9x7 --collapse a.gif -o a.png")
            .0,
        0
    );
    let frames = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(folder.read("a.gif")))
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    let picture = image::load_from_memory(&folder.read("a.png"))
        .unwrap()
        .into_rgba8();
    let right = Vec::from_iter(frames.iter().map(|frame| {
        frame
            .buffer()
            .pixels()
            .zip(picture.pixels())
            .filter(|(a, b)| a == b)
            .count()
    }));
    assert_eq!(right, Vec::from_iter((0..=63).map(|cells| cells * 16 * 16)));
    assert_eq!(folder.run("solve a.ron --collapse a.gif -o ./a.gif").0, 2);
    assert_eq!(folder.run("solve a.ron --collapse a.png").0, 2);
}
