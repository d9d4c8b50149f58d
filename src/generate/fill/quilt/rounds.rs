//! The endless quilt of one world: for each cell, the cell of the map that is proposed for it.
//!
//! The plane is cut into *sites*, and the quilt is made in *rounds*. Each of the first four lays a
//! piece on every fourth site, compounds are laid over those, and the later rounds darn and lead
//! lines on. A round cuts the plane into *panels* and works on each alone, from what the round before has left there. So the quilt is a function of
//! the seed and the position, whatever is asked for first.
//!
//! The rounds, the places of panels and the seeds of their random numbers are frozen.

use std::sync::Arc;

use super::{Cloth, darning, laying, leading, places::Places, sewing::Sewing};
use crate::generate::{
    cache::Cache,
    fill::MapCell,
    grid::Window,
    math::random::{Purpose, Rng},
    rules::{Patch, WeightMap},
    solve::Model,
    structure::Bounds,
};

/// The memory for panels.
const CACHED_BYTES: usize = 24 << 20;
const LAYING_ROUNDS: usize = 4;
/// The first of the later rounds darn, and all lead lines on. Their panels are a third of a side
/// apart, so each cell is far from the edges of one.
const DARNING_ROUNDS: usize = 2;
const LEADING_ROUNDS: usize = 3;
/// A piece reaches beyond its site by up to this percentage of the site's side.
const OVERLAP_PERCENT: usize = 38;
/// The side of a panel that is darned, and how far its edge is from the seams that are darned.
const DARNED_SIDE: usize = 64;
const DARNED_MARGIN: usize = 4;
/// How far a panel's edge is from the ends that are led on.
const LED_MARGIN: usize = 7;

/// The weights over a window of the world, or `None` if the same hold everywhere.
pub(crate) type WeightsOver<'a> = &'a dyn Fn(Window) -> Option<WeightMap>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PanelId {
    round: usize,
    /// In panels east and north of the origin.
    x: i64,
    y: i64,
}

/// The quilt of one seed. All threads share it.
pub(crate) struct Quilt {
    cloth: Arc<Cloth>,
    model: Arc<Model>,
    bounds: Bounds,
    seed: u64,
    cache: Cache<PanelId, Arc<Patch<MapCell>>>,
}

impl Quilt {
    pub fn new(cloth: Arc<Cloth>, model: Arc<Model>, bounds: Bounds, seed: u64) -> Self {
        Self {
            cloth,
            model,
            bounds,
            seed,
            cache: Cache::by_size(CACHED_BYTES, |panel| size_of_val(&panel.cells[..])),
        }
    }

    /// The source of each cell of a window. A cell that no piece covers has none.
    pub fn sources(&self, window: Window, weights: WeightsOver) -> Patch<MapCell> {
        let later_rounds = match self.cloth.spec.lines.kinds[..] {
            [] => DARNING_ROUNDS,
            _ => LEADING_ROUNDS,
        };
        self.after(LAYING_ROUNDS + later_rounds, window, weights)
    }

    /// A window of the quilt as it is laid, without biomes or a guide, and before it is darned.
    pub fn undarned(&self, window: Window) -> Patch<MapCell> {
        self.after(LAYING_ROUNDS, window, &|_| None)
    }

    /// A window as so many rounds leave it.
    fn after(&self, rounds: usize, window: Window, weights: WeightsOver) -> Patch<MapCell> {
        let Some(round) = rounds.checked_sub(1) else {
            return self.start(window);
        };
        let is_side_view = self.cloth.spec.is_side_view();
        if is_side_view && (LAYING_ROUNDS / 2..LAYING_ROUNDS).contains(&round) {
            return self.after(round, window, weights);
        }
        let first = self.first_panel(round);
        let along = |start: i64, length: usize, side: usize| {
            start.div_euclid(side as i64)..=(start + length as i64 - 1).div_euclid(side as i64)
        };
        let mut ids = Vec::new();
        for y in along(window.y - first.y, window.height, first.height) {
            if y == 0 || !is_side_view {
                ids.extend(
                    along(window.x - first.x, window.width, first.width).map(|x| PanelId {
                        round,
                        x,
                        y,
                    }),
                );
            }
        }
        let panels = self
            .cache
            .get_all(&ids, |&id| Arc::new(self.make_panel(id, weights)));
        let mut sources = Patch::blank(window, 1);
        for (&id, panel) in ids.iter().zip(panels) {
            let place = self.panel(id).seen_from(window);
            sources.paste(&panel, place.x, place.y);
        }
        if let Some(scatter) = self
            .cloth
            .spec
            .scatter
            .as_ref()
            .filter(|_| rounds == LAYING_ROUNDS)
        {
            scatter.lay(
                &self.cloth.spec,
                &self.bounds,
                self.seed,
                window,
                &mut sources,
            );
        }
        sources
    }

