//! Files that a tileset names outside the assets folder, under each of Bevy's modes for such paths.

use bevy::{asset::UnapprovedPathMode, prelude::*};
use bevy_wfc_chunk::prelude::*;

use crate::{game::*, support::*};

/// The modes under which Bevy does not load a file from outside.
const FORBIDDING_MODES: [UnapprovedPathMode; 2] =
    [UnapprovedPathMode::Deny, UnapprovedPathMode::Forbid];

/// A game with the same picture in its assets folder and in the folder above.
fn game_in(unapproved_path_mode: UnapprovedPathMode, settings: WfcSettings) -> Game {
    let mut game = Game::with_assets(AssetPlugin {
        unapproved_path_mode,
        ..default()
    });
    game.app.insert_resource(settings);
    game.write("inside.png", coordinates_png(48, 16));
    game.write("../outside.png", coordinates_png(48, 16));
    game
}

fn strict() -> WfcSettings {
    WfcSettings::default().with_strict_paths(true)
}

fn with_atlas(image: &str) -> String {
    coast_with(&format!("atlas: (image: {image:?}, tile_size: 16),"))
}

#[track_caller]
fn assert_refused_for_its_path(game: &Game, world: Entity) {
    let WfcStatus::Refused(report) = game.status(world) else {
        panic!("{:?}", game.status(world));
    };
    assert!(report.to_string().contains("this game forbids"), "{report}");
}

#[test]
fn where_bevy_forbids_a_file_it_is_read_with_a_warning_that_says_what_to_set() {
    for mode in FORBIDDING_MODES {
        let mut game = game_in(mode, default());
        let text = with_atlas("../outside.png");
        let world = game.spawn_world("a.ron", &text);
        assert!(game.status(world).is_running());
        assert_eq!(game.codes(world), ["unsupported"]);
        let warning = only_finding(game.status(world).report().unwrap());
        assert!(pointed_at(&text, warning).starts_with("../outside.png"));
        assert!(warning.remedy().contains("unapproved_path_mode"));
        assert!(warning.remedy().contains("strict_paths"));
    }
}

#[test]
fn where_bevy_allows_a_file_it_is_read_in_silence() {
    for settings in [default(), strict()] {
        let mut game = game_in(UnapprovedPathMode::Allow, settings);
        let world = game.spawn_world("a.ron", &with_atlas("../outside.png"));
        assert!(game.codes(world).is_empty());
    }
}

#[test]
fn strict_paths_refuse_every_spelling_and_do_not_tell_whether_the_file_exists() {
    let spellings = [
        "../outside.png",
        "../absent.png",
        "..\\outside.png",
        "./sets/../../outside.png",
        "/../outside.png",
        "../assets/inside.png",
    ];
    for mode in FORBIDDING_MODES {
        let mut game = game_in(mode, strict());
        for (number, spelling) in spellings.into_iter().enumerate() {
            let world = game.spawn_world(&format!("{number}.ron"), &with_atlas(spelling));
            assert_refused_for_its_path(&game, world);
        }
    }
}

#[test]
fn strict_paths_hold_for_every_kind_of_named_file() {
    let mut game = game_in(UnapprovedPathMode::Forbid, strict());
    game.write("../b.ron", coast("Layered"));
    game.write(
        "../kit/a.glb",
        std::fs::read(asset("terraces.glb")).unwrap(),
    );
    let tsx =
        r#"<tileset tilewidth="16" tileheight="16"><image source="../outside.png"/></tileset>"#;
    game.write("a.tsx", tsx);
    let map_with = |tileset: &str| {
        let layer = r#"<layer width="2" height="2"><data encoding="csv">1,1,1,1</data></layer>"#;
        format!(r#"<map><tileset firstgid="1" source="{tileset}"/>{layer}</map>"#)
    };
    let guide = r#"generator: Layered,
        guide: World(path: "../b.ron", legend: {"water": "water"}, scale: 9),"#;
    let files = [
        ("sample.ron", r#"(from: Sample(path: "../outside.png"))"#),
        ("folder.ron", r#"(from: Meshes(path: "../kit"))"#),
        ("guided.ron", &coast_with(guide)),
        ("outer_tileset.tmx", &map_with("../a.tsx")),
        ("outer_image.tmx", &map_with("a.tsx")),
    ];
    for (name, text) in files {
        let world = game.spawn_world(name, text);
        assert_refused_for_its_path(&game, world);
    }
}

#[test]
fn a_path_may_lead_upward_within_the_assets_folder() {
    let mut game = game_in(UnapprovedPathMode::Forbid, strict());
    let world = game.spawn_world("sets/a.ron", &with_atlas("../inside.png"));
    assert!(game.codes(world).is_empty());
}

#[test]
fn an_absolute_path_starts_at_the_assets_folder_in_every_mode() {
    for mode in [UnapprovedPathMode::Allow, UnapprovedPathMode::Forbid] {
        let mut game = game_in(mode, default());
        let world = game.spawn_world("sets/a.ron", &with_atlas("/inside.png"));
        assert_eq!(game.codes(world), ["unsupported"]);

        let on_disk = asset("meadow.png").display().to_string();
        let world = game.spawn_world("b.ron", &with_atlas(&on_disk));
        assert_eq!(game.codes(world), ["missing-atlas", "unsupported"]);
    }
}

#[test]
fn overriding_deny_for_a_tileset_approves_its_own_folder_and_no_other() {
    let mut game = game_in(UnapprovedPathMode::Deny, strict());
    game.write("../mod/art/own.png", coordinates_png(48, 16));
    let mut spawn_overridden = |name: &str, image: &str| {
        game.write(name, with_atlas(image));
        let load = game.server().load_builder().override_unapproved();
        let tileset = load.load(name.to_owned());
        game.spawn_and_wait(WfcWorld::new(tileset))
    };
    let in_own_folder = spawn_overridden("../mod/a.ron", "art/own.png");
    let in_parent = spawn_overridden("../mod/b.ron", "../outside.png");
    let further_up = spawn_overridden("../c.ron", "../absent.png");
    assert!(game.codes(in_own_folder).is_empty());
    assert_refused_for_its_path(&game, in_parent);
    assert_refused_for_its_path(&game, further_up);
}

#[test]
fn a_change_of_the_setting_holds_from_the_next_reload() {
    let mut game = game_in(UnapprovedPathMode::Forbid, default());
    let world = game.spawn_world("a.ron", &with_atlas("../outside.png"));
    let ecs = game.app.world_mut();
    ecs.resource_mut::<WfcSettings>().strict_paths = true;
    game.frames(1);
    game.server().reload("a.ron");
    game.until(|game| matches!(game.status(world), WfcStatus::Stale(_)));
}
