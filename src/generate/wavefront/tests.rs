use super::*;
use crate::{Tileset, generate::solve::Model, validate::new_spec};

/// Passes single-wave, but nothing may lie between water and rock.
const TWO_ISLANDS: &str = r#"(tiles: [
    (name: "water", neighbors: ["water", "reed"]),
    (name: "reed", neighbors: ["water", "reed"]),
    (name: "rock", neighbors: ["rock"]),
])"#;

#[test]
fn a_refused_set_jams_where_waves_meet_when_generation_is_forced() {
    let tileset = Tileset::from_ron(TWO_ISLANDS);
    let report = tileset.clone().validate().unwrap_err();
    assert_eq!(
        (report.single_wave(), report.any_order()),
        (Some(true), Some(false))
    );

    let content = tileset.content.unwrap();
    let model = Model::new(content.rules.clone(), content.weights());
    let unproved = Arc::new(WorldSpec {
        chunk_size: 9,
        ..new_spec(&content, model)
    });
    let alone = Waves::plan(9, [None; 4]);
    let between = Waves::plan(9, [None, Some(alone), None, Some(alone)]);
    let mut jams = 0;
    for seed in 0..20 {
        let environment = &Environment::new(unproved.clone(), seed);
        let wavefront = Wavefront::new(&environment.spec);
        let [west, east] = [-1, 1].map(|x| {
            wavefront
                .fill(environment, ChunkPos::new(x, 0), alone, [None; 4])
                .unwrap()
        });
        let middle = wavefront.fill(
            environment,
            ChunkPos::new(0, 0),
            between,
            [None, Some(&east), None, Some(&west)],
        );
        let is_rock = |chunk: &Chunk| chunk.variant(0) == 2;
        assert_eq!(middle.is_none(), is_rock(&west) != is_rock(&east));
        jams += usize::from(middle.is_none());
    }
    assert!(jams > 0);
}
