//! XML elements that know their place, and report what they lack.

use std::{str::FromStr, sync::Arc};

use roxmltree::{Document, Node, ParsingOptions};

use crate::diagnostic::{Code, Findings, Place, Source};

/// The parser recurses, so deeper files could overflow the stack.
const MAX_NESTING: usize = 64;

pub(super) fn parse<'a>(source: &'a Arc<Source>, findings: &mut Findings) -> Option<Document<'a>> {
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
        ..ParsingOptions::default()
    };
    let report = |error: roxmltree::Error| {
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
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
    Document::parse_with_options(text, options)
        .map_err(report)
        .ok()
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

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    source: &'a Arc<Source>,
    node: Node<'a, 'a>,
}

impl<'a> Element<'a> {
    pub fn root(source: &'a Arc<Source>, document: &'a Document<'a>) -> Self {
        let node = document.root_element();
        Self { source, node }
    }

    pub fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn place(self) -> Place {
        self.source.place(self.node.range())
    }

    pub fn children(self, name: &'static str) -> impl Iterator<Item = Element<'a>> {
        let nodes = self
            .node
            .children()
            .filter(move |node| node.has_tag_name(name));
        nodes.map(move |node| Self { node, ..self })
    }

    /// The `inner` elements of every `outer` child.
    pub fn grandchildren(
        self,
        outer: &'static str,
        inner: &'static str,
    ) -> impl Iterator<Item = Element<'a>> {
        self.children(outer)
            .flat_map(move |child| child.children(inner))
    }

    pub fn get(self, attribute: &str) -> Option<&'a str> {
        self.node.attribute(attribute)
    }

    /// The place of an attribute, or of the element if it has none of that name.
    pub fn place_of(self, attribute: &str) -> Place {
        let range = self
            .node
            .attribute_node(attribute)
            .map(|attribute| attribute.range());
        self.source.place(range.unwrap_or(self.node.range()))
    }

    pub fn require(self, attribute: &str, findings: &mut Findings) -> Option<&'a str> {
        if self.get(attribute).is_none() {
            let message = format!("`<{}>` needs `{attribute}`", self.name());
            findings.error(
                Code::MissingField,
                &self.place(),
                message,
                "add the attribute",
            );
        }
        self.get(attribute)
    }

    /// Reports that an attribute is not what it should be.
    pub fn mismatch<T>(
        self,
        attribute: &str,
        expected: &str,
        findings: &mut Findings,
    ) -> Option<T> {
        let (message, remedy) = (
            format!("`{attribute}` takes {expected}"),
            format!("replace this with {expected}"),
        );
        findings.error(Code::BadValue, &self.place_of(attribute), message, remedy);
        None
    }

    /// An attribute's value. `None` if it is absent, or is reported as not `expected`.
    pub fn parsed<T: FromStr>(
        self,
        attribute: &str,
        is_valid: impl Fn(&T) -> bool,
        expected: &str,
        findings: &mut Findings,
    ) -> Option<T> {
        let value = self.get(attribute)?.trim().parse().ok().filter(is_valid);
        value.or_else(|| self.mismatch(attribute, expected, findings))
    }

    /// A weight, which is 1 unless given.
    pub fn weight(self, attribute: &str, findings: &mut Findings) -> f64 {
        let is_valid = |weight: &f64| weight.is_finite() && *weight >= 0.0;
        self.parsed(
            attribute,
            is_valid,
            "a finite number of 0 or more",
            findings,
        )
        .unwrap_or(1.0)
    }
}
