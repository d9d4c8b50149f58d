//! The component with which a game says where chunks are needed. The module `streaming` reads it.

use bevy::prelude::*;

/// Keeps the chunks around an entity spawned. On a camera, it also covers all of a 2D world that is
/// in view.
///
/// A loader reaches at most 64 chunks from its own chunk, and follows a view for at most 512 cells.
#[derive(Component, Reflect, Clone, Debug, PartialEq)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct ChunkLoader {
    /// How many chunks to spawn on each side of the loader's own. Default: 1.
    pub radius: u32,
    /// How many chunks beyond the radius a spawned chunk may lie and still stay, so that pacing
    /// over a border does not spawn and despawn the same chunks. Default: 1.
    pub margin: u32,
    /// The one world to load, or `None` for all. Default: `None`.
    #[entities]
    pub world: Option<Entity>,
}

impl Default for ChunkLoader {
    fn default() -> Self {
        Self {
            radius: 1,
            margin: 1,
            world: None,
        }
    }
}

impl ChunkLoader {
    /// Sets [`radius`](Self::radius).
    pub fn with_radius(self, radius: u32) -> Self {
        Self { radius, ..self }
    }

    /// Sets [`margin`](Self::margin).
    pub fn with_margin(self, margin: u32) -> Self {
        Self { margin, ..self }
    }

    /// Sets [`world`](Self::world).
    pub fn with_world(self, world: Entity) -> Self {
        let world = Some(world);
        Self { world, ..self }
    }
}
