//! A painted map with objects of every kind.

use bevy_wfc_chunk::Tileset;

use super::painter::{id, of_maps, tmx};

/// A meadow with a hut, two trees `tuvw`, a pond `~` and a few stones `o`.
pub const CAMP: [&str; 24] = [
    "........................",
    "........................",
    "..,.....RRR......o......",
    "........RRR.............",
    "........WWW.......tu....",
    "..................vw....",
    "...o....................",
    "..............,.........",
    "........................",
    ".....~~~................",
    "....~~~~~.......o.......",
    "....~~~~~...............",
    ".....~~~.............,..",
    "........................",
    "........................",
    "...........o............",
    "..tu....................",
    "..vw..........,.........",
    "...................o....",
    "........................",
    "......,.................",
    "............o...........",
    "........................",
    "........................",
];

/// The chest stands before the hut's door, the fish is in the pond, and the lever is two cells east of
/// the chest that it opens.
pub fn objects() -> String {
    let gid = id('#') + 1;
    let mirrored = gid as u32 | 1 << 31;
    format!(
        r#"<objectgroup name="Things">
<object id="1" name="old chest" type="Chest" gid="{gid}" x="72" y="48" width="8" height="8"><properties><property name="coins" type="int" value="5"/></properties></object>
<object id="2" type="Lever" x="92" y="44"><properties><property name="opens" type="object" value="1"/></properties><point/></object>
<object id="3" type="Fish" x="44" y="82" width="16" height="12"><ellipse/></object>
<object id="4" type="Patrol" x="100" y="108"><polyline points="0,0 24,0 24,16"/></object>
<object id="5" type="Nest" x="140" y="108"><polygon points="0,0 8,0 0,8"/></object>
<object id="6" type="Banner" gid="{mirrored}" x="56" y="144" width="16" height="24"/>
</objectgroup>
<objectgroup name="Secrets" visible="0">
<object id="7" name="hero" x="64" y="160" width="8" height="8"/>
</objectgroup>"#
    )
}

pub fn camp_tmx() -> String {
    tmx(&CAMP).replace("</map>", &(objects() + "</map>"))
}

/// `options` go inside `Map(..)`, and `fields` beside `from`.
pub fn camp(options: &str, fields: &str) -> Tileset {
    of_maps(&[("a.tmx", camp_tmx())], options, fields)
}
