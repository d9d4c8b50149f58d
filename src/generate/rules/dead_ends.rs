use super::{Rules, bits};
use crate::generate::grid::Side;

/// A variant that can never appear, and the side on which it runs out of neighbours.
pub(crate) struct Dropped {
    pub variant: usize,
    pub side: Side,
    /// 0 if it never had one there, and otherwise 1 more than for the last that it had.
    pub round: usize,
}

impl Rules {
    /// Drops variants that have no neighbour on some side, until there are none.
    pub fn drop_dead_ends(&mut self) -> Vec<Dropped> {
        let (mut dropped, mut suspects) = (Vec::new(), self.everything());

        for round in 0.. {
            let dead = |variant| {
                Some(Dropped {
                    variant,
                    side: self.dead_end(variant)?,
                    round,
                })
            };
            let dead: Vec<Dropped> = bits::members(&suspects).filter_map(dead).collect();
            if dead.is_empty() {
                break;
            }
            suspects.fill(0);
            for each in &dead {
                for &side in self.sides {
                    bits::unite(&mut suspects, self.allowed(each.variant, side));
                }
                self.drop_variant(each.variant);
            }
            self.set_levels(self.levels.clone());
            bits::intersect(&mut suspects, &self.usable);
            dropped.extend(dead);
        }
        dropped
    }

    /// Removes a variant from every pair. It keeps its number.
    fn drop_variant(&mut self, variant: usize) {
        for set in &mut self.levels.sets {
            bits::remove(set, variant);
        }
        for &side in self.sides {
            for neighbor in Vec::from_iter(bits::members(self.allowed(variant, side))) {
                bits::remove(
                    self.allowed.row_mut(self.row(neighbor, side.opposite())),
                    variant,
                );
            }
            self.allowed.row_mut(self.row(variant, side)).fill(0);
        }
    }
}
