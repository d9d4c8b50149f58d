//! Writing tilesets as RON and maps as TMX.

use bevy_wfc_chunk::{ChunkPos, Tileset};
use image::{Rgba, RgbaImage};

use crate::{
    command::Folder,
    support::{wang::*, *},
};

const XML: &str = r#"<set><tiles><tile name="x" weight="3"/><tile name="l" symmetry="L"/></tiles><neighbors>
    <neighbor left="x" right="x"/><neighbor left="x" right="l"/><neighbor left="l" right="l 1"/><neighbor left="l 1" right="l"/>
</neighbors></set>"#;

/// A folder with one tileset of each kind, and their names.
fn sources() -> (Folder, [&'static str; 6]) {
    let folder = Folder::with(
        r##"(atlas: (image: "a.png", tile_size: 2, margin: 1, spacing: 1), tiles: [
            (name: "a", index: [0, 3], turn: true, mirror: true, clump: 2, neighbors: ["a", "b", "c"]),
            (name: "b", frames: [3, 1], neighbors: ["a", "b"]),
            (name: "c", color: "#123", neighbors: ["a"]),
        ])"##,
    );
    folder.write("a.png", coordinates_png(8, 8));
    folder.write(
        "a.tsx",
        corner_tsx(
            &[0, 1, 3, 6, 7, 15],
            r#"<transformations hflip="1" vflip="1"/>"#,
        ),
    );
    folder.write(
        "dots.png",
        png(RgbaImage::from_fn(5, 5, |x, y| {
            Rgba([200 * u8::from(x + y == 0), 0, 0, 255])
        })),
    );
    folder.write("turned.xml", XML);
    folder.write("unique.xml", XML.replace("<set>", r#"<set unique="true">"#));
    let pictures = [
        "turned/x",
        "turned/l",
        "unique/x 0",
        "unique/l 0",
        "unique/l 1",
        "unique/l 2",
        "unique/l 3",
    ];
    for (name, blue) in pictures.into_iter().zip(0..) {
        folder.write(
            &format!("{name}.png"),
            png(RgbaImage::from_fn(2, 2, |x, y| {
                Rgba([x as u8, y as u8, blue, 255])
            })),
        );
    }
    let layer = r#"<layer width="4" height="3"><data encoding="csv">1,1,1,1,1,2684354562,18,1,1,1,1,1</data></layer>"#;
    folder.write("map.tmx", format!(r#"<map><tileset firstgid="1" source="a.tsx"/><tileset firstgid="17" source="a.tsx"/>{layer}</map>"#));
    (
        folder,
        [
            "a.ron",
            "a.tsx",
            "dots.png",
            "turned.xml",
            "unique.xml",
            "map.tmx",
        ],
    )
}

#[test]
fn a_printed_tileset_gives_the_same_picture_as_its_source() {
    let (folder, mut names) = sources();
    // A learnt map has no form but the import.
    folder.write("sample.ron", r#"(from: Sample(path: "map.tmx"))"#);
    names[5] = "sample.ron";
    for name in names {
        let (status, printed, errors) = folder.run(&format!("check {name} --ron"));
        assert!(status == 0 && !printed.contains("from:"), "{errors}");
        folder.write("printed.ron", &printed);
        let [source, copy] = [name, "printed.ron"].map(|name| {
            let land = grown(
                proof_of(Tileset::open(folder.0.path().join(name)).unwrap()),
                3,
                0,
            );
            let corners = |pixels: Vec<u8>| {
                if name.ends_with("png") || printed.contains("#c80000") {
                    pixels[..4].to_vec()
                } else {
                    pixels
                }
            };
            Vec::from_iter(
                land.tiles(ChunkPos::default())
                    .unwrap()
                    .map(|tile| corners(tile.to_rgba())),
            )
        });
        assert!(source == copy, "{printed}");
    }
}

#[test]
fn another_parser_reads_a_map_back_as_the_same_picture() {
    let (folder, names) = sources();
    folder.write("maps/.keep", "");
    for name in names {
        for call in [
            format!("render {name} --region=-3,4,20,12"),
            format!("solve {name} --size 20x12"),
        ] {
            assert_eq!(
                ["out.png", "maps/out.tmx"].map(|file| folder.run(&format!("{call} -o {file}")).0),
                [0, 0]
            );
            let map = tiled::Loader::new()
                .load_tmx_map(folder.0.path().join("maps/out.tmx"))
                .unwrap();
            let drawn = rasterize(&map);
            let expected = image::load_from_memory(&folder.read("out.png")).unwrap();
            let expected =
                expected.resize_exact(drawn.width(), drawn.height(), image::imageops::Nearest);
            assert!(drawn == expected.into_rgba8(), "{call}");
        }
    }
}

#[test]
fn odd_names_survive_as_text() {
    let names = [
        "a, b",
        "say \"hi\" <&>",
        " two\nlines ",
        "=1+1",
        "'quoted",
        "é",
    ];
    let tiles = names.map(|name| format!("(name: {name:?}, index: 0, neighbors: {names:?}),"));
    let folder = Folder::with(&format!(
        r#"(atlas: (image: "a.png", tile_size: 2), tiles: [{}])"#,
        tiles.concat()
    ));
    folder.write("a.png", coordinates_png(2, 2));
    let call = "render a.ron --region=0,0,12,12";
    let table = folder.table(call);
    folder.run(&format!("{call} -o out.tmx"));
    let map = tiled::Loader::new()
        .load_tmx_map(folder.0.path().join("out.tmx"))
        .unwrap();
    let layer = map.get_layer(0).unwrap().as_tile_layer().unwrap();
    assert_eq!(map.tilesets().len(), names.len());
    for ((x, y), (cell, _)) in table {
        let name = cell.strip_prefix('\'').unwrap_or(&cell);
        assert!(!cell.starts_with('=') && names.contains(&name));
        let tile = layer
            .get_tile(x as i32, 11 - y as i32)
            .unwrap()
            .get_tile()
            .unwrap();
        assert_eq!(
            tile.properties["name"],
            tiled::PropertyValue::StringValue(name.into())
        );
    }
}

/// The only tile of a map that is written from `a.ron`, as the `tiled` crate reads it.
fn with_written_tile(folder: &Folder, check: impl FnOnce(&tiled::Tileset, &tiled::Tile)) {
    assert_eq!(folder.run("render a.ron --region=0,0,1,1 -o out.tmx").0, 0);
    let map = tiled::Loader::new()
        .load_tmx_map(folder.0.path().join("out.tmx"))
        .unwrap();
    let layer = map.get_layer(0).unwrap().as_tile_layer().unwrap();
    let placed = layer.get_tile(0, 0).unwrap();
    check(placed.get_tileset(), &placed.get_tile().unwrap());
}

#[test]
fn an_animation_keeps_its_frames_whichever_images_they_are_in() {
    let folder = Folder::with(
        r#"(atlas: [(image: "a.png", tile_size: 2), (image: "b.png", tile_size: 2)],
            tiles: [(name: "a", frames: [1, 0, 1], fps: 5, neighbors: ["a"])])"#,
    );
    folder.write("a.png", coordinates_png(2, 2));
    folder.write("b.png", coordinates_png(2, 2));
    with_written_tile(&folder, |tileset, tile| {
        let frames = tile.animation.iter().flatten().map(|frame| {
            let image = tileset
                .get_tile(frame.tile_id)
                .unwrap()
                .image
                .clone()
                .unwrap();
            format!(
                "{} {}",
                image.source.file_name().unwrap().display(),
                frame.duration
            )
        });
        assert_eq!(
            Vec::from_iter(frames),
            ["b.png 200", "a.png 200", "b.png 200"]
        );
    });
}

#[test]
fn whole_numbers_past_32_bits_are_written_in_a_type_that_holds_them() {
    let folder = Folder::with(
        r#"(tiles: [(name: "a", neighbors: ["a"], properties: {"a": -2147483648, "b": 2147483648, "c": 9007199254740993})])"#,
    );
    with_written_tile(&folder, |_, tile| {
        use tiled::PropertyValue::*;
        let expected = [
            IntValue(i32::MIN),
            FloatValue(2147483648.0),
            StringValue("9007199254740993".into()),
        ];
        assert_eq!(
            ["a", "b", "c"].map(|name| tile.properties[name].clone()),
            expected
        );
    });
}

#[test]
fn a_list_is_written_as_tiled_writes_it() {
    let folder = Folder::with(
        r#"(tiles: [(name: "a", neighbors: ["a"], properties: {"loot": ["ore", 2]})])"#,
    );
    folder.run("render a.ron --region=0,0,1,1 -o out.tmx");
    let list = r#"<property name="loot" type="list"><item type="string" value="ore"/><item type="int" value="2"/></property>"#;
    assert!(
        String::from_utf8(folder.read("out.tmx"))
            .unwrap()
            .contains(list)
    );
}
