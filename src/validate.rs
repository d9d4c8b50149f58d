//! From a tileset to a proof that it cannot fail, or to a report of why it could.

mod any_order;
mod dead_ends;
mod flaws;
mod ground;
mod laws;
mod layered;
mod levels;
mod no_fit;
mod one_sided;
mod pins;
mod proof;
mod single_wave;
mod slopes;

use std::sync::Arc;

use any_order::Outcome;
pub(crate) use laws::{Laws, Pin};
use one_sided::Refusal;
pub use proof::Proof;

use crate::{
    diagnostic::{Code, Findings, Report},
    grid::Scatter,
    solve::{Kit, Layers},
    tileset::{Content, Generator, Tileset},
};

impl Tileset {
    /// Proves that generating from this tileset can never fail.
    ///
    /// The result depends on the tileset alone. A large or hard one can take seconds.
    ///
    /// # Errors
    ///
    /// The report of everything that is wrong, if anything is.
    pub fn validate(self) -> Result<Proof, Report> {
        let Tileset {
            mut findings,
            content,
            ..
        } = self;
        let Some(content) = content else {
            return Err(unjudged(findings));
        };
        let (any_order, method) = match content.settings.generator {
            _ if !levels::have_a_column(&content, &mut findings) => {
                one_sided::report(&content, Refusal::Whole, &mut findings);
                (Some(false), None)
            }
            Generator::Wavefront => prove_wavefront(&content, &mut findings),
            Generator::Layered => {
                let method = layered::prove(&content, &mut findings);
                let refusal = if method.is_some() {
                    Refusal::Jams(&[])
                } else {
                    Refusal::Whole
                };
                one_sided::report(&content, refusal, &mut findings);
                (any_order::decide(&content.rules), method)
            }
        };
        let laws = method.map(|(kit, layers)| {
            let mut laws = Laws {
                kit: Arc::new(kit),
                odds: content.odds.clone(),
                layers,
                chunk_size: content.settings.chunk_size,
                pins: Scatter::default(),
                biomes: content.biomes.clone(),
            };
            pins::prove(&content.pins, &mut laws, &content.catalog, &mut findings);
            Arc::new(laws)
        });
        let mut report = Report::new(findings);
        report.variants = content.rules.variants();
        report.any_order = any_order;
        report.single_wave = match any_order {
            Some(true) => Some(true),
            _ => content
                .rules
                .is_flat()
                .then(|| single_wave::holds(&content.rules)),
        };
        match laws {
            Some(laws) if report.is_accepted() => {
                Ok(Proof::new(laws, content.catalog, content.pins, report))
            }
            _ => Err(report),
        }
    }
}

/// The rules as they are proved, and under Layered what it builds on.
type Method = (Kit, Option<Layers>);

/// The report on a tileset whose rules are unclear.
fn unjudged(findings: Findings) -> Report {
    let has_nothing_to_draw = [Code::EmptyTileset, Code::EmptyList]
        .into_iter()
        .any(|code| findings.has_error(code));
    let mut report = Report::new(findings);
    report.any_order = has_nothing_to_draw.then_some(false);
    report.single_wave = report.any_order;
    report
}

/// Whether any-order holds, if that can be decided. Unless it does, an error says why.
fn prove_wavefront(content: &Content, findings: &mut Findings) -> (Option<bool>, Option<Method>) {
    let outcome = any_order::find_all(&content.rules);
    let witnesses = match &outcome {
        Outcome::Fails { witnesses, .. } => &witnesses[..],
        Outcome::Holds | Outcome::OutOfSteps => &[],
    };
    one_sided::report(content, Refusal::Jams(witnesses), findings);
    match outcome {
        Outcome::Holds => (
            Some(true),
            Some((Kit::new(content.rules.clone(), content.weights()), None)),
        ),
        Outcome::Fails {
            level,
            witnesses,
            is_all,
        } => {
            let has_ground = layered::has_ground(content, &content.rules);
            no_fit::report(content, (level, &witnesses), is_all, has_ground, findings);
            (Some(false), None)
        }
        Outcome::OutOfSteps => {
            findings.error(
                Code::Unproven,
                &content.place,
                "there are too many different neighbour lists to check every combination",
                "use `generator: Layered`, or add a tile that may stand beside every tile",
            );
            (None, None)
        }
    }
}
