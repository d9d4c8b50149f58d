//! Dresses the objects of a saved world in what today's map says of them.
//!
//! An object keeps its saved place and shape, and what it refers to. If today's map still has it, it
//! takes its name, its class, its other properties and its tile from there.

use std::collections::HashMap;

use super::matching::OriginMatching;
use crate::tileset::{
    Art, Catalog, MapObject, MapObjects, ObjectLayer, ObjectPicture, PictureFrame,
};

/// [`MapObjects`] without their pictures.
#[derive(Default)]
pub(crate) struct SavedObjects {
    pub layers: Vec<ObjectLayer>,
    /// Each with the id of its tile and where that lies.
    pub list: Vec<(MapObject, Option<(String, PictureFrame)>)>,
}

impl SavedObjects {
    pub fn of(objects: &MapObjects) -> Self {
        let without_picture = |object: &MapObject| {
            let mut object = object.clone();
            let picture = object.picture.take();
            (
                object,
                picture.map(|picture| (picture.source.id.clone(), picture.frame)),
            )
        };
        Self {
            layers: objects.layers.clone(),
            list: objects.list.iter().map(without_picture).collect(),
        }
    }

    /// An object whose tile is gone from today's tilesets has no picture.
    pub(super) fn dressed(
        &self,
        today: &Catalog,
        matching: &OriginMatching,
        art: &mut Art,
    ) -> MapObjects {
        let mut layers = self.layers.clone();
        for layer in &mut layers {
            let mut todays = today.objects.layers.iter();
            if let Some(todays) = todays.find(|todays| todays.style.name == layer.style.name) {
                layer.style = todays.style.clone();
            }
        }
        let by_key = HashMap::<&str, &MapObject>::from_iter(
            today
                .objects
                .list
                .iter()
                .map(|object| (&*object.key, object)),
        );
        let mut list = Vec::new();
        for (saved, picture) in &self.list {
            let mut object = saved.clone();
            let todays = by_key.get(&*saved.key);
            if let Some(todays) = todays {
                take_over(&mut object, todays);
            }
            if let Some(model) = &mut object.model {
                let piece = today.tiles.iter().find(|tile| tile.name == saved.name);
                model.shape = piece.and_then(|tile| tile.model);
            }
            object.picture = picture.as_ref().and_then(|(id, frame)| {
                let of_todays = todays.and_then(|todays| Some(&todays.picture.as_ref()?.source));
                let mut source = of_todays
                    .or_else(|| {
                        today
                            .palette
                            .as_ref()?
                            .tiles
                            .get(&matching.todays_name(id)?)
                    })?
                    .clone();
                // The next save must know the tile by the tilesets that this one began with.
                if source.id != *id {
                    std::sync::Arc::make_mut(&mut source).id = id.clone();
                }
                Some(ObjectPicture {
                    look: source.look(art),
                    source,
                    frame: *frame,
                })
            });
            list.push(object);
        }
        MapObjects { layers, list }
    }
}

fn take_over(object: &mut MapObject, todays: &MapObject) {
    object.name = todays.name.clone();
    object.class = todays.class.clone();
    object.is_visible = todays.is_visible;
    object.is_solid = todays.is_solid;
    object.properties.retain(|_, value| value.has_links());
    let unlinked = todays
        .properties
        .iter()
        .filter(|(_, value)| !value.has_links());
    object
        .properties
        .extend(unlinked.map(|(name, value)| (name.clone(), value.clone())));
}
