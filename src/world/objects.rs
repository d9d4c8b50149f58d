//! Reading the objects of land, and what a game has done to them.

use std::sync::Arc;

use glam::Vec2;

use super::{EditError, Land, edits::ObjectState};
use crate::{
    generate::{
        grid::{ChunkPos, ObjectId},
        objects::FoundObject,
    },
    tileset::{PlacedObject, Property},
};

/// The most that a game may keep on one object, in bytes of text and eight for each other value.
const MAX_VALUE_SIZE: usize = 4096;

impl Land {
    /// The objects of a chunk that is [ready](Self::is_ready). Only the world of a painted map has
    /// any, or that of a pack with `props`.
    ///
    /// An object is gone once it is [removed](Self::remove_object), or while an edit has put another
    /// tile in its cell.
    pub fn objects(&self, at: ChunkPos) -> Option<impl Iterator<Item = PlacedObject<'_>>> {
        let found = self.chunk(at)?.objects().iter();
        Some(found.filter_map(move |found| self.place_object(at, found)))
    }

    /// The object with an id, if its chunk is [ready](Self::is_ready) and it is not gone.
    pub fn object(&self, id: ObjectId) -> Option<PlacedObject<'_>> {
        self.objects(self.chunk_of(id.cell()))?
            .find(|object| object.id() == id)
    }

    /// Takes an object out of the world for good, and changes no tile. Its chunk is generated if need
    /// be.
    ///
    /// # Errors
    ///
    /// Only if there is no such object, or no more, or the save file cannot be read there.
    pub fn remove_object(&mut self, id: ObjectId) -> Result<(), EditError> {
        self.set_object_state(id, Some(ObjectState::Removed))
    }

    /// Keeps a small value on an object, such as `Property::Bool(true)` for a chest that is open.
    /// `None` takes it away. It outlives the object's chunk, and is saved.
    ///
    /// # Errors
    ///
    /// As for [`remove_object`](Self::remove_object), and if the value has more than 4 KiB or is
    /// nested more than 16 deep.
    pub fn set_object_value(
        &mut self,
        id: ObjectId,
        value: impl Into<Option<Property>>,
    ) -> Result<(), EditError> {
        let value = value.into();
        if value
            .as_ref()
            .is_some_and(|value| value.size().is_none_or(|size| size > MAX_VALUE_SIZE))
        {
            return Err(EditError::ValueTooLarge);
        }
        self.set_object_state(id, value.map(ObjectState::Has))
    }

    fn set_object_state(
        &mut self,
        id: ObjectId,
        state: Option<ObjectState>,
    ) -> Result<(), EditError> {
        let at = self.chunk_of(id.cell());
        if self.proof.spec().objects.footings.is_empty() {
            return Err(EditError::UnknownObject);
        }
        self.fetch(id.cell());
        if !self.is_ready(at) {
            return Err(EditError::Unreadable(at));
        }
        self.object(id).ok_or(EditError::UnknownObject)?;
        let states = &mut Arc::make_mut(self.edits.entry(at).or_default()).objects;
        match state {
            Some(state) => states.insert(id, state),
            None => states.remove(&id),
        };
        self.save_edits_of([at]);
        Ok(())
    }

    /// An object's middle, in pixels from the south-west corner of its chunk.
    pub(crate) fn position_in_chunk(&self, object: &PlacedObject) -> Vec2 {
        let (_, (x, y)) = object.cell().split(self.proof.chunk_size());
        let in_cells = Vec2::new(x as f32, y as f32) + object.on_map().position;
        object
            .art
            .grid
            .pixels_from_cells()
            .transform_point2(in_cells)
    }

    /// `None` if the object is gone.
    fn place_object(&self, at: ChunkPos, found: &FoundObject) -> Option<PlacedObject<'_>> {
        // Far from the origin, a generator's own positions are wrapped.
        let size = self.proof.chunk_size();
        let column = at.window(size).index(found.cell)?;
        let cell = at.cell(size, (column as u32 % size, column as u32 / size));
        let id = ObjectId::new(cell, found.object);
        let generated = self.chunk(at)?.variant(column);
        let value = match self.edits.get(&at).and_then(|edits| edits.objects.get(&id)) {
            _ if self
                .change(cell)
                .is_some_and(|change| change.variant != generated) =>
            {
                return None;
            }
            Some(ObjectState::Removed) => return None,
            Some(ObjectState::Has(value)) => Some(value),
            None => None,
        };
        let catalog = self.proof.catalog();
        Some(PlacedObject {
            id,
            objects: &catalog.objects,
            art: &catalog.art,
            links: &self.proof.spec().objects.footings[found.object as usize].links,
            kept_links: found.links,
            value,
        })
    }
}
