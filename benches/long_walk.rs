//! Walks a headless game over 100,000 chunks, and prints its memory and entities on the way.
//!
//! It fails if either grows over the last four fifths of a walk that need not keep its chunks.

use std::time::Instant;

use bevy::prelude::*;
use bevy_wfc_chunk::{Tileset, prelude::*};

const CHUNKS: usize = 100_000;
const REPORTS: usize = 5;
const RADIUS: u32 = 3;
/// What the allocator may add, in MiB.
const SLACK: f64 = 4.0;
const TILES: &str = r#"tiles: [
    (name: "water", neighbors: ["water", "sand"]),
    (name: "sand", neighbors: ["water", "sand", "grass"]),
    (name: "grass", neighbors: ["sand", "grass"]),
]"#;

#[derive(Resource, Default)]
struct Arrived(usize);

fn main() -> Result {
    let folder = tempfile::tempdir()?;
    let save = folder.path().join("walk.save");
    for (generator, world) in [
        ("Layered", WfcWorld::default()),
        ("Wavefront", WfcWorld::default().with_save_file(&save)),
    ] {
        assert!(walk(generator, world)? < SLACK, "the memory is not flat");
    }
    println!("The save file has {} MiB.", save.metadata()?.len() >> 20);
    let bytes = walk("Wavefront", WfcWorld::default())? * f64::from(1 << 20);
    let tiles = (CHUNKS - CHUNKS / REPORTS) * 33 * 33;
    println!(
        "Without a file, a kept tile takes {:.2} bytes.",
        bytes / tiles as f64
    );
    Ok(())
}

/// Returns the MiB by which memory grew from the first report to the last.
fn walk(generator: &str, mut world: WfcWorld) -> Result<f64> {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), WfcChunkPlugin))
        .insert_resource(WfcSettings::default().with_spawn_budget(u32::MAX))
        .init_resource::<Arrived>()
        .add_observer(|_: On<Add, WfcChunk>, mut arrived: ResMut<Arrived>| arrived.0 += 1);
    let proof = Tileset::from_ron(&format!("(generator: {generator}, {TILES})")).validate()?;
    let chunk_width = (proof.chunk_size() * proof.tile_size().0) as f32;
    let mut tilesets = app.world_mut().resource_mut::<Assets<TilesetAsset>>();
    world.set_tileset(tilesets.add(TilesetAsset::new(Ok(proof))));
    app.world_mut().spawn(world);
    let middle = Transform::from_xyz(chunk_width / 2.0, chunk_width / 2.0, 0.0);
    let loader = (
        ChunkLoader::default().with_radius(RADIUS),
        ShiftingOrigin::default(),
        middle,
    );
    let player = app.world_mut().spawn(loader).id();

    println!("{generator:>9}  chunks   MiB  entities  seconds");
    let side = 2 * RADIUS as usize + 1;
    let start = Instant::now();
    let mut figures = Vec::new();
    let mut columns = side;
    loop {
        while app.world().resource::<Arrived>().0 < columns * side {
            app.update();
        }
        if columns * side >= (figures.len() + 1) * CHUNKS / REPORTS {
            let bytes = memory_stats::memory_stats()
                .ok_or("memory cannot be measured here")?
                .physical_mem;
            let memory = bytes as f64 / f64::from(1 << 20);
            let entities = app.world().entities().count_spawned();
            println!(
                "{:>17} {memory:5.1} {entities:9} {:8.1}",
                columns * side,
                start.elapsed().as_secs_f64()
            );
            figures.push((memory, entities));
        }
        if let [first, .., last] = figures[..]
            && figures.len() == REPORTS
        {
            assert!(last.1 <= first.1, "the entities are not flat");
            return Ok(last.0 - first.0);
        }
        app.world_mut()
            .get_mut::<Transform>(player)
            .ok_or("the player is gone")?
            .translation
            .x += chunk_width;
        columns += 1;
    }
}
