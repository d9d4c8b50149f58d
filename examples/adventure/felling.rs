//! Trees, which are painted in tiles and stay felled.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

use crate::{Caption, player::Action};

pub fn plugin(app: &mut App) {
    app.add_observer(fell);
}

fn fell(
    action: On<Action>,
    mut tiles: WfcTiles,
    mut caption: Single<&mut Text, With<Caption>>,
) -> Result {
    let trunk = tiles
        .tile_at(action.at)
        .filter(|tile| tile.tile().class() == Some("Tree"));
    if let Some(cell) = trunk.map(|tile| tile.cell()) {
        tiles.remove_thing(cell)?;
        caption.0 = "Timber!".into();
    }
    Ok(())
}
