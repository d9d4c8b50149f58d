//! The names by which games usually mean that something stops a player, or lets one pass.

/// Beginnings, so that "Collision", "collides", "Colliders" and "Collison" all count.
const OF_A_COLLISION: [&str; 11] = [
    "colli",
    "colis",
    "kolli",
    "solid",
    "blocker",
    "blocked",
    "blocking",
    "obstacle",
    "barrier",
    "impass",
    "unwalkable",
];
const NEGATIONS: [&str; 3] = ["no", "non", "not"];
/// A wall with such a word is only a picture behind the player, or above.
const OF_A_BACKDROP: [&str; 6] = ["back", "background", "bg", "top", "upper", "over"];
/// On a layer of collisions, values with such a word are not solid. Those of the second list are
/// not in a side view either.
const PASSABLE: [&str; 7] = [
    "ladder", "stair", "door", "air", "path", "walkable", "floor",
];
const PASSABLE_FROM_THE_SIDE: [&str; 6] = ["water", "lava", "spike", "hazard", "rope", "oneway"];

const OVERHEAD: [&str; 8] = [
    "above",
    "over",
    "overhead",
    "roof",
    "roofs",
    "canopy",
    "treetops",
    "foreground",
];

/// The words of a name in lower case, whether spaces, signs or capitals part them.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut was_lowercase = false;
    for letter in name.chars() {
        if was_lowercase && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
        was_lowercase = letter.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn has_any(words: &[String], list: &[&str]) -> bool {
    words.iter().any(|word| list.contains(&word.as_str()))
}

fn begins_with_any(word: &str, list: &[&str]) -> bool {
    list.iter().any(|beginning| word.starts_with(beginning))
}

pub(in crate::read::painted) fn means_collision(name: &str) -> bool {
    let words = words(name);
    name.ends_with("=false")
        || words
            .iter()
            .any(|word| begins_with_any(word, &OF_A_COLLISION))
            && !has_any(&words, &NEGATIONS)
}

/// That is less sure, since a game may draw walls and keep their collisions elsewhere.
pub(super) fn means_wall(name: &str) -> bool {
    let words = words(name);
    words
        .last()
        .is_some_and(|last| last == "wall" || last == "walls")
        && !has_any(&words, &OF_A_BACKDROP)
}

/// In a side view, that is what a player stands on.
pub(super) fn means_ground(name: &str) -> bool {
    matches!(&words(name)[..], [word] if ["ground", "terrain", "floor"].contains(&word.as_str()))
}

pub(super) fn means_walkable(name: &str) -> bool {
    let words = words(name);
    has_any(&words, &["walkable", "passable"]) && !has_any(&words, &NEGATIONS)
}

pub(super) fn means_overhead(name: &str) -> bool {
    let words = words(name);
    // "Above ground" lies under the player.
    has_any(&words, &OVERHEAD) && !has_any(&words, &["ground", "floor"])
}

pub(super) fn means_solid(name: &str) -> bool {
    means_collision(name) || means_wall(name)
}

pub(super) fn means_passable(name: &str, is_side_view: bool) -> bool {
    let mut words = words(name);
    words.push(words.concat());
    // From the side, a floor is what the player stands on.
    let is_passable = |word: &String| match is_side_view {
        true => {
            word != "floor"
                && (begins_with_any(word, &PASSABLE)
                    || begins_with_any(word, &PASSABLE_FROM_THE_SIDE))
        }
        false => begins_with_any(word, &PASSABLE),
    };
    words.iter().any(is_passable)
}
