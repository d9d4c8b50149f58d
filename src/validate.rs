//! From a tileset to a proof that it cannot fail, or to a report of why it could.

mod any_order;
mod no_fit;
mod one_sided;
mod proof;
mod single_wave;

use any_order::Outcome;
pub(crate) use proof::Laws;
pub use proof::Proof;

use crate::{
    diagnostic::{Code, Findings, Report},
    tileset::{Content, Tileset, Written},
};

impl Tileset {
    /// Proves that generating from this tileset can never fail.
    ///
    /// The result depends on the tileset alone. A large one can take seconds.
    ///
    /// # Errors
    ///
    /// The report of everything that is wrong, if anything is.
    pub fn validate(self) -> Result<Proof, Report> {
        let Tileset {
            mut findings,
            content,
        } = self;
        let Some(content) = content else {
            let has_nothing_to_draw = [Code::EmptyTileset, Code::EmptyList]
                .into_iter()
                .any(|code| findings.has_error(code));
            let mut report = Report::new(findings);
            report.any_order = has_nothing_to_draw.then_some(false);
            report.single_wave = report.any_order;
            return Err(report);
        };
        let any_order = prove_any_order(&content, &mut findings);
        let is_proved = any_order == Some(true) && !findings.has_errors();

        let mut report = Report::new(findings);
        report.variants = content.rules.variants();
        report.any_order = any_order;
        report.single_wave = Some(any_order == Some(true) || single_wave::holds(&content.rules));
        if is_proved {
            Ok(Proof::new(content, report))
        } else {
            Err(report)
        }
    }
}

/// Whether any-order holds, if that can be decided. Unless it does, an error says why.
fn prove_any_order(content: &Content, findings: &mut Findings) -> Option<bool> {
    let outcome = any_order::find_all(&content.rules);
    let witnesses = match &outcome {
        Outcome::Fails { witnesses, .. } => &witnesses[..],
        Outcome::Holds | Outcome::OutOfSteps => &[],
    };
    if let Written::Lists(lists) = &content.written {
        one_sided::report(content, lists, witnesses, findings);
    }
    match outcome {
        Outcome::Holds => Some(true),
        Outcome::Fails { witnesses, is_all } => {
            no_fit::report(content, &witnesses, is_all, findings);
            Some(false)
        }
        Outcome::OutOfSteps => {
            findings.error(
                Code::Unproven,
                &content.place,
                "there are too many different neighbour lists to check every combination",
                "use fewer tiles, or add one that may stand beside every tile",
            );
            None
        }
    }
}
