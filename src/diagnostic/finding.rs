//! One problem in a tileset, as data. `layout` turns it into text.

use super::{Code, Place, Severity, WitnessTile};

/// One problem in a tileset. It displays like a compiler's message, with the place underlined.
///
/// Where it displays, control and direction characters from a file are spelt out, so it is safe to
/// print. Its methods return the text as it is.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(super) severity: Severity,
    pub(super) code: Code,
    pub(super) place: Place,
    pub(super) message: String,
    pub(super) remedy: String,
    /// Places to underline, each with a few words.
    pub(super) labels: Vec<(Place, String)>,
    pub(super) notes: Vec<String>,
    pub(super) suggestion: Option<String>,
    pub(super) tiles: Vec<String>,
    pub(super) witness: Vec<WitnessTile>,
    pub(super) count: usize,
}

impl Finding {
    /// Whether this finding refuses the tileset.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The kind of problem.
    pub fn code(&self) -> Code {
        self.code
    }

    /// What is wrong, in the author's own tile names.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Further facts that help to find the cause.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }

    /// A line to paste into the tileset, if the remedy has one.
    pub fn suggestion(&self) -> Option<&str> {
        self.suggestion.as_deref()
    }

    /// The file that the finding points into.
    pub fn file(&self) -> &str {
        &self.place.source.name
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.place.line()
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.place.column()
    }

    /// The names of the tiles concerned. In a `no-fit` they are those of the [witness].
    ///
    /// [witness]: Self::witness
    pub fn tiles(&self) -> &[String] {
        &self.tiles
    }

    /// In a `no-fit`, up to one tile a side that together leave no tile for the cell between them.
    pub fn witness(&self) -> &[WitnessTile] {
        &self.witness
    }

    /// How many repeats of one cause this finding stands for, itself included.
    pub fn count(&self) -> usize {
        self.count
    }
}

/// Building a finding.
impl Finding {
    /// An error. `message` says what is wrong in the author's own names, and `remedy` what to do.
    pub(crate) fn error(
        code: Code,
        place: &Place,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        Self {
            severity: Severity::Error,
            code,
            place: place.clone(),
            message: message.into(),
            remedy: remedy.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            suggestion: None,
            tiles: Vec::new(),
            witness: Vec::new(),
            count: 1,
        }
    }

    pub(crate) fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    /// Underlines a place, which may be the finding's own, with a few words. Different labels for
    /// one place are joined.
    pub(crate) fn with_label(mut self, place: &Place, label: impl Into<String>) -> Self {
        let label = label.into();
        match self.labels.iter_mut().find(|(known, _)| known == place) {
            Some((_, known)) if *known == label => {}
            Some((_, known)) => *known = format!("{known}; {label}"),
            None => self.labels.push((place.clone(), label)),
        }
        self
    }

    /// Adds a fact that helps to find the cause.
    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Sets a line to paste into the tileset. It is shown under the remedy.
    pub(crate) fn with_suggestion(self, line: String) -> Self {
        let suggestion = Some(line);
        Self { suggestion, ..self }
    }

    /// Adds to the names of the tiles concerned.
    pub(crate) fn with_tiles<'a>(mut self, names: impl IntoIterator<Item = &'a str>) -> Self {
        self.tiles.extend(names.into_iter().map(String::from));
        self
    }

    /// Sets the tiles around a cell that nothing fits. They replace the tiles concerned.
    pub(crate) fn with_witness(mut self, witness: Vec<WitnessTile>) -> Self {
        self.tiles = witness.iter().map(|tile| tile.name.clone()).collect();
        Self { witness, ..self }
    }

    /// Makes the finding stand for this many repeats of its cause, itself included.
    pub(crate) fn with_count(self, count: usize) -> Self {
        Self { count, ..self }
    }
}
