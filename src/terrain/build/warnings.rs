//! Warns of what a guide asks for and will not get.
//!
//! A guide only states wishes, so none of this refuses a tileset. The wording may change freely.

use super::{GuideBuilder, noise::ShareRow, plans::NO_ENTRY};
use crate::{
    diagnostic::{Code, Finding, Severity, and_list, quoted},
    generate::guide::{Guide, Picture, Plan},
    terrain::{
        graph::AskedTerrain, lost_terrain, transitions::Transitions, tree::TerrainTree,
        vocabulary::Meaning,
    },
    tileset::WrittenPlan,
};

/// A terrain is reported if its share is further than this from what is asked: 3 points in 100.
const SHARE_TOLERANCE: f64 = 0.03;

impl GuideBuilder<'_> {
    /// Warns of the terrains that were asked for and have no place in the tree.
    pub(super) fn report_lost(&mut self, tree: &TerrainTree) {
        let mut unreachable = Vec::new();
        for (index, terrain) in self.asked.iter().enumerate() {
            if tree.numbers[index].is_some() || tree.in_enclosures.contains(&index) {
                continue;
            }
            if self.vocabulary.is_live(&terrain.meaning) {
                unreachable.push(terrain);
                continue;
            }
            let name = quoted(&terrain.word.name);
            self.findings.warning(
                Code::LostTerrain,
                &terrain.word.place,
                format!(
                    "{name} is asked for, but each of its tiles has weight 0 or can never appear"
                ),
                "give one a weight, and a tile that fits each of its sides",
            );
        }
        if !unreachable.is_empty() {
            let finding = self.cannot_meet(&unreachable, tree);
            self.findings.push(finding);
        }
    }

    /// The warning for terrains that have tiles, but no transition to any terrain of the tree.
    fn cannot_meet(&self, lost: &[&AskedTerrain], tree: &TerrainTree) -> Finding {
        let first = lost[0];
        let transitions = Transitions::new(&self.vocabulary);
        let missing_tiles = |kept: &str| match (&first.meaning, self.vocabulary.find(kept)) {
            (&Meaning::Label(own), Some(Meaning::Label(other))) => {
                transitions.missing_tiles(own, other)
            }
            _ => Vec::new(),
        };
        // The remedy names the first kept terrain, so that should be the one whose transition is
        // nearest to being whole. A terrain that shares no tile with the lost one goes last.
        let mut kept = Vec::from_iter(tree.terrains.iter().map(|terrain| &*terrain.name));
        kept.sort_by_cached_key(|name| match missing_tiles(name).len() {
            0 => usize::MAX,
            count => count,
        });
        let names = Vec::from_iter(lost.iter().map(|terrain| &*terrain.word.name));
        let finding = lost_terrain(&names, &kept, tree.by_labels, &first.word.place);

        let missing = kept.first().map_or(Vec::new(), |name| missing_tiles(name));
        if missing.is_empty() {
            return finding;
        }
        finding.with_note(format!(
            "no usable tile has {} on just these corners, and {} on the rest: {}",
            quoted(names[0]),
            quoted(kept[0]),
            missing.join("; ")
        ))
    }

    /// Warns of each area that lacks some of its inner corners, but not all four.
    ///
    /// A set with no inner corners is meant for rectangles. One that lacks only some has a mistake.
    pub(super) fn report_missing_corners(&mut self, tree: &TerrainTree) {
        for (area, corners) in tree.missing_corners.iter().enumerate() {
            if corners.is_empty() || corners.len() == 4 {
                continue;
            }
            let terrain = &tree.terrains[area];
            let own = quoted(&terrain.name);
            let parent = quoted(&tree.terrains[usize::from(terrain.parent())].name);
            let corners = corners.join(", and that with it in the ");
            let place = match tree.numbers.iter().position(|&own| own == Some(area as u8)) {
                Some(asked) => &self.asked[asked].word.place,
                None => &self.content.place,
            };
            self.findings.warning(
                Code::MissingCorner,
                place,
                format!(
                    "{own} lacks an inner corner against {parent}, \
                     so noise lays it out in rectangles"
                ),
                format!("add or mark the tile that is all {own} but for {parent} in the {corners}"),
            );
        }
    }

    /// Warns if the terrains that a row asks for will not be in the proportions of their shares.
    ///
    /// What go-betweens take is left out of the comparison, since the author gave them no share.
    pub(super) fn report_shares(&mut self, row: &ShareRow, guide: &Guide) {
        let ShareRow { asked, wished, .. } = row;
        let percent = |share: f64| (100.0 * share).round();
        let with_share = (0..asked.len()).filter(|&terrain| asked[terrain] > 0.0);
        let total: f64 = with_share.clone().map(|terrain| wished[terrain]).sum();
        let mut misfits = Vec::new();
        for terrain in with_share {
            let share = wished[terrain] / total;
            if (share - asked[terrain]).abs() > SHARE_TOLERANCE {
                misfits.push(format!(
                    "{} {}% and not {}%",
                    quoted(&guide.terrains[terrain].name),
                    percent(share),
                    percent(asked[terrain])
                ));
            }
        }
        if misfits.is_empty() {
            return;
        }
        let mut possible = Vec::new();
        for (terrain, &share) in guide.terrains.iter().zip(wished) {
            possible.push(format!("{}: {}", quoted(&terrain.name), percent(share)));
        }
        let (first_word, _) = &row.written[0];
        let misfits = and_list(misfits);
        let finding = Finding::error(
            Code::Shares,
            &first_word.place,
            format!("the rules cannot give these shares: the world gets {misfits}"),
            "raise `size`, or ask for what the rules can give:",
        )
        .with_note(
            "a terrain that lies between two others is at least one cell wide, \
             and lines keep apart",
        )
        .with_suggestion(format!("shares: {{{}}}", possible.join(", ")));
        self.findings.push(finding.with_severity(Severity::Warning));
    }

    /// Warns of the tiles of a coarse world that the legend leaves without a wish. Call it only for
    /// the last guide, since a later guide would fill the gaps.
    ///
    /// A plan that places biomes is meant to leave terrains open, and gets no warning.
    pub(super) fn report_gaps(&mut self, written: &WrittenPlan, plan: &Plan) {
        let Picture::World { number, entries } = &plan.picture else {
            return;
        };
        let coarse = &self.content.coarse_worlds[usize::from(*number)];
        let mut names = Vec::new();
        for (variant, &entry) in entries.iter().enumerate() {
            if entry == NO_ENTRY && coarse.variant_weights[variant].weight > 0.0 {
                names.push(quoted(coarse.catalog.tile_of(variant).name()));
            }
        }
        names.dedup();
        if names.is_empty() || plan.places_biomes() {
            return;
        }
        let names = and_list(names);
        let (first_key, _) = &written.legend[0];
        self.findings.warning(
            Code::BadGuide,
            &first_key.place,
            format!(
                "the `legend` has nothing for {names} of the coarse world, \
                 so weights alone decide there"
            ),
            "add them, or list another guide after this one",
        );
    }
}
