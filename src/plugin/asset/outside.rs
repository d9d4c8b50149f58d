//! Decides whether a tileset may name a file outside the assets folder, such as `../art.png`.
//!
//! Bevy calls such a path *unapproved*, and a game says what to do about it in
//! `AssetPlugin::unapproved_path_mode`. Bevy checks the assets that a game loads, but not the bytes
//! that a loader reads, so the files that a tileset names are checked here.
//!
//! Bevy's default is to forbid, and a game with default settings that names such a file must keep
//! working. So where Bevy would refuse, the file is read with a warning, unless the game sets
//! [`WfcSettings::strict_paths`].

use std::{
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use bevy::{
    asset::{AssetPath, UnapprovedPathMode},
    prelude::*,
};

use crate::{
    Code,
    diagnostic::{Findings, Place, SourceFile, quoted},
    plugin::{WfcSettings, sets::LoadStep},
};

/// Completes the message "… cannot be used: " for a file that is refused.
pub(super) const REFUSAL: &str = "it lies outside the assets folder, which this game forbids";

pub(super) fn plugin(app: &mut App) {
    let mode = match app.get_added_plugins::<AssetPlugin>().first() {
        Some(assets) => assets.unapproved_path_mode.clone(),
        None => UnapprovedPathMode::default(),
    };
    let is_strict = app.world().resource::<WfcSettings>().strict_paths;
    app.insert_resource(PathPolicy {
        mode,
        is_strict: Arc::new(is_strict.into()),
    });
    // A load begins on another thread as soon as it is asked for, so settings that a game inserts
    // must take effect at once, and not only when the system next runs.
    app.add_observer(follow_inserted_settings)
        .add_systems(PostUpdate, follow_settings.in_set(LoadStep::Prepare));
}

fn follow_inserted_settings(
    _: On<Insert, WfcSettings>,
    settings: Option<Res<WfcSettings>>,
    policy: Res<PathPolicy>,
) {
    if let Some(settings) = settings {
        follow_settings(settings, policy);
    }
}

fn follow_settings(settings: Res<WfcSettings>, policy: Res<PathPolicy>) {
    let is_strict = settings.strict_paths;
    policy.is_strict.store(is_strict, Ordering::Relaxed);
}

/// The game's settings for paths, in a form that the loader can read on its own thread.
#[derive(Resource, Clone)]
pub(super) struct PathPolicy {
    mode: UnapprovedPathMode,
    /// A copy of [`WfcSettings::strict_paths`].
    is_strict: Arc<AtomicBool>,
}

/// What the loader does with one named file or folder.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PathRuling {
    Read,
    ReadAndWarn,
    /// The file is not opened, so no finding can tell what it holds or whether it exists.
    Refuse,
}

impl PathPolicy {
    /// Rules on a `file` that `tileset` names. Like Bevy, it goes by the spelling of the resolved
    /// path, and so does not see where a symbolic link leads.
    pub fn rule_on(&self, file: &AssetPath, tileset: &AssetPath) -> PathRuling {
        let is_approved = match self.mode {
            _ if !file.is_unapproved() => true,
            UnapprovedPathMode::Allow => true,
            // A tileset from outside has loaded only because the game overrode the mode for it.
            // That vouches for the tileset's own folder, and for nothing else.
            UnapprovedPathMode::Deny => tileset.is_unapproved() && is_in_folder_of(tileset, file),
            UnapprovedPathMode::Forbid => false,
        };
        if is_approved {
            PathRuling::Read
        } else if self.is_strict.load(Ordering::Relaxed) {
            PathRuling::Refuse
        } else {
            PathRuling::ReadAndWarn
        }
    }
}

/// Whether a resolved `file` lies in the folder of `tileset`, or in a folder within that one.
fn is_in_folder_of(tileset: &AssetPath, file: &AssetPath) -> bool {
    let folder = tileset.resolve_embed(&AssetPath::from_path(Path::new(".")));
    // `../../a.png` begins with the folder `..` too, so the rest must not lead upward.
    file.path()
        .strip_prefix(folder.path())
        .is_ok_and(|rest| !AssetPath::from_path(rest).is_unapproved())
}

/// Warns that the tileset with this name and content has read a `file` from outside.
pub(super) fn warn(file: &Path, tileset: &Path, content: &[u8], findings: &mut Findings) {
    let file = file.display().to_string();
    let message = format!(
        "{} lies outside the assets folder, which this game's `UnapprovedPathMode` does not allow",
        quoted(&file)
    );
    let remedy = "move it into the assets folder, or set `AssetPlugin::unapproved_path_mode` to \
                  `Allow`; it is read for now, and `WfcSettings::strict_paths` would refuse it";
    let place = place_of(&file, tileset, content);
    findings.warning(Code::Unsupported, &place, message, remedy);
}

/// Where a tileset spells a path. If it is a file of the tileset that spells the path, the place is
/// the tileset's start.
fn place_of(path: &str, tileset: &Path, content: &[u8]) -> Place {
    let name = tileset.display().to_string();
    let text = str::from_utf8(content).unwrap_or_default();
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    match text.find(path) {
        Some(start) => SourceFile::new(name, text).place(start..start + path.len()),
        None => SourceFile::new(name, String::new()).start(),
    }
}
