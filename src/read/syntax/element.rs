//! XML elements that know their place in the file, and report attributes that are missing or wrong.
//!
//! An [`Element`] owns its text and borrows nothing from the XML parser. So Tiled's JSON files can
//! be turned into elements too, and one reader serves both of Tiled's formats.

use std::str::FromStr;

use crate::diagnostic::{Code, Findings, Place, nearest};

#[derive(Clone)]
pub(crate) struct Element {
    /// The tag's name, without a namespace.
    pub name: String,
    pub place: Place,
    pub attributes: Vec<Attribute>,
    pub children: Vec<Element>,
    /// The text directly inside the element, without the text of its children.
    #[cfg_attr(not(feature = "tiled"), expect(dead_code))]
    pub text: String,
}

#[derive(Clone)]
pub(crate) struct Attribute {
    pub name: String,
    pub value: String,
    pub place: Place,
}

impl Element {
    /// The direct children that are called `name`, in the order of the file.
    pub fn children(&self, name: &'static str) -> impl Iterator<Item = &Element> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The elements called `inner` in every child called `outer`, such as each `<tile>` in
    /// `<tiles>`.
    pub fn grandchildren(
        &self,
        outer: &'static str,
        inner: &'static str,
    ) -> impl Iterator<Item = &Element> {
        self.children(outer)
            .flat_map(move |child| child.children(inner))
    }

    fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|found| found.name == name)
    }

    /// The value of an attribute, if the element has it.
    pub fn get(&self, attribute: &str) -> Option<&str> {
        Some(&self.attribute(attribute)?.value)
    }

    /// Whether an attribute is `1` or `true`.
    pub fn is_set(&self, attribute: &str) -> bool {
        let value = self.get(attribute).unwrap_or_default().trim();
        value == "1" || value.eq_ignore_ascii_case("true")
    }

    /// The place of an attribute, or of the element if it lacks the attribute.
    pub fn place_of(&self, attribute: &str) -> Place {
        match self.attribute(attribute) {
            Some(attribute) => attribute.place.clone(),
            None => self.place.clone(),
        }
    }

    /// The value of an attribute, whose absence is reported.
    pub fn require(&self, attribute: &str, findings: &mut Findings) -> Option<&str> {
        let value = self.get(attribute);
        if value.is_none() {
            let message = format!("a `{}` needs `{attribute}`", self.name);
            findings.error(Code::MissingField, &self.place, message, "add it");
        }
        value
    }

    /// Reports misspelt names of elements and attributes, in this element and all below it.
    ///
    /// A name counts as misspelt if it is one letter away from a `known` name, as `wieght` is from
    /// `weight`. Other unknown names pass, since other programs add names of their own.
    pub fn report_slips(&self, known: &[&str], findings: &mut Findings) {
        for attribute in &self.attributes {
            report_if_misspelt(&attribute.name, &attribute.place, known, findings);
        }
        report_if_misspelt(&self.name, &self.place, known, findings);
        for child in &self.children {
            child.report_slips(known, findings);
        }
    }

    /// Reports that an attribute should be `expected`, and returns `None` for the caller to pass
    /// on.
    pub fn mismatch<T>(
        &self,
        attribute: &str,
        expected: &str,
        findings: &mut Findings,
    ) -> Option<T> {
        let message = format!("`{attribute}` takes {expected}");
        let remedy = format!("replace this with {expected}");
        findings.error(Code::BadValue, &self.place_of(attribute), message, remedy);
        None
    }

    /// Parses an optional attribute. Returns `None` if it is absent, and also after reporting that
    /// it does not parse or fails `is_valid`.
    pub fn parsed<T: FromStr>(
        &self,
        attribute: &str,
        is_valid: impl Fn(&T) -> bool,
        expected: &str,
        findings: &mut Findings,
    ) -> Option<T> {
        match self.get(attribute)?.trim().parse() {
            Ok(value) if is_valid(&value) => Some(value),
            _ => self.mismatch(attribute, expected, findings),
        }
    }

    /// Parses an attribute as a whole number in `range`. Without a `default` it is required.
    #[cfg(feature = "tiled")]
    pub fn whole(
        &self,
        attribute: &str,
        default: Option<u32>,
        range: std::ops::RangeInclusive<u32>,
        findings: &mut Findings,
    ) -> Option<u32> {
        if default.is_some() && self.get(attribute).is_none() {
            return default;
        }
        self.require(attribute, findings)?;
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        let is_valid = |number: &u32| range.contains(number);
        self.parsed(attribute, is_valid, &expected, findings)
    }

    /// Parses an attribute as a weight. Returns 1 if it is absent, or was reported as wrong.
    pub fn weight(&self, attribute: &str, findings: &mut Findings) -> f64 {
        let is_valid = |weight: &f64| weight.is_finite() && *weight >= 0.0;
        let expected = "a finite number of 0 or more";
        self.parsed(attribute, is_valid, expected, findings)
            .unwrap_or(1.0)
    }
}

fn report_if_misspelt(name: &str, place: &Place, known: &[&str], findings: &mut Findings) {
    if !known.contains(&name)
        && let Some(meant) = nearest(name, known.iter().copied())
        && strsim::osa_distance(&name.to_lowercase(), meant) <= 1
    {
        let message = format!("`{name}` means nothing in this format");
        let remedy = format!("did you mean `{meant}`?");
        findings.error(Code::UnknownField, place, message, remedy);
    }
}
