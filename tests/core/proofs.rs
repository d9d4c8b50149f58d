//! The checks that take no search's word. A search that works never gives them anything to refuse,
//! so here they get wrong proofs from an author and from forged saves.

use bevy_wfc_chunk::{Land, SaveError};
use proptest::{collection::vec, prelude::*};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use crate::{saves::forged, support::*};

type Cell = (i64, i64, i32);
/// A name, poses, a kind, three kinds of weight, and the allowed variants along each axis.
type Variant = (String, Vec<u8>, u32, [f64; 3], Vec<Vec<u64>>);

/// The start of a save's header.
#[derive(Serialize, Deserialize)]
struct Header {
    seed: u64,
    chunk_size: u8,
    variants: Vec<Variant>,
    levels: Vec<Vec<u64>>,
    fills: [Option<u16>; 2],
    layers: Option<Layers>,
    pins: Vec<(Cell, u16, Option<u8>)>,
}

#[derive(Serialize, Deserialize)]
struct Layers {
    plan: [u8; 2],
    relief: Option<(u32, u32)>,
    width: u32,
    grounds: Vec<Vec<u16>>,
    patches: Vec<(Cell, u16)>,
}

type Change<'a> = &'a dyn Fn(&mut Header);

/// Says whether a save of this tileset opens after a change.
fn forger(text: &str) -> impl Fn(Change) -> bool + use<> {
    let proof = proof(text);
    let snapshot = Land::new(proof.clone(), 0).snapshot().unwrap();
    move |change| {
        let forged = forged(&snapshot, 1, |bytes| {
            let (mut header, rest) = postcard::take_from_bytes(bytes).unwrap();
            change(&mut header);
            *bytes = [&postcard::to_allocvec(&header).unwrap(), rest].concat();
        });
        let error = Land::from_snapshot(&proof, &forged).err();
        assert!(matches!(error, None | Some(SaveError::Damaged(_))));
        error.is_none()
    }
}

fn layers(header: &mut Header) -> &mut Layers {
    header.layers.as_mut().unwrap()
}

