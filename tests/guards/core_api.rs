//! A tool that uses all of the engine-free core.

mod land;
mod solver;
mod tilesets;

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