    /// A window before the first round: holes, and the map itself if the world starts from it.
    fn start(&self, window: Window) -> Patch<MapCell> {
        let mut sources = Patch::blank(window, 1);
        let [west, south] = self.cloth.spec.origin.map(i64::from);
        for index in self
            .cloth
            .spec
            .start
            .iter()
            .flat_map(|start| start.held_in(window))
        {
            let cell = window.cell(index);
            sources.cells[index] = self.cloth.source_at(west + cell.x, south + cell.y);
        }
        sources
    }

    /// The site at the origin.
    fn first_site(&self) -> Window {
        let [width, height] = self.cloth.spec.spacing;
        Window::of_size(width.into(), height.into())
    }

    /// The panel with the numbers (0, 0) in a round. A panel that is laid has a site in its middle,
    /// and half of each site around it. In a side view, a panel has all rows and one beyond each end.
    fn first_panel(&self, round: usize) -> Window {
        let site = self.first_site();
        let mut panel = match round.checked_sub(LAYING_ROUNDS) {
            None => Window {
                x: (round % 2 * site.width) as i64 - site.width as i64 / 2,
                y: (round / 2 * site.height) as i64 - site.height as i64 / 2,
                width: 2 * site.width,
                height: 2 * site.height,
            },
            Some(later) => {
                let offset = (later * DARNED_SIDE / LEADING_ROUNDS) as i64;
                Window::square(offset, offset, DARNED_SIDE)
            }
        };
        if self.cloth.spec.is_side_view() {
            panel.y = -1;
            panel.height = site.height + 2;
        }
        panel
    }

    fn panel(&self, id: PanelId) -> Window {
        let first = self.first_panel(id.round);
        first.moved(id.x * first.width as i64, id.y * first.height as i64)
    }

    fn make_panel(&self, id: PanelId, weights: WeightsOver) -> Patch<MapCell> {
        let panel = self.panel(id);
        let mut sewing = Sewing {
            cloth: &self.cloth,
            rules: &self.model.rules,
            sources: self.after(id.round, panel, weights),
            kept: self
                .cloth
                .spec
                .start
                .as_ref()
                .map(|start| start.is_held.window().seen_from(panel)),
        };
        let mut places = Places {
            rng: &mut Rng::new(
                self.seed.wrapping_add((id.round as u64) << 32),
                Purpose::Quilt,
                id.x,
                id.y,
            ),
            corner: (panel.x, panel.y),
        };
        let inside = sewing.sources.window().inside();
        let is_side_view = self.cloth.spec.is_side_view();
        if let Some(later) = id.round.checked_sub(LAYING_ROUNDS) {
            let within = |margin: usize| {
                let margin_y = if is_side_view { 0 } else { margin };
                Window {
                    x: inside.x + margin as i64,
                    y: inside.y + margin_y as i64,
                    width: inside.width - 2 * margin,
                    height: inside.height - 2 * margin_y,
                }
            };
            if later < DARNING_ROUNDS {
                darning::darn(&mut sewing, within(DARNED_MARGIN), inside, &mut places);
            }
            leading::lead_on(&mut sewing, &self.model, within(LED_MARGIN), places.rng);
            return sewing.sources;
        }

        let size = self.first_site();
        let south = if is_side_view { 1 } else { size.height / 2 };
        let site = size.moved(size.width as i64 / 2, south as i64);
        let overlap = |length: usize| length * OVERLAP_PERCENT / 100;
        let area = Window {
            x: site.x - overlap(site.width) as i64,
            y: site.y - overlap(site.height) as i64,
            width: site.width + 2 * overlap(site.width),
            height: site.height + 2 * overlap(site.height),
        };
        if let Some(area) = area.overlap(inside)
            && let Some(site) = site.overlap(inside)
        {
            laying::lay(
                &mut sewing,
                site,
                area,
                &mut places,
                &self.model.weights,
                weights(panel).as_ref(),
            );
        }
        sewing.sources
    }
}
