//! Worlds from painted maps, and isometric ones.

use std::collections::BTreeSet;

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

use crate::{game::*, support::*};

/// A map of 5x5 cells of grass. A second layer, half transparent, has the tile `roof` in its
/// middle.
fn map(roof: u32) -> String {
    let layer = |attributes: &str, ids: [u32; 25]| {
        let ids = ids.map(|id| id.to_string()).join(",");
        let data = format!(r#"<data encoding="csv">{ids}</data>"#);
        format!(r#"<layer {attributes} width="5" height="5">{data}</layer>"#)
    };
    let mut roof_ids = [0; 25];
    roof_ids[12] = roof;
    let ground = layer(r#"name="Ground""#, [1; 25]);
    let roofs = layer(r#"name="Roofs" opacity="0.5""#, roof_ids);
    format!(
        r#"<map width="5" height="5" tilewidth="16" tileheight="16">
            <tileset firstgid="1" tilewidth="16" tileheight="16"><image source="a.png"/></tileset>
            {ground}{roofs}
        </map>"#
    )
}

/// The names of the tiles around the origin.
fn names(game: &mut Game, world: Entity) -> BTreeSet<String> {
    game.home(world)
        .into_values()
        .map(|(name, _)| name)
        .collect()
}

/// The z of each of a chunk's meshes.
fn depths(game: &Game, chunk: Entity) -> Vec<f32> {
    let children = game.get::<Children>(chunk).iter();
    children
        .filter(|&child| game.app.world().get::<Mesh2d>(child).is_some())
        .map(|mesh| game.get::<Transform>(mesh).translation.z)
        .collect()
}

#[test]
fn a_player_fits_between_two_layers_and_a_repainted_map_gives_a_new_world() {
    let mut game = Game::drawing();
    game.write("a.png", coordinates_png(48, 16));
    game.spawn(ChunkLoader::default());
    let world = game.spawn_world("a.tmx", &map(2));
    assert_eq!(names(&mut game, world), ["0".into(), "0+1".into()].into());
    game.frames(1);
    for chunk in game.chunks(world).into_values() {
        let &[ground, roofs] = &depths(&game, chunk)[..] else {
            panic!("{:?}", depths(&game, chunk))
        };
        assert!((0.0..0.5).contains(&ground) && (1.0..1.5).contains(&roofs));
    }

    game.write("a.tmx", map(3));
    game.server().reload("a.tmx");
    game.until(|game| {
        game.land(world)
            .proof()
            .tiles()
            .iter()
            .any(|tile| tile.name() == "0+2")
    });
    assert_eq!(names(&mut game, world), ["0".into(), "0+2".into()].into());
}

/// A game with pictures that are larger than their diamonds, its world and its loader.
fn isometric() -> (Game, Entity, Entity) {
    let mut game = Game::drawing();
    game.write("a.png", coordinates_png(144, 40));
    let fields = r#"isometric: true, cell_size: (32, 16),
        atlas: (image: "a.png", tile_size: (48, 40)),"#;
    let world = game.spawn_world("a.ron", &coast_with(fields));
    let loader = game.spawn(ChunkLoader::default());
    game.until_loaded(world, 0, 0);
    (game, world, loader)
}

#[test]
fn isometric_cells_are_diamonds_and_loaders_follow_them() {
    let (mut game, world, loader) = isometric();
    let far = game.tiles(|tiles| {
        let place = |x, y| tiles.position_of(at(x, y)).unwrap();
        // As in Tiled, east is down and to the right.
        assert_eq!(
            [place(3, -2) - place(2, -2), place(2, -1) - place(2, -2)],
            [Vec3::new(16.0, -8.0, 0.0), Vec3::new(16.0, 8.0, 0.0)]
        );
        let cell = |x, y| tiles.cell_at(place(2, -2) + Vec3::new(x, y, 0.0)).unwrap();
        assert_eq!(
            [cell(15.0, 0.0), cell(0.0, 7.0), cell(-7.0, -4.0)],
            [at(2, -2); 3]
        );
        assert_eq!(
            [cell(9.0, 4.5), cell(9.0, -4.5), cell(-9.0, 4.5)],
            [at(2, -1), at(3, -2), at(1, -2)]
        );
        place(32, 12)
    });
    game.entity(loader).insert(Transform::from_translation(far));
    game.until_loaded(world, 6, 2);
}

#[test]
fn wide_pictures_that_are_lower_on_the_screen_are_in_front_across_chunks() {
    let (mut game, world, _) = isometric();
    game.frames(1);
    let mut lines = Vec::new();
    for (at, chunk) in game.chunks(world) {
        let depths = depths(&game, chunk);
        assert_eq!(depths.len(), 9);
        // A chunk of 5x5 diamonds has nine lines, and a line is the cells of equal x - y.
        lines.extend(depths.into_iter().zip(5 * (at.x - at.y)..));
    }
    lines.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert!(lines.is_sorted_by_key(|&(_, line)| line));
}
