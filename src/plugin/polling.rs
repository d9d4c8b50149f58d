//! Reloads a tileset when a file changes that Bevy does not watch for it.
//!
//! Bevy watches only the files that it could read, and misses those that arrive with their folder.
//! It is also not told of files that could name each other in a circle.

use std::{sync::Arc, time::Duration};

use bevy::{
    asset::{AssetPath, io::Reader},
    prelude::*,
    tasks::{IoTaskPool, Task, futures::check_ready},
    time::common_conditions::on_real_timer,
};

use super::{TilesetAsset, WfcSystems, asset};

const INTERVAL: Duration = Duration::from_millis(250);

/// A file that a tileset names, as it was when the tileset was read.
#[derive(Debug)]
pub(super) struct Polled {
    pub path: AssetPath<'static>,
    /// `None` if it did not exist.
    pub content: Option<Vec<u8>>,
}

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
                tileset.polled = Arc::default();
                server.reload(path);
            }
        }
    }
    let waiting = tilesets
        .iter()
        .filter(|(_, tileset)| !tileset.polled.is_empty());
    let waiting = Vec::from_iter(waiting.map(|(id, tileset)| (id, tileset.polled.clone())));
    if search.is_none() && !waiting.is_empty() && server.watching_for_changes() {
        let server = server.clone();
        *search = Some(IoTaskPool::get().spawn(async move {
            let mut found = Vec::new();
            for (id, files) in waiting {
                if any_has_changed(&server, &files).await {
                    found.push(id);
                }
            }
            found
        }));
    }
}

async fn any_has_changed(server: &AssetServer, files: &[Polled]) -> bool {
    for file in files {
        if content(server, &file.path).await != file.content {
            return true;
        }
    }
    false
}

async fn content(server: &AssetServer, file: &AssetPath<'static>) -> Option<Vec<u8>> {
    let mut reader = asset::reader_of(server, file)?
        .read(file.path())
        .await
        .ok()?;
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).await.ok()?;
    Some(bytes)
}
