//! Reloads a tileset when a named file changes that Bevy does not watch for it.
//!
//! Bevy watches only the files that a loader could read, so it misses a file that was absent and
//! appears. It is also not told of files that could name each other in a circle. The loader lists
//! both kinds in the asset, and they are read again a few times a second, off the main thread.

use std::{sync::Arc, time::Duration};

use bevy::{
    prelude::*,
    tasks::{IoTaskPool, Task, futures::check_ready},
    time::common_conditions::on_real_timer,
};

use super::{PolledFile, TilesetAsset, source};
use crate::plugin::WfcSystems;

const INTERVAL: Duration = Duration::from_millis(250);

type TilesetId = AssetId<TilesetAsset>;

pub(super) fn plugin(app: &mut App) {
    let is_due = resource_exists::<Time<Real>>.and_then(on_real_timer(INTERVAL));
    app.add_systems(PostUpdate, poll.run_if(is_due).in_set(WfcSystems::Stream));
}

/// Reloads the tilesets that the last search found changed, and starts the next search.
fn poll(
    mut tilesets: ResMut<Assets<TilesetAsset>>,
    server: Res<AssetServer>,
    mut search: Local<Option<Task<Vec<TilesetId>>>>,
) {
    if let Some(changed) = search.as_mut().and_then(check_ready) {
        *search = None;
        for id in changed {
            if let Some(tileset) = tilesets.get_mut_untracked(id)
                && let Some(path) = server.get_path(id)
            {
                // Or the same change would be found again while the reload runs.
                tileset.polled = Arc::default();
                server.reload(path);
            }
        }
    }
    if search.is_some() || !server.watching_for_changes() {
        return;
    }
    let mut watched = Vec::new();
    for (id, tileset) in tilesets.iter() {
        if !tileset.polled.is_empty() {
            watched.push((id, tileset.polled.clone()));
        }
    }
    if !watched.is_empty() {
        *search = Some(IoTaskPool::get().spawn(find_changed(server.clone(), watched)));
    }
}

/// The tilesets of which some polled file has changed, appeared or gone.
async fn find_changed(
    server: AssetServer,
    watched: Vec<(TilesetId, Arc<[PolledFile]>)>,
) -> Vec<TilesetId> {
    let mut changed = Vec::new();
    for (id, files) in watched {
        for file in files.iter() {
            if source::read_file(&server, &file.path).await != file.content {
                changed.push(id);
                break;
            }
        }
    }
    changed
}
