//! The steps from a tileset's content to a proved spec, in order.
//!
//! Each function calls a search or a check and hands its result to `advise`. Wherever one returns
//! no spec, it has added an error that says why, unless reading the file has.

use std::sync::Arc;

use crate::{
    advise::{self, one_sided::RulesVerdict},
    check::any_order::{self, AnyOrder},
    diagnostic::{Code, Findings, Place},
    generate::WorldSpec,
    plan::{self, Caveat},
    terrain::{BuiltGuide, build_guide},
    tileset::{Catalog, Content, Generator, WrittenPins},
};

/// What proving a tileset came to.
pub(super) struct Proved {
    /// It is proved only if the findings have no error.
    pub spec: Option<WorldSpec>,
    pub guide: Option<BuiltGuide>,
    /// Whether any-order holds, if that was decided. The report has it under either generator.
    pub any_order: Option<bool>,
}

/// Proves the rules for the tileset's generator, and then all that is added to the world: the
/// guide, the pins, the way across and the landmarks.
pub(super) fn prove(content: &Content, findings: &mut Findings) -> Proved {
    let guide = build_guide(content, findings);
    let (mut spec, any_order) = prove_rules(content, guide.as_ref(), findings);
    let coarse_worlds = prove_coarse_worlds(content, findings);
    if let Some(spec) = &mut spec {
        if let (Some(built), Some(coarse_worlds)) = (&guide, coarse_worlds) {
            spec.follow(built.guide.clone(), coarse_worlds);
        }
        prove_pins(&content.pins, spec, &content.catalog, findings);
        let place = content.structure.jump.as_ref().unwrap_or(&content.place);
        prove_crossing(spec, &content.pins, place, &content.catalog, findings);
        advise::landmarks::warn_if_homeless(content, guide.as_ref(), findings);
        prove_landmarks(spec, &content.structure.landmarks, findings);
    }
    Proved {
        spec,
        guide,
        any_order,
    }
}

/// The spec of the bare world, and whether any-order holds, if that was decided.
fn prove_rules(
    content: &Content,
    guide: Option<&BuiltGuide>,
    findings: &mut Findings,
) -> (Option<WorldSpec>, Option<bool>) {
    if !advise::levels::have_a_column(content, findings) {
        advise::one_sided::report(content, RulesVerdict::Refused, findings);
        return (None, Some(false));
    }
    let needs_layered = &content.structure.needs_layered;
    match content.settings.generator {
        Generator::Layered => {
            let spec = prove_layered(content, guide, findings);
            // Any-order says nothing of moments, which loop.
            let any_order = if content.rules.axes().has_moments() {
                None
            } else {
                any_order::decide_quickly(&content.rules)
            };
            (spec, any_order)
        }
        Generator::Wavefront if needs_layered.is_empty() => prove_wavefront(content, findings),
        Generator::Wavefront => {
            findings.push(advise::structure::needs_layered(needs_layered));
            (None, any_order::decide_quickly(&content.rules))
        }
    }
}

/// The spec of a Wavefront world, and whether any-order holds, if the budget sufficed to tell.
fn prove_wavefront(
    content: &Content,
    findings: &mut Findings,
) -> (Option<WorldSpec>, Option<bool>) {
    match any_order::find_all(&content.rules) {
        AnyOrder::Holds => {
            advise::one_sided::report(content, RulesVerdict::NotRefused, findings);
            let has_bounds = advise::structure::has_needed_bounds(&content.structure, findings);
            (
                has_bounds.then(|| plan::wavefront_world(content)),
                Some(true),
            )
        }
        AnyOrder::Fails(jams) => {
            advise::one_sided::report(content, RulesVerdict::Jams(&jams.witnesses), findings);
            advise::no_fit::report(content, &jams, findings);
            (None, Some(false))
        }
        AnyOrder::OutOfSteps => {
            advise::one_sided::report(content, RulesVerdict::NotRefused, findings);
            findings.push(advise::no_fit::unproven(content));
            (None, None)
        }
    }
}

