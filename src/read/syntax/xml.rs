//! Parses XML into a tree of [`Element`]s.
//!
//! `roxmltree` does the parsing. It recurses into nested elements and expands entities, so a small
//! file could overflow the stack or fill the memory. Such a file is refused before it is parsed.

use std::sync::Arc;

use roxmltree::{Document, Error, Node, ParsingOptions};

use super::{Element, element::Attribute, empty_file_finding};
use crate::diagnostic::{Code, Finding, Findings, SourceFile};

/// The most elements that may be open at once.
const MAX_NESTING: usize = 64;
/// The most elements and texts in a file.
const MAX_NODES: u32 = 1 << 20;

/// How markup that opens no element begins, and the text at which the search for tags goes on. A
/// declaration such as `<!DOCTYPE` may have others inside it, so only its first byte is skipped.
const NOT_ELEMENTS: [(&str, &str); 4] = [
    ("<!--", "-->"),
    ("<![CDATA[", "]]>"),
    ("<?", "?>"),
    ("<!", "!"),
];

/// Returns the root element of a file, or reports why the file is not XML that can be read.
pub(crate) fn parse(source: &Arc<SourceFile>, findings: &mut Findings) -> Option<Element> {
    let text = &source.text;
    if let Some(at) = text.find("<!ENTITY").or_else(|| first_too_deep(text)) {
        let message = format!(
            "elements may nest up to the limit of {MAX_NESTING} levels, \
             and no entities may be defined"
        );
        let remedy = "close the elements that are open, or remove the entity";
        findings.error(Code::Limit, &source.place(at..at + 1), message, remedy);
        return None;
    }
    let options = ParsingOptions {
        // Old versions of Tiled write a `<!DOCTYPE>`.
        allow_dtd: true,
        nodes_limit: MAX_NODES,
        ..ParsingOptions::default()
    };
    match Document::parse_with_options(text, options) {
        Ok(document) => Some(to_element(source, document.root_element())),
        Err(error) => {
            findings.push(explain(source, &error));
            None
        }
    }
}

/// Turns the parser's error into a finding at its place.
fn explain(source: &Arc<SourceFile>, error: &Error) -> Finding {
    if let Some(finding) = empty_file_finding(source) {
        return finding;
    }
    let place = match error {
        Error::NodesLimitReached => {
            let message = format!("the file is past the limit of {MAX_NODES} elements and texts");
            return Finding::error(Code::Limit, &source.start(), message, "use a smaller file");
        }
        // The parser gives these errors no position.
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream => {
            let end = source.text.trim_end().len();
            source.place(end..end)
        }
        _ => source.place_at(error.pos().row as usize, error.pos().col as usize),
    };
    let message = format!("this is not valid XML: {error}");
    let remedy = "check the tags and quotes here, and that the file was saved whole";
    Finding::error(Code::Syntax, &place, message, remedy)
}

/// Copies an element of the parser's tree, with all that is inside it.
fn to_element(source: &Arc<SourceFile>, node: Node) -> Element {
    let attributes = node.attributes().map(|attribute| Attribute {
        name: attribute.name().into(),
        value: attribute.value().into(),
        place: source.place(attribute.range()),
    });
    let children = node.children().filter(Node::is_element);
    let texts = node.children().filter(Node::is_text);
    Element {
        name: node.tag_name().name().into(),
        place: source.place(node.range()),
        attributes: attributes.collect(),
        children: children.map(|child| to_element(source, child)).collect(),
        text: texts.filter_map(|text| text.text()).collect(),
    }
}

/// The byte at which the first element begins that is nested past [`MAX_NESTING`], if any is.
fn first_too_deep(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    let mut at = 0;
    loop {
        at += text[at..].find('<')?;
        let rest = &text[at..];
        let other_markup = NOT_ELEMENTS
            .iter()
            .find(|(start, _)| rest.starts_with(start));
        if let Some((_, end)) = other_markup {
            at += 1 + rest[1..].find(end)?;
            continue;
        }
        let tag = &rest[..tag_length(rest)?];
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with('/') {
            depth += 1;
        }
        if depth > MAX_NESTING {
            return Some(at);
        }
        at += tag.len();
    }
}

/// How many bytes come before the `>` that ends a tag. A `>` in quotes does not end it.
fn tag_length(tag: &str) -> Option<usize> {
    let mut open_quote = None;
    for (at, byte) in tag.bytes().enumerate() {
        match (open_quote, byte) {
            (None, b'>') => return Some(at),
            (None, b'"' | b'\'') => open_quote = Some(byte),
            (Some(quote), _) if quote == byte => open_quote = None,
            _ => {}
        }
    }
    None
}
