//! Draws as meshes what tilemaps cannot: stacks, isometric cells, and pictures that do not fill just their cell.
//!
//! A chunk has a mesh for each sheet. Where a sheet's pictures reach sideways into other cells, it has one for each
//! line across the screen instead, because the lines of two chunks must then take turns.

mod material;
mod packing;

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use bevy::{camera::primitives::Aabb, ecs::entity_disabling::Disabled, prelude::*};
use material::{PictureMaterial, Quads};
pub(super) use packing::Packing;

use super::{WfcChunk, WfcSystems, layers};
use crate::{
    ChunkPos, Land, Proof,
    tileset::{Area, Catalog, Sheet},
};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(material::plugin)
        .add_systems(PostUpdate, sort.in_set(WfcSystems::Draw));
}

/// On a world that has meshes: what they are drawn with.
#[derive(Component, Clone)]
pub(super) struct MeshArt {
    material: Handle<PictureMaterial>,
    packing: Arc<Packing>,
    /// Those that have a mesh for each line.
    in_lines: Arc<BTreeSet<Sheet>>,
}

/// On a mesh: where it comes in the order of drawing.
#[derive(Component, Clone, Copy)]
pub(super) struct Turn {
    world: Entity,
    /// The whole part of its z.
    depth: i32,
    order: Order,
}

/// A sheet, a line across the screen, and a place in that.
type Order = (Sheet, i64, i64);

/// Whether tilemaps draw the tiles, so that meshes draw at most what lies beneath them.
pub(super) fn suits_tilemaps(catalog: &Catalog) -> bool {
    let art = &catalog.art;
    let is_plain = |sheet: Sheet| sheet.depth == 0 && art.tint(sheet) == Some([1.0; 4]);
    let mut tiles = catalog
        .all_drawn()
        .filter(|drawn| drawn.placing.sheet != Sheet::BENEATH);
    art.is_pixel
        || !art.grid.is_isometric
            && art.layers.len() <= 1
            && tiles
                .all(|drawn| is_plain(drawn.placing.sheet) && drawn.area(art) == art.grid.area())
}

/// `None` if tilemaps draw everything.
pub(super) fn packing(catalog: &Catalog) -> Option<Packing> {
    let has_tilemaps = suits_tilemaps(catalog);
    let drawn = catalog
        .all_drawn()
        .filter(|drawn| catalog.art.tint(drawn.placing.sheet).is_some());
    let looks = Vec::from_iter(
        drawn
            .filter(|drawn| !has_tilemaps || drawn.placing.sheet == Sheet::BENEATH)
            .map(|drawn| *drawn.look),
    );
    (!looks.is_empty()).then(|| Packing::new(&catalog.art, looks))
}

pub(super) fn mesh_art(ecs: &mut World, proof: &Proof) -> Option<MeshArt> {
    let (catalog, art) = (proof.catalog(), &proof.catalog().art);
    let packing = packing(catalog)?;
    let reaches_sideways = |area: Area, sheet: Sheet| {
        let shift = art.layer(sheet).map_or(0, |layer| layer.offset.0);
        area.left < shift || area.right() > shift + art.grid.size.0 as i32
    };
    let wide = catalog
        .all_drawn()
        .filter(|drawn| reaches_sideways(drawn.area(art), drawn.placing.sheet));
    let texture = ecs
        .get_resource_mut::<Assets<Image>>()?
        .add(super::to_image(packing.picture(art)));
    Some(MeshArt {
        material: ecs
            .get_resource_mut::<Assets<PictureMaterial>>()?
            .add(PictureMaterial { texture }),
        packing: Arc::new(packing),
        in_lines: Arc::new(wide.map(|drawn| drawn.placing.sheet).collect()),
    })
}

pub(super) fn meshes_of(ecs: &World, chunk: Entity) -> Vec<Entity> {
    let children = ecs.get::<Children>(chunk).into_iter().flatten().copied();
    children
        .filter(|&child| ecs.get::<Turn>(child).is_some())
        .collect()
}