/// Tile 0 fits all. Tile 1 may not have tile 2 to its east, nor tile 3 above it or to its north.
fn picky(settings: &str) -> String {
    let all_but = |tile: usize| {
        Vec::from_iter(
            (0..4)
                .filter(|&each| each != tile)
                .map(|each| format!("t{each}")),
        )
    };
    let tiles = [[9; 4], [3, 2, 9, 9], [9, 9, 9, 1], [9, 9, 1, 9]].map(|sides| sides.map(all_but));
    let tiles = tiles.iter().zip(0..).map(|([north, east, south, west], tile)| {
        format!(r#"(name: "t{tile}", neighbors: (north: {north:?}, east: {east:?}, south: {south:?}, west: {west:?}, up: {north:?}, down: {south:?})),"#)
    });
    format!(
        "(levels: 2, {settings} tiles: [{}])",
        String::from_iter(tiles)
    )
}

/// Levels from the bottom, each in rows from the south.
fn grounds() -> impl Strategy<Value = Vec<Vec<Vec<u16>>>> {
    let tile = || prop_oneof![3 => Just(0), 2 => 1..4u16];
    (1..5usize, 1..4usize)
        .prop_flat_map(move |(width, height)| vec(vec(vec(tile(), width), height), 2))
}

proptest! {
    #![proptest_config(seeded(sized(25, 80)))]

    #[test]
    fn a_ground_is_accepted_only_if_every_pair_fits(ground in grounds()) {
        let width = ground[0][0].len();
let height = ground[0].len();
        let cells = Vec::from_iter((0..height * width * 2).map(|at| (at / 2 % width, at / 2 / width, at % 2)));
        let tile = |(x, y, level): (usize, usize, usize)| ground.get(level).map(|rows| rows[y % height][x % width]);
        let mut flaws = Vec::new();
        for &cell @ (x, y, level) in &cells {
            for (other, barred) in [(((x + 1) % width, y, level), 2), ((x, (y + 1) % height, level), 3), ((x, y, level + 1), 3)] {
                if (tile(cell), tile(other)) == (Some(1), Some(barred)) {
                    flaws.extend([[cell, other], [other, cell]]);
                }
            }
        }

        // Each cell has a line of its own, which ends in its place.
        let row = |y: usize, level: usize| String::from_iter((0..width).map(|x| format!("\"t{}\", // {:?}\n", ground[level][y][x], (x, y, level))));
        let level = |level| String::from_iter((0..height).rev().map(|y| format!("[{}],", row(y, level))));
        let text = picky(&format!("generator: Layered, ground: [\n[{}], [{}]],", level(0), level(1)));
        let report = report(&text);
        prop_assert_eq!(report.is_accepted(), flaws.is_empty());
        if !flaws.is_empty() {
            let finding = only_finding(&report);
            let is_shown = |[own, other]: &[_; 2]| {
                pointed_at(&text, finding).ends_with(&format!("{own:?}")) && finding.to_string().contains(&format!("{other:?}"))
                    && finding.tiles() == [own, other].map(|&cell| format!("t{}", tile(cell).unwrap()))
            };
            prop_assert!(flaws.iter().any(is_shown), "{finding}");
        }

        let opens = forger(&picky(r#"generator: Layered, ground: [[["t0"]], [["t0"]]],"#));
        let is_opened = opens(&|header| {
            layers(header).width = width as u32;
            layers(header).grounds = vec![cells.iter().filter_map(|&cell| tile(cell)).collect()];
        });
        prop_assert_eq!(is_opened, flaws.is_empty());
    }
}

#[test]
fn a_wavefront_save_needs_any_order_an_odd_chunk_and_a_tile() {
    let opens = forger(COAST);
    assert!(opens(&|header| header.chunk_size = 7));
    assert!(!opens(&|header| header.chunk_size = 6));
    assert!(!opens(&|header| header.levels = vec![vec![0]]));
    assert!(!opens(&|header| header.variants[1].4[0] = vec![0b010]));
}

#[test]
fn saved_pins_must_fit_each_other_and_their_level() {
    let opens = forger(&picky(""));
    let pinned = |cell: Cell, variant| {
        opens(&|header| header.pins = vec![((0, 0, 0), 1, None), (cell, variant, None)])
    };
    assert!(pinned((1, 0, 0), 3) && pinned((-1, 0, 0), 2) && pinned((0, 0, 1), 2));
    assert!(!pinned((1, 0, 0), 2) && !pinned((0, 1, 0), 3) && !pinned((0, 0, 1), 3));
    assert!(!pinned((5, 5, 2), 0) && !pinned((5, 5, -1), 0));
    assert!(!opens(
        &|header| (header.levels[0], header.pins) = (vec![0b1101], vec![((0, 0, 0), 1, None)])
    ));
}

#[test]
fn saved_pins_must_lie_in_patches_that_fit_the_ground() {
    let opens = forger(&picky(
        r#"generator: Layered, ground: [[["t1"]], [["t0"]]],"#,
    ));
    let pinned = |cell: Cell, variant, patches: &[(Cell, u16)]| {
        opens(&|header| {
            (header.pins, layers(header).patches) = (vec![(cell, variant, None)], patches.into())
        })
    };
    let cell = (3, 4, 0);
    assert!(pinned(cell, 1, &[]) && pinned(cell, 2, &[(cell, 2), ((2, 4, 0), 0)]));
    assert!(!pinned(cell, 0, &[]) && !pinned(cell, 2, &[(cell, 2)]) && !pinned((3, 4, 2), 0, &[]));
    assert!(!pinned(cell, 1, &[((9, 9, 1), 3)]));
    assert!(!opens(&|header| header.levels[0] = vec![0b1101]));
}

#[test]
fn every_side_of_every_cell_of_a_slope_is_checked() {
    // The last four each have a side that only its opposite fits.
    let tile = |name, [north, east, south, west]: [&str; 4], weight| {
        format!(
            r#"(name: "{name}", weight: {weight}, sockets: (north: "{north}", east: "{east}", south: "{south}", west: "{west}", up: "-", down: "-")),"#
        )
    };
    let tiles = String::from_iter([
        tile("plain", ["-"; 4], 1),
        tile("twin", ["-"; 4], 0),
        tile("north", ["a", "-", "-", "-"], 0),
        tile("east", ["-", "b", "-", "-"], 0),
        tile("south", ["-", "-", "a", "-"], 0),
        tile("west", ["-", "-", "-", "b"], 0),
    ]);
    let opens = forger(&format!(
        r#"(generator: Layered, levels: 2, below: "plain", above: "plain", height: (spacing: 3), tiles: [{tiles}])"#
    ));
    for (shape, cell, variant) in (0..6).flat_map(|shape| {
        (0..18).flat_map(move |cell| (1..6).map(move |variant| (shape, cell, variant)))
    }) {
        let is_opened = opens(&|header| {
            layers(header)
                .grounds
                .iter_mut()
                .for_each(|ground| ground.fill(0));
            layers(header).grounds[shape][cell] = variant;
        });
        assert_eq!(
            is_opened,
            variant == 1,
            "shape {shape}, cell {cell}, variant {variant}"
        );
    }
}

#[test]
fn each_two_shapes_are_checked_just_where_they_can_meet() {
    // How far the south-east, north-west and north-east corners lie over the south-west one.
    const RISES: [[i32; 3]; 6] = [
        [1, 1, 2],
        [-1, -1, -2],
        [1, -1, 0],
        [-1, 1, 0],
        [1, 1, 0],
        [-1, -1, 0],
    ];
    let opens = forger(&picky(
        r#"generator: Layered, below: "t0", above: "t0", height: (spacing: 2),"#,
    ));
    for (first, second) in (0..36).map(|pair| (pair / 6, pair % 6)) {
        let [east, north, far] = RISES[first];
        let [next_east, next_north, _] = RISES[second];
        // The east or north column of the first lies on the corner at which the second starts.
        for (from, variant, can_meet) in [
            (1, 2, far - east == next_north),
            (2, 3, far - north == next_east),
        ] {
            let is_opened = opens(&|header| {
                let grounds = &mut layers(header).grounds;
                grounds.iter_mut().for_each(|ground| ground.fill(0));
                (grounds[first][2 * from], grounds[second][0]) = (1, variant);
            });
            assert_eq!(is_opened, !can_meet, "{first} and {second}");
        }
    }
}

#[test]
fn a_slope_must_fit_the_fill_at_its_steps() {
    let opens = forger(&picky(
        r#"generator: Layered, below: "t0", above: "t0", height: (spacing: 2),"#,
    ));
    // In the first shape the land rises east of the first column, whose bottom then touches `below`.
    for (cell, is_beside_fill) in [(0, true), (1, false)] {
        let is_opened = opens(&|header| {
            layers(header)
                .grounds
                .iter_mut()
                .for_each(|ground| ground.fill(0));
            (layers(header).grounds[0][cell], header.fills[0]) = (1, Some(2));
        });
        assert_eq!(is_opened, !is_beside_fill);
    }
}

#[test]
fn a_tile_of_a_ground_is_refused_on_a_level_that_it_may_not_have() {
    let text =
        picky(r#"generator: Layered, ground: [[["t0", "t0", "t2"]], [["t0", "t0", "t0"]]],"#);
    let report = report(&text.replace(r#"name: "t2","#, r#"name: "t2", levels: [1],"#));
    assert!(
        only_finding(&report)
            .message()
            .contains(r#""t2" is on level 0"#)
    );
}

#[test]
fn a_saved_wavefront_world_needs_its_proof_even_if_that_takes_long() {
    // Each variant allows a random three quarters of the others, so that there are a great many ways
    // to surround a cell, and no search gets through them all.
    const COUNT: usize = 1024;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut allowed = [[[0u64; COUNT / 64]; COUNT]; 2];
    for word in allowed.as_flattened_mut().as_flattened_mut() {
        *word = rng.next_u64() | rng.next_u64();
    }
    let opens = forger(r#"(tiles: [(name: "a", neighbors: ["a"])])"#);
    assert!(!opens(&|header| {
        let variant = |number: usize| {
            let sides = allowed.iter().map(|axis| axis[number].to_vec());
            ("a".into(), vec![0], 0, [1.0; 3], sides.collect())
        };
        header.variants = (0..COUNT).map(variant).collect();
        header.levels = vec![vec![u64::MAX; COUNT / 64]];
    }));
}

#[test]
fn a_save_whose_ground_or_joins_leave_a_network_in_pieces_is_refused() {
    let opens = forger(&roads::set(
        r#"connected: ["road"],"#,
        &[
            ("-", 9.0),
            ("n", 1.0),
            ("ns", 1.0),
            ("ne", 1.0),
            ("nesw", 1.0),
        ],
        "",
    ));
    // Variants are in the order of their tiles and poses.
    let grass = 0;
    let north_end = 1;
    let south_end = 3;
    let upright = 5;
    let across = 6;
    let crossing = 11;
    let with = |rows: &[[u16; 3]], joins: &[(Cell, u16)]| {
        opens(&|header| {
            (
                layers(header).width,
                layers(header).grounds,
                layers(header).patches,
            ) = (3, vec![rows.concat()], joins.to_vec());
        })
    };
    let street = [crossing, across, across];
    let block = [upright, grass, grass];
    assert!(with(&[street, block, block], &[]));
    assert!(!with(&[[grass; 3]], &[]));
    assert!(!with(&[block], &[]));
    assert!(!with(&[[across; 3], [grass; 3]], &[]));
    assert!(!with(
        &[
            street,
            [upright, north_end, grass],
            [upright, south_end, grass]
        ],
        &[]
    ));
    // One street may end, since there is a way round. An island may not be added.
    assert!(with(
        &[street, block, block],
        &[((0, 1, 0), south_end), ((0, 2, 0), north_end)]
    ));
    assert!(!with(
        &[street, block, block],
        &[((1, 1, 0), north_end), ((1, 2, 0), south_end)]
    ));
}

#[test]
fn a_save_whose_finite_map_breaks_its_border_or_a_count_is_refused() {
    let opens = forger(
        r#"(generator: Layered, bounds: (width: 3, height: 3), border: "a", counts: {"b": (2, 8)},
    tiles: [(name: "a", neighbors: ["a", "b"]), (name: "b", neighbors: ["a", "b", "c"]), (name: "c", neighbors: ["b", "c"])])"#,
    );
    let with = |cells: &[u16]| opens(&|header| layers(header).grounds = vec![cells.to_vec()]);
    assert!(with(&[1, 1, 1, 1, 2, 1, 1, 1, 1]));
    assert!(!with(&[1; 9]) && !with(&[0; 9]) && !with(&[1; 6]));
    assert!(!with(&[2, 1, 1, 1, 1, 1, 1, 1, 1]));
    assert!(!opens(&|header| header.layers = None));
}

proptest! {
    #![proptest_config(seeded(sized(100, 300)))]

    #[test]
    fn a_save_with_a_forged_structure_is_refused_or_has_one_network(at in any::<prop::sample::Index>(), byte in 0..14u8, is_finite: bool) {
        static WORLDS: std::sync::LazyLock<[Land; 2]> = std::sync::LazyLock::new(|| {
            ["height: 9", "width: 9, height: 9"].map(|bounds| {
                let settings = format!(r#"connected: ["road"], bounds: ({bounds}), border: "-", landmarks: [(tile: "n inn", every: 9)],"#);
                Land::new(proof(&roads::set(&settings, &roads::SPARSE, &roads::tile("n inn", ""))), 1)
            })
        });
        let world = &WORLDS[usize::from(is_finite)];
        let mut is_of_strands = false;
        let forged = forged(&world.snapshot().unwrap(), 2, |bytes| {
            let at = at.index(bytes.len());
            is_of_strands = at < 90;
            bytes[at] = byte;
        });
        if let Ok(mut land) = Land::from_snapshot(world.proof(), &forged) {
            let cells = rectangle(&mut land, (-70, 0), (160, 9));
            roads::assert_no_loose_end(&cells);
            // Other strands are another meaning of "joined".
            prop_assert!(is_of_strands || roads::within(&roads::parts(&cells, false), (0, 0), 20) == 1);
        }
    }
}
