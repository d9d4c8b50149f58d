//! Lays a finding out as text, in the style of rustc, with `annotate_snippets`.
//!
//! The text is meant for a terminal or a log, and much of it comes from a user's file. The renderer
//! makes only some characters harmless, and only in some places. So everything is escaped here
//! before the renderer gets it. A finding's own getters return its text unchanged.

use std::{fmt, ops::Range};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{
    Finding, Place, Severity,
    escape::{escaped, escaped_line, is_unprintable},
};

/// The renderer indexes all the source that it is given, so a finding in a longer line gets no
/// excerpt, and a label further away than this is left out.
const MAX_EXCERPT_BYTES: usize = 200_000;

/// One underlined place in an excerpt.
struct Underline<'a> {
    kind: AnnotationKind,
    place: &'a Place,
    label: Option<&'a str>,
}

impl Finding {
    /// The message as it is shown, with the number of repeats if there are any.
    pub(crate) fn headline(&self) -> String {
        let message = escaped(&self.message);
        match self.count {
            1 => message,
            count => format!("{message} ({count} cases)"),
        }
    }

    /// Only the file's name and the underlined lines, cut to `width` columns.
    #[cfg(feature = "plugin")]
    pub(crate) fn excerpt(&self, width: usize) -> String {
        let group = self.add_excerpt(Group::with_level(self.level()));
        Renderer::plain().term_width(width).render(&[group])
    }

    /// The whole finding: its headline, the excerpt, the notes and the remedy.
    pub(super) fn render(&self, renderer: &Renderer) -> String {
        let title = self.level().primary_title(self.headline());
        let notes = self.notes.iter();
        let help = match &self.suggestion {
            Some(line) => format!("{}\n{line}", self.remedy),
            None => self.remedy.clone(),
        };
        let group = self
            .add_excerpt(Group::with_title(title.id(self.code.name())))
            .elements(notes.map(|note| Level::NOTE.message(escaped(note))))
            .element(Level::HELP.message(escaped(&help)));
        renderer.render(&[group])
    }

    fn level(&self) -> Level<'static> {
        match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        }
    }

    /// Adds the file's name to a group and, if the file has text to show, the underlined lines.
    fn add_excerpt<'a>(&'a self, group: Group<'a>) -> Group<'a> {
        let source = &self.place.source;
        let file = escaped_line(self.file());
        if source.text.is_empty() {
            group.element(Origin::path(file))
        } else if source.line_bytes(self.line()).len() > MAX_EXCERPT_BYTES {
            let origin = Origin::path(file).line(self.line());
            group.element(origin.char_column(self.column()))
        } else {
            group.element(self.snippet().path(file))
        }
    }

    /// The lines from the first underline to the last. A place that spans several lines is
    /// underlined on its first line only.
    fn snippet(&self) -> Snippet<'_, Annotation<'_>> {
        let source = &self.place.source;
        let underlines = self.underlines();
        let lines = underlines.iter().map(|underline| underline.place.line());
        let first_line = lines.clone().min().unwrap_or(1);
        let last_line = lines.max().unwrap_or(1);
        let start = source.line_bytes(first_line).start;
        let text = &source.text[start..source.line_bytes(last_line).end];

        let masked_text: String = text.chars().map(masked).collect();
        let mut snippet = Snippet::source(masked_text).line_start(first_line);
        for Underline { kind, place, label } in underlines {
            let end = place.bytes.end.min(source.line_bytes(place.line()).end);
            let span = masked_span(text, place.bytes.start - start..end - start);
            snippet = snippet.annotation(kind.span(span).label(label.map(escaped)));
        }
        snippet
    }

    /// The finding's own place, and then each labelled place that is near it in the same file.
    fn underlines(&self) -> Vec<Underline<'_>> {
        let own_label = self.labels.iter().find(|(place, _)| *place == self.place);
        let mut underlines = vec![Underline {
            kind: AnnotationKind::Primary,
            place: &self.place,
            label: own_label.map(|(_, label)| label.as_str()),
        }];
        for (place, label) in &self.labels {
            if *place == self.place || !place.is_in_file_of(&self.place) {
                continue;
            }
            let line_end = place.source.line_bytes(place.line()).end;
            if line_end.abs_diff(self.place.bytes.start) <= MAX_EXCERPT_BYTES {
                underlines.push(Underline {
                    kind: AnnotationKind::Context,
                    place,
                    label: Some(label),
                });
            }
        }
        underlines
    }
}

/// What an excerpt shows for a character of the source.
///
/// An escape would shift the columns, so an unprintable character becomes one replacement
/// character. ASCII controls are left to the renderer, which shows a picture of each, such as `␛`.
fn masked(character: char) -> char {
    if is_unprintable(character) && !character.is_ascii() {
        char::REPLACEMENT_CHARACTER
    } else {
        character
    }
}

/// Where some bytes of `text` lie after its characters are [`masked`], which can change their
/// length.
fn masked_span(text: &str, bytes: Range<usize>) -> Range<usize> {
    let masked_offset = |offset: usize| {
        let before = text.char_indices().take_while(|&(at, _)| at < offset);
        before.map(|(_, own)| masked(own).len_utf8()).sum()
    };
    masked_offset(bytes.start)..masked_offset(bytes.end)
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}
