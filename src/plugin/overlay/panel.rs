//! The layout of the overlay: a heading, one page of findings in full, and the headlines of the
//! findings that come next.
//!
//! The counts and sizes here are chosen so that a page fits a window of 1280x720 pixels.

use bevy::prelude::*;

use super::{
    style::{BACKGROUND, CODE_BACKGROUND, DIM, ERROR, PLAIN, REMEDY, TypeFace, WARNING},
    witness,
};
use crate::{Code, Finding, Report, Severity, WfcStatus};

const FINDINGS_PER_PAGE: usize = 2;
/// How many of the findings after a page are named under it.
const HEADLINES_AFTER_PAGE: usize = 3;
const NOTES_PER_FINDING: usize = 3;
const EXCERPT_COLUMNS: usize = 118;
const EXCERPT_LINES: usize = 7;

pub(super) fn page_count(report: &Report) -> usize {
    report.findings().len().div_ceil(FINDINGS_PER_PAGE).max(1)
}

pub(super) struct PanelBuilder<'a> {
    pub face: TypeFace,
    /// For the pictures of witnesses.
    pub images: &'a mut Assets<Image>,
}

impl PanelBuilder<'_> {
    /// Makes `root` the panel for one page of a status, counted from 0. With no finding to show it
    /// does nothing.
    pub fn build(&mut self, root: &mut EntityCommands, status: &WfcStatus, page: usize) {
        let Some(report) = status.report() else {
            return;
        };
        let Some(first) = report.findings().first() else {
            return;
        };
        let (verdict, outlook) = verdict_and_outlook(status, first);
        let title = format!("{} is {verdict}: {}", first.file(), report.tally());
        let subtitle = match page_count(report) {
            1 => outlook.into(),
            pages => format!(
                "{outlook}  Page {} of {pages}: turn with PageDown and PageUp.",
                page + 1
            ),
        };
        let from_page = report.findings().get(page * FINDINGS_PER_PAGE..);
        let from_page = from_page.unwrap_or_default();
        let (on_page, later) = from_page.split_at(FINDINGS_PER_PAGE.min(from_page.len()));

        root.insert(frame(color_of(first))).with_children(|panel| {
            let heading = children![
                self.face.text(&title, 18.0, PLAIN),
                self.face.text(&subtitle, 13.0, DIM)
            ];
            panel.spawn((column(2.0), heading));
            for finding in on_page {
                self.spawn_finding(panel, finding);
            }
            if !later.is_empty() {
                self.spawn_headlines(panel, later);
            }
        });
    }

    /// A row with a finding's words on the left, and its witness on the right if it has one.
    fn spawn_finding(&mut self, panel: &mut ChildSpawnerCommands, finding: &Finding) {
        let row = Node {
            column_gap: px(16),
            align_items: AlignItems::Start,
            flex_shrink: 0.0,
            ..default()
        };
        panel.spawn(row).with_children(|row| {
            self.spawn_words(row, finding);
            if !finding.witness().is_empty() {
                witness::spawn(row, finding.witness(), &self.face, self.images);
            }
        });
    }

    fn spawn_words(&self, row: &mut ChildSpawnerCommands, finding: &Finding) {
        let face = &self.face;
        let rest_of_row = Node {
            flex_grow: 1.0,
            flex_basis: px(0),
            min_width: px(0),
            ..column(4.0)
        };
        row.spawn(rest_of_row).with_children(|words| {
            words.spawn(face.text(&headline(finding), 14.0, color_of(finding)));
            words.spawn(self.code_block(&excerpt(finding), PLAIN, TextLayout::no_wrap()));
            for note in finding.notes().iter().take(NOTES_PER_FINDING) {
                words.spawn(face.text(&format!("note: {note}"), 13.0, DIM));
            }
            words.spawn(face.text(&format!("help: {}", finding.remedy()), 13.0, REMEDY));
            if let Some(line) = finding.suggestion() {
                words.spawn(self.code_block(line, REMEDY, TextLayout::default()));
            }
        });
    }

    /// One line for each of the first few findings, and the number of the others.
    fn spawn_headlines(&self, panel: &mut ChildSpawnerCommands, findings: &[Finding]) {
        panel.spawn(column(2.0)).with_children(|list| {
            for finding in findings.iter().take(HEADLINES_AFTER_PAGE) {
                let line = format!("{} (line {})", headline(finding), finding.line());
                list.spawn(self.face.text(&line, 13.0, color_of(finding)));
            }
            let unnamed = findings.len().saturating_sub(HEADLINES_AFTER_PAGE);
            if unnamed > 0 {
                list.spawn(self.face.text(&format!("and {unnamed} more"), 13.0, DIM));
            }
        });
    }

    fn code_block(&self, code: &str, color: Color, layout: TextLayout) -> impl Bundle + use<> {
        let block = Node {
            padding: UiRect::axes(px(8), px(4)),
            overflow: Overflow::clip(),
            ..column(0.0)
        };
        let text = (self.face.text(code, 13.0, color), layout);
        (block, BackgroundColor(CODE_BACKGROUND), children![text])
    }
}

