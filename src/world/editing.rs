//! Setting tiles, and changing the tiles around them to fit.
//!
//! An edit is a local repair. The stamp becomes `requirements` on some cells. The cells within a
//! radius of those are opened again, and the solver looks for the solution that keeps most of them
//! (`search`). The radius grows until there is one. Pins and the tiles of earlier edits are *held*:
//! they stay, unless the options say otherwise. Nothing changes until a whole solution is found,
//! and `commit` then stores its differences on top of the generated land.
//!
//! A save stores the result of an edit, so the search may change freely.

mod commit;
mod holds;
mod options;
mod outcome;
mod requirements;
mod search;
mod things;

use std::collections::HashSet;

pub use options::EditOptions;
pub use outcome::{Edit, EditError};
use requirements::Requirements;

use super::Land;
use crate::{
    generate::{
        grid::{CellPos, Pose, Window},
        solve::radii,
    },
    tileset::{Stamp, TileIndex},
};

/// The most cells that a stamp may span on either axis.
const MAX_SIDE: usize = 256;
/// The radii of the careful attempts, and the most cells of a stamp that gets them.
const CAREFUL_RADII: [usize; 3] = [1, 2, 4];
const MOST_CELLS_FOR_CARE: usize = 16;

/// An edit that is being worked out. Its cells are board cells, which in a world with moments
/// lie at the present moment.
struct Request<'a> {
    requirements: Requirements,
    /// The anchors of the tiles that earlier edits left where this one sets something. They are
    /// no longer held.
    replaced: HashSet<CellPos>,
    options: EditOptions,
    index: &'a TileIndex<'a>,
    care: Care,
    /// Whether the land is to stay as it is.
    is_preview: bool,
}

/// How an attempt at an edit treats the houses and trees of a map's world.
enum Care {
    /// None is built, and none changes but in these cells.
    KeepThings(HashSet<CellPos>),
    /// None is built.
    InventNothing,
    /// They are tiles like any other.
    None,
}

impl Land {
    /// Sets one tile with the default options. With `None` it lies in whichever pose fits best.
    ///
    /// # Errors
    ///
    /// As for [`edit`](Self::edit).
    pub fn set_tile(
        &mut self,
        cell: CellPos,
        name: &str,
        pose: impl Into<Option<Pose>>,
    ) -> Result<Edit, EditError> {
        let stamp = Stamp::new().with_tile(cell, name, pose);
        self.edit(&stamp, EditOptions::default())
    }

    /// Sets the tiles of a stamp, and changes as few others as it can so that all fit.
    ///
    /// The neighbourhood that may change grows until there is room. Chunks that it touches are
    /// generated first, on this thread. A big tile is set at its anchor, and a big tile that is in
    /// the way goes whole. `counts` do not bind an edit. In a world with moments, the tiles are set
    /// at the present moment, and the other moments follow.
    ///
    /// In the world of a painted map, a small edit changes no house or tree nearby and builds none, if
    /// that can be helped.
    ///
    /// # Errors
    ///
    /// Why it cannot be done. Then no tile has changed.
    pub fn edit(&mut self, stamp: &Stamp, options: EditOptions) -> Result<Edit, EditError> {
        self.apply(stamp, options, false)
            .map_err(|error| self.in_game_cells(error))
    }

    /// What [`edit`](Self::edit) would do now. No tile changes, though chunks are generated.
    ///
    /// # Errors
    ///
    /// Why the edit could not be done.
    pub fn preview(&mut self, stamp: &Stamp, options: EditOptions) -> Result<Edit, EditError> {
        self.apply(stamp, options, true)
            .map_err(|error| self.in_game_cells(error))
    }

    fn in_game_cells(&self, error: EditError) -> EditError {
        match error {
            EditError::Clash(one, other) => {
                EditError::Clash(self.axes().game_cell(one), self.axes().game_cell(other))
            }
            EditError::Pinned(cell) => EditError::Pinned(self.axes().game_cell(cell)),
            EditError::Edited(cell) => EditError::Edited(self.axes().game_cell(cell)),
            other => other,
        }
    }

    fn apply(
        &mut self,
        stamp: &Stamp,
        options: EditOptions,
        is_preview: bool,
    ) -> Result<Edit, EditError> {
        let proof = self.proof.clone();
        let index = TileIndex::new(proof.catalog());
        let requirements = self.requirements(stamp, &index)?;
        let Some(stamped) = self.window_of(&requirements) else {
            return Ok(Edit::default());
        };
        if stamped.width.max(stamped.height) > MAX_SIDE {
            return Err(EditError::OutOfRange);
        }
        // Earlier edits must be in memory before anything asks what is held.
        for at in stamped.grown(1).chunks(proof.chunk_size()) {
            if !self.load_or_queue(at) {
                return Err(EditError::Unreadable(at));
            }
        }
        let mut request = Request {
            replaced: self.replaced_by(&requirements),
            requirements,
            options,
            index: &index,
            care: Care::None,
            is_preview,
        };
        self.agree_with_pins(&mut request)?;
        self.check_neighbors(&request)?;
        match self.search_with_care(stamped, &mut request)? {
            Some(edit) => Ok(edit),
            None => self.search_and_commit(stamped, request),
        }
    }

    /// In the world of a map, commits a solution that leaves the things nearby alone, or else one that
    /// builds none. `None` if there is neither close by.
    fn search_with_care(
        &mut self,
        stamped: Window,
        request: &mut Request,
    ) -> Result<Option<Edit>, EditError> {
        if self.proof.spec().cloth().is_none() || request.requirements.len() > MOST_CELLS_FOR_CARE {
            return Ok(None);
        }
        let largest = self.largest_radius(request.options);
        let stamped_things = request
            .requirements
            .keys()
            .flat_map(|&cell| self.thing_at(cell));
        for care in [
            Care::KeepThings(stamped_things.collect()),
            Care::InventNothing,
        ] {
            request.care = care;
            for radius in CAREFUL_RADII
                .into_iter()
                .filter(|&radius| radius <= largest)
            {
                let area = self.area_around(stamped, radius)?;
                if let Ok(after) = self.repair(&area, request) {
                    return self.commit(&area, &after, request).map(Some);
                }
            }
        }
        request.care = Care::None;
        Ok(None)
    }

    /// Tries each radius in turn around the stamped window, and commits the first solution.
    fn search_and_commit(&mut self, stamped: Window, request: Request) -> Result<Edit, EditError> {
        let mut error = EditError::NoRoom(request.options.radius);
        for radius in radii(self.largest_radius(request.options)) {
            let area = self.area_around(stamped, radius)?;
            match self.repair(&area, &request) {
                Ok(after) => return self.commit(&area, &after, &request),
                // That there was room says more than that a wider search gave up.
                Err(_) if matches!(error, EditError::Disconnects(_)) => {}
                Err(failure) => error = failure,
            }
        }
        Err(self.obstacle(stamped, request).unwrap_or(error))
    }

    /// A big tile is set and taken away whole, so the options' radius counts from its far end.
    fn largest_radius(&self, options: EditOptions) -> usize {
        let variants = self.proof.catalog().variants.iter();
        let sizes = variants.map(|variant| variant.tile_cell.size);
        let longest_side = sizes.map(|[width, height, _]| width.max(height)).max();
        options.radius as usize + usize::from(longest_side.unwrap_or(1) - 1)
    }
}
