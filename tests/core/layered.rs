//! Layered worlds.

use std::thread;

use bevy_wfc_chunk::{CellPos, ChunkPos, Land, Proof};

use crate::support::{model::Model, *};

fn layered(model: &Model, chunk_size: u32) -> Proof {
    proof(&model.to_ron(&format!("generator: Layered, chunk_size: {chunk_size},")))
}

#[test]
fn a_cell_depends_only_on_tileset_seed_and_position() {
    for model in [sets::slope(5), sets::dominoes()] {
        for corner in [(-40, -40), (1_000_000_000, -1_000_000_000)] {
            let expected = window(&mut Land::new(layered(&model, 33), 5), corner, 80);
            model.assert_allows(&expected);
            assert_ne!(
                window(&mut Land::new(layered(&model, 33), 6), corner, 80),
                expected
            );

            let mut land = Land::new(layered(&model, 8), 5);
            let in_any_order = expected
                .keys()
                .map(|&(x, y)| land.chunk_of(CellPos::new(x, y)));
            land.request(Vec::from_iter(in_any_order));
            thread::scope(|scope| {
                for worker in [(); 4].map(|()| land.worker()) {
                    scope.spawn(move || while worker.generate_next() {});
                }
            });
            assert_eq!(window(&mut land, corner, 80), expected);
        }
    }
}

#[test]
fn blocks_that_chunks_share_are_solved_once() {
    let blocks = |chunk_size| {
        let mut land = Land::new(layered(&sets::slope(5), chunk_size), 0);
        window(&mut land, (0, 0), 96);
        land.block_counts().total
    };
    assert_eq!((blocks(4), blocks(96)), (3 * 3 + 4 * 4, 3 * 3 + 4 * 4));
}

#[test]
fn blocks_that_fail_are_solved_in_parts_and_counted() {
    // Two kinds of line that cannot end, so that a block is hard to close.
    let mut model = sets::roads();
    model.tiles.truncate(2);
    for (tile, labels) in model.tiles.iter_mut().zip([[1, 1, 2, 0], [2, 2, 0, 0]]) {
        tile.sides = labels.map(|label| vec![label]);
    }
    let mut land = Land::new(layered(&model, 32), 0);
    model.assert_allows(&window(&mut land, (0, 0), 400));
    let counts = land.block_counts();
    assert!(
        counts.fell_back < counts.split && counts.split < counts.total,
        "{counts:?}"
    );
}

#[test]
fn a_released_chunk_comes_back_the_same() {
    let mut land = grown(layered(&sets::slope(5), 16), 3, 0);
    let before = cells(&land, square(0));
    land.release(ChunkPos::default());
    assert!(!land.is_ready(ChunkPos::default()));
    assert_eq!(window(&mut land, (0, 0), 16), before);

    let mut wavefront = grown(proof(COAST), 3, 0);
    wavefront.release(ChunkPos::default());
    assert!(wavefront.is_ready(ChunkPos::default()));
}

#[test]
fn the_ends_of_the_number_line_do_no_harm() {
    let mut land = Land::new(layered(&sets::slope(5), 33), 0);
    let chunks = [
        ChunkPos::new(i64::MAX, i64::MIN),
        land.chunk_of(CellPos::new(i64::MAX, i64::MIN)),
    ];
    land.request(chunks);
    land.finish();
    assert!(chunks.iter().all(|&at| land.is_ready(at)));
}

#[test]
fn weights_and_clump_apply() {
    let world = |fields: &str| {
        let text = sets::slope(2).to_ron("generator: Layered,").replacen(
            "turn",
            &format!("{fields}, turn"),
            1,
        );
        share(&world(proof(&text), 0, 1), "t0")
    };
    assert_eq!(world("weight: 0"), 0.0);
    assert!((world("weight: 3") - 0.75).abs() < 0.02);
    assert!(world("clump: 3") > 0.7);
}

#[test]
fn a_chunk_that_is_fetched_edited_or_released_leaves_the_queue() {
    let mut land = Land::new(
        proof(&COAST.replace("chunk_size", "generator: Layered, chunk_size")),
        1,
    );
    land.fetch(at(0, 0)).unwrap();
    land.set_tile(at(100, 100), "sand", None).unwrap();
    assert_eq!(land.worker().waiting(), 0);
    land.request([ChunkPos::new(9, 9), ChunkPos::new(8, 8)]);
    land.release(ChunkPos::new(9, 9));
    assert_eq!(land.worker().waiting(), 1);
    land.finish();
    assert!(land.is_ready(ChunkPos::new(8, 8)));
}
