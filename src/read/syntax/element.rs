//! Elements that know their place, and report what they lack.

use std::str::FromStr;

use crate::diagnostic::{Code, Findings, Place, nearest};

pub(crate) struct Element {
    pub name: String,
    pub place: Place,
    pub attributes: Vec<Attribute>,
    pub children: Vec<Element>,
    #[cfg_attr(not(feature = "tiled"), expect(dead_code))]
    pub text: String,
}

pub(crate) struct Attribute {
    pub name: String,
    pub value: String,
    pub place: Place,
}

impl Element {
    pub fn children(&self, name: &'static str) -> impl Iterator<Item = &Element> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The `inner` elements of every `outer` child.
    pub fn grandchildren(
        &self,
        outer: &'static str,
        inner: &'static str,
    ) -> impl Iterator<Item = &Element> {
        self.children(outer)
            .flat_map(move |child| child.children(inner))
    }

    fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|each| each.name == name)
    }

    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.attribute(attribute).map(|each| &*each.value)
    }

    /// Whether an attribute is `1` or `true`.
    pub fn is_set(&self, attribute: &str) -> bool {
        (self.get(attribute).map(str::trim))
            .is_some_and(|value| value == "1" || value.eq_ignore_ascii_case("true"))
    }

    /// The place of an attribute, or of the element if it has none of that name.
    pub fn place_of(&self, attribute: &str) -> Place {
        self.attribute(attribute)
            .map_or(&self.place, |each| &each.place)
            .clone()
    }

    pub fn require(&self, attribute: &str, findings: &mut Findings) -> Option<&str> {
        if self.get(attribute).is_none() {
            let message = format!("a `{}` needs `{attribute}`", self.name);
            findings.error(Code::MissingField, &self.place, message, "add it");
        }
        self.get(attribute)
    }

    /// Reports names, here and below, that are not `known` but resemble one. Other programs add
    /// names of their own, so the rest pass.
    pub fn report_slips(&self, known: &[&str], findings: &mut Findings) {
        let attributes = self.attributes.iter().map(|each| (&each.name, &each.place));
        for (name, place) in attributes
            .chain([(&self.name, &self.place)])
            .filter(|(name, _)| !known.contains(&name.as_str()))
        {
            let is_close = |meant: &&str| strsim::osa_distance(&name.to_lowercase(), meant) <= 1;
            if let Some(meant) = nearest(name, known.iter().copied()).filter(is_close) {
                findings.error(
                    Code::UnknownField,
                    place,
                    format!("`{name}` means nothing in this format"),
                    format!("did you mean `{meant}`?"),
                );
            }
        }
        for child in &self.children {
            child.report_slips(known, findings);
        }
    }

    /// Reports that an attribute is not what it should be.
    pub fn mismatch<T>(
        &self,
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
        &self,
        attribute: &str,
        is_valid: impl Fn(&T) -> bool,
        expected: &str,
        findings: &mut Findings,
    ) -> Option<T> {
        let value = self.get(attribute)?.trim().parse().ok().filter(is_valid);
        value.or_else(|| self.mismatch(attribute, expected, findings))
    }

    /// A whole number that is required unless it has a default.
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
        self.parsed(
            attribute,
            |number| range.contains(number),
            &expected,
            findings,
        )
    }

    /// A weight, which is 1 unless given.
    pub fn weight(&self, attribute: &str, findings: &mut Findings) -> f64 {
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
