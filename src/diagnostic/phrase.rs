//! Phrases that many findings share, so that names and lists read alike in all of them.

use crate::generate::grid::Pose;

/// A long list names this many items, and counts the rest.
const MAX_LISTED: usize = 8;
/// Comparing names costs the product of their lengths, and longer ones are not typed by hand.
const MAX_COMPARED_LENGTH: usize = 64;

/// A name as a tileset file would spell it: in quotes, with unprintable characters escaped.
pub(crate) fn quoted(name: &str) -> String {
    ron::to_string(name).unwrap_or_else(|_| format!("{name:?}"))
}

/// A tile's name with its pose if one is given: `"bend"`, or `"bend" in pose 1`.
pub(crate) fn in_pose(name: &str, pose: Option<Pose>) -> String {
    match pose {
        Some(pose) => format!("{} in pose {pose}", quoted(name)),
        None => quoted(name),
    }
}

/// Items as a sentence lists them: "a", "a and b" or "a, b and c". A long list ends in "and 5
/// more".
pub(crate) fn and_list(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    // "1 more" would take as much room as the item itself.
    if items.len() > MAX_LISTED + 1 {
        let more = items.split_off(MAX_LISTED).len();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} and {last}", rest.join(", ")),
    }
}

/// The choice that `word` is most likely a slip for, if any is close.
///
/// Closeness is the edit distance with swaps of neighbours, ignoring case. About one edit in three
/// characters is allowed, but never so many that nothing of the choice is left.
pub(crate) fn nearest<'a>(
    word: &str,
    choices: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // A wrong number says nothing about which number was meant.
    if word.len() > MAX_COMPARED_LENGTH || word.parse::<u64>().is_ok() {
        return None;
    }
    let word = word.trim().to_lowercase();
    let most_edits = word.chars().count().div_ceil(3).max(1);
    choices
        .into_iter()
        .filter(|choice| choice.len() <= MAX_COMPARED_LENGTH)
        .map(|choice| (strsim::osa_distance(&word, &choice.to_lowercase()), choice))
        .filter(|&(distance, choice)| distance <= most_edits && distance < choice.chars().count())
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, choice)| choice)
}
