use bevy::{
    diagnostic::{Diagnostic, DiagnosticPath, Diagnostics, RegisterDiagnostic},
    prelude::*,
};

use super::{WfcChunkPlugin, WfcSystems};
use crate::Land;

impl WfcChunkPlugin {
    /// The Bevy diagnostic for the percentage of Layered blocks that fell back, over all worlds.
    ///
    /// Such a block keeps some tiles of the layer below. They fit, but may repeat.
    pub const FALLBACK_SHARE: DiagnosticPath =
        DiagnosticPath::const_new("wfc_chunk/fallback_share");
}

pub(super) fn plugin(app: &mut App) {
    app.register_diagnostic(Diagnostic::new(WfcChunkPlugin::FALLBACK_SHARE).with_suffix("%"))
        .add_systems(PostUpdate, measure.in_set(WfcSystems::Draw));
}

fn measure(lands: Query<&Land>, mut diagnostics: Diagnostics) {
    let counts = lands.iter().map(Land::block_counts);
    let (fell_back, total) = counts.fold((0, 0), |sums, each| {
        (sums.0 + each.fell_back, sums.1 + each.total)
    });
    if total > 0 {
        diagnostics.add_measurement(&WfcChunkPlugin::FALLBACK_SHARE, || {
            100.0 * fell_back as f64 / total as f64
        });
    }
}
