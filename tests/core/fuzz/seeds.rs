//! Small valid files that have every field between them: the texts in `seeds`, and binary ones that are made here.

use std::{collections::BTreeMap, fs, io::Cursor, path::Path};

use base64::prelude::*;
use bevy_wfc_chunk::Tileset;
use image::{DynamicImage, Frame, ImageFormat, Rgba, RgbaImage, codecs::gif::GifEncoder};

use crate::support::{volumes::vox, *};

/// Files in memory, by name.
#[derive(Clone)]
pub struct Folder(pub BTreeMap<String, Vec<u8>>);

impl Folder {
    pub fn of_seeds() -> Self {
        let (text, data) = parts_of_glb();
        let made = [
            ("sheet.png", coordinates_png(8, 8)),
            ("pipes/x.png", coordinates_png(2, 2)),
            ("pipes/l.png", coordinates_png(2, 2)),
            ("sample.png", png(sample())),
            ("sample.bmp", encoded(sample(), ImageFormat::Bmp)),
            ("sample.jpg", encoded(sample(), ImageFormat::Jpeg)),
            ("loop.gif", gif(frames())),
            ("loop.png", animated_png()),
            ("gate.vox", gate()),
            ("pack.gltf", kit::kit(&crate::packs::pieces())),
            ("kit.glb", glb(&text, &data)),
        ];
        let mut files = BTreeMap::from(made.map(|(name, bytes)| (name.to_owned(), bytes)));
        let texts = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/core/fuzz/seeds");
        for entry in fs::read_dir(texts).unwrap().flatten() {
            // Git may have given them other line endings.
            let text = fs::read_to_string(entry.path()).unwrap().replace('\r', "");
            files.insert(entry.file_name().into_string().unwrap(), text.into());
        }
        // A world's pattern asks for the names in its folder.
        files.insert(".".into(), "town.tmj\ntown.tmx\ntown_1_0.tmx".into());
        files.insert("town_1_0.tmx".into(), files["town.tmx"].clone());
        Self(files)
    }

    pub fn with(mut self, name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.0.insert(name.into(), bytes.into());
        self
    }

    pub fn open(&self, root: &str) -> Tileset {
        let others = self.0.iter().map(|(name, bytes)| (&**name, &bytes[..]));
        from_files(&Vec::from_iter(
            [(root, &self.0[root][..])].into_iter().chain(others),
        ))
    }
}

/// A white post with a red top, on a white floor.
fn sample() -> RgbaImage {
    RgbaImage::from_fn(4, 4, |x, y| match (x, y) {
        (1, 1) => Rgba([255, 0, 0, 255]),
        (1, 2) | (_, 3) => Rgba([255; 4]),
        _ => Rgba([0, 0, 0, 255]),
    })
}

fn encoded(picture: RgbaImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    DynamicImage::from(picture)
        .into_rgb8()
        .write_to(&mut bytes, format)
        .unwrap();
    bytes.into_inner()
}

/// A dot that blinks.
fn frames() -> [RgbaImage; 2] {
    [0, 255].map(|red| {
        RgbaImage::from_fn(3, 3, |x, y| {
            Rgba([if (x, y) == (1, 1) { red } else { 0 }, 0, 0, 255])
        })
    })
}

pub fn gif(frames: impl IntoIterator<Item = RgbaImage>) -> Vec<u8> {
    let mut bytes = Vec::new();
    GifEncoder::new(&mut bytes)
        .encode_frames(frames.into_iter().map(Frame::new))
        .unwrap();
    bytes
}

fn animated_png() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 3, 3);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_animated(2, 0).unwrap();
    let mut writer = encoder.write_header().unwrap();
    for frame in frames() {
        writer.write_image_data(&frame).unwrap();
    }
    writer.finish().unwrap();
    bytes
}

/// With a scene, a layer and a material, as MagicaVoxel writes them.
fn gate() -> Vec<u8> {
    let words = |words: &[i32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let entry = |key: &str, value: &str| {
        [
            words(&[1, key.len() as i32]),
            key.into(),
            words(&[value.len() as i32]),
            value.into(),
        ]
        .concat()
    };
    let chunks = [
        (
            "nTRN",
            [words(&[0, 0, 1, -1, 0, 1]), entry("_r", "4")].concat(),
        ),
        ("nGRP", words(&[1, 0, 1, 2])),
        ("nSHP", words(&[2, 0, 1, 0, 0])),
        (
            "LAYR",
            [words(&[0]), entry("_name", "a"), words(&[-1])].concat(),
        ),
        ("MATL", [words(&[1]), entry("_rough", "0.1")].concat()),
    ];
    let chunks = chunks
        .map(|(name, content)| [name.into(), words(&[content.len() as i32, 0]), content].concat());
    let mut bytes = vox([3, 3, 2], &[[0, 0, 0, 1], [0, 0, 1, 2], [1, 0, 1, 2]]);
    // Before the palette, where more of the changes fall.
    let palette = bytes.len() - 12 - 1024;
    bytes.splice(palette..palette, chunks.concat());
    let length = bytes.len() as i32 - 20;
    bytes.splice(16..20, length.to_le_bytes());
    bytes
}

/// The description and the data of `kit.gltf`.
pub fn parts_of_glb() -> (String, Vec<u8>) {
    let text = include_str!("seeds/kit.gltf").replace('\r', "");
    let (before, rest) = text
        .split_once(r#""uri": "data:application/octet-stream;base64,"#)
        .unwrap();
    let (data, after) = rest.split_once('"').unwrap();
    (
        format!(r#"{before}"name": "all"{after}"#),
        BASE64_STANDARD.decode(data).unwrap(),
    )
}

pub fn glb(text: &str, data: &[u8]) -> Vec<u8> {
    let word = |number: usize| (number as u32).to_le_bytes();
    let length = word(28 + text.len() + data.len());
    [
        b"glTF",
        &word(2)[..],
        &length,
        &word(text.len()),
        b"JSON",
        text.as_bytes(),
        &word(data.len()),
        b"BIN\0",
        data,
    ]
    .concat()
}
