//! Sets the components of a tilemap and its tiles.

use bevy::prelude::*;
use bevy_ecs_tilemap::prelude::*;

use super::Sheet;
use crate::{PlacedTile, Proof};

/// Still tiles have an animation too, so that every tile keeps one archetype for life.
pub(super) type Look = (TileTextureIndex, TileFlip, TileColor, AnimatedTile);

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

/// Every component is set anew, so nothing that a game changed on a pooled entity remains.
pub(super) fn paint(
    ecs: &mut World,
    map: Entity,
    storage: TileStorage,
    looks: impl Iterator<Item = Look>,
    proof: &Proof,
    sheet: Sheet,
) {
    let size = proof.chunk_size();
    let tiles = storage
        .iter()
        .flatten()
        .zip(looks)
        .zip(0..)
        .map(|((&tile, look), index)| {
            let position = TilePos::new(index % size, index / size);
            (
                tile,
                (
                    look,
                    position,
                    TilePosOld(position),
                    TilemapId(map),
                    TileVisible(true),
                ),
            )
        });
    ecs.insert_batch(tiles);

    let tile_size = TilemapTileSize::from(UVec2::from(proof.tile_size()).as_vec2());
    ecs.entity_mut(map).insert(TilemapBundle {
        size: storage.size,
        storage,
        texture: TilemapTexture::Single(sheet.0),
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
