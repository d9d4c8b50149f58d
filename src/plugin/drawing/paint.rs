//! Sets the components of a tilemap and its tiles.

use bevy::prelude::*;
use bevy_ecs_tilemap::prelude::*;

use super::TileTexture;
use crate::{PlacedTile, Proof};

/// Still tiles have an animation too, so that every tile keeps one archetype for life.
pub(super) type Look = (TileTextureIndex, TileFlip, TileColor, AnimatedTile);

#[inline]
pub(super) fn look(tile: PlacedTile) -> Look {
    let look = tile.look;
    let [red, green, blue, alpha] = look.tint;
    let [d, x, y] = tile.pose().flips();
    let moves = look.frames > 1;
    (
        TileTextureIndex(look.first),
        TileFlip { d, x, y },
        TileColor(Color::srgba_u8(red, green, blue, alpha)),
        AnimatedTile {
            start: look.first,
            end: look.first + if moves { look.frames } else { 0 },
            speed: if moves {
                look.fps / look.frames as f32
            } else {
                0.0
            },
        },
    )
}

type Parts = (
    &'static mut TileTextureIndex,
    &'static mut TileFlip,
    &'static mut TileColor,
    &'static mut AnimatedTile,
    (
        &'static mut TilePos,
        &'static mut TilemapId,
        &'static mut TileVisible,
    ),
);

/// Writing through a query is many times as quick as inserting.
#[derive(Resource)]
pub(super) struct Painter(QueryState<Parts>);

impl FromWorld for Painter {
    fn from_world(ecs: &mut World) -> Self {
        Self(QueryState::new(ecs))
    }
}

/// Every component is set anew, so nothing that a game changed on a pooled entity remains.
///
/// The looks come in rows of some width. Tiles past them lie beyond the world, and are hidden.
pub(super) fn paint(
    ecs: &mut World,
    map: Entity,
    storage: TileStorage,
    (mut looks, width): (impl Iterator<Item = Look>, u32),
    proof: &Proof,
    texture: TileTexture,
) {
    let size = proof.chunk_size();
    let positions = (0..size).flat_map(|y| (0..size).map(move |x| TilePos { x, y }));
    let mut incomplete = Vec::new();
    ecs.resource_scope(|ecs, mut painter: Mut<Painter>| {
        let mut tiles = painter.0.query_mut(ecs);
        for (&tile, position) in storage.iter().flatten().zip(positions) {
            let look = if position.x < width {
                looks.next()
            } else {
                None
            };
            let visible = TileVisible(look.is_some());
            let look = look.unwrap_or_else(|| {
                (
                    default(),
                    default(),
                    default(),
                    AnimatedTile {
                        start: 0,
                        end: 0,
                        speed: 0.0,
                    },
                )
            });
            let Ok((mut index, mut flip, mut color, mut animation, mut rest)) = tiles.get_mut(tile)
            else {
                incomplete.push((
                    tile,
                    (
                        look,
                        position,
                        TilePosOld(position),
                        TilemapId(map),
                        visible,
                    ),
                ));
                continue;
            };
            (*index, *flip, *color, *animation) = look;
            rest.0.set_if_neq(position);
            rest.1.set_if_neq(TilemapId(map));
            rest.2.set_if_neq(visible);
        }
    });
    ecs.insert_batch(incomplete);

    let tile_size = TilemapTileSize::from(UVec2::from(proof.tile_size()).as_vec2());
    ecs.entity_mut(map).insert(TilemapBundle {
        size: storage.size,
        storage,
        texture: TilemapTexture::Single(texture.0),
        tile_size,
        grid_size: tile_size.into(),
        anchor: TilemapAnchor::BottomLeft,
        render_settings: TilemapRenderSettings {
            render_chunk_size: UVec2::splat(size),
            ..default()
        },
        ..default()
    });
}
