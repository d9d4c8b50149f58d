use bevy_wfc_chunk::Tileset;
use ron::Value;
use serde::Deserialize;

use super::Rules;

const SIDES: [&str; 6] = ["north", "east", "south", "west", "up", "down"];

#[derive(Deserialize)]
struct File {
    tiles: Vec<Tile>,
}

#[derive(Deserialize)]
struct Tile {
    name: String,
    #[serde(default)]
    weight: f64,
    #[serde(default)]
    turn: bool,
    sockets: Value,
}

/// Its labels, and on the top or bottom its rotation.
type Socket = (Vec<String>, Option<u8>);

impl Rules {
    /// The sockets and weights of a six-sided set, on 8 levels.
    ///
    /// The peer has no clumping, weight 0, limits by level or tiles beyond the levels, so neither side
    /// gets those. Weight 0 becomes 1.
    pub fn of_sockets(name: &str, text: &str) -> Self {
        let tiles = ron::from_str::<File>(text).expect("the set is RON").tiles;
        let mut text = String::new();
        let mut all = Vec::new();
        let mut weights = Vec::new();
        let mut variants = Vec::new();
        for tile in &tiles {
            let written = SIDES.map(|side| socket(&tile.sockets, side));
            let first = all.len();
            for pose in 0..if tile.turn { 4 } else { 1 } {
                let turned = |side: usize| match side {
                    ..4 => written[(side + usize::from(pose)) % 4].clone(),
                    _ => (
                        written[side].0.clone(),
                        written[side].1.map(|turns| (turns + pose) % 4),
                    ),
                };
                let sockets: [Socket; 6] = std::array::from_fn(turned);
                let known = all[first..].iter().position(|known| *known == sockets);
                variants.push((
                    (tile.name.clone(), pose),
                    known.map_or(all.len(), |known| first + known),
                ));
                all.extend(known.is_none().then_some(sockets));
            }
            let weight = if tile.weight > 0.0 { tile.weight } else { 1.0 };
            weights.resize(all.len(), weight / (all.len() - first) as f64);
            let spelt = SIDES
                .iter()
                .zip(&written)
                .map(|(side, socket)| match socket {
                    (labels, Some(turns)) => format!("{side}: ({:?}, {turns}),", labels[0]),
                    (labels, None) => format!("{side}: {labels:?},"),
                });
            text += &format!(
                "(name: {:?}, weight: {weight:?}, turn: {}, sockets: ({})),",
                tile.name,
                tile.turn,
                String::from_iter(spelt)
            );
        }
        let fits = |own: usize, side: usize, other: usize| {
            let own = &all[own][side];
            let other = &all[other][[2, 3, 0, 1, 5, 4][side]];
            own.0.iter().eq(other.0.iter().rev()) && own.1 == other.1
        };
        Self {
            name: name.into(),
            tileset: Tileset::from_ron(&format!(
                "(generator: Layered, levels: 8, tiles: [{text}])"
            )),
            allowed: Self::allowed_by(all.len(), 6, fits),
            weights,
            variants,
            patterns: Vec::new(),
        }
    }
}

fn socket(sockets: &Value, side: &str) -> Socket {
    let Value::Map(sockets) = sockets else {
        panic!("sockets have names")
    };
    let parts = match &sockets[&Value::String(side.into())] {
        Value::Seq(parts) => parts.clone(),
        label => vec![label.clone()],
    };
    let labels = parts
        .iter()
        .filter_map(|part| part.clone().into_rust().ok());
    (
        labels.collect(),
        parts.iter().find_map(|part| part.clone().into_rust().ok()),
    )
}
