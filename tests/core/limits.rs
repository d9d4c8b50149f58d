//! Inputs just past each limit of an importer or of a world's structure. Each is refused, and the limit is named.

use bevy_wfc_chunk::{Code, Tileset};
use image::{Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::{
    fuzz::seeds::{self, Folder},
    support::{volumes::vox, *},
};

#[track_caller]
fn assert_refused(tileset: Tileset, limit: &str) {
    let report = tileset.validate().unwrap_err();
    let finding = &report.findings()[0];
    assert!(
        finding.code() == Code::Limit && finding.message().contains(limit),
        "{report}"
    );
}

/// A file among the seeds.
fn open(name: &str, bytes: impl Into<Vec<u8>>) -> Tileset {
    Folder::of_seeds().with(name, bytes).open(name)
}

fn edited_json(name: &str, edit: impl FnOnce(&mut Value)) -> Tileset {
    let mut json = serde_json::from_slice(&Folder::of_seeds().0[name]).unwrap();
    edit(&mut json);
    open(name, json.to_string())
}

fn times(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

#[test]
fn of_files() {
    for name in ["a.gltf", "a.vox"] {
        assert_refused(from_files(&[(name, &vec![0; (128 << 20) + 1])]), "128 MiB");
    }
    let five = json!({"asset": {"version": "2.0"}, "buffers": vec![json!({"byteLength": 1, "uri": "a.bin"}); 5]});
    let read = |_: &_| Ok(vec![0; 110 << 20]);
    assert_refused(
        Tileset::from_bytes("a.gltf", five.to_string().as_bytes(), read),
        "512 MiB",
    );
}

#[test]
fn of_gltf_files() {
    let kit = |edit: &dyn Fn(&mut Value)| edited_json("kit.gltf", edit);
    // With no stride, a few bytes are any number of vertices.
    let with_vertices = |count: usize| {
        kit(&|file| {
            file["bufferViews"][0]["byteStride"] = 0.into();
            file["accessors"][1]["count"] = count.into();
        })
    };
    assert_refused(with_vertices(1 << 24), "16777216 numbers");
    assert_refused(with_vertices(1 << 22), "4194304 vertices");
    assert_refused(with_vertices((1 << 21) + 3), "2097152 triangles");
    assert_refused(
        kit(&|file| file["nodes"][3]["children"] = json!([2])),
        "65536 nodes",
    );
    let points = json!(vec![json!({"attributes": {}, "mode": 0}); 1 << 16]);
    assert_refused(
        kit(&|file| file["meshes"][1]["primitives"] = points.clone()),
        "65536 nodes and parts",
    );
    assert_refused(
        kit(&|file| file["materials"] = json!(vec![json!({}); 4097])),
        "4096 materials",
    );
    assert_refused(
        kit(&|file| file["nodes"][0]["children"] = json!(vec![1; 513])),
        "512 in a kit",
    );
    let nodes = format!(r#"{{"nodes": [{}{{}}]}}"#, "{},".repeat((1 << 20) + 1));
    assert_refused(open("a.glb", seeds::glb(&nodes, &[])), "1048576 entries");
    assert_refused(open("a.gltf", nodes), "1048576 entries");
}

#[test]
fn of_a_folder_before_a_file_of_it_is_read() {
    let read = |_: &_| Ok(times(513, |number| format!("{number}.glb\n")).into());
    let tileset = Tileset::from_bytes("a.ron", br#"(from: Meshes(path: "kit"))"#, read);
    assert_eq!(tileset.named_files().len(), 0);
    assert_refused(tileset, "512 in a kit");
}

#[test]
fn of_voxels() {
    for bytes in [
        vox([257, 1, 1], &[[0, 0, 0, 1]]),
        vox([1, 1, 65], &[[0, 0, 64, 1]]),
    ] {
        let sample = from_files(&[
            ("a.ron", br#"(from: Sample(path: "a.vox"))"#),
            ("a.vox", &bytes),
        ]);
        assert_refused(sample, "256x256x64");
    }
    let mut bytes = vox([1, 1, 1], &[[0, 0, 0, 1]]);
    bytes.extend(b"NOTE\0\0\0\0\0\0\0\0".repeat(1 << 18));
    let length = bytes.len() as u32 - 20;
    bytes.splice(16..20, length.to_le_bytes());
    assert_refused(open("a.vox", bytes), "262144 chunks");
    let wide = Folder::of_seeds().with("a.vox", vox([256, 256, 64], &[[0, 0, 0, 1]]));
    let wide = wide.with("a.ron", r#"(from: Sample(path: "a.vox", n: 4))"#);
    assert_refused(wide.open("a.ron"), "too large for windows of 4x4x4");
}

#[test]
fn of_animations() {
    let animated = |gif: Vec<u8>| {
        let ron = r#"(from: Sample(path: "a.gif", animated: true))"#;
        from_files(&[("a.ron", ron.as_bytes()), ("a.gif", &gif)])
    };
    let frames = |count| seeds::gif(vec![RgbaImage::from_pixel(1, 1, Rgba([255; 4])); count]);
    assert_refused(animated(frames(65)), "64 frames");
    let mut wide = frames(2);
    wide[6..10].copy_from_slice(&[1, 2, 0, 2]);
    assert_refused(animated(wide), "262144 pixels");
}

#[test]
fn of_tiled_maps() {
    let map = |content: String| format!(r#"<map tilewidth="2" tileheight="2">{content}</map>"#);
    let layer = |side: u32, more: &str| {
        format!(
            r#"<layer width="{side}" height="{side}" {more}><data encoding="csv">0</data></layer>"#
        )
    };
    assert_refused(open("a.tmx", map(layer(1, "").repeat(65))), "64 layers");
    assert_refused(open("a.tmx", map(layer(2897, ""))), "8388608");
    // Their data is cut short, which shows that none is unpacked.
    assert_refused(
        open("a.tmx", map(layer(2048, "").repeat(17))),
        "67108864 cells",
    );

    let maps = |count: usize| {
        let paths = times(count, |number| format!(r#""{number}.tmx","#));
        let ron = format!("(from: Map(path: [{paths}]))");
        Tileset::from_bytes("a.ron", ron.as_bytes(), |path| {
            let tileset = |number| {
                format!(
                    r#"<tileset firstgid="1" name="{} {number}"/>"#,
                    path.display()
                )
            };
            Ok(map(times(205, tileset)).into())
        })
    };
    assert_refused(maps(5), "1024 different tilesets");
    assert_refused(maps(257), "256");
}

#[test]
fn of_ldtk_projects() {
    let piled = edited_json("town.ldtk", |project| {
        let tiles = vec![json!({"px": [0, 0], "t": 0}); 257];
        project["levels"][0]["layerInstances"][1]["gridTiles"] = json!(tiles);
    });
    assert_refused(piled, "256 tiles in one cell");
    let tileset = |field: &str| {
        edited_json("town.ldtk", |project| {
            project["defs"]["tilesets"][0][field] = 65535.into()
        })
    };
    for field in ["spacing", "padding"] {
        assert_eq!(
            tileset(field).validate().unwrap_err().findings()[0].code(),
            Code::AtlasIndex
        );
    }
    assert_refused(tileset("tileGridSize"), "1024 a side");
}

#[test]
fn of_structure() {
    let set = |fields: String, tiles: String| {
        Tileset::from_ron(&format!(
            r#"(generator: Layered, {fields} tiles: [(name: "a", neighbors: ["a"]), {tiles}])"#
        ))
    };
    let big = times(17, |number| {
        format!(r#"(name: "{number}", size: (16, 16), neighbors: ["a"]),"#)
    });
    assert_refused(set(String::new(), big), "big tiles past the limit of 4096");
    // No legend has its letter, which shows that no cell is made.
    let wide = format!(r#"landmarks: [(every: 99, rows: ["{}"])],"#, "?".repeat(65));
    for (fields, limit) in [
        (wide, "64 a side"),
        (
            format!("connected: [{}],", r#""a","#.repeat(4097)),
            "4096 names",
        ),
        (format!("landmarks: [{}],", "(),".repeat(65)), "64"),
        (format!("connected: [{}],", r#"["a"],"#.repeat(5)), "4"),
        (
            format!(
                "counts: {{{}}},",
                times(257, |number| format!(r#""{number}": (0, 1),"#))
            ),
            "256",
        ),
        (format!("guide: [{}],", "Off,".repeat(8)), "7"),
        ("bounds: (width: 4097),".into(), "4096"),
        ("bounds: (width: 1024, height: 1025),".into(), "1048576"),
    ] {
        assert_refused(set(fields, String::new()), limit);
    }
}
