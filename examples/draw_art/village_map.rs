//! `village.tmx`, from a plan in letters.

use crate::{canvas::chance, tmx::tile_layer, village::*};

/// `#` is a path, `~` water, `+` a fence, `=` a field and `,` flowers. A house (`1` to `3`), a tree (`o`, `b`) and a
/// fir (`^`) are marked at their south-west cell.
const PLAN: [&str; 28] = [
    "....................................",
    "....................................",
    "....................................",
    "..^.^.^.....................o.......",
    "...^.^...1...2....o............o....",
    "..^.^.^...#...#.........3...........",
    "..........#####......,,..#..o.......",
    "...^..........#......,...#..........",
    "..............############....^.....",
    "....+++++++...#..........#...^.^....",
    "....+=====+...#..........#....^.....",
    "....+=====+...#....~~~...#..........",
    "....+=====+...#...~~~~~..#..2.......",
    "....+++++++...#...~~~~~..#...#......",
    "..............#....~~~~..#####......",
    "..............#.....~~...#..........",
    "..b..b..3.....#..........#..........",
    ".........#....#..........#...++++...",
    ".,,......######..,,......#...+==+...",
    "..,...........#...,..1...#...+==+...",
    "..............#.......#..#...++++...",
    "....~~........############..........",
    "...~~~~...o........#................",
    "....~~~............#................",
    "..............o....#....^.^...b.....",
    ".......................^.^..........",
    "....................................",
    "....................................",
];
const WIDTH: usize = PLAN[0].len();
/// The column and the row of each object with a picture, its tile and the coins in it.
const OBJECTS: [(usize, usize, u32, u32); 6] = [
    (12, 4, CHEST, 5),
    (28, 21, CHEST, 12),
    (3, 24, CHEST, 3),
    (17, 6, SHEEP, 0),
    (27, 16, SHEEP, 0),
    (16, 17, STAIRS, 0),
];
/// The middle of the crossroads, in pixels.
const PLAYER: (usize, usize) = (348, 204);

pub fn tmx() -> String {
    let mut layers = [(); 3].map(|()| vec![None; WIDTH * PLAN.len()]);
    let at = |x: usize, y: usize| {
        PLAN.get(y)
            .and_then(|row| row.as_bytes().get(x))
            .copied()
            .unwrap_or(b'.')
    };
    for (x, y) in (0..PLAN.len()).flat_map(|y| (0..WIDTH).map(move |x| (x, y))) {
        let bits = |cells: [(usize, usize); 4], letters: &[u8]| {
            (0..4)
                .filter(|&bit| letters.contains(&at(cells[bit].0, cells[bit].1)))
                .map(|bit| 1 << bit)
                .sum::<u32>()
        };
        let sides = [
            (x, y.wrapping_sub(1)),
            (x + 1, y),
            (x, y + 1),
            (x.wrapping_sub(1), y),
        ];
        let wet = bits([(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)], b"~");
        let random = chance(x as i32, y as i32, 3);
        let is_at_a_door = b"123".contains(&at(x.wrapping_sub(1), y.wrapping_sub(1)));
        layers[0][y * WIDTH + x] = Some(match at(x, y) {
            b'#' => PATHS + (bits(sides, b"#") | u32::from(is_at_a_door)),
            b'=' => CROP,
            b',' => FLOWERS + u32::from(random < 0.5),
            _ if wet > 0 => PONDS + wet,
            b'.' if random < 0.03 => GRASSES + 3,
            _ => GRASSES,
        });
        let (first, width) = match at(x, y) {
            b'+' => {
                layers[1][y * WIDTH + x] = Some(FENCES + bits(sides, b"+"));
                continue;
            }
            letter @ b'1'..=b'3' => (HOUSES[usize::from(letter - b'1')], 3),
            b'o' => (TREES[0], 2),
            b'b' => (TREES[1], 2),
            b'^' => (FIR, 1),
            _ => continue,
        };
        // The lowest row is in the way, and a walker passes behind the others.
        for (row, column) in (usize::from(first == FIR)..3)
            .flat_map(|row| (0..width).map(move |column| (row, column)))
        {
            layers[if row == 2 { 1 } else { 2 }][(y + row - 2) * WIDTH + x + column] =
                Some(first + (16 * row + column) as u32);
        }
    }

    let height = PLAN.len();
    let mut text = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<map version="1.10" orientation="orthogonal" renderorder="right-down" width="{WIDTH}" height="{height}" tilewidth="24" tileheight="24" infinite="0" nextlayerid="6" nextobjectid="8">
 <tileset firstgid="1" name="village" tilewidth="24" tileheight="24" tilecount="128" columns="16">
  <image source="village.png" width="384" height="192"/>
"#
    );
    let foot = r#"<objectgroup><object id="1" x="6" y="13" width="12" height="7"/></objectgroup>"#;
    for (id, class, shapes) in [
        (CHEST, "Chest", foot),
        (SHEEP, "Sheep", ""),
        (STAIRS, "Stairs", ""),
    ] {
        text += &format!("  <tile id=\"{id}\" type=\"{class}\">{shapes}</tile>\n");
    }
    let collides =
        r#"<properties><property name="collides" type="bool" value="true"/></properties>"#;
    for corners in 1..16u32 {
        let id = PONDS + corners;
        let frames = [PONDS, RIPPLES]
            .map(|first| format!(r#"<frame tileid="{}" duration="600"/>"#, first + corners));
        let properties = if corners.count_ones() > 1 {
            collides
        } else {
            ""
        };
        text += &format!(
            "  <tile id=\"{id}\" type=\"Water\">{properties}<animation>{}</animation></tile>\n",
            frames.concat()
        );
    }
    for id in (FENCES..FENCES + 16).chain(HOUSES[0] + 32..=FIR + 32) {
        let class = if id >= TREES[0] + 32 {
            r#" type="Tree""#
        } else {
            ""
        };
        text += &format!("  <tile id=\"{id}\"{class}>{collides}</tile>\n");
    }
    text += " </tileset>\n";
    for (id, (name, cells)) in (1..).zip(["Ground", "Things", "Roofs"].into_iter().zip(layers)) {
        text += &tile_layer(id, name, WIDTH, &cells);
        // The stairs lie flat, so their layer is under all that is sorted by y.
        match name {
            "Ground" => text += &object_layer(4, "Flat objects", true),
            "Things" => text += &object_layer(5, "Objects", false),
            _ => {}
        }
    }
    text + "</map>\n"
}

fn object_layer(id: u32, name: &str, is_flat: bool) -> String {
    let mut text = format!(" <objectgroup id=\"{id}\" name=\"{name}\">\n");
    let objects = (1..)
        .zip(OBJECTS)
        .filter(|(_, (_, _, tile, _))| (*tile == STAIRS) == is_flat);
    for (id, (column, row, tile, coins)) in objects {
        let properties = match coins {
            0 => String::new(),
            _ => format!(
                r#"<properties><property name="coins" type="int" value="{coins}"/></properties>"#
            ),
        };
        let (gid, x, y) = (tile + 1, 24 * column, 24 * (row + 1));
        text += &format!(
            "  <object id=\"{id}\" gid=\"{gid}\" x=\"{x}\" y=\"{y}\" width=\"24\" height=\"24\">{properties}</object>\n"
        );
    }
    if !is_flat {
        let (x, y) = PLAYER;
        text +=
            &format!("  <object id=\"7\" type=\"Player\" x=\"{x}\" y=\"{y}\"><point/></object>\n");
    }
    text + " </objectgroup>\n"
}
