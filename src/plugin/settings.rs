//! The options that a game sets for the whole plugin.

use bevy::prelude::*;

/// Options for all worlds. Insert it to replace the defaults, or change it at any time.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_wfc_chunk::prelude::*;
/// # let mut app = App::new();
/// app.insert_resource(WfcSettings::default().with_overlay(cfg!(debug_assertions)));
/// ```
#[derive(Resource, Reflect, Clone, Debug)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct WfcSettings {
    /// Whether findings are shown on screen as well as logged. Default: `true`.
    pub overlay: bool,
    /// The overlay's font, which should be of fixed width. With `None` the overlay uses Bevy's own
    /// font, which has only ASCII, and shows other characters as `?`. Default: `None`.
    pub overlay_font: Option<Handle<Font>>,
    /// Whether the app exits with an error when a world cannot start. A broken edit under a
    /// running world never exits. Default: `false`.
    pub exit_on_refusal: bool,
    /// The most cells' worth of chunks to spawn in a frame, though never less than one chunk.
    /// While only a few chunks are pending, a quarter of the budget is used. Default: 4,500, which
    /// is four chunks of the default size.
    pub spawn_budget: u32,
    /// What becomes of a file that a tileset names outside the assets folder, where Bevy's
    /// `UnapprovedPathMode` does not allow it. With `true` the file is not opened and the tileset
    /// is refused. With `false` it is read, with a warning. Default: `false`.
    ///
    /// Set it in a game that loads its players' tilesets, by inserting the settings before the
    /// first load. A tileset that has loaded is not judged again until it reloads.
    pub strict_paths: bool,
}

impl Default for WfcSettings {
    fn default() -> Self {
        Self {
            overlay: true,
            overlay_font: None,
            exit_on_refusal: false,
            spawn_budget: 4500,
            strict_paths: false,
        }
    }
}

impl WfcSettings {
    /// Sets [`overlay`](Self::overlay).
    pub fn with_overlay(self, overlay: bool) -> Self {
        Self { overlay, ..self }
    }

    /// Sets [`overlay_font`](Self::overlay_font).
    pub fn with_overlay_font(self, font: Handle<Font>) -> Self {
        Self {
            overlay_font: Some(font),
            ..self
        }
    }

    /// Sets [`exit_on_refusal`](Self::exit_on_refusal).
    pub fn with_exit_on_refusal(self, exit_on_refusal: bool) -> Self {
        Self {
            exit_on_refusal,
            ..self
        }
    }

    /// Sets [`spawn_budget`](Self::spawn_budget).
    pub fn with_spawn_budget(self, spawn_budget: u32) -> Self {
        Self {
            spawn_budget,
            ..self
        }
    }

    /// Sets [`strict_paths`](Self::strict_paths).
    pub fn with_strict_paths(self, strict_paths: bool) -> Self {
        Self {
            strict_paths,
            ..self
        }
    }
}
