//! Edits, objects and saves, none of which may cut the route.

use super::*;

#[test]
fn an_edit_fails_just_when_it_would_cut_the_route() {
    let mut land = Land::new(proof_of(on_a_plain("", "")), 1);
    let rock = name('#');
    // A rock may lie anywhere, also on a start.
    for x in (0..60).step_by(2) {
        land.set_tile(at(x, 3), &rock, None).unwrap();
    }
    let wall = |rows: i64| {
        (3..3 + rows).fold(Stamp::new(), |stamp, y| {
            stamp.with_tile(at(100, y), &rock, None)
        })
    };
    land.edit(&wall(3), EditOptions::default()).unwrap();
    let mut land = reopened(&land);
    let before = rectangle(&mut land, (90, 0), (20, 12));
    assert_eq!(
        land.preview(&wall(4), EditOptions::default()),
        Err(EditError::CutsRoute)
    );
    assert_eq!(
        land.edit(&wall(4), EditOptions::default()),
        Err(EditError::CutsRoute)
    );
    assert_eq!(rectangle(&mut land, (90, 0), (20, 12)), before);
    assert_crossable(&mut land, USUAL, (10, 150), stuff);

    land.edit(&wall(4), EditOptions::default().with_cut_networks(true))
        .unwrap();
    let start = land.route_start(70).unwrap();
    assert_eq!(land.route(start, 150), None);
    // What is cut already holds no edit back, and may be mended.
    land.set_tile(at(97, 3), &rock, None).unwrap();
    assert!(land.route(start, 150).is_some());
}

#[test]
fn with_no_traps_an_edit_digs_no_pit() {
    let walls = [50, 52]
        .into_iter()
        .flat_map(|x| (3..7).map(move |y| at(x, y)));
    let steps = [at(49, 3), at(53, 3)];
    let pit = walls.chain(steps).fold(Stamp::new(), |stamp, cell| {
        stamp.with_tile(cell, name('#'), None)
    });
    let edit = |more| {
        Land::new(proof_of(on_a_plain(more, "")), 1)
            .edit(&pit, EditOptions::default())
            .map(drop)
    };
    assert_eq!(
        [edit(""), edit("no_traps: true")],
        [Ok(()), Err(EditError::CutsRoute)]
    );
}

#[test]
fn random_edits_and_saves_never_block_the_way() {
    let mut land = Land::new(
        proof(&rubble(USUAL, "back: true", "bounds: (height: 10)")),
        6,
    );
    let mut outcomes = [0; 2];
    for step in 0..sized(600, 4000) {
        let cell = at(step * 37 % 101, step * 7 % 10);
        let edit = land.set_tile(cell, ["rock", "air", "rock"][step as usize % 3], None);
        outcomes[usize::from(edit == Err(EditError::CutsRoute))] += 1;
        if step % 150 == 149 {
            land = reopened(&land);
            assert_crossable(&mut land, USUAL, (-20, 120), stuff);
            assert_crossable(&mut land, USUAL, (120, -20), stuff);
        }
    }
    assert!(
        outcomes[0] > 2 * outcomes[1] && outcomes[1] > 10,
        "{outcomes:?}"
    );
}

