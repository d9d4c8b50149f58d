//! Keeps text from a user's file from acting on a terminal.
//!
//! A name in a downloaded tileset can hold characters that a terminal obeys: they move the cursor,
//! set the window's title, or reverse the text that follows. So they are spelt out before they are
//! shown.
//!
//! The command compiles this file too, so that there is one list of such characters without making
//! it public. The file must therefore use nothing else of the crate.

/// Whether a character acts on a terminal or hides in text, rather than showing as itself.
///
/// The zero-width joiner and non-joiner are not among them, as Persian words and emoji need those.
pub(crate) fn is_unprintable(character: char) -> bool {
    // These are C0, DEL and C1.
    character.is_control()
        || matches!(
            character,
            // Marks, embeddings, overrides and isolates of direction.
            '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
            // The line separator and the paragraph separator.
            | '\u{2028}' | '\u{2029}'
            // Spaces, hyphens and operators without width, and obsolete controls of shaping.
            | '\u{ad}' | '\u{180e}' | '\u{200b}' | '\u{feff}'
            | '\u{2060}'..='\u{2065}' | '\u{206a}'..='\u{206f}'
            // Interlinear annotations and tags, which carry hidden text.
            | '\u{fff9}'..='\u{fffb}' | '\u{e0000}'..='\u{e007f}'
        )
}

/// Text with each unprintable character spelt as a RON string would spell it, such as `\u{202e}`.
/// Line feeds and tabs stay.
pub(crate) fn escaped(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) && !matches!(character, '\n' | '\t') {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Like [`escaped`], for text that must not start a new line, such as the name of a file.
pub(crate) fn escaped_line(text: &str) -> String {
    escaped(text).replace('\n', "\\n")
}
