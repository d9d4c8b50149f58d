//! The keys, the seed, the position and the file to edit.

use bevy::prelude::*;
use bevy_wfc_chunk::{Generator, prelude::*};

use crate::{cell_at, files::TilesetFiles, pressed, walker::Walker};

const KEYS: [(&str, &str); 7] = [
    ("WASD", "walk, with Shift sprint"),
    ("Q E", "zoom, or use the wheel"),
    ("B", "chunk borders"),
    ("R", "replay this chunk's waves"),
    ("T", "next tileset"),
    ("N", "next seed"),
    ("H", "hide this panel"),
];
const GOLD: Color = Color::srgb(0.97, 0.84, 0.45);
const PAPER: Color = Color::srgb(0.95, 0.94, 0.89);
const MINT: Color = Color::srgb(0.6, 0.88, 0.72);

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn)
        .add_systems(Update, (show_facts, toggle.run_if(pressed(KeyCode::KeyH))));
}

#[derive(Component)]
struct Panel;

#[derive(Component, Clone, Copy)]
enum Fact {
    Seed,
    Cell,
    Chunk,
    File,
}

fn spawn(mut commands: Commands) {
    let panel = Node {
        position_type: PositionType::Absolute,
        left: px(10),
        bottom: px(10),
        max_width: px(520),
        padding: UiRect::axes(px(12), px(9)),
        border_radius: BorderRadius::all(px(6)),
        display: Display::Grid,
        grid_template_columns: vec![GridTrack::auto(), GridTrack::auto()],
        column_gap: px(12),
        row_gap: px(1),
        ..default()
    };
    let text = |words: &str, color| {
        (
            Text::new(words),
            TextFont::from_font_size(13.0),
            TextColor(color),
        )
    };
    let background = BackgroundColor(Color::srgba(0.06, 0.09, 0.1, 0.98));
    commands
        .spawn((Panel, panel, background))
        .with_children(|panel| {
            for (key, action) in KEYS {
                panel.spawn(text(key, GOLD));
                panel.spawn(text(action, PAPER));
            }
            panel.spawn(Node {
                height: px(6),
                grid_column: GridPlacement::span(2),
                ..default()
            });
            for (label, fact) in [
                ("seed", Fact::Seed),
                ("cell", Fact::Cell),
                ("chunk", Fact::Chunk),
                ("edit", Fact::File),
            ] {
                panel.spawn(text(label, MINT));
                panel.spawn((
                    fact,
                    text("", PAPER),
                    TextLayout::linebreak(LineBreak::WordOrCharacter),
                ));
            }
        });
}

fn show_facts(
    mut facts: Query<(&Fact, &mut Text)>,
    world: Single<(&WfcWorld, Option<&Land>)>,
    walker: Single<&Transform, With<Walker>>,
    files: Res<TilesetFiles>,
) {
    let (world, land) = *world;
    let place = land.map(|land| (land, cell_at(land, walker.translation.xy())));
    for (fact, mut text) in &mut facts {
        text.set_if_neq(Text(match (fact, place) {
            (Fact::Seed, _) => world.seed().to_string(),
            (Fact::File, _) => files.current().shown.clone(),
            (Fact::Cell, Some((land, cell))) => {
                format!(
                    "{}, {}  {}",
                    cell.x,
                    cell.y,
                    land.tile(cell).map_or("", |tile| tile.name())
                )
            }
            (Fact::Chunk, Some((land, cell))) => {
                let chunk = land.chunk_of(cell);
                let waves = match land.proof().generator() {
                    Generator::Wavefront => "Wavefront",
                    _ => "Layered: no waves",
                };
                format!("{}, {}  {waves}", chunk.x, chunk.y)
            }
            (_, None) => "no world yet".into(),
        }));
    }
}

fn toggle(mut panel: Single<&mut Visibility, With<Panel>>) {
    panel.toggle_inherited_hidden();
}
