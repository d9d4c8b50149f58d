//! Generating, editing and saving land.

use super::*;

#[test]
fn wavefront_land() -> Outcome {
    let (mut land, east) = (Land::new(open("roads").validate()?, 7), ChunkPos::new(1, 0));
    land.request([HOME_CHUNK, east]);
    let worker: Worker = land.worker();
    assert_eq!((worker.waiting(), worker.generate_next()), (2, true));
    assert_eq!(
        [HOME_CHUNK, east].map(|at| land.is_ready(at)),
        [true, false]
    );
    land.finish();
    assert_eq!(
        (
            land.seed(),
            land.chunk_of(CellPos::new(9, 8)),
            land.levels_at(HOME)
        ),
        (7, east, 0..1)
    );
    assert_eq!(land.tiles(east).map(Iterator::count), Some(81));

    let waves: Waves = land.waves(east).ok_or("no waves")?;
    let (case, starts): (NeighborCase, BorderStarts) = (waves.case(), waves.border_starts());
    assert!(case.has(Side::West) && !case.is_empty() && case.sides().eq([Side::West]));
    assert_eq!(
        (case.to_string(), starts.cell(Side::West), waves.ring(2, 4)),
        ("W".into(), Some((0, 4)), 2)
    );
    Ok(())
}

#[test]
fn layered_land_with_the_functions_of_a_game() -> Outcome {
    let biomes = BiomeFn::new(2, |spot: &mut Spot| {
        if spot.seed() == 7 && spot.cell().x >= 0 && spot.biome().is_some() {
            spot.set_biome("garden quarter");
        }
        spot.set_weight("lava", 1.0);
    });
    let heights = HeightFn::new(2, |_: CellPos, _seed: u64| 10);
    let proof = (open("town").validate()?)
        .with_biome_fn(biomes.with_older(1, |_| {}))
        .with_height_fn(heights.with_older(1, |_, _| 0))?;
    let (mut land, cell) = (Land::new(proof, 7), CellPos::new(800, 0));
    assert_eq!(
        (land.biome(cell), land.levels_at(cell)),
        (Some("garden quarter"), 10..16)
    );
    assert_eq!(land.fetch(cell).map(|tile| tile.name()), Some("rock"));
    assert_eq!(land.unknown_names(), ["lava"]);

    let counts @ BlockCounts {
        total,
        split,
        fell_back,
        ..
    } = land.block_counts();
    assert!(total > 0 && fell_back <= split && counts.fallback_share() <= 1.0);
    let at = land.chunk_of(cell);
    assert_eq!(HashSet::from_iter(land.releasable()), HashSet::from([at]));
    land.release(at);
    assert!(land.tile(cell).is_none());
    Ok(())
}

#[test]
fn pins_and_edits() -> Outcome {
    let cell = CellPos::new(20, 20);
    let pins = Stamp::new().with_rows(cell, [["cross", ""]]);
    let mut land = Land::new(open("roads").validate()?.with_pins(&pins)?, 7);
    assert_eq!(
        land.set_tile(cell, "field", None),
        Err(EditError::Pinned(cell))
    );
    let options = EditOptions::default()
        .with_radius(3)
        .with_effort(2)
        .with_overwrite_pins(true)
        .with_overwrite_edits(true);
    let edit: Edit = land.edit(
        &Stamp::new().with_tile(cell, "bend", Pose::turned(2)),
        options,
    )?;
    assert!(BTreeSet::from_iter(edit.changed()).contains(&cell));
    let error = land.set_tile(cell, "lava", Pose::default()).unwrap_err();
    assert!(matches!(error, EditError::UnknownTile { name, pose: Some(_), .. } if name == "lava"));
    let others = [
        EditError::WrongLevel(cell),
        EditError::Clash(cell, cell),
        EditError::Edited(cell),
        EditError::NoRoom(3u32),
        EditError::OutOfBudget(3u32),
        EditError::OutOfRange,
        EditError::Unreadable(HOME_CHUNK),
        EditError::NoWorld,
    ];
    assert_eq!(
        HashSet::<String>::from_iter(others.iter().map(EditError::to_string)).len(),
        others.len()
    );
    Ok(())
}

#[test]
fn saves() -> Outcome {
    let (proof, folder) = (open("roads").validate()?, tempfile::tempdir()?);
    let path = folder.path().join("save");
    let mut land = Land::open(&proof, 7, &path)?;
    land.request([HOME_CHUNK]);
    land.flush()?;
    assert_eq!((land.unsaved(), land.take_save_errors()), (Some(0), vec![]));
    assert_eq!(Land::open(&proof, 7, path).err(), Some(SaveError::InUse));
    let snapshot = Snapshot::from_bytes(land.snapshot()?.as_bytes());
    assert_eq!(
        serde_json::from_value::<Snapshot>(serde_json::to_value(&snapshot)?)?,
        snapshot
    );
    assert!(Land::from_snapshot(land.proof(), &snapshot)?.is_ready(HOME_CHUNK));
    let why = String::new;
    let others = [
        SaveError::MissingTiles(vec![why()]),
        SaveError::BiomeFnVersion(1u32),
        SaveError::HeightFnVersion(1u32),
        SaveError::Damaged(why()),
        SaveError::Newer,
        SaveError::Open(why()),
        SaveError::Write(why()),
        SaveError::Read(HOME_CHUNK, why()),
    ];
    assert_eq!(
        HashSet::<String>::from_iter(others.iter().map(SaveError::to_string)).len(),
        others.len()
    );
    Ok(())
}
