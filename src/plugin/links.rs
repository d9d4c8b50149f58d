//! Loads a tileset whose `.meta` file keeps Bevy from doing so.
//!
//! A `.meta` file names the one loader for its asset. The `.meta` file of a sample image names
//! Bevy's image loader, and the asset processor marks a file as ignored unless some loader claims
//! its extension. Claiming `.ron`, `.xml` and `.tmx` would take them from the game's other loaders.
//!
//! So such a tileset is loaded through a *link*: an embedded file that holds the tileset's path,
//! from which our loader reads the tileset as plain bytes. The game keeps its own handle, and the
//! world follows the link's handle in its place.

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

use super::{
    TilesetAsset, WfcWorld,
    asset::{LINK_FOLDER, LINK_SOURCE, reader_of},
    sets::LoadStep,
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<TilesetLinks>()
        .add_systems(PostUpdate, link_tilesets.in_set(LoadStep::Prepare));
}

/// What is known of the `.meta` file of each world's tileset.
#[derive(Resource, Default)]
pub(super) struct TilesetLinks(HashMap<AssetId<TilesetAsset>, MetaState>);

enum MetaState {
    /// The task finds out whether the `.meta` file names the loader of another kind of asset. Bevy
    /// only logs that case, and leaves the handle loading for ever.
    Reading(Task<bool>),
    /// There is no `.meta` file, or it names no such loader.
    Harmless,
    /// The tileset loads under this handle of a link.
    Linked(Handle<TilesetAsset>),
}

impl TilesetLinks {
    /// The handle under which a tileset is really loaded: that of its link, or else its own.
    pub fn resolve<'a>(&'a self, tileset: &'a Handle<TilesetAsset>) -> &'a Handle<TilesetAsset> {
        match self.0.get(&tileset.id()) {
            Some(MetaState::Linked(link)) => link,
            _ => tileset,
        }
    }
}

impl MetaState {
    /// Polls the task, and says whether the tileset needs a link that it does not have yet.
    fn lacks_link(&mut self, load_state: &LoadState) -> bool {
        match self {
            Self::Linked(_) => false,
            _ if is_refused_for_its_meta(load_state) => true,
            Self::Harmless => false,
            Self::Reading(task) => {
                let Some(names_other_loader) = check_ready(task) else {
                    return false;
                };
                *self = Self::Harmless;
                names_other_loader
            }
        }
    }
}

/// Links the tilesets that need it. A paused world keeps its link, or it would load anew later.
fn link_tilesets(
    worlds: Query<&WfcWorld, Allow<Disabled>>,
    mut links: ResMut<TilesetLinks>,
    server: Res<AssetServer>,
    embedded: Res<EmbeddedAssetRegistry>,
) {
    let tilesets = || worlds.iter().filter_map(WfcWorld::tileset);
    let is_in_use = |id| tilesets().any(|tileset| tileset.id() == id);
    links.0.retain(|&id, _| is_in_use(id));

    for tileset in tilesets() {
        // A path with a label names a part of a file, which only a loader of the game's can give.
        let Some(path) = tileset.path().filter(|path| path.label().is_none()) else {
            continue;
        };
        let state = links.0.entry(tileset.id()).or_insert_with(|| {
            let reading = meta_names_other_loader(server.clone(), path.clone());
            MetaState::Reading(IoTaskPool::get_or_init(TaskPool::default).spawn(reading))
        });
        if state.lacks_link(&server.load_state(tileset)) {
            info!(
                "the .meta file of {path} keeps Bevy from loading it as a tileset, so it is read \
                 as plain bytes; Bevy's own error about it does no harm"
            );
            *state = MetaState::Linked(load_link(path, &server, &embedded));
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

/// Whether a file's `.meta` file names a loader whose assets are not tilesets.
async fn meta_names_other_loader(server: AssetServer, path: AssetPath<'static>) -> bool {
    let Some(reader) = reader_of(&server, &path) else {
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

/// Makes the link to a tileset, and starts to load it.
fn load_link(
    tileset: &AssetPath,
    server: &AssetServer,
    embedded: &EmbeddedAssetRegistry,
) -> Handle<TilesetAsset> {
    let target = tileset.to_string();
    // In Base64 any path is one plain file name, with no extension that another loader could claim.
    let link = Path::new(LINK_FOLDER).join(BASE64_URL_SAFE_NO_PAD.encode(&target));
    embedded.insert_asset(PathBuf::new(), &link, target.into_bytes());
    server.load(AssetPath::from(link).with_source(LINK_SOURCE))
}
