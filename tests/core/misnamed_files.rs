//! Files that have a usual name, but are Git LFS pointers, Tiled templates or empty.

use bevy_wfc_chunk::Report;

use crate::support::*;

const POINTER: &str = "version https://git-lfs.github.com/spec/v1\n\
    oid sha256:0000000000000000000000000000000000000000000000000000000000000000\n\
    size 1234\n";
const XML_TEMPLATE: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
    <!-- <map> -->\n\
    <template>\n <object name=\"chest\" width=\"8\" height=\"8\"/>\n</template>\n";
const JSON_TEMPLATE: &str = r#"{"object": {"name": "chest", "type": "loot"}, "type": "template"}"#;

/// The report for the first of some text files.
fn report_for(files: &[(&str, &str)]) -> Report {
    let files = Vec::from_iter(files.iter().map(|(name, text)| (*name, text.as_bytes())));
    report_of(from_files(&files))
}

#[track_caller]
fn assert_says(report: &Report, phrases: &[&str]) {
    let text = report.to_string();
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in:\n{text}");
    }
}

#[test]
fn a_pointer_that_is_opened_is_named() {
    let extensions = "ron png gif tmx tsx tmj json xml ldtk glb gltf vox";
    for extension in extensions.split(' ') {
        let name = format!("a.{extension}");
        for pointer in [POINTER.to_owned(), POINTER.replace('\n', "\r\n")] {
            let report = report_for(&[(&name, &pointer)]);
            assert_eq!(codes(&report), ["unreadable"]);
            assert_says(&report, &[&name, "a Git LFS pointer", "git lfs pull"]);
        }
    }
}

#[test]
fn a_pointer_that_a_tileset_names_is_named() {
    let tiles = r#"tiles: [(name: "a", neighbors: ["a"])]"#;
    let with_atlas = format!(r#"(atlas: (image: "p.png", tile_size: 1), {tiles})"#);
    let guide = r#"guide: World(path: "p.ron", legend: {"a": "a"})"#;
    let with_plan = format!("({guide}, generator: Layered, {tiles})");
    let cases = [
        ("p.png", &*with_atlas),
        ("p.ron", &*with_plan),
        ("p.png", r#"(from: Sample(path: "p.png"))"#),
        ("p.vox", r#"(from: Sample(path: "p.vox"))"#),
        ("p.tsx", r#"(from: Tiled(path: "p.tsx"))"#),
        ("p.ldtk", r#"(from: Map(path: "p.ldtk"))"#),
        ("p.glb", r#"(from: Meshes(path: "p.glb"))"#),
        ("p.xml", r#"(from: WfcXml(path: "p.xml"))"#),
    ];
    for (name, tileset) in cases {
        let report = report_for(&[("a.ron", tileset), (name, POINTER)]);
        assert!(!report.is_accepted());
        assert_says(&report, &[name, "a Git LFS pointer", "git lfs pull"]);
    }
}

#[test]
fn a_pointer_that_an_imported_file_names_is_named() {
    let map = r#"<map orientation="orthogonal" width="1" height="1" tilewidth="8" tileheight="8">
        <tileset firstgid="1" source="p.tsx"/>
        <layer name="a" width="1" height="1"><data encoding="csv">1</data></layer>
    </map>"#;
    let with_buffer = r#"{"asset": {"version": "2.0"},
        "buffers": [{"byteLength": 1234, "uri": "p.bin"}]}"#;
    let with_texture = r#"{"asset": {"version": "2.0"},
        "images": [{"uri": "p.png"}], "textures": [{"source": 0}],
        "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}]}"#;
    let cases = [
        [("a.tmx", map), ("p.tsx", POINTER)],
        [("a.gltf", with_buffer), ("p.bin", POINTER)],
        [("a.gltf", with_texture), ("p.png", POINTER)],
    ];
    for files in cases {
        let (name, _) = files[1];
        assert_says(&report_for(&files), &[name, "a Git LFS pointer"]);
    }
}

#[test]
fn a_template_is_named_whatever_its_extension() {
    let templates = [
        ("t.tx", XML_TEMPLATE),
        ("t.xml", XML_TEMPLATE),
        ("t.tmx", XML_TEMPLATE),
        ("t.tj", JSON_TEMPLATE),
        ("t.json", JSON_TEMPLATE),
    ];
    for (name, template) in templates {
        let import = format!("(from: Map(path: {name:?}))");
        let opened = report_for(&[(name, template)]);
        let imported = report_for(&[("a.ron", &import), (name, template)]);
        for report in [opened, imported] {
            assert_eq!(codes(&report), ["unreadable"]);
            assert_says(&report, &["a Tiled template", "the map that uses it"]);
        }
    }
}

#[test]
fn an_empty_file_is_called_empty() {
    for name in ["a.tmx", "a.tmj", "a.ldtk", "a.xml", "a.gltf"] {
        for text in ["", " \n"] {
            assert_says(&report_for(&[(name, text)]), &["the file is empty"]);
        }
    }
}

#[test]
fn a_map_whose_tile_has_the_class_template_is_no_template() {
    let map = br#"{"type": "map", "orientation": "orthogonal", "width": 2, "height": 2,
        "tilewidth": 1, "tileheight": 1,
        "tilesets": [{"firstgid": 1, "name": "a", "image": "a.png", "tilewidth": 1,
            "tileheight": 1, "tiles": [{"id": 0, "type": "template"}]}],
        "layers": [{"type": "tilelayer", "name": "a", "width": 2, "height": 2,
            "data": [1, 1, 1, 1]}]}"#;
    let image = coordinates_png(1, 1);
    proof_of(from_files(&[("a.json", map), ("a.png", &image)]));
}
