//! The share of each terrain in the trial world, beside the one that the guide asks for.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

use crate::{GOLD, INK, MINT, PAPER, pressed, text};

const MOST_ROWS: usize = 14;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn)
        .add_observer(fill)
        .add_systems(Update, toggle.run_if(pressed(KeyCode::KeyG)));
}

#[derive(Component)]
struct Table;

fn spawn(mut commands: Commands) {
    let node = Node {
        position_type: PositionType::Absolute,
        right: px(10),
        bottom: px(10),
        padding: UiRect::axes(px(12), px(9)),
        border_radius: BorderRadius::all(px(6)),
        display: Display::Grid,
        grid_template_columns: RepeatedGridTrack::auto(3),
        column_gap: px(12),
        ..default()
    };
    commands.spawn((Table, node, BackgroundColor(INK), Visibility::Hidden));
}

fn fill(accepted: On<TilesetAccepted>, table: Single<Entity, With<Table>>, mut commands: Commands) {
    let percent = |share: f64| format!("{:5.1}%", 100.0 * share);
    commands
        .entity(*table)
        .despawn_children()
        .with_children(|table| {
            for heading in ["terrain", "  seen", " asked"] {
                table.spawn(text(heading, MINT));
            }
            for share in accepted.report.shares().iter().take(MOST_ROWS) {
                table.spawn(text(share.name(), GOLD));
                table.spawn(text(&percent(share.seen()), PAPER));
                table.spawn(text(&share.asked().map_or(String::new(), percent), PAPER));
            }
        });
}

fn toggle(mut table: Single<&mut Visibility, With<Table>>) {
    table.toggle_inherited_hidden();
}
