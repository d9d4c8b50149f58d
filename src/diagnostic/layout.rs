//! Lays findings out as text.

use std::fmt;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Finding, Place, Severity};

/// The renderer indexes all the text that it is given, so it gets no more than this.
const MAX_EXCERPT_BYTES: usize = 200_000;

impl Finding {
    /// The message, with the number of repeats if there are any.
    pub(crate) fn headline(&self) -> String {
        match self.count {
            1 => self.message.clone(),
            count => format!("{} ({count} cases)", self.message),
        }
    }

    /// Only the file's name and the underlined lines, cut to `width` columns.
    #[cfg(feature = "plugin")]
    pub(crate) fn excerpt(&self, width: usize) -> String {
        let group = self.add_lines(Group::with_level(self.level()));
        Renderer::plain().term_width(width).render(&[group])
    }

    pub(super) fn render(&self, renderer: &Renderer) -> String {
        let title = self.level().primary_title(self.headline());
        let help = match &self.suggestion {
            Some(line) => format!("{}\n{line}", self.remedy),
            None => self.remedy.clone(),
        };
        let group = self
            .add_lines(Group::with_title(title.id(self.code.name())))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(note)))
            .element(Level::HELP.message(help));
        renderer.render(&[group])
    }

    fn level(&self) -> Level<'static> {
        match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        }
    }

    fn add_lines<'a>(&'a self, group: Group<'a>) -> Group<'a> {
        if self.place.source.text.is_empty() {
            group.element(Origin::path(self.file()))
        } else if self.place.source.line_bytes(self.line()).len() > MAX_EXCERPT_BYTES {
            group.element(
                Origin::path(self.file())
                    .line(self.line())
                    .char_column(self.column()),
            )
        } else {
            group.element(self.snippet())
        }
    }

    fn snippet(&self) -> Snippet<'_, Annotation<'_>> {
        let source = &self.place.source;
        let own = self.labels.iter().find(|(place, _)| *place == self.place);
        let own = own.map(|(_, label)| label.as_str());
        let others = (self.labels.iter())
            .filter(|(place, _)| *place != self.place && place.is_in_file_of(&self.place))
            .filter(|(place, _)| {
                source
                    .line_bytes(place.line())
                    .end
                    .abs_diff(self.place.bytes.start)
                    <= MAX_EXCERPT_BYTES
            })
            .map(|(place, label)| (AnnotationKind::Context, place, Some(label.as_str())));
        let marks: Vec<_> = [(AnnotationKind::Primary, &self.place, own)]
            .into_iter()
            .chain(others)
            .collect();

        let lines = || marks.iter().map(|(_, place, _)| place.line());
        let (first, last) = (lines().min().unwrap_or(1), lines().max().unwrap_or(1));
        let shown = source.line_bytes(first).start..source.line_bytes(last).end;
        let first_line_of = |place: &Place| {
            let end = place.bytes.end.min(source.line_bytes(place.line()).end);
            place.bytes.start - shown.start..end - shown.start
        };
        Snippet::source(&source.text[shown.clone()])
            .path(self.file())
            .line_start(first)
            .annotations(
                (marks.iter())
                    .map(|&(kind, place, label)| kind.span(first_line_of(place)).label(label)),
            )
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}
