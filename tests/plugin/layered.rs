//! Layered worlds and imported rules stream and reload like any others.

use bevy::diagnostic::DiagnosticsStore;
use bevy_wfc_chunk::prelude::*;

use crate::{game::*, support::*};

#[test]
fn chunks_stream_leave_memory_and_come_back_the_same() {
    let text = sets::slope(5).to_ron("generator: Layered, chunk_size: 5,");
    let (mut game, world, loader) = Game::with(&text);
    let home = game.home(world);
    assert_eq!(home, crate::support::world(proof(&text), 7, 1));
    game.put(loader, 300, -300);
    game.until_loaded(world, 300, -300);
    assert!(!game.land(world).is_ready(ChunkPos::default()));
    game.put(loader, 0, 0);
    assert_eq!(game.home(world), home);

    let diagnostics = game.app.world().resource::<DiagnosticsStore>();
    let fallback_share = diagnostics.get(&WfcChunkPlugin::FALLBACK_SHARE).unwrap();
    assert_eq!(fallback_share.value(), Some(0.0));
}

#[test]
fn an_edit_can_change_the_generator() {
    let (mut game, world, _) = Game::with(&sets::slope(5).to_ron("chunk_size: 5,"));
    game.edit(&sets::slope(5).to_ron("generator: Layered, chunk_size: 5,"));
    sets::slope(5).assert_allows(&game.home(world));
}

#[test]
fn an_xml_file_and_its_pictures_are_watched_also_after_a_failed_first_load() {
    let xml = r#"<set><tiles><tile name="a"/></tiles>
        <neighbors><neighbor left="a" right="a"/></neighbors></set>"#;
    let mut game = Game::watching();
    let world = game.spawn_world("a.ron", r#"(from: WfcXml(path: "set.xml"))"#);
    assert_eq!(game.codes(world), ["unreadable"]);

    game.write("set.xml", &xml[..30]);
    game.until(|game| game.codes(world) == ["syntax"]);
    game.write("set.xml", xml);
    game.until(|game| game.codes(world) == ["missing-atlas"]);
    game.write("set/a.png", coordinates_png(4, 4));
    game.until(|game| game.status(world).is_running());
    game.save_in_new_folder("set/a.png", &coordinates_png(6, 6), |game| {
        game.land(world).proof().tile_size() == (6, 6)
    });
}

#[test]
fn a_map_its_tileset_and_their_image_are_all_watched() {
    let map = |ids| {
        let layer =
            format!(r#"<layer width="2" height="2"><data encoding="csv">{ids}</data></layer>"#);
        format!(r#"<map><tileset firstgid="1" source="../a.tsx"/>{layer}</map>"#)
    };
    let mut game = Game::watching();
    game.write("a.tsx", wang::corner_tsx(&[], ""));
    game.write("a.png", coordinates_png(8, 8));
    let world = game.spawn_world("maps/a.tmx", &map("1,1,1,1"));
    let first_tile = |game: &Game| game.land(world).proof().tiles()[0].clone();

    game.save_in_new_folder("maps/a.tmx", map("9,9,9,9").as_bytes(), |game| {
        first_tile(game).name() == "8"
    });
    game.write(
        "a.tsx",
        wang::corner_tsx(&[], r#"<tile id="8" class="Wall"/>"#),
    );
    game.until(|game| first_tile(game).class() == Some("Wall"));
    game.write("a.png", coordinates_png(8, 2));
    game.until(|game| game.codes(world) == ["atlas-index"]);
}
