//! Words why a landmark will appear seldom or never.
//!
//! A landmark needs three things, and there is a function for each: a biome and a terrain that the
//! world has, a patch that joins it to the ground, and a site that nothing else has taken.

use std::sync::Arc;

use super::{out_of_steps, warning};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, and_list, quoted},
    generate::{
        Environment, WorldSpec,
        biome::Biomes,
        guide::{Guide, Planned, Source},
        structure::Landmark,
    },
    plan::landmarks::{FoundPatches, LandmarkFailure, MOST_PLOTS},
    terrain::{BuiltGuide, Vocabulary},
    tileset::{Content, Named},
};

/// A landmark that stands in a smaller share of its squares than this is crowded.
const LEAST_SHARE_STANDING: f64 = 0.5;

/// Warns of landmarks that keep to biomes or terrains which the tileset never lays out. These are
/// no errors, since a game's own functions may yet supply them.
pub(crate) fn warn_if_homeless(
    content: &Content,
    guide: Option<&BuiltGuide>,
    findings: &mut Findings,
) {
    let guide = guide.map(|built| &built.guide);
    let wished = guide.map_or(&[][..], |guide| &guide.terrains);
    let landmarks = &content.structure.structure.landmarks;
    for (landmark, place) in landmarks.iter().zip(&content.structure.landmarks) {
        findings.extend(without_biome(landmark, place, &content.biomes, guide));
        for name in &landmark.terrains {
            if wished.iter().any(|terrain| terrain.name == *name) {
                continue;
            }
            let named = Named {
                name: name.clone(),
                place: place.clone(),
            };
            // A name that is no terrain at all gets an error here instead.
            if Vocabulary::new(content).has(&named, findings) {
                let message = format!(
                    "no guide wishes {}, so the landmark {} is never put there",
                    quoted(name),
                    quoted(&landmark.name)
                );
                let remedy = "add the terrain to the `guide`, or take it out of `terrains`";
                findings.warning(Code::BadGuide, place, message, remedy);
            }
        }
    }
}

/// The warning for a landmark none of whose biomes has a share or is painted by a plan.
fn without_biome(
    landmark: &Landmark,
    place: &Place,
    biomes: &Biomes,
    guide: Option<&Guide>,
) -> Option<Finding> {
    let mut names = Vec::new();
    for &number in &landmark.biomes {
        let biome = biomes.list.get(usize::from(number))?;
        if biome.share > 0.0 || guide.is_some_and(|guide| paints_biome(guide, number)) {
            return None;
        }
        names.push(quoted(&biome.name));
    }
    let (its_biomes, have) = match names.len() {
        // A landmark that names no biome may lie in any.
        0 => return None,
        1 => ("its biome", "has"),
        _ => ("its biomes", "have"),
    };
    let message = format!(
        "the landmark {} never appears, because {its_biomes} {} {have} a share of 0",
        quoted(&landmark.name),
        and_list(names)
    );
    let remedy = "give the biome a `share` above 0, paint it with a plan of the `guide`, or add \
                  another to the landmark's `biomes`";
    let note =
        "a game's `BiomeFn` can still choose such a biome, and the landmark then appears there";
    Some(warning(Code::LandmarkUnjoined, place, message, remedy).with_note(note))
}

/// Whether the legend of one of the guide's plans names the biome with this number.
fn paints_biome(guide: &Guide, biome: u8) -> bool {
    guide.sources.iter().any(|source| match source {
        Source::Plan(painted) => painted.legend.contains(&Planned::Biome(biome)),
        _ => false,
    })
}

/// Reports what the search for the patches of the landmark with this number has `found`.
pub(crate) fn report(
    spec: &WorldSpec,
    number: usize,
    place: &Place,
    found: &Result<FoundPatches, LandmarkFailure>,
    findings: &mut Findings,
) {
    let name = quoted(&spec.structure.landmarks[number].name);
    match found {
        Ok(found) => {
            if let Some(percent) = found.percent_with_room {
                findings.warning(
                    Code::LandmarkUnjoined,
                    place,
                    format!("the landmark {name} has room in only {percent}% of its squares"),
                    "lower `apart`, so that each square has more places to choose from",
                );
            }
        }
        Err(LandmarkFailure::TooManyPlots(plots)) => findings.error(
            Code::Limit,
            place,
            format!(
                "the bounds have room for {plots} of this landmark, past the limit of {MOST_PLOTS}"
            ),
            "raise `every`, or give the tile a weight or a count",
        ),
        // An earlier landmark is past the limit, which is the thing to mend first.
        Err(_) if findings.has_error(Code::Limit) => {}
        Err(LandmarkFailure::Unjoined) => {
            let finding = Finding::error(
                Code::LandmarkUnjoined,
                place,
                format!("no way was found to join the landmark {name} to the world"),
                "add tiles that lead from it to the others, or give it another `level` or `pose`",
            );
            findings.push(with_conditions(finding, spec));
        }
        Err(LandmarkFailure::OutOfSteps) => {
            let finding = out_of_steps(
                place,
                &format!("a way to join the landmark {name} to the world"),
                "make it smaller, raise `every`, give it a `level` and a `pose`, or put the tiles \
                 that lead from it to the others into its stamp",
            );
            findings.push(with_conditions(finding, spec));
        }
    }
}

/// Adds a note for each condition beyond the rules that a landmark must meet in this world.
fn with_conditions(mut finding: Finding, spec: &WorldSpec) -> Finding {
    if spec.height_spec().is_some() {
        finding = finding.with_note(
            "it must fit on one slope, with the tiles that join it and a cell more on each side, \
             so a higher `spacing` may help",
        );
    }
    if !spec.structure.bounds.is_endless() {
        finding =
            finding.with_note("it must fit within the bounds with a cell to spare on each side");
    }
    if !spec.structure.networks.is_empty() {
        finding = finding.with_note("if it is part of a network, it needs a way to the rest of it");
    }
    finding
}

/// Warns of landmarks that lose most of their sites to pins and to each other. It only places
/// sites, and generates no land.
pub(crate) fn warn_if_crowded(content: &Content, spec: &Arc<WorldSpec>, findings: &mut Findings) {
    let places = &content.structure.landmarks;
    if places.is_empty() {
        return;
    }
    let environment = Environment::new(spec.clone(), 0);
    for (number, (landmark, place)) in spec.structure.landmarks.iter().zip(places).enumerate() {
        if let Some(share) = environment.share_standing(number)
            && share < LEAST_SHARE_STANDING
        {
            let message = format!(
                "the landmark {} stands in only {:.0}% of its squares, because others or pins are \
                 in the way",
                quoted(&landmark.name),
                100.0 * share
            );
            let remedy = "raise `every`, since each needs room for the tiles that join it to the \
                          ground; or give a common tile a weight instead";
            findings.warning(Code::LandmarkUnjoined, place, message, remedy);
        }
    }
}
