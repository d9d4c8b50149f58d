//! Makes the text of a RON file safe to print, without changing what it says.
//!
//! `check --ron` prints some tilesets as their author wrote them, comments and all. An unprintable
//! character can be escaped within a string or a comment, but not within a raw string or between
//! tokens. So the text is cut into just those kinds of token.

use super::escape::{escaped, is_unprintable};

/// Well-formed RON with the same meaning, and no unprintable character but tabs and line breaks.
pub fn printable(text: &str) -> String {
    let mut printed = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let length;
        if let Some((raw_length, contents)) = raw_string(rest) {
            length = raw_length;
            if escaped_text(contents) == contents {
                printed += &rest[..length];
            } else {
                printed += &format!("\"{}\"", escaped_raw_contents(contents));
            }
        } else if let Some(text_length) = comment_length(rest).or_else(|| quoted_length(rest)) {
            length = text_length;
            printed += &escaped_text(&rest[..length]);
        } else {
            // Between tokens, an unprintable character can only be white space.
            length = first.len_utf8();
            let is_layout = matches!(first, '\t' | '\n') || rest.starts_with("\r\n");
            let is_hidden = is_unprintable(first) && !is_layout;
            printed.push(if is_hidden { ' ' } else { first });
        }
        rest = &rest[length..];
    }
    printed
}

/// Escaped text in which the line breaks of Windows stay.
fn escaped_text(text: &str) -> String {
    Vec::from_iter(text.split("\r\n").map(escaped)).join("\r\n")
}

/// The contents of a raw string as they are written between ordinary quotes.
fn escaped_raw_contents(contents: &str) -> String {
    escaped(&contents.replace('\\', "\\\\").replace('"', "\\\""))
}

/// If `text` begins with a raw string such as `r#"…"#`, its length in bytes and its contents.
fn raw_string(text: &str) -> Option<(usize, &str)> {
    let after_r = text.strip_prefix('r')?;
    let after_hashes = after_r.trim_start_matches('#');
    let hashes = &after_r[..after_r.len() - after_hashes.len()];
    let body = after_hashes.strip_prefix('"')?;
    let (contents, after) = body.split_once(&format!("\"{hashes}"))?;
    Some((text.len() - after.len(), contents))
}

/// If `text` begins with a comment, its length in bytes. Block comments can be nested.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').map_or(text.len(), |end| end + 1));
    }
    let mut rest = text.strip_prefix("/*")?.as_bytes();
    let mut depth = 1;
    while depth > 0 {
        rest = match rest {
            [b'/', b'*', after @ ..] => {
                depth += 1;
                after
            }
            [b'*', b'/', after @ ..] => {
                depth -= 1;
                after
            }
            [_, after @ ..] => after,
            [] => break,
        };
    }
    Some(text.len() - rest.len())
}

/// If `text` begins with a string or a character in quotes, its length in bytes.
fn quoted_length(text: &str) -> Option<usize> {
    if text.starts_with("'''") {
        return Some(3);
    }
    let mut characters = text.char_indices();
    let (_, quote) = characters.next()?;
    if !matches!(quote, '"' | '\'') {
        return None;
    }
    while let Some((at, character)) = characters.next() {
        if character == quote {
            return Some(at + 1);
        }
        if character == '\\' {
            characters.next();
        }
    }
    Some(text.len())
}
