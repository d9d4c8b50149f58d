//! The overlay, judged by the text and the nodes that it spawns.

use bevy::{prelude::*, time::TimeUpdateStrategy};

use super::{OverlayRoot, WARNING_TIME};
use crate::{Tileset, WfcSettings, plugin::harness::*};

const GOOD: &str = r#"(tiles: [(name: "a", neighbors: ["a"])])"#;
const WARNED: &str = r#"(tiles: [(name: "a", neighbors: ["a"]), (name: "b", neighbors: ["a"])])"#;
const REFUSED: &str = r#"(tiles: [(name: "a", neighbors: ["a"]), (name: "é", neighbors: ["é"])])"#;

/// All text of the overlay.
fn on_screen(app: &mut App) -> String {
    let texts = all::<Text>(app);
    texts
        .iter()
        .map(|&text| app.world().get::<Text>(text).unwrap().as_str())
        .collect()
}

#[test]
fn a_refusal_shows_with_its_witness_until_it_is_fixed() {
    let (mut app, world) = app();
    app.insert_resource(TimeUpdateStrategy::ManualDuration(WARNING_TIME));
    set_tileset(&mut app, world, Tileset::from_ron(REFUSED));
    (0..3).for_each(|_| app.update());
    assert!(on_screen(&mut app).contains("error[no-fit]"));
    assert!(on_screen(&mut app).is_ascii());
    assert_eq!(all::<ImageNode>(&mut app).len(), 2);

    set_tileset(&mut app, world, Tileset::from_ron("("));
    assert!(on_screen(&mut app).contains("error[syntax]"));
    assert!(!on_screen(&mut app).contains("no-fit"));
    set_tileset(&mut app, world, Tileset::from_ron(GOOD));
    assert_eq!(on_screen(&mut app), "");
}

#[test]
fn warnings_show_briefly_and_only_after_an_edit() {
    let (mut app, world) = app();
    app.insert_resource(TimeUpdateStrategy::ManualDuration(WARNING_TIME / 3));
    set_tileset(&mut app, world, Tileset::from_ron(WARNED));
    assert_eq!(on_screen(&mut app), "");
    set_tileset(&mut app, world, Tileset::from_ron(WARNED));
    assert!(on_screen(&mut app).contains("warning[unused-tile]"));
    (0..3).for_each(|_| app.update());
    assert_eq!(on_screen(&mut app), "");
}

#[test]
fn the_overlay_can_be_switched_off_and_goes_with_its_world() {
    let (mut app, world) = app();
    set_tileset(&mut app, world, Tileset::from_ron(REFUSED));
    for overlay in [false, true] {
        app.insert_resource(WfcSettings::default().with_overlay(overlay));
        app.update();
        assert_eq!(all::<OverlayRoot>(&mut app).len(), usize::from(overlay));
    }
    app.world_mut().despawn(world);
    app.update();
    assert_eq!(on_screen(&mut app), "");
}

#[test]
fn the_overlay_keeps_to_the_largest_view_unless_the_game_names_a_camera() {
    let (mut app, world) = app();
    let viewport = Some(bevy::camera::Viewport {
        physical_size: UVec2::splat(200),
        ..default()
    });
    let main = app.world_mut().spawn(Camera::default()).id();
    let minimap = app
        .world_mut()
        .spawn(Camera {
            order: 1,
            viewport,
            ..default()
        })
        .id();
    set_tileset(&mut app, world, Tileset::from_ron(REFUSED));
    let overlay = all::<OverlayRoot>(&mut app)[0];
    assert_eq!(app.world().get(overlay), Some(&UiTargetCamera(main)));
    app.world_mut()
        .entity_mut(minimap)
        .insert(IsDefaultUiCamera);
    app.update();
    assert_eq!(app.world().get(overlay), Some(&UiTargetCamera(minimap)));
}

#[test]
fn keys_turn_through_all_findings() {
    let (mut app, world) = app();
    let tiles = String::from_iter((0..7).map(|number| {
        format!(
            "(name: \"{number}\", weight: -{number}.5, neighbors: [\"0\"], field{number}: 1),\n"
        )
    }));
    let text = format!("(tiles: [{tiles}])");
    let report = Tileset::from_ron(&text).validate().unwrap_err();
    let pages = report.findings().len().div_ceil(2);
    assert!(pages > 3, "{report}");
    set_tileset(&mut app, world, Tileset::from_ron(&text));
    let mut after_pressing = |key| {
        let mut keys = ButtonInput::<KeyCode>::default();
        keys.press(key);
        app.insert_resource(keys).update();
        on_screen(&mut app)
    };
    let seen = Vec::from_iter((0..pages).map(|_| after_pressing(KeyCode::PageDown)));
    let in_full: usize = seen.iter().map(|page| page.matches("help: ").count()).sum();
    assert_eq!(in_full, report.findings().len());
    for finding in report.findings() {
        let place = format!("{}:{}", finding.line(), finding.column());
        assert!(seen.iter().any(|page| page.contains(&place)));
    }
    assert!(seen[pages - 1].contains("Page 1 of"));
    assert_eq!(after_pressing(KeyCode::PageUp), seen[pages - 2]);
}

#[test]
fn a_font_lets_it_show_all_characters() {
    let (mut app, world) = app();
    set_tileset(&mut app, world, Tileset::from_ron(REFUSED));
    let font = Assets::<Font>::default().add(Font::from_bytes(Vec::new()));
    app.insert_resource(WfcSettings::default().with_overlay_font(font.clone()));
    app.update();
    assert!(on_screen(&mut app).contains("\"é\""));
    for text in all::<Text>(&mut app) {
        assert_eq!(
            app.world().get::<TextFont>(text).unwrap().font,
            font.clone().into()
        );
    }
}
