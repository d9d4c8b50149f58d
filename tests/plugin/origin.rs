//! Far from the origin: shifts of the scene, and worlds that start far away.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

use crate::{game::*, support::*};

/// The place in the scene of a root entity or of a child of one.
fn position(game: &Game, entity: Entity) -> Vec3 {
    let parent = game.app.world().get::<ChildOf>(entity).map(ChildOf::parent);
    let own = game.get::<Transform>(entity).translation;
    parent.map_or(own, |parent| {
        game.get::<Transform>(parent).transform_point(own)
    })
}

#[test]
fn a_shift_moves_everything_alike_and_a_billion_cells_out_is_as_exact_as_home() {
    for start in [0, 1_000_000_000, -1_000_000_000_000_000] {
        let (mut game, world, player) = Game::with(&coast("Layered"));
        let shifts = game.record::<OriginShifted>();
        // An observer of a shift must find the world's entity at the corner of a cell.
        game.app.add_observer(
            move |_: On<OriginShifted>,
                  tiles: WfcTiles,
                  transforms: Query<&Transform>,
                  world: Single<Entity, With<WfcWorld>>| {
                let corner = transforms.get(*world).unwrap().translation;
                let cell = tiles.cell_at(corner + 8.0).unwrap();
                assert_eq!(tiles.position_of(cell).unwrap().xy(), corner.xy() + 8.0);
            },
        );
        game.entity(player)
            .insert(ShiftingOrigin::default().with_distance(100.0));
        game.tiles(|tiles| tiles.set_origin(at(start, start)));
        let props = [
            game.spawn(Transform::default()),
            game.spawn((Transform::default(), ChildOf(world))),
        ];

        for step in 1..=60i64 {
            game.entity(player)
                .get_mut::<Transform>()
                .unwrap()
                .translation += Vec3::new(48.25, -16.0, 0.0);
            // A step of 48.25 pixels is 193/64 cells.
            let cell = at(start + 193 * step / 64, start - step);
            let chunk = game.land(world).chunk_of(cell);
            game.until_loaded(world, chunk.x, chunk.y);

            let here = position(&game, player);
            assert!(here.abs().max_element() < 100.0);
            assert_eq!(game.tiles(|tiles| tiles.cell_at(here + 0.1)), Some(cell));
            let walked = Vec3::new(48.25, -16.0, 0.0) * step as f32;
            let cells_from_start = [chunk.x, chunk.y].map(|along| (along * 5 - start) as f32);
            let corner = Vec2::from(cells_from_start).extend(0.0) * 16.0;
            assert_eq!(
                position(&game, game.chunks(world)[&chunk]) - here,
                corner - walked
            );
            assert_eq!(props.map(|prop| position(&game, prop) - here), [-walked; 2]);
        }
        let total: Vec3 = shifts.lock().unwrap().iter().map(|shift| shift.by).sum();
        assert_eq!(total, position(&game, props[0]));
    }
}

#[test]
fn no_origin_or_distance_is_too_odd() {
    let (mut game, world, player) = Game::with(COAST);
    for (origin, distance) in [
        (i64::MAX, 0.0),
        (i64::MIN, f32::NAN),
        (0, -1.0),
        (5, f32::INFINITY),
    ] {
        let far = Transform::from_xyz(3e30, -70.0, 0.0);
        game.entity(player)
            .insert((far, ShiftingOrigin::default().with_distance(distance)));
        game.entity(world).insert(WfcOrigin(at(origin, origin)));
        game.frames(3);
        game.until(|game| game.chunks(world).len() >= 9);
    }
}
