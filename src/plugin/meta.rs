//! Loads a tileset whose `.meta` file keeps Bevy from doing so.
//!
//! A `.meta` file names one loader. That of a sample image names Bevy's image loader, and the asset
//! processor marks a file as ignored unless some loader claims its extension. Claiming `.ron`, `.xml`
//! and `.tmx` would take them from the game's other loaders. So such a tileset is loaded through a
//! *link*: an embedded file that holds its path, from which our loader reads it as plain bytes.

use std::{
    any::TypeId,
    collections::HashMap,
    path::{Path, PathBuf},
};

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use bevy::{
    asset::{
        AssetLoadError, AssetPath, LoadState,
        io::embedded::EmbeddedAssetRegistry,
        meta::{AssetActionMinimal, AssetMetaMinimal},
    },
    ecs::entity_disabling::Disabled,
    prelude::*,
    tasks::{IoTaskPool, Task, TaskPool, futures::check_ready},
};

use super::{TilesetAsset, WfcSystems, WfcWorld, asset, lifecycle};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Links>().add_systems(
        PostUpdate,
        link_tilesets
            .in_set(WfcSystems::Load)
            .before(lifecycle::follow),
    );
}

/// What is known of the `.meta` file of each world's tileset.
#[derive(Resource, Default)]
pub(super) struct Links(HashMap<AssetId<TilesetAsset>, Meta>);

enum Meta {
    /// Bevy does not report it if the file names the loader of another kind of asset, so it is read here too.
    Reading(Task<bool>),
    Harmless,
    Linked(Handle<TilesetAsset>),
}

impl Links {
    /// The handle under which a tileset is really loaded.
    pub fn resolve<'a>(&'a self, tileset: &'a Handle<TilesetAsset>) -> &'a Handle<TilesetAsset> {
        match self.0.get(&tileset.id()) {
            Some(Meta::Linked(link)) => link,
            _ => tileset,
        }
    }
}

fn link_tilesets(
    worlds: Query<&WfcWorld, Allow<Disabled>>,
    mut links: ResMut<Links>,
    server: Res<AssetServer>,
    embedded: Res<EmbeddedAssetRegistry>,
) {
    let tilesets = || worlds.iter().filter_map(WfcWorld::tileset);
    links
        .0
        .retain(|&id, _| tilesets().any(|tileset| tileset.id() == id));
    for tileset in tilesets() {
        // A part of a file can come only from a loader of the game's own.
        let Some(path) = tileset.path().filter(|path| path.label().is_none()) else {
            continue;
        };
        let meta = links.0.entry(tileset.id()).or_insert_with(|| {
            let reading = names_another_kind(server.clone(), path.clone());
            Meta::Reading(IoTaskPool::get_or_init(TaskPool::default).spawn(reading))
        });
        let needs_link = match meta {
            Meta::Linked(_) => false,
            _ if is_refused_for_its_meta(&server.load_state(tileset)) => true,
            Meta::Harmless => false,
            Meta::Reading(task) => {
                let Some(is_foreign) = check_ready(task) else {
                    continue;
                };
                *meta = Meta::Harmless;
                is_foreign
            }
        };
        if needs_link {
            info!(
                "the .meta file of {path} keeps Bevy from loading it as a tileset, so it is read as plain bytes; Bevy's own error about it does no harm"
            );
            *meta = Meta::Linked(load_link(path, &server, &embedded));
        }
    }
}

fn is_refused_for_its_meta(state: &LoadState) -> bool {
    let LoadState::Failed(error) = state else {
        return false;
    };
    matches!(
        **error,
        AssetLoadError::CannotLoadIgnoredAsset { .. }
            | AssetLoadError::CannotLoadProcessedAsset { .. }
            | AssetLoadError::MissingAssetLoaderForTypeName(_)
            | AssetLoadError::DeserializeMeta { .. }
    )
}

async fn names_another_kind(server: AssetServer, path: AssetPath<'static>) -> bool {
    let Some(reader) = asset::reader_of(&server, &path) else {
        return false;
    };
    let Ok(bytes) = reader.read_meta_bytes(path.path()).await else {
        return false;
    };
    let action = ron::de::from_bytes(&bytes).map(|meta: AssetMetaMinimal| meta.asset);
    let Ok(AssetActionMinimal::Load { loader }) = action else {
        return false;
    };
    let loader = server.get_asset_loader_with_type_name(&loader).await;
    loader.is_ok_and(|loader| loader.asset_type_id() != TypeId::of::<TilesetAsset>())
}

fn load_link(
    path: &AssetPath,
    server: &AssetServer,
    embedded: &EmbeddedAssetRegistry,
) -> Handle<TilesetAsset> {
    let target = path.to_string();
    let link = Path::new(asset::LINKS).join(BASE64_URL_SAFE_NO_PAD.encode(&target));
    embedded.insert_asset(PathBuf::new(), &link, target.into_bytes());
    server.load(AssetPath::from(link).with_source("embedded"))
}
