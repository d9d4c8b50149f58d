//! `cliffs.tmx`, from a plan in letters.

use crate::{cliffs::*, tmx::tile_layer};

/// `#` is ground, `=` a plank, `H` a ladder, `^` spikes, `o` a coin and `P` the player. `,` `f` and `b` are
/// plants. A tree (`T`) and a cloud (`C`) are marked at their south-west cell.
#[rustfmt::skip]
const PLAN: [&str; 18] = [
    "....................................................................................................................",
    "....................................................................................................................",
    "...............C..................................C....................................................C............",
    "...............................C.........................................C..........................................",
    "...C................................................................................................................",
    ".............................................................C............................C.........................",
    "....................................................oo..............................................................",
    ".........................ooo.......................####.............................................................",
    "........................#####.........b.o.oT.......####.............................................................",
    "........................#####.......H#########H.==.............................o.o..................................",
    "....ooo........oo..===..............H#########H...............................#####.................oo......ooo.....",
    "....===.............................H#########H................o.....==....f..#####.,........ooo............===.....",
    "...........T......f...,.............H#########H...........o...===.........############.................,............",
    "..P.....b.#####..#######.....,.o.of.H#########H.,.^..f...===........,...b.############.f.^^......b....###.......T...",
    "###############..#######.^^.###########################............##########################...####..###..#########",
    "###############..######################################............##########################...####..###..#########",
    "###############..######################################............##########################...####..###..#########",
    "###############..######################################............##########################...####..###..#########",
];
const WIDTH: usize = PLAN[0].len();

/// The plan goes on beyond its edges as it ends.
fn letter_at(x: i32, y: i32) -> u8 {
    let row = PLAN[y.clamp(0, PLAN.len() as i32 - 1) as usize];
    row.as_bytes()[x.clamp(0, WIDTH as i32 - 1) as usize]
}

pub fn tmx() -> String {
    let mut scenery = vec![None; WIDTH * PLAN.len()];
    let mut ground = scenery.clone();
    let mut objects = Vec::new();
    for (cell, ground) in ground.iter_mut().enumerate() {
        let (x, y) = ((cell % WIDTH) as i32, (cell / WIDTH) as i32);
        let is_open = |(right, down): (i32, i32)| u32::from(letter_at(x + right, y + down) != b'#');
        let differs = |right: i32| u32::from(letter_at(x + right, y) != b'=');
        let mut picture = |first: u32, width: usize, height: usize| {
            for (row, column) in
                (0..height).flat_map(|row| (0..width).map(move |column| (row, column)))
            {
                let covered = cell + column - (height - 1 - row) * WIDTH;
                scenery[covered] = Some(first + COLUMNS * row as u32 + column as u32);
            }
        };
        match letter_at(x, y) {
            b'#' => {
                *ground = Some(
                    (0..)
                        .zip(SIDES)
                        .map(|(bit, side)| is_open(side) << bit)
                        .sum(),
                )
            }
            b'=' => *ground = Some(PLANKS + differs(-1) + 2 * differs(1)),
            b'H' => *ground = Some(LADDER),
            b'^' => *ground = Some(SPIKES),
            b',' => picture(PLANTS, 1, 1),
            b'f' => picture(PLANTS + 1 + x as u32 % 2, 1, 1),
            b'b' => picture(PLANTS + 3, 1, 1),
            b'T' => picture(TREE, 2, 3),
            b'C' => picture(CLOUD, 3, 1),
            b'o' => objects.push(format!(
                r#"gid="{}" x="{}" y="{}" width="24" height="24">"#,
                COIN + 1,
                24 * x,
                24 * (y + 1)
            )),
            b'P' => objects.push(format!(
                r#"type="Player" x="{}" y="{}"><point/>"#,
                24 * x + 12,
                24 * y + 12
            )),
            _ => {}
        }
    }

    let height = PLAN.len();
    let next_id = objects.len() + 1;
    let mut text = format!(
        r##"<?xml version="1.0" encoding="UTF-8"?>
<map version="1.10" orientation="orthogonal" renderorder="right-down" width="{WIDTH}" height="{height}" tilewidth="24" tileheight="24" infinite="0" backgroundcolor="#a9dcf0" nextlayerid="4" nextobjectid="{next_id}">
 <tileset firstgid="1" name="cliffs" tilewidth="24" tileheight="24" tilecount="80" columns="{COLUMNS}">
  <image source="cliffs.png" width="384" height="120"/>
"##
    );
    let planks = (PLANKS..PLANKS + 4).map(|id| (id, "one_way"));
    let properties = (0..PLANKS).map(|id| (id, "collides")).chain(planks);
    for (id, name) in properties.chain([(LADDER, "ladder"), (SPIKES, "deadly")]) {
        text += &format!(
            "  <tile id=\"{id}\"><properties><property name=\"{name}\" type=\"bool\" value=\"true\"/></properties></tile>\n"
        );
    }
    let frames = (COIN..COIN + 4).map(|id| format!(r#"<frame tileid="{id}" duration="150"/>"#));
    let frames = String::from_iter(frames);
    text += &format!(
        "  <tile id=\"{COIN}\" type=\"Coin\"><animation>{frames}</animation></tile>\n </tileset>\n"
    );
    text += &tile_layer(1, "Scenery", WIDTH, &scenery);
    text += &tile_layer(2, "Ground", WIDTH, &ground);
    text += " <objectgroup id=\"3\" name=\"Objects\">\n";
    for (id, object) in (1..).zip(objects) {
        text += &format!("  <object id=\"{id}\" {object}</object>\n");
    }
    text + " </objectgroup>\n</map>\n"
}