fn prove_layered(
    content: &Content,
    guide: Option<&BuiltGuide>,
    findings: &mut Findings,
) -> Option<WorldSpec> {
    let mut spec = None;
    if advise::structure::has_needed_bounds(&content.structure, findings)
        && advise::crossing::can_cross_its_map(content, findings)
    {
        let mut caveats = Vec::new();
        match plan::layered_world(content, guide, &mut caveats) {
            Ok(planned) => spec = Some(planned),
            Err(refusal) => findings.extend(advise::refusal(content, &refusal)),
        }
        // An image that is no sample makes an endless world rigid, and has had its warning.
        if findings.has(Code::OddSample) && content.structure.structure.bounds.is_endless() {
            caveats.retain(|caveat| !matches!(caveat, Caveat::Rigid { .. }));
        }
        advise::caveats(content, &caveats, findings);
    }
    let verdict = match spec {
        Some(_) => RulesVerdict::NotRefused,
        None => RulesVerdict::Refused,
    };
    advise::one_sided::report(content, verdict, findings);
    spec
}

/// The specs of the tilesets that guide this one, if all have one. Each is proved even after
/// another has failed, so that one report has the faults of all.
fn prove_coarse_worlds(content: &Content, findings: &mut Findings) -> Option<Vec<Arc<WorldSpec>>> {
    let mut specs = Vec::new();
    for coarse in &content.coarse_worlds {
        specs.push(prove(coarse, findings).spec.map(Arc::new));
    }
    specs.into_iter().collect()
}

/// Puts the pins into the spec, in place of any that were there, or reports why not.
pub(super) fn prove_pins(
    pins: &WrittenPins,
    spec: &mut WorldSpec,
    catalog: &Catalog,
    findings: &mut Findings,
) {
    /// After an error of these kinds, a search would only fail on the same pin again.
    const FAULTS_OF_PINS: [Code; 4] = [
        Code::PinUnjoined,
        Code::PinClash,
        Code::UnknownTile,
        Code::Limit,
    ];

    advise::pins::report_misplaced(pins, spec, catalog, findings);
    if pins.0.is_empty()
        || FAULTS_OF_PINS
            .into_iter()
            .any(|code| findings.has_error(code))
    {
        return;
    }
    if let Err(failure) = plan::pins::place(pins, spec) {
        findings.push(advise::pins::refusal(&failure, pins, spec, catalog));
    }
}

/// Gives a side view its gates, or reports why a player cannot cross it. The pins must have been
/// placed, and `place` is that of the field `jump`.
pub(super) fn prove_crossing(
    spec: &mut WorldSpec,
    pins: &WrittenPins,
    place: &Place,
    catalog: &Catalog,
    findings: &mut Findings,
) {
    if !findings.has_errors()
        && let Err(failure) = plan::crossing::place(spec)
    {
        findings.push(advise::crossing::refusal(&failure, pins, place, catalog));
    }
}

/// Gives each landmark its patches, in place of any that it had, or reports why not. `places` says
/// where each landmark is written.
pub(super) fn prove_landmarks(spec: &mut WorldSpec, places: &[Place], findings: &mut Findings) {
    if findings.has_errors() {
        return;
    }
    for (number, place) in (0..spec.structure.landmarks.len()).zip(places) {
        let found = plan::landmarks::find_patches(spec, number);
        advise::landmarks::report(spec, number, place, &found, findings);
        spec.structure.landmarks[number].patches = found.map_or(Vec::new(), |found| found.patches);
    }
}

/// The endless world that a finite map of the `Solver` should be like, if the tileset is learnt
/// from an example and has one. Pins are no part of it, and a refusal is not reported, since a
/// finite map may still exist.
pub(crate) fn learnt_world(content: &Content, findings: &mut Findings) -> Option<WorldSpec> {
    if !content.imitates() && !content.is_volume() {
        return None;
    }
    let mut caveats = Vec::new();
    let mut spec = plan::endless_world(content, None, &mut caveats).ok()?;
    plan::start::place(content, &mut spec, &mut caveats).ok()?;
    advise::caveats(content, &caveats, findings);
    Some(spec)
}

/// Gives the tileset's guide to a spec of the `Solver`, which needs no proof of its own. The coarse
/// worlds that the guide follows are endless, and do need one.
pub(crate) fn add_guide(content: &Content, spec: &mut WorldSpec, findings: &mut Findings) {
    let built = build_guide(content, findings);
    let coarse_worlds = prove_coarse_worlds(content, findings);
    if let (Some(built), Some(coarse_worlds)) = (built, coarse_worlds) {
        spec.follow(built.guide, coarse_worlds);
    }
}
