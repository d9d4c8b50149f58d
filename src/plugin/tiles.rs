use bevy::{ecs::system::SystemParam, prelude::*};

use super::{WfcOrigin, placement::Placement};
use crate::{CellPos, Edit, EditError, EditOptions, Land, PlacedTile, Pose, Stamp};

/// Reads and edits the tiles of a world.
///
/// Until the world runs, it gives `None` and [`EditError::NoWorld`]. If several run,
/// [`select`](Self::select) one.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_wfc_chunk::prelude::*;
/// # #[derive(Component)] struct Player;
/// fn trample(mut tiles: WfcTiles, player: Single<&Transform, With<Player>>) {
///     let Some(cell) = tiles.cell_at(player.translation) else { return };
///     if tiles.tile(cell).is_some_and(|tile| tile.has_tag("flowers"))
///         && let Err(reason) = tiles.set_tile(cell, "grass", None)
///     {
///         info!("the flowers stay: {reason}");
///     }
/// }
/// # bevy::ecs::system::assert_is_system(trample);
/// ```
///
/// It borrows each world's [`Land`] and [`WfcOrigin`] mutably, so a system that has it cannot query
/// those too.
#[derive(SystemParam)]
pub struct WfcTiles<'w, 's> {
    worlds: Query<
        'w,
        's,
        (
            &'static mut Land,
            &'static mut WfcOrigin,
            &'static Placement,
        ),
    >,
    selected: Local<'s, Option<Entity>>,
}

impl WfcTiles<'_, '_> {
    /// Chooses the world that this system reads and edits from now on.
    pub fn select(&mut self, world: Entity) -> &mut Self {
        *self.selected = Some(world);
        self
    }

    /// The tile in a cell, if its chunk is loaded.
    pub fn tile(&self, cell: CellPos) -> Option<PlacedTile<'_>> {
        self.land()?.tile(cell)
    }

    /// The tile at a position in the scene, if its chunk is loaded.
    pub fn tile_at(&self, position: Vec3) -> Option<PlacedTile<'_>> {
        self.tile(self.cell_at(position)?)
    }

    /// The tile in any cell, with or without a loader there. See [`Land::fetch`].
    pub fn fetch(&mut self, cell: CellPos) -> Option<PlacedTile<'_>> {
        self.land_mut()?.fetch(cell)
    }

    /// The cell at a position in the scene. In 2D it is the lowest of its column, whatever the z.
    pub fn cell_at(&self, position: Vec3) -> Option<CellPos> {
        let (land, origin, placement) = self.world()?;
        let cell = origin.cell_at(
            placement
                .of_cells(land.proof())
                .inverse()
                .transform_point3(position),
        )?;
        Some(if placement.layout.is_3d() {
            cell
        } else {
            cell.with_level(land.levels_at(cell).start)
        })
    }

    /// The position of a cell's middle in the scene. In 2D it lies in the world's plane.
    pub fn position_of(&self, cell: CellPos) -> Option<Vec3> {
        let (land, origin, placement) = self.world()?;
        let middle = origin.offset_of(cell) + 0.5;
        let middle = if placement.layout.is_3d() {
            middle
        } else {
            middle.with_z(0.0)
        };
        Some(placement.of_cells(land.proof()).transform_point3(middle))
    }

    /// The transform that gives a child of the tile's chunk the tile's place and pose, so that one
    /// model, sprite or collider serves all poses.
    ///
    /// In 2D it is at the middle of the cell, and at the z of its tilemap. In 3D it is at the middle
    /// of the cell's floor. A mirrored pose has a scale of -1 along x.
    pub fn transform_in_chunk(&self, tile: PlacedTile) -> Transform {
        self.world().map_or_else(default, |(land, _, placement)| {
            placement
                .layout
                .of_tile(tile, land.levels_at(tile.cell()).start, land.proof())
        })
    }

    /// Changes the [`WfcOrigin`]. The land moves and nothing else does, so this is a teleport.
    pub fn set_origin(&mut self, cell: CellPos) {
        if let Some((_, mut origin)) = self.world_mut() {
            origin.set_if_neq(WfcOrigin(cell));
        }
    }

    /// Sets one tile. See [`Land::set_tile`].
    ///
    /// # Errors
    ///
    /// Why it cannot be done. Then no tile has changed.
    pub fn set_tile(
        &mut self,
        cell: CellPos,
        name: &str,
        pose: impl Into<Option<Pose>>,
    ) -> Result<Edit, EditError> {
        self.land_mut()
            .ok_or(EditError::NoWorld)?
            .set_tile(cell, name, pose)
    }

    /// Sets the tiles of a stamp. See [`Land::edit`].
    ///
    /// # Errors
    ///
    /// Why it cannot be done. Then no tile has changed.
    pub fn edit(&mut self, stamp: &Stamp, options: EditOptions) -> Result<Edit, EditError> {
        self.land_mut()
            .ok_or(EditError::NoWorld)?
            .edit(stamp, options)
    }

    /// The world's land, for whole chunks, biomes and snapshots.
    pub fn land(&self) -> Option<&Land> {
        Some(self.world()?.0)
    }

    /// The same, for requests.
    pub fn land_mut(&mut self) -> Option<&mut Land> {
        Some(self.world_mut()?.0.into_inner())
    }

    fn world(&self) -> Option<(&Land, &WfcOrigin, &Placement)> {
        match *self.selected {
            Some(world) => self.worlds.get(world).ok(),
            None => self.worlds.single().ok(),
        }
    }

    fn world_mut(&mut self) -> Option<(Mut<'_, Land>, Mut<'_, WfcOrigin>)> {
        let (land, origin, _) = match *self.selected {
            Some(world) => self.worlds.get_mut(world).ok()?,
            None => self.worlds.single_mut().ok()?,
        };
        Some((land, origin))
    }
}