/// The word for the verdict, and a sentence on what happens next.
fn verdict_and_outlook(status: &WfcStatus, first: &Finding) -> (&'static str, &'static str) {
    match status {
        WfcStatus::Stale(_) => (
            "refused",
            "The last good world keeps running. Save a fix to go on.",
        ),
        _ if first.code() == Code::BadSave => ("refused", "It has been left as it was."),
        WfcStatus::Refused(_) => ("refused", "The world starts when you save a fix."),
        _ => ("accepted", "This note goes away by itself."),
    }
}

/// The components of the panel's root, with a stripe of this colour down its left side.
fn frame(stripe: Color) -> impl Bundle {
    let node = Node {
        position_type: PositionType::Absolute,
        top: px(10),
        left: px(10),
        width: px(1260),
        max_width: vw(98.5),
        max_height: vh(97),
        padding: UiRect::axes(px(16), px(12)),
        border: UiRect::left(px(4)),
        overflow: Overflow::clip(),
        ..column(12.0)
    };
    (
        Name::new("Tileset findings"),
        node,
        BackgroundColor(BACKGROUND),
        BorderColor::all(stripe),
        GlobalZIndex(i32::MAX - 100),
    )
}

/// The source lines of a finding with their underlines, less the empty lines between them.
fn excerpt(finding: &Finding) -> String {
    let full = finding.excerpt(EXCERPT_COLUMNS);
    let mut lines = Vec::new();
    let filled = full.lines().filter(|line| line.trim() != "|");
    for line in filled.take(EXCERPT_LINES) {
        lines.push(with_label_in_view(line).unwrap_or_else(|| line.into()));
    }
    lines.join("\n")
}

/// Moves a label that would run off the right edge to the left of its underline, so that
/// `|       ^^^ label` becomes `| label ^^^`. `None` for a line that stays as it is.
fn with_label_in_view(line: &str) -> Option<String> {
    let (gutter, rest) = line.split_once('|')?;
    let (underline, label) = rest.trim_start().split_once(' ')?;
    let indent = rest.len() - rest.trim_start().len();
    let is_label = gutter.trim().is_empty() && underline.starts_with(['^', '-']);
    let is_too_long = line.len() > EXCERPT_COLUMNS;
    let fits_on_the_left = label.len() < indent;
    (is_label && is_too_long && fits_on_the_left)
        .then(|| format!("{gutter}|{label:>width$} {underline}", width = indent - 1))
}

fn headline(finding: &Finding) -> String {
    let severity = finding.severity();
    format!("{severity}[{}]: {}", finding.code(), finding.headline())
}

fn color_of(finding: &Finding) -> Color {
    match finding.severity() {
        Severity::Error => ERROR,
        Severity::Warning => WARNING,
    }
}

/// A node that stacks its children so many pixels apart.
fn column(gap: f32) -> Node {
    Node {
        flex_direction: FlexDirection::Column,
        row_gap: px(gap),
        flex_shrink: 0.0,
        ..default()
    }
}
