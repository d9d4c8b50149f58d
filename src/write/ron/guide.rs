//! Writes the field `guide`.
//!
//! A plan stays in its own file, which the guide names. A guide that is a game's function has no
//! written form, and is left out.

use super::{field, list, map, one_or_list, quoted_path};
use crate::{
    diagnostic::quoted,
    tileset::{WrittenGuide, WrittenNoise, WrittenPicture, WrittenPlan, WrittenShares},
};

/// The indented line of the field `guide`, or an empty string if no guide can be written.
pub(crate) fn guides(guides: &[WrittenGuide]) -> String {
    let mut records = Vec::new();
    for guide in guides {
        match guide {
            WrittenGuide::Noise(noise) => records.push(noise_guide(noise)),
            WrittenGuide::Plan(plan) => records.push(plan_guide(plan)),
            WrittenGuide::Function(..) => {}
        }
    }
    if records.is_empty() {
        return String::new();
    }
    field("guide", one_or_list(records))
}

fn noise_guide(noise: &WrittenNoise) -> String {
    let mut fields = format!("shares: {}, size: {}", shares(&noise.shares), noise.size);
    for (name, terrains) in [("roads", &noise.roads), ("rivers", &noise.rivers)] {
        if !terrains.is_empty() {
            let terrains = list(terrains.iter().map(|terrain| quoted(&terrain.name)));
            fields += &format!(", {name}: {terrains}");
        }
    }
    format!("Noise({fields})")
}

fn plan_guide(plan: &WrittenPlan) -> String {
    let kind = match plan.picture {
        WrittenPicture::Image { .. } => "Image",
        WrittenPicture::World(_) => "World",
    };
    let legend = plan
        .legend
        .iter()
        .map(|(key, terrain)| format!("{}: {}", quoted(&key.name), quoted(&terrain.name)));
    format!(
        "{kind}(path: {}, legend: {}, scale: {}, wobble: {})",
        quoted_path(&plan.path),
        map(legend),
        plan.scale,
        plan.wobble
    )
}

/// The share of each terrain as a map, such as `{"water": 30.0, "grass": 70.0}`.
pub(super) fn shares(shares: &WrittenShares) -> String {
    map(shares
        .iter()
        .map(|(terrain, share)| format!("{}: {share:?}", quoted(&terrain.name))))
}
