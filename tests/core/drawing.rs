//! Isometric cells, and pictures that are larger than their cell or shifted.

use std::collections::HashMap;

use image::{Rgba, RgbaImage, imageops};

use crate::{command::Folder, support::*};

/// Two tiles of 12x12 pixels with a hole in the middle.
fn folder(fields: &str, offset: (i32, i32)) -> Folder {
    let tile = |name| format!(r#"(name: "{name}", neighbors: ["a", "b"]),"#);
    let folder = Folder::with(&format!(
        r#"({fields}, atlas: (image: "a.png", tile_size: (12, 12), offset: {offset:?}), tiles: [{} {}])"#,
        tile("a"),
        tile("b")
    ));
    let is_hole = |x: u32, y: u32| (4..8).contains(&(x % 12)) && (4..8).contains(&y);
    folder.write(
        "a.png",
        png(RgbaImage::from_fn(24, 12, |x, y| {
            Rgba(if is_hole(x, y) {
                [0; 4]
            } else {
                [10 * x as u8, 10 * y as u8, 0, 255]
            })
        })),
    );
    folder
}

/// A map as the `tiled` crate reads it, drawn as Tiled's manual says.
fn rasterize(map: &tiled::Map) -> RgbaImage {
    let is_isometric = map.orientation == tiled::Orientation::Isometric;
    let across = map.tile_width as i32;
    let down = map.tile_height as i32;
    let width = map.width as i32;
    let height = map.height as i32;
    let size = if is_isometric {
        ((width + height) * across / 2, (width + height) * down / 2)
    } else {
        (width * across, height * down)
    };
    let mut picture = RgbaImage::new(size.0 as u32, size.1 as u32);
    let mut images = HashMap::new();
    let mut cells = Vec::from_iter((0..height).flat_map(|y| (0..width).map(move |x| (x, y))));
    cells.sort_by_key(|&(x, y)| if is_isometric { (x + y, x) } else { (y, x) });
    for (layer, &(x, y)) in map
        .layers()
        .flat_map(|layer| cells.iter().map(move |cell| (layer, cell)))
    {
        let Some(tile) = layer.as_tile_layer().unwrap().get_tile(x, y) else {
            continue;
        };
        let set = tile.get_tileset();
        let image = images
            .entry(set.image.as_ref().unwrap().source.clone())
            .or_insert_with_key(|source| image::open(source).unwrap());
        let own = image.crop_imm(
            tile.id() % set.columns * set.tile_width,
            tile.id() / set.columns * set.tile_height,
            set.tile_width,
            set.tile_height,
        );
        let (left, bottom) = if is_isometric {
            ((x - y + height - 1) * across / 2, (x + y + 2) * down / 2)
        } else {
            (x * across, (y + 1) * down)
        };
        imageops::overlay(
            &mut picture,
            &own,
            (left + set.offset_x).into(),
            (bottom - set.tile_height as i32 + set.offset_y).into(),
        );
    }
    picture
}

#[test]
fn the_picture_is_what_tiled_draws_of_the_map() {
    let sets = [
        ("cell_size: (8, 8)", (-2, 1), (56, 40)),
        ("isometric: true, cell_size: (8, 4)", (0, 3), (48, 24)),
        ("isometric: true", (0, 0), (72, 36)),
        (r##"isometric: true, beneath: "#00f""##, (0, -4), (72, 36)),
        ("beneath: 1", (0, 0), (84, 60)),
    ];
    for (fields, offset, size) in sets {
        let folder = folder(fields, offset);
        folder.write("printed.ron", folder.run("check a.ron --ron").1);
        for call in [
            "a.ron -o out.png",
            "a.ron -o out.tmx",
            "printed.ron -o again.png",
        ] {
            assert_eq!(
                folder.run(&format!("render --region=-3,30,7,5 {call}")).0,
                0
            );
        }
        let picture = image::load_from_memory(&folder.read("out.png"))
            .unwrap()
            .into_rgba8();
        let map = tiled::Loader::new()
            .load_tmx_map(folder.0.path().join("out.tmx"))
            .unwrap();
        assert!(
            picture.dimensions() == size && picture == rasterize(&map),
            "{fields}"
        );
        assert_eq!(folder.read("again.png"), folder.read("out.png"));
    }
}

#[test]
fn strips_of_any_height_make_the_same_picture() {
    for fields in ["cell_size: (8, 8)", "isometric: true, cell_size: (8, 4)"] {
        let proof = proof_of(
            bevy_wfc_chunk::Tileset::open(folder(fields, (1, 5)).0.path().join("a.ron")).unwrap(),
        );
        let land = grown(proof, 1, 0);
        let mut canvas = land.proof().canvas(9, 6);
        let height = canvas.size().1 as u32;
        let column = |x: u32, y: u32| land.tile(at(x.into(), y.into()));
        let in_rows =
            Vec::from_iter((0..height).flat_map(|row| canvas.paint(row..row + 1, column)));
        assert!(in_rows == canvas.paint(0..height, column) && in_rows.contains(&255));
    }
}
