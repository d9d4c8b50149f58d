//! Plans a Layered world that is endless on both axes, and takes no notice of networks.
//!
//! The steps are to drop the variants that can never appear, find some grounds, choose one of them
//! with its passes, and have it checked. A world that is learnt from a sample then has its weights
//! tuned. A painted map goes its own way from the start, in `learn`.

use super::{
    Caveat, Refusal,
    ground::{self, GroundSearch, GroundVerdict},
    learn, new_spec,
    passes::{self, ChosenPasses},
    slopes,
};
use crate::{
    check::{self, flaws},
    generate::{
        Ground, WorldSpec,
        rules::{Dropped, Patch, Rules},
        solve::Model,
    },
    terrain::BuiltGuide,
    tileset::{Content, LearntMap, WrittenGround},
};

/// The spec of the tileset's endless world, without its structure, guide and pins. `guide` only
/// sways the choice of ground and passes.
pub(crate) fn endless_world(
    content: &Content,
    guide: Option<&BuiltGuide>,
    caveats: &mut Vec<Caveat>,
) -> Result<WorldSpec, Refusal> {
    if let Some(map) = content.learnt_map() {
        return world_of_map(content, map, guide, caveats);
    }
    let (model, mut dropped) = without_dead_ends(content, &content.rules);
    let mut spec = new_spec(content, model);

    let is_ground_given = matches!(content.ground, Some(WrittenGround::Given { .. }));
    let plain_ground = guide
        .filter(|_| !is_ground_given)
        .and_then(|guide| ground::plain_under_guide(guide, &spec.model));
    let ChosenPasses { passes, is_rigid } = match plain_ground {
        Some(plain) => ChosenPasses {
            passes: passes::for_guide(plain),
            is_rigid: false,
        },
        None => {
            let grounds = find_grounds(content, &spec.model, &mut dropped)?;
            passes::for_grounds(&spec, &grounds, guide)
        }
    };
    if !check::covers_the_plane(&content.rules, &passes.ground) {
        return Err(Refusal::NoGroundFound);
    }

    caveats.push(Caveat::DeadEnds(dropped));
    // A world with networks gets another ground, of which this one says nothing.
    if is_rigid && content.structure.networks.is_empty() {
        let patch = &passes.ground.patches()[0];
        caveats.push(Caveat::Rigid {
            width: patch.width,
            height: patch.height(),
        });
    }
    if let Some(chain) = content.followed_chain() {
        return Ok(learn::follow_sample(content, chain, &spec, passes));
    }
    spec.passes = Some(passes);
    if content.is_volume() {
        learn::thin_background(content, &mut spec);
    }
    Ok(spec)
}

/// Whether a ground would be found for the tileset if it had `rules`. Advice asks this before it
/// suggests a change.
pub(crate) fn has_ground(content: &Content, rules: &Rules) -> bool {
    if matches!(content.ground, Some(WrittenGround::LastResort(_))) {
        return true;
    }
    let (model, _) = without_dead_ends(content, rules);
    matches!(GroundSearch::new(&model).find(), GroundVerdict::Found(_))
}

/// The model of `rules` without the variants that have no neighbour on some side, and a list of the
/// variants that were dropped.
fn without_dead_ends(content: &Content, rules: &Rules) -> (Model, Vec<Dropped>) {
    let mut rules = rules.clone();
    let dropped = rules.drop_dead_ends();
    (Model::new(rules, content.weights()), dropped)
}

fn world_of_map(
    content: &Content,
    map: &LearntMap,
    guide: Option<&BuiltGuide>,
    caveats: &mut Vec<Caveat>,
) -> Result<WorldSpec, Refusal> {
    let given = given_ground(content)?;
    let spec = learn::world_of_map(
        content,
        map,
        given,
        guide.map(|built| &built.guide),
        caveats,
    );
    spec.filter(check::ground_holds)
        .ok_or(Refusal::NoGroundFound)
}

/// The ground that the author gave, if any, once it is known to tile the plane.
fn given_ground(content: &Content) -> Result<Option<&Patch>, Refusal> {
    let Some(WrittenGround::Given { patch, .. }) = &content.ground else {
        return Ok(None);
    };
    match flaws::on_the_plane(&content.rules, patch) {
        Some(flaw) => Err(Refusal::FlawedGround(flaw)),
        None => Ok(Some(patch)),
    }
}

/// One or more grounds to build on, the best first. If the tiles are untileable, the `dropped`
/// variants move into the refusal, since they are its likeliest cause.
fn find_grounds(
    content: &Content,
    model: &Model,
    dropped: &mut Vec<Dropped>,
) -> Result<Vec<Ground>, Refusal> {
    if let Some((height_spec, _)) = &content.height_spec {
        let found = slopes::find(&content.rules, model, *height_spec)?;
        return Ok(found.into_iter().map(Ground::Sloped).collect());
    }
    if let Some(given) = given_ground(content)? {
        return Ok(vec![Ground::Repeated(given.clone())]);
    }
    let known = match &content.ground {
        Some(WrittenGround::LastResort(sample)) if sample.levels == model.rules.level_count() => {
            sample.clone()
        }
        _ => match GroundSearch::new(model).find() {
            GroundVerdict::Found(ground) => ground,
            GroundVerdict::Untileable(side) => {
                let dropped = std::mem::take(dropped);
                return Err(Refusal::Untileable { side, dropped });
            }
            GroundVerdict::OutOfSteps => return Err(Refusal::NoGroundFound),
        },
    };
    let grounds = ground::roomy_grounds(model, known);
    Ok(grounds.into_iter().map(Ground::Repeated).collect())
}
