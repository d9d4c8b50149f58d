//! Measurements for Bevy's `DiagnosticsStore`. Findings about a tileset are another matter, and
//! are in the crate's module `diagnostic`.

use bevy::{
    diagnostic::{Diagnostic, DiagnosticPath, Diagnostics, RegisterDiagnostic},
    prelude::*,
};

use super::{WfcChunkPlugin, WfcSystems};
use crate::Land;

impl WfcChunkPlugin {
    /// The Bevy diagnostic for the percentage of Layered blocks that fell back, over all worlds.
    ///
    /// Such a block keeps some tiles of the pass before. They fit, but may repeat.
    pub const FALLBACK_SHARE: DiagnosticPath =
        DiagnosticPath::const_new("wfc_chunk/fallback_share");
}

pub(super) fn plugin(app: &mut App) {
    app.register_diagnostic(Diagnostic::new(WfcChunkPlugin::FALLBACK_SHARE).with_suffix("%"))
        .add_systems(PostUpdate, measure_fallbacks.in_set(WfcSystems::Draw));
}

fn measure_fallbacks(lands: Query<&Land>, mut diagnostics: Diagnostics) {
    let mut fell_back = 0;
    let mut total = 0;
    for counts in lands.iter().map(Land::block_counts) {
        fell_back += counts.fell_back;
        total += counts.total;
    }
    if total > 0 {
        let percentage = || 100.0 * fell_back as f64 / total as f64;
        diagnostics.add_measurement(&WfcChunkPlugin::FALLBACK_SHARE, percentage);
    }
}
