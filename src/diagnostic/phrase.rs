//! Pieces of the sentences in findings.

use crate::generate::grid::Pose;

const MAX_LISTED: usize = 8;
/// Comparing names costs the product of their lengths, and longer ones are not typed by hand.
const MAX_COMPARED_LENGTH: usize = 64;

/// A name as a tileset file would spell it.
pub(crate) fn quoted(name: &str) -> String {
    ron::to_string(name).unwrap_or_else(|_| format!("{name:?}"))
}

/// `"bend"`, or `"bend" in pose 1`.
pub(crate) fn in_pose(name: &str, pose: Option<Pose>) -> String {
    quoted(name) + &pose.map_or(String::new(), |pose| format!(" in pose {pose}"))
}

/// "a", "a and b", "a, b and c", or the first few and a count.
pub(crate) fn and_list(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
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
pub(crate) fn nearest<'a>(
    word: &str,
    choices: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // One id is as near to the right one as any other.
    if word.len() > MAX_COMPARED_LENGTH || word.parse::<u64>().is_ok() {
        return None;
    }
    let word = word.trim().to_lowercase();
    let reach = word.chars().count().div_ceil(3).max(1);
    choices
        .into_iter()
        .filter(|choice| choice.len() <= MAX_COMPARED_LENGTH)
        .map(|choice| (strsim::osa_distance(&word, &choice.to_lowercase()), choice))
        .filter(|&(distance, choice)| distance <= reach && distance < choice.chars().count())
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, choice)| choice)
}
