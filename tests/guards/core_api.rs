//! A tool that uses all of the engine-free core.

use std::{
    collections::{BTreeSet, HashSet},
    error::Error,
    fmt::Debug,
    fs,
    hash::Hash,
    path::Path,
};

use bevy_wfc_chunk::{
    BiomeFn, BlockCounts, BorderStarts, CellChoice, CellPos, ChunkPos, Code, Contradiction, Edit,
    EditError, EditOptions, Finding, Generator, HeightFn, Land, NeighborCase, PlacedTile, Pose,
    Proof, Property, Region, Report, SaveError, Severity, Side, Snapshot, Solution, SolveError,
    SolveOptions, Solver, Spot, Stamp, Tile, Tileset, TmxMap, Waves, WitnessTile, Worker,
};

use crate::fixture;

type Outcome = Result<(), Box<dyn Error>>;

const HOME: CellPos = CellPos::new(0, 0);
const HOME_CHUNK: ChunkPos = ChunkPos::new(0, 0);

fn open(name: &str) -> Tileset {
    Tileset::open(fixture(&format!("{name}.tileset.ron"))).unwrap()
}

/// Losing a trait would break a program as losing a method does.
const _TRAITS: fn() = || {
    fn shared<T: Debug + Send + Sync + 'static>() {}
    fn cloned<T: Clone + Debug + Send + Sync + 'static>() {}
    fn copied<T: Copy + Debug + Send + Sync>() {}
    fn compared<T: Clone + Debug + Eq>() {}
    fn key<T: Copy + Debug + Eq + Hash>() {}
    fn ordered<T: Ord>() {}
    fn made<T: Default>() {}
    fn error<T: Error + Clone + Send + Sync + 'static>() {}
    shared::<(Land, Solver, TmxMap<'static>, Spot<'static>)>();
    cloned::<(
        Tileset,
        Proof,
        Finding,
        Tile,
        Property,
        Worker,
        Region,
        Solution,
        BiomeFn,
        HeightFn,
    )>();
    copied::<(
        PlacedTile,
        EditOptions,
        SolveOptions,
        CellChoice,
        BlockCounts,
        Generator,
        Severity,
    )>();
    compared::<(
        Stamp,
        Snapshot,
        Edit,
        EditError,
        EditOptions,
        (SaveError, SolveError),
        Contradiction,
        WitnessTile,
        CellChoice,
        BlockCounts,
        Generator,
    )>();
    key::<(
        CellPos,
        ChunkPos,
        Pose,
        Side,
        Code,
        NeighborCase,
        BorderStarts,
        Waves,
    )>();
    ordered::<(CellPos, ChunkPos, Pose, Side, Severity, NeighborCase)>();
    made::<(
        CellPos,
        ChunkPos,
        Pose,
        Stamp,
        Edit,
        CellChoice,
        BlockCounts,
        NeighborCase,
    )>();
    let _ = [
        error::<Report>,
        error::<EditError>,
        error::<SaveError>,
        error::<SolveError>,
    ];
};

#[test]
fn places() {
    let cell = HOME.neighbor(Side::East).with_level(2).neighbor(Side::Down);
    assert_eq!(
        cell,
        CellPos {
            x: 1,
            y: 0,
            level: 1
        }
    );
    assert_eq!(HOME_CHUNK.neighbor(Side::South), ChunkPos { x: 0, y: -1 });
    assert_eq!(
        format!("{HOME} {HOME_CHUNK} {}", Side::West),
        "(0, 0) (0, 0) west"
    );
    assert_eq!(Side::ALL[..4], Side::COMPASS);
    assert_eq!(
        (
            Side::North.opposite().offset(),
            Side::Up.rise(),
            Side::Up.name()
        ),
        ((0, -1), 1, "up")
    );
    let pose = Pose::turned(-2).mirrored();
    let text = r#"[{"x":1,"y":0,"level":1},{"x":0,"y":0},6]"#;
    assert_eq!(
        serde_json::to_string(&(cell, HOME_CHUNK, pose)).unwrap(),
        text
    );
    assert_eq!(
        serde_json::from_str(text).ok(),
        Some((cell, HOME_CHUNK, Pose::ALL[6]))
    );
    assert!(serde_json::from_str::<Pose>("8").is_err());
    assert_eq!(
        (
            pose.number(),
            pose.turns(),
            pose.is_mirrored(),
            pose.to_string()
        ),
        (6, 2, true, "6".into())
    );
}

