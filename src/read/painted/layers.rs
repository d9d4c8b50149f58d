//! The layers of several maps, merged into the one list that their world has.
//!
//! Layers of one name on several maps are one layer. If a map has two of one name, the first is
//! one with the first of the other maps, and the second with the second.

use crate::{
    diagnostic::{Code, Findings, Place, and_list, quoted},
    tileset::{Clue, Identity, Layer},
};

const MAX_LAYERS: usize = 64;

/// A layer as one map has it.
pub(crate) struct LayerOnMap {
    pub style: Layer,
    pub identity: Identity,
    /// Whether the editor mixes it with what lies below, as by multiplying. It then hides nothing.
    pub is_blended: bool,
    /// Whether it has any tile on this map.
    pub is_painted: bool,
    pub place: Place,
}

struct MergedLayer {
    /// As the first map that paints on it has it.
    layer: LayerOnMap,
    /// How many layers of the same name lie below it.
    namesakes_below: usize,
    has_warned_of_style: bool,
}

#[derive(Default)]
pub(crate) struct MapLayers {
    /// By number, which is the order in which they were first met.
    merged: Vec<MergedLayer>,
    /// The numbers of the layers, lowest first.
    order: Vec<i16>,
    /// What saves know the other layers by. A saved world may have begun while they were learnt.
    pub(super) unlearnt: Vec<Identity>,
}

impl MapLayers {
    /// Adds a layer that lies over the layers `below` on its map, and returns its number. `None`
    /// if there are too many, which is reported.
    pub fn add(
        &mut self,
        layer: LayerOnMap,
        below: &[i16],
        findings: &mut Findings,
    ) -> Option<i16> {
        let name = &layer.style.name;
        let namesakes_below = below
            .iter()
            .filter(|&&other| self.name(other) == name)
            .count();
        let known = self.merged.iter().position(|known| {
            known.layer.style.name == *name && known.namesakes_below == namesakes_below
        });
        if let Some(number) = known {
            self.merged[number].merge(layer, findings);
            return Some(number as i16);
        }
        if self.merged.len() == MAX_LAYERS {
            let message = format!("the maps are past the limit of {MAX_LAYERS} layers");
            findings.error(Code::Limit, &layer.place, message, "name fewer in `layers`");
            return None;
        }
        let number = self.merged.len() as i16;
        let highest_below = self.order.iter().rposition(|other| below.contains(other));
        self.order
            .insert(highest_below.map_or(0, |position| position + 1), number);
        self.merged.push(MergedLayer {
            layer,
            namesakes_below,
            has_warned_of_style: false,
        });
        Some(number)
    }

    /// Adds the layer of a level of voxels, unless an earlier scene has it, and returns its number. All
    /// lower levels must have been added.
    pub fn add_level(&mut self, layer: LayerOnMap, level: u16) -> i16 {
        if self.merged.len() == usize::from(level) {
            self.order.push(level as i16);
            self.merged.push(MergedLayer {
                layer,
                namesakes_below: 0,
                has_warned_of_style: false,
            });
        }
        level as i16
    }

    /// Notes one of the project's layers, unless a learnt layer has its uid.
    pub fn note_unless_learnt(&mut self, identity: Identity) {
        let uid = identity.clue(Clue::Uid);
        if self
            .in_order()
            .all(|learnt| learnt.identity.clue(Clue::Uid) != uid)
        {
            self.unlearnt.push(identity);
        }
    }

    pub fn name(&self, number: i16) -> &str {
        &self.merged[number as usize].layer.style.name
    }

    /// The layers, lowest first.
    pub(super) fn in_order(&self) -> impl Iterator<Item = &LayerOnMap> {
        self.order
            .iter()
            .map(|&number| &self.merged[number as usize].layer)
    }

    /// For each layer's number, its position in [`in_order`](Self::in_order).
    pub(super) fn positions(&self) -> Vec<i16> {
        let mut positions = vec![0; self.order.len()];
        for (position, &number) in (0..).zip(&self.order) {
            positions[number as usize] = position;
        }
        positions
    }
}

impl MergedLayer {
    /// Takes in the same layer of a later map.
    ///
    /// A world mixes pieces of all maps, so a layer has one style throughout. If each map kept its
    /// own, the same lawn would be two stacks that never touch.
    fn merge(&mut self, later: LayerOnMap, findings: &mut Findings) {
        if !later.is_painted {
            return;
        }
        let first = &mut self.layer;
        first.is_blended |= later.is_blended;
        if !first.is_painted {
            first.is_painted = true;
            first.style = later.style;
            first.place = later.place;
            return;
        }
        let differences = differences(&first.style, &later.style);
        if differences.is_empty() || self.has_warned_of_style {
            return;
        }
        self.has_warned_of_style = true;
        let message = format!(
            "the layer {} has another {} here than where it is first painted, and the world draws \
             all of it as it is there",
            quoted(&later.style.name),
            and_list(differences),
        );
        let remedy = "make the layer alike on all maps or levels, or give this one another name";
        findings.warning(Code::Unsupported, &later.place, message, remedy);
    }
}

/// The names of the properties in which two styles differ.
fn differences(one: &Layer, other: &Layer) -> Vec<String> {
    let properties = [
        ("offset", one.offset != other.offset),
        ("opacity", one.tint[3] != other.tint[3]),
        ("tint", one.tint[..3] != other.tint[..3]),
        ("visibility", one.is_drawn != other.is_drawn),
    ];
    let differing = properties.into_iter().filter(|&(_, differs)| differs);
    differing.map(|(name, _)| name.to_owned()).collect()
}