#[test]
fn objects_in_the_way_are_jumped_over_or_left_out() {
    let mut rows = vec![" ".repeat(60); 9];
    rows.extend(vec!["#".repeat(60); 3]);
    let object = |id: u32, class: &str, column: u32, rows: u32| {
        let (x, y, height) = (8 * column, 8 * (9 - rows), 8 * rows);
        format!(r#"<object id="{id}" type="{class}" x="{x}" y="{y}" width="8" height="{height}"/>"#)
    };
    let objects = [
        object(1, "Fire", 15, 1),
        object(2, "Pillar", 35, 6),
        object(3, "Fire", 47, 1),
    ]
    .concat();
    let map = tmx(&rows).replace(
        "</map>",
        &format!(r#"<objectgroup name="Things">{objects}</objectgroup></map>"#),
    );
    let jump = field(USUAL, r#"hazards: ["object:Fire", "object:Pillar"]"#);
    let tileset = of_maps(
        &[("a.tmx", map)],
        "view: Side",
        &format!("solid: [{:?}], {jump}", name('#')),
    );
    let mut land = Land::new(proof_of(tileset), 1);
    let mut level = Level::of(&mut land, 0, 660, stuff);
    let found = Vec::from_iter((0..20).flat_map(|x| land.objects(ChunkPos::new(x, 0)).unwrap()));
    assert!(found.len() > 10 && found.iter().all(|object| object.class() == "Fire"));
    let fires = Vec::from_iter(found.iter().map(|object| object.cell()));
    for fire in &fires {
        level.columns[fire.x as usize][fire.y as usize] = Stuff::Deadly;
    }
    let start = land.route_start(20).unwrap();
    Runner {
        level: &level,
        player: USUAL,
    }
    .run((start.x, start.y), 640)
    .unwrap();
    assert!(
        land.route(start, 640)
            .unwrap()
            .iter()
            .all(|each| !fires.contains(&each.to))
    );
}

type Records = BTreeMap<(u8, i64, i64), Vec<u8>>;

fn forged(land: &Land, forge: impl FnOnce(&mut Records)) -> Result<Land, SaveError> {
    let mut records: Records = postcard::from_bytes(land.snapshot().unwrap().as_bytes()).unwrap();
    forge(&mut records);
    Land::from_snapshot(
        land.proof(),
        &Snapshot::from_bytes(sealed(postcard::to_allocvec(&records).unwrap())),
    )
}

fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn a_forged_save_with_an_impassable_ground_is_refused() {
    const HEADER: (u8, i64, i64) = (1, 0, 0);
    const CROSSING: (u8, i64, i64) = (1, 4, 0);
    let text = rubble(
        USUAL,
        "",
        &format!(
            "bounds: (height: 16), {}",
            column_of_pins(40, 0..12, "rock")
        ),
    );
    let land = Land::new(proof(&text), 1);
    assert!(forged(&land, |_| {}).is_ok());

    // The header has the ground. That of the same tiles without a jump keeps every rule.
    let free = Land::new(
        proof(&text.replace(&field(USUAL, r#"hazards: ["spikes"], "#), "clump: 1")),
        1,
    );
    let free: Records = postcard::from_bytes(free.snapshot().unwrap().as_bytes()).unwrap();
    let with_free_ground =
        |records: &mut Records| drop(records.insert(HEADER, free[&HEADER].clone()));
    assert!(matches!(
        forged(&land, with_free_ground),
        Err(SaveError::Damaged(_))
    ));
    assert!(
        forged(&land, |records| {
            with_free_ground(records);
            records.remove(&CROSSING);
        })
        .is_ok()
    );

    // The record begins with the jump's height, and nobody gets over the pins without one.
    let without_a_jump = |records: &mut Records| {
        let record = records.get_mut(&CROSSING).unwrap();
        *record = sealed([&[0], &record[1..record.len() - 4]].concat());
    };
    assert!(matches!(
        forged(&land, without_a_jump),
        Err(SaveError::Damaged(_))
    ));

    // No byte of the record can be changed so that a blocked world opens.
    let length = postcard::from_bytes::<Records>(land.snapshot().unwrap().as_bytes()).unwrap()
        [&CROSSING]
        .len()
        - 4;
    for (index, byte) in (15..length)
        .flat_map(|index| [0, 6, 200].map(|byte| (index, byte)))
        .step_by(sized(5, 1))
    {
        let opened = forged(&land, |records| {
            let record = records.get_mut(&CROSSING).unwrap();
            record[index] = byte;
            *record = sealed(record[..length].to_vec());
        });
        if let Ok(mut opened) = opened {
            assert_crossable(&mut opened, USUAL, (20, 60), stuff);
        }
    }
}
