//! The colours and the text of the overlay.

use bevy::prelude::*;

pub(super) const BACKGROUND: Color = Color::srgb(0.06, 0.07, 0.09);
pub(super) const CODE_BACKGROUND: Color = Color::srgb(0.12, 0.13, 0.17);
pub(super) const PLAIN: Color = Color::srgb(0.88, 0.9, 0.93);
pub(super) const DIM: Color = Color::srgb(0.62, 0.66, 0.72);
pub(super) const ERROR: Color = Color::srgb(1.0, 0.45, 0.42);
pub(super) const WARNING: Color = Color::srgb(1.0, 0.8, 0.35);
pub(super) const REMEDY: Color = Color::srgb(0.55, 0.9, 0.6);

/// A line is cut after so many characters, since a finding may quote a line of any length.
const MAX_LINE_CHARS: usize = 400;

/// A game's font, or `None` for Bevy's own, which has only ASCII.
pub(super) struct TypeFace(pub Option<Handle<Font>>);

impl TypeFace {
    /// A text node in this font, with its size in pixels.
    pub fn text(&self, words: &str, size: f32, color: Color) -> impl Bundle + use<> {
        let lines = Vec::from_iter(words.lines().map(|line| self.printable(line)));
        let font = TextFont {
            font: self.0.clone().unwrap_or_default().into(),
            ..TextFont::from_font_size(size)
        };
        (Text(lines.join("\n")), font, TextColor(color))
    }

    /// A line with one `?` for each character that cannot be shown, which keeps underlines aligned.
    fn printable(&self, line: &str) -> String {
        let can_show = |char: char| !char.is_control() && (char.is_ascii() || self.0.is_some());
        line.chars()
            .take(MAX_LINE_CHARS)
            .map(|char| if can_show(char) { char } else { '?' })
            .collect()
    }
}
