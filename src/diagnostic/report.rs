//! The outcome of validation as a user gets it: the findings, the verdicts and the trial's shares.

use std::{fmt, sync::Arc};

use annotate_snippets::Renderer;

use super::{Finding, Findings, Severity, Share};

/// All that validation found out about a tileset. Cheap to clone.
#[derive(Clone)]
pub struct Report {
    findings: Arc<[Finding]>,
    pub(crate) variants: usize,
    pub(crate) single_wave: Option<bool>,
    pub(crate) any_order: Option<bool>,
    pub(crate) shares: Arc<[Share]>,
}

impl Report {
    /// A report of these findings alone. Validation fills in the other fields as it learns them.
    pub(crate) fn new(findings: Findings) -> Self {
        Self {
            findings: findings.into_sorted().into(),
            variants: 0,
            single_wave: None,
            any_order: None,
            shares: Arc::default(),
        }
    }

    /// Whether the tileset was proved: no finding is an error.
    pub fn is_accepted(&self) -> bool {
        self.count(Severity::Error) == 0
    }

    /// The findings, errors first.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The number of variants that were checked. A tile has one variant for each of its poses that
    /// has rules of its own.
    pub fn variants(&self) -> usize {
        self.variants
    }

    /// Whether a single wave of generation that spreads from one cell always finds a tile that
    /// fits, or `None` if that was not decided.
    pub fn single_wave(&self) -> Option<bool> {
        self.single_wave
    }

    /// Whether some tile fits a cell whatever surrounds it, or `None` if that was not decided.
    pub fn any_order(&self) -> Option<bool> {
        self.any_order
    }

    /// What a small trial world was made of, largest first: the terrains of the guide, or else
    /// socket labels or tiles. It is empty if the tileset is refused, or too hard for the trial's
    /// budget.
    pub fn shares(&self) -> &[Share] {
        &self.shares
    }

    /// The number of errors and warnings in words, such as `1 error, 2 warnings`.
    pub fn tally(&self) -> String {
        let mut parts = Vec::new();
        for severity in [Severity::Error, Severity::Warning] {
            match self.count(severity) {
                0 => {}
                1 => parts.push(format!("1 {severity}")),
                count => parts.push(format!("{count} {severity}s")),
            }
        }
        if parts.is_empty() {
            "no findings".into()
        } else {
            parts.join(", ")
        }
    }

    /// The text that the report displays as, in the colours of an ANSI terminal.
    pub fn to_colored_string(&self) -> String {
        self.render(&Renderer::styled())
    }

    /// A copy of the report with further findings, which are not folded into the earlier ones.
    pub(crate) fn with_more(&self, more: Findings) -> Self {
        let mut findings = [self.findings.to_vec(), more.into_sorted()].concat();
        findings.sort_by_key(|finding| finding.severity);
        Self {
            findings: findings.into(),
            ..self.clone()
        }
    }

    fn count(&self, severity: Severity) -> usize {
        let findings = self.findings.iter();
        findings.filter(|each| each.severity == severity).count()
    }

    fn render(&self, renderer: &Renderer) -> String {
        let findings = self.findings.iter().map(|each| each.render(renderer));
        findings.collect::<Vec<_>>().join("\n\n")
    }
}

impl From<Finding> for Report {
    fn from(finding: Finding) -> Self {
        let mut findings = Findings::default();
        findings.push(finding);
        Self::new(findings)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

/// Shows the tally and the findings as they display, since this is what a user sees after `unwrap`,
/// or after `?` in `main`.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.tally())?;
        for finding in self.findings.iter() {
            write!(f, "\n{finding}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Report {}
