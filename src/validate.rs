//! From a tileset to a proof that it cannot fail, or to a report of why it could.
//!
//! Wavefront needs `any_order`: some tile fits a cell whatever surrounds it. Layered needs a
//! `ground`, or `slopes` under a height map. Networks and bounds need a
//! ground of their own, from `structured`. Both generators need their `pins` and `landmarks` joined to the world. What the
//! searches find is checked again by `recheck`. A `trial` world shows what will
//! come out. The other modules word refusals and warnings.

mod any_order;
mod dead_ends;
mod flaws;
mod ground;
mod guide;
mod landmarks;
mod layered;
mod learn;
mod levels;
mod no_fit;
mod one_sided;
mod pins;
mod proof;
mod recheck;
mod single_wave;
mod slopes;
mod structured;
mod trial;

use std::sync::Arc;

use any_order::Outcome;
pub(crate) use guide::add_guide;
use one_sided::Refusal;
pub use proof::Proof;
pub(crate) use recheck::is_proved;

use crate::{
    diagnostic::{Code, Findings, Report},
    generate::{WorldSpec, solve::Model},
    terrain::{BuiltGuide, biomes_of, build_guide},
    tileset::{Content, Generator, Named, Tileset},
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
        let as_read = findings.clone();
        let Proved {
            any_order,
            spec,
            guide,
        } = prove(&content, &mut findings);
        let spec = spec.map(Arc::new);
        let shares = match &spec {
            Some(spec) if !findings.has_errors() => {
                landmarks::warn_if_crowded(&content, spec, &mut findings);
                trial::run(&content, spec, guide.as_ref(), &mut findings)
            }
            _ => Vec::new(),
        };

        let mut report = Report::new(findings);
        report.shares = shares.into();
        report.variants = content
            .rules
            .variants()
            .saturating_sub(content.continuations);
        report.any_order = any_order;
        report.single_wave = match any_order {
            Some(true) => Some(true),
            _ => content
                .rules
                .is_flat()
                .then(|| single_wave::holds(&content.rules)),
        };
        match spec {
            Some(spec) if report.is_accepted() => {
                let (catalog, pins) = (content.catalog.clone(), content.pins.clone());
                let tileset = Tileset {
                    findings: as_read,
                    content: Some(content),
                    named_files: Vec::new(),
                };
                Ok(Proof::new(spec, catalog, pins, report, Arc::new(tileset)))
            }
            _ => Err(report),
        }
    }
}

/// The spec of a new world of a tileset, with nothing planned yet.
pub(crate) fn new_spec(content: &Content, model: Model) -> WorldSpec {
    let biomes = biomes_of(content, &model.rules);
    WorldSpec::new(
        model,
        content.variant_weights.clone(),
        biomes,
        content.settings.chunk_size,
    )
}

struct Proved {
    /// Whether any-order holds, if that was decided.
    any_order: Option<bool>,
    /// Unless there is one, an error says why.
    spec: Option<WorldSpec>,
    guide: Option<BuiltGuide>,
}

fn prove(content: &Content, findings: &mut Findings) -> Proved {
    let guide = build_guide(content, findings);
    let (any_order, mut spec) = if !levels::have_a_column(content, findings) {
        one_sided::report(content, Refusal::Whole, findings);
        (Some(false), None)
    } else {
        match content.settings.generator {
            Generator::Wavefront if !content.structure.needs_layered.is_empty() => {
                findings.push(structured::needs_layered(&content.structure.needs_layered));
                (any_order::decide(&content.rules), None)
            }
            Generator::Wavefront => prove_wavefront(content, findings),
            Generator::Layered => prove_layered(content, guide.as_ref(), findings),
        }
    };
    let coarse_worlds = guide::prove_coarse_worlds(content, findings);
    if let Some(spec) = &mut spec {
        if let (Some(built), Some(coarse_worlds)) = (&guide, coarse_worlds) {
            spec.follow(built.guide.clone(), coarse_worlds);
        }
        pins::prove(&content.pins, spec, &content.catalog, findings);
        landmarks::check_terrains(content, guide.as_ref(), findings);
        landmarks::prove(spec, &content.structure.landmarks, findings);
    }
    Proved {
        any_order,
        spec,
        guide,
    }
}

/// The endless world that a finite map should be like, if the tileset has learnt one. Pins are no part of it.
pub(crate) fn learnt_world(content: &Content, findings: &mut Findings) -> Option<WorldSpec> {
    if content.learnt.is_none() && !content.is_volume {
        return None;
    }
    let mut own = Findings::default();
    let spec = layered::prove(content, None, &mut own)?;
    findings.extend(own.into_sorted());
    Some(spec)
}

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

/// Whether any-order happens to hold, and the spec. Unless there is one, an error says why.
fn prove_layered(
    content: &Content,
    guide: Option<&BuiltGuide>,
    findings: &mut Findings,
) -> (Option<bool>, Option<WorldSpec>) {
    let spec = structured::prove(content, guide, findings);
    let refusal = match spec {
        Some(_) => Refusal::Jams(&[]),
        None => Refusal::Whole,
    };
    one_sided::report(content, refusal, findings);
    (
        any_order::decide(&content.rules).filter(|_| !content.rules.loops()),
        spec,
    )
}

/// Whether any-order holds, if that can be decided, and the spec. Unless it does, an error says why.
fn prove_wavefront(
    content: &Content,
    findings: &mut Findings,
) -> (Option<bool>, Option<WorldSpec>) {
    let outcome = any_order::find_all(&content.rules);
    let witnesses = match &outcome {
        Outcome::Fails { witnesses, .. } => &witnesses[..],
        Outcome::Holds | Outcome::OutOfSteps => &[],
    };
    one_sided::report(content, Refusal::Jams(witnesses), findings);
    match outcome {
        Outcome::Holds => {
            let model = Model::new(content.rules.clone(), content.weights());
            let spec = WorldSpec {
                structure: content.structure.structure.clone(),
                ..new_spec(content, model)
            };
            (
                Some(true),
                structured::has_needed_bounds(&content.structure, findings).then_some(spec),
            )
        }
        // No pair or tile can be added to a model's windows, so a witness would not help.
        Outcome::Fails { .. } if content.is_volume => {
            findings.push(structured::needs_layered(&[Named {
                name: "an imported voxel model".into(),
                place: content.place.clone(),
            }]));
            (Some(false), None)
        }
        Outcome::Fails {
            level,
            witnesses,
            is_all,
        } => {
            let has_ground = layered::has_ground(content, &content.rules);
            no_fit::report(content, level, &witnesses, is_all, has_ground, findings);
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