#[test]
fn reports() {
    let report: Report = open("torn").validate().unwrap_err();
    assert_eq!((report.is_accepted(), report.variants()), (false, 2));
    assert_eq!(
        (report.single_wave(), report.any_order()),
        (Some(true), Some(false))
    );
    assert!(report.tally().contains('1') && report.to_colored_string() != report.to_string());
    let finding: &Finding = &report.findings()[0];
    assert_eq!(
        (finding.severity(), finding.code(), finding.count()),
        (Severity::Error, Code::NoFit, 1)
    );
    assert_eq!((finding.line(), finding.suggestion()), (2, None));
    assert!(finding.file().ends_with("torn.tileset.ron") && finding.column() > 1);
    let text = finding.to_string();
    assert!(text.contains(finding.message()) && text.contains(finding.remedy()));
    assert!(finding.notes().iter().all(|note| text.contains(note)));
    assert_eq!(finding.tiles(), ["water", "rock"]);
    let [water, rock]: &[WitnessTile; 2] = finding.witness().try_into().unwrap();
    assert_eq!((water.name(), water.pose()), ("water", Pose::default()));
    assert_ne!(water.side(), rock.side());
    assert_eq!(Report::from(finding.clone()).findings().len(), 1);
    assert_eq!(Severity::Warning.to_string(), "warning");
}

#[test]
fn codes() {
    use Code::*;
    let codes = [
        Unreadable,
        Syntax,
        UnknownField,
        DuplicateField,
        MissingField,
        BadValue,
        Limit,
        EmptyTileset,
        EmptyList,
        UnknownTile,
        UnknownSet,
        DuplicateTile,
        MixedRules,
        MissingAtlas,
        AtlasIndex,
        OneSided,
        UnusedTile,
        NoFit,
        Untileable,
        BadGround,
        CannotClimb,
        PinClash,
        PinUnjoined,
        BadSave,
        Rigid,
        Unproven,
    ];
    let names = "unreadable syntax unknown-field duplicate-field missing-field bad-value limit \
        empty-tileset empty-list unknown-tile unknown-set duplicate-tile mixed-rules missing-atlas \
        atlas-index one-sided unused-tile no-fit untileable bad-ground cannot-climb pin-clash \
        pin-unjoined bad-save rigid unproven";
    assert_eq!(codes.map(Code::name).join(" "), names);
    assert!(
        codes
            .iter()
            .all(|code| Code::ALL.contains(code) && code.to_string() == code.name())
    );
}

