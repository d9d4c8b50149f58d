//! Cuts well-formed RON into slices, one level of brackets at a time.
//!
//! The `ron` crate checks the text and parses single values, but gives them no positions. A slice
//! of the file's text does have a position. The crate's raw values are such slices too, but getting
//! them would parse everything again at each level.
//!
//! The code here only has to find where entries begin and end. It may assume that `ron` accepted
//! the text, and must agree with `ron` on what is a comment, a string or white space.

use std::ops::Range;

/// The content of one pair of brackets.
pub(super) struct Bracketed<'a> {
    /// The name before the brackets, such as `Some` in `Some(1)`. It may be empty.
    pub head: &'a str,
    /// The opening bracket: `(`, `[` or `{`.
    pub bracket: u8,
    pub entries: Vec<BracketEntry<'a>>,
}

/// The text between two commas, without the comments around it.
pub(super) struct BracketEntry<'a> {
    /// The text before the colon, in a record or a map.
    pub key: Option<&'a str>,
    pub value: &'a str,
}

/// Splits a value at the commas of its outermost brackets. Returns `None` if it has no brackets.
///
/// Splitting stops after `limit + 1` entries, which is enough to tell that a list is too long.
pub(super) fn split(text: &str, limit: usize) -> Option<Bracketed<'_>> {
    let mut tokens = Tokens { text, at: 0 };
    let mut head = "";
    let bracket = loop {
        let token = &text[tokens.next()?];
        match token.as_bytes() {
            // An attribute such as `#![enable(..)]`, which only the file's start can have.
            [b'#', b'!', ..] => {
                tokens.find(|token| text[token.clone()].starts_with(']'))?;
            }
            [bracket @ (b'(' | b'[' | b'{'), ..] => break *bracket,
            _ => head = token,
        }
    };
    Some(Bracketed {
        head,
        bracket,
        entries: entries(tokens, limit),
    })
}

/// Gathers the entries that follow an opening bracket, up to its closing bracket.
fn entries(tokens: Tokens<'_>, limit: usize) -> Vec<BracketEntry<'_>> {
    let text = tokens.text;
    let mut entries = Vec::new();
    // How many inner brackets are open.
    let mut depth = 0usize;
    let mut key = None;
    // The bytes of the tokens since the last comma or colon of this level.
    let mut pending: Option<Range<usize>> = None;
    for token in tokens {
        match text.as_bytes()[token.start] {
            b':' if depth == 0 => key = pending.take().map(|bytes| &text[bytes]),
            separator @ (b',' | b')' | b']' | b'}') if depth == 0 => {
                if let Some(bytes) = pending.take() {
                    entries.push(BracketEntry {
                        key: key.take(),
                        value: &text[bytes],
                    });
                }
                if separator != b',' || entries.len() > limit {
                    break;
                }
            }
            first_byte => {
                match first_byte {
                    b'(' | b'[' | b'{' => depth += 1,
                    b')' | b']' | b'}' => depth -= 1,
                    _ => {}
                }
                let start = pending.map_or(token.start, |bytes| bytes.start);
                pending = Some(start..token.end);
            }
        }
    }
    entries
}

/// Yields the bytes of each punctuation mark, quoted text and run of other characters. Comments and
/// white space are skipped.
struct Tokens<'a> {
    text: &'a str,
    /// The byte at which the search for the next token starts.
    at: usize,
}

impl Iterator for Tokens<'_> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let rest = self.text[self.at..].trim_start_matches(is_space);
            let start = self.text.len() - rest.len();
            match rest.as_bytes() {
                [] => return None,
                [b'/', b'/', ..] => self.at = start + rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => self.at = start + block_comment_length(rest.as_bytes()),
                _ => {
                    self.at = start + token_length(rest);
                    return Some(start..self.at);
                }
            }
        }
    }
}

/// The length in bytes of the token with which `text` begins.
fn token_length(text: &str) -> usize {
    match text.as_bytes() {
        [quote @ (b'"' | b'\''), ..] => quoted_length(text.as_bytes(), *quote),
        [first, ..] if is_punctuation(char::from(*first)) => 1,
        _ => raw_string_length(text)
            .or_else(|| text.find(|char| is_punctuation(char) || is_space(char)))
            .unwrap_or(text.len()),
    }
}

/// RON takes the left-to-right and right-to-left marks for white space too.
fn is_space(char: char) -> bool {
    char.is_whitespace() || matches!(char, '\u{200e}' | '\u{200f}')
}

fn is_punctuation(char: char) -> bool {
    matches!(
        char,
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ':' | '"' | '\'' | '/'
    )
}

/// The length in bytes of the quoted text with which `text` begins, quotes included.
pub(super) fn quoted_length(text: &[u8], quote: u8) -> usize {
    // In RON, the character `'''` needs no backslash.
    let mut at = if text.starts_with(b"'''") { 2 } else { 1 };
    while at < text.len() && text[at] != quote {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + 1)
}

/// The length in bytes of a raw string such as `r#"text"#`, if `text` begins with one.
fn raw_string_length(text: &str) -> Option<usize> {
    let fenced = text.strip_prefix('r').or(text.strip_prefix("br"))?;
    let unfenced = fenced.trim_start_matches('#');
    let hashes = &fenced[..fenced.len() - unfenced.len()];
    let content = unfenced.strip_prefix('"')?;
    let opening_length = text.len() - content.len();
    let closing = format!("\"{hashes}");
    Some(opening_length + content.find(&closing)? + closing.len())
}

/// The length in bytes of the `/* .. */` with which `text` begins. Such comments nest.
fn block_comment_length(text: &[u8]) -> usize {
    let mut at = "/*".len();
    let mut depth = 1;
    while depth > 0 && at < text.len() {
        if text[at..].starts_with(b"/*") {
            depth += 1;
            at += 2;
        } else if text[at..].starts_with(b"*/") {
            depth -= 1;
            at += 2;
        } else {
            at += 1;
        }
    }
    at
}
