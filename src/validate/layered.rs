//! The proof for the Layered generator: a ground.

use super::{
    dead_ends::{prune, untileable, warn_of_dropped},
    flaws::{self, Flaw},
    ground::{self, Search, Verdict},
    guide, learn, recheck, slopes,
};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity},
    generate::{
        Ground, WorldSpec,
        fill::Example,
        rules::{Dropped, Patch, Rules},
        solve::Model,
    },
    terrain::BuiltGuide,
    tileset::{Content, Learnt, WrittenGround},
    validate::new_spec,
};

/// Unless it returns the spec, an error says why not.
pub(super) fn prove(
    content: &Content,
    guide: Option<&BuiltGuide>,
    findings: &mut Findings,
) -> Option<WorldSpec> {
    if let Some(Learnt::Map { example, .. }) = &content.learnt {
        return prove_map(content, example, findings);
    }
    let (model, dropped) = prune(content, &content.rules);
    let mut spec = new_spec(content, model);
    let is_ground_given = matches!(content.ground, Some(WrittenGround::Given { .. }));
    let (passes, is_rigid) = match guide.and_then(|guide| guide::plain_passes(guide, &spec.model)) {
        Some(passes) if !is_ground_given => (passes, false),
        _ => {
            let (mut passes, is_rigid) = ground::plan(
                &spec,
                &find_grounds(content, &spec.model, &dropped, findings)?,
            );
            if guide.is_some() {
                guide::add_passes(&mut passes);
            }
            (passes, is_rigid)
        }
    };
    // The search is intricate, so its word is not taken.
    if !recheck::covers_the_plane(&content.rules, &passes.ground) {
        findings.push(unproven(content));
        return None;
    }
    warn_of_dropped(content, &dropped, findings);
    // A sample that is no sample is the likelier cause, and networks get another ground.
    if is_rigid && !findings.has(Code::OddSample) && content.structure.networks.is_empty() {
        findings.push(rigid(content, &passes.ground));
    }
    if let Some(Learnt::Sample { chain, .. }) = &content.learnt {
        return Some(learn::follow_sample(content, chain, &spec, passes));
    }
    spec.passes = Some(passes);
    if content.is_volume {
        learn::calm_background(content, &mut spec);
    }
    Some(spec)
}

fn prove_map(content: &Content, example: &Example, findings: &mut Findings) -> Option<WorldSpec> {
    let given = match &content.ground {
        Some(WrittenGround::Given { patch, places }) => {
            Some(check_given(content, patch, places, findings)?)
        }
        _ => None,
    };
    let learnt = learn::learn(content, example, given.as_ref(), findings);
    let proved = learnt.filter(|(spec, rules)| {
        spec.passes
            .as_ref()
            .is_some_and(|passes| recheck::covers_the_plane(rules, &passes.ground))
    });
    if proved.is_none() {
        findings.push(unproven(content));
    }
    Some(proved?.0)
}

/// Grounds to build on, the best first.
fn find_grounds(
    content: &Content,
    model: &Model,
    dropped: &[Dropped],
    findings: &mut Findings,
) -> Option<Vec<Ground>> {
    Some(match &content.height_spec {
        Some(height_spec) => slopes::prove(content, model, height_spec, findings)?
            .into_iter()
            .map(Ground::Sloped)
            .collect(),
        None => repeating_patches(content, model, dropped, findings)?
            .into_iter()
            .map(Ground::Repeated)
            .collect(),
    })
}

fn repeating_patches(
    content: &Content,
    model: &Model,
    dropped: &[Dropped],
    findings: &mut Findings,
) -> Option<Vec<Patch>> {
    let mut search = Search::new(model);
    let refusal = match &content.ground {
        Some(WrittenGround::Given { patch, places }) => {
            return Some(vec![check_given(content, patch, places, findings)?]);
        }
        Some(WrittenGround::LastResort(sample)) if sample.levels == model.rules.level_count() => {
            return Some(search.enrich(sample.clone()));
        }
        Some(WrittenGround::LastResort(_)) | None => match search.find() {
            Verdict::Found(ground) => return Some(search.enrich(ground)),
            Verdict::Untileable(side) => untileable(content, side, dropped),
            Verdict::Unproven => unproven(content),
        },
    };
    findings.push(refusal);
    None
}

/// Whether the search finds a ground for the tileset if it has these rules.
pub(super) fn has_ground(content: &Content, rules: &Rules) -> bool {
    matches!(content.ground, Some(WrittenGround::LastResort(_)))
        || matches!(
            Search::new(&prune(content, rules).0).find(),
            Verdict::Found(_)
        )
}

fn check_given(
    content: &Content,
    patch: &Patch,
    places: &[Place],
    findings: &mut Findings,
) -> Option<Patch> {
    let catalog = &content.catalog;
    let (cell, side, other) = match flaws::when_repeated(&content.rules, patch, (true, true)) {
        None => return Some(patch.clone()),
        Some(Flaw {
            cell,
            beside: Some((side, other)),
        }) => (cell, side, other),
        Some(Flaw { cell, beside: None }) => {
            let (name, level) = (
                catalog.describe(patch.cells[cell].into()),
                cell % patch.levels,
            );
            let message =
                format!("in the ground, {name} is on level {level}, where it cannot stand");
            findings.error(
                Code::BadGround,
                &places[cell],
                message,
                "check it against `below`, `above` and its own `levels`",
            );
            return None;
        }
    };
    let [own, beside] = [cell, other].map(|cell| usize::from(patch.cells[cell]));
    let finding = Finding::error(
        Code::BadGround,
        &places[cell],
        format!(
            "in the ground, {} has {} {}, which is not allowed",
            catalog.describe(own),
            catalog.describe(beside),
            side.beside_it()
        ),
        "change one of the two, or remove `ground` to have one searched for",
    )
    .with_label(&places[other], format!("the tile {}", side.beside_it()))
    .with_note("the ground repeats, so its opposite edges must fit each other too");
    findings.push(finding.with_tiles([own, beside].map(|variant| catalog.tile_of(variant).name())));
    None
}

fn unproven(content: &Content) -> Finding {
    Finding::error(
        Code::Unproven,
        &content.place,
        "no patch that repeats was found within the budget, so these tiles cannot be proved",
        "give such a patch as `ground`, or add a tile that may touch itself on all sides",
    )
    .with_note("they may still cover the plane: no search can decide that for every tileset")
}

fn rigid(content: &Content, ground: &Ground) -> Finding {
    let (width, height) = match ground {
        Ground::Repeated(patch) => (patch.width, patch.height()),
        Ground::Sloped(slopes) => (slopes.patches[0].width, slopes.patches[0].height()),
    };
    Finding::error(
        Code::Rigid,
        &content.place,
        format!("these tiles are rigid: the world will partly repeat, at least every {width}x{height} cells"),
        if content.is_volume || content.chain.is_some() {
"lower `n`, or give the sample more ends, bends and empty space"
} else {
"add tiles that let a row or column change on its way, such as ends, bends or a blank"
},
    )
    .with_severity(Severity::Warning)
    .with_note("the tiles around a block fix much of what lies in it")
}
