//! Checks that a file is well-formed RON, and words the error if it is not.
//!
//! The `ron` crate says which token it expected, which means little to an author who has never
//! seen RON. So the usual slips, such as `=` for `:` or a comment that begins with `#`, are
//! recognised from the error and the text around it, and each gets its own remedy.

use std::sync::Arc;

use ron::{Error, error::SpannedError};
use serde::de::IgnoredAny;

use super::Value;
use crate::diagnostic::{Code, Finding, Findings, SourceFile};

/// The most brackets that may be open at once. Tilesets nest six deep. The limit is low because
/// the parser recurses, and because each level costs another scan of its text.
const MAX_NESTING: usize = 16;
/// Commas stand for entries, and can be counted before parsing. The largest file of neighbour
/// lists has fewer than this, and this many take about a second to parse.
const MAX_COMMAS: usize = 3_000_000;

/// Returns the whole file as a value, or reports its first error of syntax.
pub(crate) fn parse<'a>(source: &'a Arc<SourceFile>, findings: &mut Findings) -> Option<Value<'a>> {
    if source.text.bytes().filter(|&byte| byte == b',').count() > MAX_COMMAS {
        let message = format!("the file is past the limit of {MAX_COMMAS} commas");
        findings.error(Code::Limit, &source.start(), message, "use shorter lists");
        return None;
    }
    // The parser counts a level once for its brackets and once for its entry.
    let options = ron::Options::default().with_recursion_limit(2 * MAX_NESTING);
    match options.from_str::<IgnoredAny>(&source.text) {
        Ok(_) => Some(Value::root(source)),
        Err(error) => {
            findings.push(explain(source, &error));
            None
        }
    }
}

/// Turns the parser's error into a finding. The first arm that matches wins, so the order matters.
fn explain(source: &Arc<SourceFile>, error: &SpannedError) -> Finding {
    // Where the parser gave up.
    let stop = source.place_at(error.span.end.line, error.span.end.col);
    let (before, after) = source.text.split_at(stop.bytes.start);
    let line = &source.text[source.line_bytes(stop.line())];
    let last_token_end = before.trim_end().len();
    let after_last_token = source.place(last_token_end..last_token_end);
    let syntax =
        |place, message: &str, remedy| Finding::error(Code::Syntax, place, message, remedy);

    match error.code {
        Error::ExceededRecursionLimit => Finding::error(
            Code::Limit,
            &stop,
            format!("brackets are nested past the limit of {MAX_NESTING} levels"),
            "remove the brackets that are too many",
        ),
        Error::ExpectedStringEnd => syntax(
            &stop,
            "a quoted text is never closed",
            "add the missing `\"`, here or in an earlier line",
        ),
        Error::InvalidEscape(_) => syntax(
            &stop,
            "a backslash in quotes starts an escape, and this is none",
            "write `/` in a path, or `\\\\` for a backslash",
        ),
        _ if source.text.trim().is_empty() => syntax(
            &source.start(),
            "the file is empty",
            r#"start with `(tiles: [(name: "grass", neighbors: ["grass"])])`"#,
        ),
        _ if after.trim().is_empty() => syntax(
            &after_last_token,
            "the file ends in the middle of the tileset",
            "close every open bracket, or restore the end of the file if it was cut short",
        ),
        _ if line.trim_start().starts_with('#') => syntax(
            &stop,
            "a comment cannot begin with `#`",
            "begin it with `//`",
        ),
        _ if after.starts_with('=') => syntax(
            &stop,
            "a field takes a colon, not `=`",
            "write it as `name: value`",
        ),
        // In `weight: 0,5`, the parser takes the 5 for the name of the next field.
        Error::SuggestRawIdentifier(ref digits)
            if digits.starts_with(|first: char| first.is_ascii_digit()) =>
        {
            syntax(
                &stop,
                "expected the name of a field, and found a number",
                "write decimals with a point, as in `0.5`, and lists in square brackets",
            )
        }
        Error::ExpectedComma => syntax(
            &stop,
            "expected a comma or a closing bracket before this",
            "put a comma between entries, and check that every bracket and quote is closed",
        ),
        Error::ExpectedMapColon => syntax(
            &stop,
            "expected a colon before this",
            "write each field as `name: value`",
        ),
        Error::TrailingCharacters => syntax(
            &stop,
            "the tileset has ended, but the file goes on",
            "put all fields in one pair of round brackets, and look for a `)` too many above",
        ),
        ref other => syntax(
            &stop,
            &format!("this is not valid RON: {other}"),
            "check the brackets, quotes and commas here and just before",
        ),
    }
}
