//! The settings of an edit.

const MAX_RADIUS: u32 = 64;

/// How far an edit may reach, and what it may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EditOptions {
    pub(super) radius: u32,
    pub(super) effort: u32,
    pub(super) overwrites_pins: bool,
    pub(super) overwrites_edits: bool,
    pub(super) cuts_networks: bool,
}

impl Default for EditOptions {
    fn default() -> Self {
        Self {
            radius: 12,
            effort: 1,
            overwrites_pins: false,
            overwrites_edits: false,
            cuts_networks: false,
        }
    }
}

impl EditOptions {
    /// Sets how many cells from a set tile others may change. The default is 12, and the
    /// limit 64.
    pub fn with_radius(self, radius: u32) -> Self {
        let radius = radius.min(MAX_RADIUS);
        Self { radius, ..self }
    }

    /// Multiplies the budget of the search. The default of 1 suits play, where an edit should fail
    /// rather than hold up a frame. A tool that pastes large stamps may want 100.
    pub fn with_effort(self, effort: u32) -> Self {
        Self {
            effort: effort.max(1),
            ..self
        }
    }

    /// Whether the edit may cut a `connected` network, or leave a piece of it loose, or cut the route
    /// of a `jump`. The default is `false`: the network is led another way, or the edit fails.
    pub fn with_cut_networks(self, cuts_networks: bool) -> Self {
        Self {
            cuts_networks,
            ..self
        }
    }

    /// Whether pins and landmarks may change. A pin that has changed is a pin no longer. The
    /// default is `false`.
    pub fn with_overwrite_pins(self, overwrites_pins: bool) -> Self {
        Self {
            overwrites_pins,
            ..self
        }
    }

    /// Whether tiles that earlier edits set may change to make room. The default is `false`.
    /// Setting such a cell itself is always allowed.
    pub fn with_overwrite_edits(self, overwrites_edits: bool) -> Self {
        Self {
            overwrites_edits,
            ..self
        }
    }
}
