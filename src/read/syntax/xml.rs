use std::sync::Arc;

use roxmltree::{Document, Node, ParsingOptions};

use super::{Element, element::Attribute};
use crate::diagnostic::{Code, Findings, SourceFile};

/// The parser recurses, so deeper files could overflow the stack.
const MAX_NESTING: usize = 64;
const MAX_NODES: u32 = 1 << 20;

pub(crate) fn parse(source: &Arc<SourceFile>, findings: &mut Findings) -> Option<Element> {
    let text = &source.text;
    if let Some(at) = text.find("<!ENTITY").or_else(|| too_deep(text)) {
        let message = format!(
            "elements may nest up to the limit of {MAX_NESTING} levels, and no entities may be defined"
        );
        findings.error(
            Code::Limit,
            &source.place(at..at + 1),
            message,
            "close the elements that are open, or remove the entity",
        );
        return None;
    }
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: MAX_NODES,
        ..ParsingOptions::default()
    };
    let report = |error: roxmltree::Error| {
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        if let roxmltree::Error::NodesLimitReached = error {
            let message = format!("the file is past the limit of {MAX_NODES} elements and texts");
            return findings.error(Code::Limit, &source.start(), message, "use a smaller file");
        }
        let place = match error {
            UnclosedRootNode | UnexpectedEndOfStream => {
                source.place(text.trim_end().len()..text.trim_end().len())
            }
            _ => source.place_at(error.pos().row as usize, error.pos().col as usize),
        };
        let remedy = "check the tags and quotes here, and that the file was saved whole";
        findings.error(
            Code::Syntax,
            &place,
            format!("this is not valid XML: {error}"),
            remedy,
        );
    };
    let document = Document::parse_with_options(text, options)
        .map_err(report)
        .ok()?;
    Some(element(source, document.root_element()))
}

fn element(source: &Arc<SourceFile>, node: Node) -> Element {
    let attribute = |each: roxmltree::Attribute| Attribute {
        name: each.name().into(),
        value: each.value().into(),
        place: source.place(each.range()),
    };
    Element {
        name: node.tag_name().name().into(),
        place: source.place(node.range()),
        attributes: node.attributes().map(attribute).collect(),
        children: node
            .children()
            .filter(Node::is_element)
            .map(|child| element(source, child))
            .collect(),
        text: node
            .children()
            .filter(Node::is_text)
            .filter_map(|child| child.text())
            .collect(),
    }
}

/// Where elements first nest too deeply, if they do.
fn too_deep(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0usize, 0);
    loop {
        at += text[at..].find('<')?;
        let rest = &text[at..];
        let skipped = [
            ("<!--", "-->"),
            ("<![CDATA[", "]]>"),
            ("<?", "?>"),
            ("<!", "!"),
        ];
        let length = match skipped.iter().find(|(start, _)| rest.starts_with(start)) {
            Some((_, end)) => 1 + rest[1..].find(end)?,
            None => {
                let length = tag_length(rest)?;
                if rest.starts_with("</") {
                    depth = depth.saturating_sub(1);
                } else if !rest[..length].ends_with('/') {
                    depth += 1;
                }
                length
            }
        };
        if depth > MAX_NESTING {
            return Some(at);
        }
        at += length;
    }
}

/// The bytes before the `>` that ends a tag.
fn tag_length(tag: &str) -> Option<usize> {
    let mut quote = None;
    tag.bytes().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    })
}