#[test]
fn imports() -> Outcome {
    for (from, variants) in [
        (r#"WfcXml(path: "walls.xml", subset: "Bare")"#, 1),
        (r#"Tiled(path: "plain.tmx", wangset: "Plain")"#, 1),
        (r#"Sample(path: "plain.tmx", layer: "Ground")"#, 1),
        (
            r#"Sample(path: "dot.png", n: 2, symmetry: 8, wrap: true)"#,
            5,
        ),
        (
            r##"Atlas(path: "dot.png", tile_size: (4, 4), margin: 0, spacing: 0, transparent: "#f0f", tolerance: 1, turn: true, mirror: true)"##,
            1,
        ),
    ] {
        let read = |path: &Path| fs::read(fixture("").join(path));
        let tileset = Tileset::from_bytes("a.ron", format!("(from: {from})").as_bytes(), read);
        assert!(!tileset.named_files().is_empty() && tileset.to_ron()?.contains("tiles"));
        let proof = tileset.validate()?;
        assert_eq!(
            (proof.generator(), proof.report().variants()),
            (Generator::Layered, variants)
        );
    }
    Ok(())
}

#[test]
fn tiles() -> Outcome {
    let proof: Proof = open("roads").validate()?;
    assert_eq!(
        (proof.generator(), proof.levels(), proof.chunk_size()),
        (Generator::Wavefront, 1, 9)
    );
    assert_eq!([proof.tile_size(), proof.picture_size()], [(4, 4); 2]);
    assert_eq!(Vec::from_iter(proof.biomes()), ["town", "wilds"]);
    let field: &Tile = &proof.tiles()[0];
    assert_eq!(
        (field.name(), field.class(), field.has_tag(&field.tags()[0])),
        ("field", Some("ground"), true)
    );
    let properties = [
        Property::Int(2),
        Property::Map([("seeds".to_owned(), Property::Int(3))].into()),
        Property::Bool(false),
        Property::Text("rustle".to_owned()),
        Property::Float(0.5),
    ];
    assert!(field.properties().values().eq(&properties));

    let (mut land, cell) = (Land::new(proof, 7), CellPos::new(-4, -7));
    let tile: PlacedTile = land.fetch(cell).ok_or("no tile")?;
    assert_eq!(
        (tile.name(), tile.tile().name(), tile.cell()),
        ("field", "field", cell)
    );
    assert_eq!(
        (tile.pose(), tile.has_tag("soft"), tile.to_rgba().len()),
        (Pose::default(), true, 64)
    );
    assert_eq!(
        ["cost", "speed", "sound"].map(|name| tile.property(name)?.as_f64()),
        [Some(2.0), Some(0.5), None]
    );
    assert_eq!(
        land.tile(cell).and_then(|tile| tile.biome()),
        land.biome(cell)
    );
    Ok(())
}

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

#[test]
fn finite_maps() -> Outcome {
    let solver = Solver::new(Tileset::from_ron(&open("torn").to_ron()?))?;
    assert_eq!(
        (
            solver.levels(),
            solver.picture_size(),
            solver.report().variants()
        ),
        (1, (16, 16), 2)
    );
    let lake =
        Region::new(3, 1)
            .with_wrap(false, true)
            .with_border(Side::West, "water", Pose::default());
    let options = SolveOptions::default()
        .with_seed(7)
        .with_least_conflicting(true);
    for choice in [
        CellChoice::Entropy,
        CellChoice::FewestOptions,
        CellChoice::Scanline,
    ] {
        let solution: Solution = solver.solve(&lake, options.with_cell_choice(choice))?;
        assert_eq!(
            (solution.width(), solution.height(), solution.levels()),
            (3, 1, 1)
        );
        let tiles = (0..3).filter_map(|x| solution.tile(CellPos::new(x, 0)));
        let (map, mut file) = (TmxMap::new(3, 1, tiles).ok_or("no map")?, Vec::new());
        map.write(&mut file, Path::new("."), Path::new("colors.png"))?;
        assert!(map.colors_png().is_some() && String::from_utf8(file)?.contains("water"));
    }
    let rock = lake.clone().with_tile(CellPos::new(2, 0), "rock", None);
    let Err(SolveError::Impossible(Contradiction {
        cell, neighbors, ..
    })) = solver.solve(&rock, options)
    else {
        return Err("rock touches water".into());
    };
    assert!(cell.y == 0 && neighbors.iter().any(|tile| tile.name() == "water"));
    assert!(matches!(
        solver.solve(&lake, options.with_steps(0)),
        Err(SolveError::OutOfBudget(_))
    ));
    assert!(matches!(
        solver.solve(&Region::new(0, 0), options),
        Err(SolveError::BadRegion(_))
    ));
    Ok(())
}
