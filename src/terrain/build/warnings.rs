//! What a guide asks for and will not get.

use super::Builder;
use crate::terrain::{
    lost_terrain,
    tree::{Asked, Tree},
    vocabulary::Meaning,
};
use crate::{
    diagnostic::{Code, Finding, Severity, and_list, quoted},
    generate::guide::{Guide, Picture, Plan, Planned},
    tileset::{WrittenPlan, WrittenShares},
};

/// A share that differs from its wish by more than this is reported.
const TOLERANCE: f64 = 0.03;

impl Builder<'_> {
    pub(super) fn report_lost(&mut self, tree: &Tree) {
        let is_lost =
            |&each: &usize| tree.numbers[each].is_none() && !tree.transitions.contains(&each);
        let lost = (0..self.asked.len())
            .filter(is_lost)
            .map(|each| &self.asked[each]);
        let (lost, lifeless): (Vec<_>, Vec<_>) =
            lost.partition(|each| self.vocabulary.is_live(&each.meaning));
        for Asked { word, .. } in lifeless {
            let message = format!(
                "{} is asked for, but each of its tiles has weight 0 or can never appear",
                quoted(&word.name)
            );
            self.findings.warning(
                Code::LostTerrain,
                &word.place,
                message,
                "give one a weight, and a tile that fits each of its sides",
            );
        }
        let Some(first) = lost.first() else { return };
        let mut kept = Vec::from_iter(tree.terrains.iter().map(|terrain| &*terrain.name));
        let missing_tiles = |name: &str| match (&first.meaning, self.vocabulary.find(name)) {
            (&Meaning::Label(own), Some(Meaning::Label(other))) => {
                self.vocabulary.missing_tiles(own, other)
            }
            _ => Vec::new(),
        };
        // The transition that is nearest to being whole is the one to name.
        kept.sort_by_cached_key(|name| missing_tiles(name).len().wrapping_sub(1));
        let names = Vec::from_iter(lost.iter().map(|each| &*each.word.name));
        let mut finding = lost_terrain(&names, &kept, tree.by_labels, &first.word.place);
        if let Some(missing) = kept
            .first()
            .map(|name| missing_tiles(name))
            .filter(|missing| !missing.is_empty())
        {
            finding = finding.with_note(format!(
                "no usable tile has {} on just these corners, and {} on the rest: {}",
                quoted(names[0]),
                quoted(kept[0]),
                missing.join("; ")
            ));
        }
        self.findings.push(finding);
    }

    /// A set with no inner corners at all is meant for rectangles. One that lacks only some is hardly so.
    pub(super) fn report_missing_corners(&mut self, tree: &Tree) {
        for (area, corners) in tree.missing_corners.iter().enumerate() {
            if corners.is_empty() || corners.len() == 4 {
                continue;
            }
            let terrain = &tree.terrains[area];
            let [own, parent] = [terrain, &tree.terrains[usize::from(terrain.parent())]]
                .map(|terrain| quoted(&terrain.name));
            let asked = tree
                .numbers
                .iter()
                .position(|&number| number == Some(area as u8));
            self.findings.warning(
Code::MissingCorner,
asked.map_or(&self.content.place, |asked| &self.asked[asked].word.place),
format!("{own} lacks an inner corner against {parent}, so noise lays it out in rectangles"),
format!("add or mark the tile that is all {own} but for {parent} in the {}", corners.join(", and that with it in the ")),
);
        }
    }

    /// Warns if the terrains that are asked for will not compare as their shares do.
    pub(super) fn report_shares(
        &mut self,
        written: &WrittenShares,
        asked: &[f64],
        wished: &[f64],
        guide: &Guide,
    ) {
        let named: f64 = (0..asked.len())
            .filter(|&each| asked[each] > 0.0)
            .map(|each| wished[each])
            .sum();
        let is_off = |&each: &usize| {
            asked[each] > 0.0 && (wished[each] / named - asked[each]).abs() > TOLERANCE
        };
        let percent = |share: f64| (100.0 * share).round();
        let off = Vec::from_iter((0..asked.len()).filter(is_off).map(|each| {
            format!(
                "{} {}% and not {}%",
                quoted(&guide.terrains[each].name),
                percent(wished[each] / named),
                percent(asked[each])
            )
        }));
        if off.is_empty() {
            return;
        }
        let possible = guide
            .terrains
            .iter()
            .zip(wished)
            .map(|(terrain, &share)| format!("{}: {}", quoted(&terrain.name), percent(share)));
        let finding = Finding::error(
            Code::Shares,
            &written[0].0.place,
            format!("the rules cannot give these shares: the world gets {}", and_list(off)),
            "raise `size`, or ask for what the rules can give:",
        )
        .with_note("a terrain that lies between two others is at least one cell wide, and lines keep apart")
        .with_suggestion(format!("shares: {{{}}}", Vec::from_iter(possible).join(", ")));
        self.findings.push(finding.with_severity(Severity::Warning));
    }

    /// Warns of tiles of a coarse world that wish nothing, where no other guide follows.
    pub(super) fn report_gaps(&mut self, written: &WrittenPlan, plan: &Plan) {
        let Picture::World { number, entries } = &plan.picture else {
            return;
        };
        let coarse = &self.content.coarse_worlds[usize::from(*number)];
        let has_gap = |&variant: &usize| {
            entries[variant] == u8::MAX && coarse.variant_weights[variant].weight > 0.0
        };
        let mut names = Vec::from_iter(
            (0..entries.len())
                .filter(has_gap)
                .map(|variant| quoted(coarse.catalog.tile_of(variant).name())),
        );
        names.dedup();
        if !names.is_empty()
            && !plan
                .legend
                .iter()
                .any(|planned| matches!(planned, Planned::Biome(_)))
        {
            let message = format!(
                "the `legend` has nothing for {} of the coarse world, so weights alone decide there",
                and_list(names)
            );
            self.findings.warning(
                Code::BadGuide,
                &written.legend[0].0.place,
                message,
                "add them, or list another guide after this one",
            );
        }
    }
}
