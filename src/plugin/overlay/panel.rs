//! The layout of the overlay.

use bevy::prelude::*;

use super::witness;
use crate::{Code, Finding, Severity, WfcStatus};

/// As many as fit a window of 720 pixels. The log has them all.
const FINDINGS_IN_FULL: usize = 2;
const FINDINGS_IN_BRIEF: usize = 3;
const NOTES_SHOWN: usize = 3;
const EXCERPT_COLUMNS: usize = 118;
const EXCERPT_LINES: usize = 7;
const MAX_LINE_CHARS: usize = 400;

const BACKGROUND: Color = Color::srgb(0.06, 0.07, 0.09);
const CODE_BACKGROUND: Color = Color::srgb(0.12, 0.13, 0.17);
pub(super) const PLAIN: Color = Color::srgb(0.88, 0.9, 0.93);
pub(super) const DIM: Color = Color::srgb(0.62, 0.66, 0.72);
pub(super) const ERROR: Color = Color::srgb(1.0, 0.45, 0.42);
const WARNING: Color = Color::srgb(1.0, 0.8, 0.35);
const REMEDY: Color = Color::srgb(0.55, 0.9, 0.6);

pub(super) fn build(root: &mut EntityCommands, status: &WfcStatus, images: &mut Assets<Image>) {
    let Some((report, first)) = status
        .report()
        .and_then(|report| Some((report, report.findings().first()?)))
    else {
        return;
    };
    let (verdict, outlook) = match status {
        WfcStatus::Stale(_) => (
            "refused",
            "The last good world keeps running. Save a fix to go on.",
        ),
        _ if first.code() == Code::BadSave => ("refused", "It has been left as it was."),
        WfcStatus::Refused(_) => ("refused", "The world starts when you save a fix."),
        _ => ("accepted", "This note goes away by itself."),
    };
    let title = format!("{} is {verdict}: {}", first.file(), report.tally());
    let frame = Node {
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
    root.insert((
        Name::new("Tileset findings"),
        frame,
        BackgroundColor(BACKGROUND),
        BorderColor::all(color_of(first)),
        GlobalZIndex(i32::MAX - 100),
    ));
    root.with_children(|panel| {
        let heading = children![text(&title, 18.0, PLAIN), text(outlook, 13.0, DIM)];
        panel.spawn((column(2.0), heading));

        let mut findings = report.findings().iter();
        for finding in findings.by_ref().take(FINDINGS_IN_FULL) {
            in_full(panel, finding, images);
        }
        if findings.len() > 0 {
            panel.spawn(column(2.0)).with_children(|list| {
                for finding in findings.by_ref().take(FINDINGS_IN_BRIEF) {
                    let line = format!("{} (line {})", headline(finding), finding.line());
                    list.spawn(text(&line, 13.0, color_of(finding)));
                }
                let more = match findings.len() {
                    0 => "The log has these in full.".into(),
                    count => format!("The log has these in full, and {count} more."),
                };
                list.spawn(text(&more, 13.0, DIM));
            });
        }
    });
}

fn in_full(panel: &mut ChildSpawnerCommands, finding: &Finding, images: &mut Assets<Image>) {
    let row = Node {
        column_gap: px(16),
        align_items: AlignItems::Start,
        flex_shrink: 0.0,
        ..default()
    };
    let words = Node {
        flex_grow: 1.0,
        flex_basis: px(0),
        min_width: px(0),
        ..column(4.0)
    };
    panel.spawn(row).with_children(|row| {
        row.spawn(words).with_children(|words| {
            words.spawn(text(&headline(finding), 14.0, color_of(finding)));
            let excerpt = finding.excerpt(EXCERPT_COLUMNS);
            let lines = excerpt.lines().filter(|line| line.trim() != "|");
            let excerpt =
                Vec::from_iter(lines.take(EXCERPT_LINES).map(keep_label_in_view)).join("\n");
            words.spawn(code_block(&excerpt, PLAIN, TextLayout::no_wrap()));
            for note in finding.notes().iter().take(NOTES_SHOWN) {
                words.spawn(text(&format!("note: {note}"), 13.0, DIM));
            }
            words.spawn(text(&format!("help: {}", finding.remedy()), 13.0, REMEDY));
            if let Some(line) = finding.suggestion() {
                words.spawn(code_block(line, REMEDY, TextLayout::default()));
            }
        });
        if !finding.witness().is_empty() {
            witness::build(row, finding.witness(), images);
        }
    });
}

/// Moves a label that would run off the right edge to the left of its underline.
fn keep_label_in_view(line: &str) -> String {
    let moved = || {
        let (gutter, rest) = line.split_once('|')?;
        let (underline, label) = rest.trim_start().split_once(' ')?;
        let indent = rest.len() - rest.trim_start().len();
        let is_label = gutter.trim().is_empty() && underline.starts_with(['^', '-']);
        (is_label && line.len() > EXCERPT_COLUMNS && label.len() < indent)
            .then(|| format!("{gutter}|{label:>0$} {underline}", indent - 1))
    };
    moved().unwrap_or_else(|| line.into())
}

fn headline(finding: &Finding) -> String {
    format!(
        "{}[{}]: {}",
        finding.severity(),
        finding.code(),
        finding.headline()
    )
}

fn color_of(finding: &Finding) -> Color {
    match finding.severity() {
        Severity::Error => ERROR,
        Severity::Warning => WARNING,
    }
}

fn column(gap: f32) -> Node {
    Node {
        flex_direction: FlexDirection::Column,
        row_gap: px(gap),
        flex_shrink: 0.0,
        ..default()
    }
}

fn code_block(code: &str, color: Color, layout: TextLayout) -> impl Bundle {
    let block = Node {
        padding: UiRect::axes(px(8), px(4)),
        overflow: Overflow::clip(),
        ..column(0.0)
    };
    (
        block,
        BackgroundColor(CODE_BACKGROUND),
        children![(text(code, 13.0, color), layout)],
    )
}

/// The default font has only ASCII. One stand-in for each other character keeps underlines aligned.
pub(super) fn text(words: &str, size: f32, color: Color) -> impl Bundle + use<> {
    let printable = |char: char| {
        if char == ' ' || char.is_ascii_graphic() {
            char
        } else {
            '?'
        }
    };
    let lines = words
        .lines()
        .map(|line| line.chars().take(MAX_LINE_CHARS).map(printable).collect());
    (
        Text(lines.collect::<Vec<String>>().join("\n")),
        TextFont::from_font_size(size),
        TextColor(color),
    )
}
