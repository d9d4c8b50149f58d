//! Cuts well-formed RON into slices, one level of brackets at a time.
//!
//! `ron` has checked the text and reads the values, but gives them no positions. Its raw values
//! would, at the cost of parsing everything again at each level.

/// What lies between one pair of brackets.
pub(super) struct Bracketed<'a> {
    /// The name before the brackets, as in `Some(..)`. It may be empty.
    pub head: &'a str,
    pub bracket: u8,
    /// The entries, each with its key if it has one, without the comments around them.
    pub entries: Vec<(Option<&'a str>, &'a str)>,
}

/// `None` if the value has no brackets. Entries past `most` are not looked at.
pub(super) fn split(text: &str, most: usize) -> Option<Bracketed<'_>> {
    let mut tokens = Tokens { text, at: 0 };
    let mut head = None::<(usize, usize)>;
    let bracket = loop {
        match tokens.next()? {
            // An attribute such as `#![enable(..)]`, which only the file's start can have.
            (start, _) if text[start..].starts_with("#!") => {
                tokens.find(|&(start, _)| text.as_bytes()[start] == b']')?;
            }
            (start, _) if matches!(text.as_bytes()[start], b'(' | b'[' | b'{') => {
                break text.as_bytes()[start];
            }
            token => head = Some(token),
        }
    };
    let mut entries = Vec::new();
    let (mut depth, mut key, mut span) = (0usize, None, None::<(usize, usize)>);
    for (start, end) in tokens {
        let mut take = || span.take().map(|(start, end)| &text[start..end]);
        match (text.as_bytes()[start], depth) {
            (b':', 0) => key = take(),
            (closing @ (b',' | b')' | b']' | b'}'), 0) => {
                entries.extend(take().map(|value| (key.take(), value)));
                if closing != b',' || entries.len() > most {
                    break;
                }
            }
            (first, _) => {
                depth += usize::from(matches!(first, b'(' | b'[' | b'{'));
                depth -= usize::from(matches!(first, b')' | b']' | b'}'));
                span = Some((span.map_or(start, |(start, _)| start), end));
            }
        }
    }
    let head = head.map_or(&text[..0], |(start, end)| &text[start..end]);
    Some(Bracketed {
        head,
        bracket,
        entries,
    })
}

/// The start and end of each punctuation mark, quoted text and run of other characters.
struct Tokens<'a> {
    text: &'a str,
    at: usize,
}

impl Iterator for Tokens<'_> {
    type Item = (usize, usize);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let rest = self.text[self.at..].trim_start_matches(is_space);
            let start = self.text.len() - rest.len();
            let (length, is_token) = match rest.as_bytes() {
                [] => return None,
                [b'/', b'/', ..] => (rest.find('\n').unwrap_or(rest.len()), false),
                [b'/', b'*', ..] => (comment_length(rest.as_bytes()), false),
                [quote @ (b'"' | b'\''), ..] => (quoted_length(rest.as_bytes(), *quote), true),
                [first, ..] if is_mark(char::from(*first)) => (1, true),
                _ => (
                    raw_text_length(rest)
                        .or_else(|| rest.find(|char| is_mark(char) || is_space(char)))
                        .unwrap_or(rest.len()),
                    true,
                ),
            };
            self.at = start + length;
            if is_token {
                return Some((start, self.at));
            }
        }
    }
}

fn is_space(char: char) -> bool {
    char.is_whitespace() || matches!(char, '\u{200e}' | '\u{200f}')
}

fn is_mark(char: char) -> bool {
    matches!(
        char,
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ':' | '"' | '\'' | '/'
    )
}

/// The length of the text in quotes at the start, quotes included.
pub(crate) fn quoted_length(text: &[u8], quote: u8) -> usize {
    // The character `'''` needs no backslash.
    let mut at = 1 + usize::from(text.starts_with(b"'''"));
    while at < text.len() && text[at] != quote {
        at += 1 + usize::from(text[at] == b'\\');
    }
    text.len().min(at + 1)
}

/// The length of `r#"text"#`, if the text begins with such a one.
fn raw_text_length(text: &str) -> Option<usize> {
    let fenced = text.strip_prefix('r').or(text.strip_prefix("br"))?;
    let hashes = &fenced[..fenced.len() - fenced.trim_start_matches('#').len()];
    let content = fenced[hashes.len()..].strip_prefix('"')?;
    let closing = format!("\"{hashes}");
    Some(text.len() - content.len() + content.find(&closing)? + closing.len())
}

/// Block comments nest.
fn comment_length(text: &[u8]) -> usize {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 && at < text.len() {
        (depth, at) = match text[at..] {
            [b'/', b'*', ..] => (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    at
}