/// Gives a chunk its meshes, in place of any that it has. They are disabled if those were.
pub(super) fn draw(ecs: &mut World, chunk: Entity) -> Option<()> {
    let old = meshes_of(ecs, chunk);
    let is_disabled = old.iter().any(|&mesh| ecs.get::<Disabled>(mesh).is_some());
    for mesh in old {
        ecs.try_despawn(mesh).ok();
    }
    let (world, at) = (
        ecs.get::<WfcChunk>(chunk)?.world(),
        *ecs.get::<ChunkPos>(chunk)?,
    );
    let mesh_art = ecs.get::<MeshArt>(world)?.clone();
    let has_tilemaps = ecs.get::<super::TileTexture>(world).is_some();
    for ((depth, order), quads) in quads(ecs.get(world)?, at, &mesh_art, has_tilemaps)? {
        let (mesh, bounds): (Mesh, Aabb) = quads.finish();
        let mesh = Mesh2d(ecs.get_resource_mut::<Assets<Mesh>>()?.add(mesh));
        let place = Transform::from_xyz(0.0, 0.0, depth as f32);
        let mut entity = ecs.spawn((
            Turn {
                world,
                depth,
                order,
            },
            mesh,
            MeshMaterial2d(mesh_art.material.clone()),
            bounds,
            place,
            ChildOf(chunk),
        ));
        if is_disabled {
            entity.insert(Disabled);
        }
        let entity = entity.id();
        layers::apply(ecs, world, entity);
    }
    Some(())
}

/// Those of each of a chunk's meshes, by its depth and order.
fn quads(
    land: &Land,
    at: ChunkPos,
    mesh_art: &MeshArt,
    has_tilemaps: bool,
) -> Option<BTreeMap<(i32, Order), Quads>> {
    let (art, size, levels) = (
        &land.proof().catalog().art,
        land.proof().chunk_size(),
        land.proof().levels() as usize,
    );
    let (grid, start) = (art.grid, at.cell(size, (0, 0)));
    // Far chunks wrap, and only near ones need to agree.
    let (first_line, first_place) = grid.order(start.x % (1 << 40), start.y % (1 << 40));
    let mut tiles = Vec::from_iter(land.tiles(at)?.zip((0..levels as i32).cycle()).map(
        |(tile, level)| {
            let (x, y) = tile.cell().split(size).1;
            (
                grid.order(x.into(), y.into()),
                grid.corner(x.into(), y.into()),
                level,
                tile,
            )
        },
    ));
    tiles.sort_by_key(|&(order, ..)| order);
    // A cell's place is its south-west corner, which on a diamond is the left one.
    let top_of_cell = grid.size.1 as f32 / if grid.is_isometric { 2.0 } else { 1.0 };
    let mut meshes = BTreeMap::<_, Quads>::new();
    for ((line, _), (left, top), level, tile) in tiles {
        for drawn in tile
            .drawn()
            .filter(|drawn| !has_tilemaps || drawn.placing.sheet == Sheet::BENEATH)
        {
            let (sheet, area) = (drawn.placing.sheet, drawn.area(art));
            let (Some(tint), Some(slot)) = (art.tint(sheet), mesh_art.packing.slot(drawn.look))
            else {
                continue;
            };
            let depth = if sheet == Sheet::BENEATH {
                -1
            } else {
                level + i32::from(sheet.layer.max(0))
            };
            let line = first_line
                + if mesh_art.in_lines.contains(&sheet) {
                    line
                } else {
                    0
                };
            let corner = Vec2::new(
                (left + i64::from(area.left)) as f32,
                top_of_cell - (top + i64::from(area.top)) as f32,
            );
            let size = if art.is_pixel {
                UVec2::from(grid.size)
            } else {
                UVec2::new(area.width, area.height)
            };
            meshes
                .entry((depth, (sheet, line, first_place)))
                .or_default()
                .add(corner, size.as_vec2(), drawn, slot, tint);
        }
    }
    Some(meshes)
}

/// Spreads the meshes of each depth over the half unit above it, in their order. An endless world has no fixed z for a line.
fn sort(
    added: Query<(), Added<Turn>>,
    mut meshes: Query<(&Turn, &mut Transform), Allow<Disabled>>,
) {
    if added.is_empty() {
        return;
    }
    let mut all = Vec::from_iter(meshes.iter_mut());
    all.sort_unstable_by_key(|(turn, _)| (turn.world, turn.depth, turn.order));
    for alike in all.chunk_by_mut(|(a, _), (b, _)| (a.world, a.depth) == (b.world, b.depth)) {
        let step = 0.5 / alike.len() as f32;
        for (rank, (turn, transform)) in alike.iter_mut().enumerate() {
            transform.translation.z = turn.depth as f32 + step * rank as f32;
        }
    }
}
