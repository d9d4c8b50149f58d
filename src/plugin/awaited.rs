//! Reloads a tileset when a file that it lacked appears.
//!
//! Bevy watches only the files that it could read, and misses those that arrive with their folder.

use std::time::Duration;

use bevy::{
    asset::AssetPath,
    prelude::*,
    tasks::{IoTaskPool, Task, futures::check_ready},
    time::common_conditions::on_real_timer,
};

use super::{TilesetAsset, WfcSystems, asset};

const INTERVAL: Duration = Duration::from_millis(250);

pub(super) fn plugin(app: &mut App) {
    let is_due = resource_exists::<Time<Real>>.and_then(on_real_timer(INTERVAL));
    app.add_systems(
        PostUpdate,
        look_for_files.run_if(is_due).in_set(WfcSystems::Stream),
    );
}

fn look_for_files(
    mut tilesets: ResMut<Assets<TilesetAsset>>,
    server: Res<AssetServer>,
    mut search: Local<Option<Task<Vec<AssetId<TilesetAsset>>>>>,
) {
    if let Some(found) = search.as_mut().and_then(check_ready) {
        *search = None;
        for id in found {
            if let (Some(tileset), Some(path)) =
                (tilesets.get_mut_untracked(id), server.get_path(id))
            {
                tileset.awaited.clear();
                server.reload(path);
            }
        }
    }
    let waiting = tilesets
        .iter()
        .filter(|(_, tileset)| !tileset.awaited.is_empty());
    let waiting = Vec::from_iter(waiting.map(|(id, tileset)| (id, tileset.awaited.clone())));
    if search.is_none() && !waiting.is_empty() && server.watching_for_changes() {
        let server = server.clone();
        *search = Some(IoTaskPool::get().spawn(async move {
            let mut found = Vec::new();
            for (id, files) in waiting {
                if any_exists(&server, &files).await {
                    found.push(id);
                }
            }
            found
        }));
    }
}

async fn any_exists(server: &AssetServer, files: &[AssetPath<'static>]) -> bool {
    for file in files {
        if let Some(reader) = asset::reader_of(server, file)
            && reader.read(file.path()).await.is_ok()
        {
            return true;
        }
    }
    false
}
