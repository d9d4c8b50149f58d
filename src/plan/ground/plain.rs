//! A ground of one tile, for a world whose guide has a wish for every cell.
//!
//! A varied ground would fight the guide along the lines between blocks. The best ground is a plain
//! tile from which every terrain of the guide is reached in few transitions: of water, sand and
//! grass, that is sand.

use crate::{
    generate::{
        guide::{Terrain, lies_in_a_box},
        rules::{Patch, VariantId, bits},
        solve::Model,
    },
    terrain::BuiltGuide,
};

/// A variant that could be the whole ground. Of two, the lesser is the better, so the order of the
/// fields is the order of their importance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::plan) struct PlainGround {
    has_weight_zero: bool,
    /// How many transitions lie between this variant and the terrain that is furthest from it.
    pub transitions: usize,
    /// The number of the guide's area that the variant belongs to.
    area: usize,
    pub variant: VariantId,
}

/// The best plain ground under a guide. `None` if no variant suits, or if the guide leaves some
/// cells to themselves, since little grows on a plain ground unasked.
pub(in crate::plan) fn plain_under_guide(built: &BuiltGuide, model: &Model) -> Option<PlainGround> {
    let rules = &model.rules;
    if !built.is_total || !rules.axes().is_planar() {
        return None;
    }
    let areas = built.guide.areas();
    let as_ground = |variant: usize| {
        let transitions_to = |area: &Terrain| area.costs[variant].into_iter().max().unwrap_or(0);
        let area = areas.iter().position(|area| transitions_to(area) == 0)?;
        let transitions = areas.iter().map(transitions_to).max()?;
        // A terrain that can only form rectangles cannot surround the others.
        (!lies_in_a_box(areas, area)).then_some(PlainGround {
            has_weight_zero: model.weights.is_zero(variant as VariantId),
            transitions: transitions.into(),
            area,
            variant: variant as VariantId,
        })
    };
    bits::members(&rules.drawable(0))
        .filter(|&variant| rules.tiles_the_plane(variant))
        .filter_map(as_ground)
        .min()
}

/// The flat patch of a single cell.
pub(in crate::plan) fn one_tile(variant: VariantId) -> Patch {
    Patch {
        width: 1,
        levels: 1,
        cells: vec![variant],
    }
}
