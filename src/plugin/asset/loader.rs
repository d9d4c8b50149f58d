//! The asset loader: from a tileset file to its verdict.
//!
//! The crate's readers ask for the files that a tileset names through a synchronous callback, but
//! Bevy's files are asynchronous. So a load goes in rounds. Each round reads the tileset with the
//! files that have been fetched so far, and notes those that it lacks; then these are fetched. A
//! map that names a Tiled tileset that names an image takes three rounds. Only the last round
//! validates.
//!
//! Every named file goes through `TilesetLoader::fetch`, which alone applies the game's policy for
//! paths. Keep it so.

use std::{
    collections::BTreeMap,
    hash::{DefaultHasher, Hash, Hasher},
    io,
    path::{Path, PathBuf},
    sync::{Arc, Weak},
};

use bevy::{
    asset::{
        AssetLoader, AssetPath, LoadContext, ReadAssetBytesError,
        io::{AssetReaderError, Reader},
    },
    prelude::*,
};

use super::{
    PolledFile, TilesetAsset,
    outside::{self, PathPolicy, PathRuling},
    source,
};
use crate::{ImportOptions, Tileset, plugin::background};

/// The asset source that holds links. A *link* is a file that holds only the path of a tileset, and
/// loads as that tileset. The module `links` makes them, and says why.
pub(in crate::plugin) const LINK_SOURCE: &str = "embedded";
/// The folder of the links within their source.
pub(in crate::plugin) const LINK_FOLDER: &str = "bevy_wfc_chunk/links";

pub(super) fn plugin(app: &mut App) {
    let server = Arc::new(app.world().resource::<AssetServer>().clone());
    let loader = TilesetLoader {
        turn: default(),
        server: Arc::downgrade(&server),
        policy: app.world().resource::<PathPolicy>().clone(),
    };
    app.register_asset_loader(loader)
        .insert_resource(ServerOfLoader { _kept: server });
}

/// Keeps the loader's weak reference to the server alive for as long as the app.
#[derive(Resource)]
struct ServerOfLoader {
    _kept: Arc<AssetServer>,
}

#[derive(TypePath)]
struct TilesetLoader {
    /// Loads take turns. Otherwise the slow verdict on one edit could overwrite the quick verdict
    /// on the next.
    turn: async_lock::Mutex<()>,
    /// For listing the folder of a kit. The server owns the loader, and would never be dropped if
    /// the loader owned the server too.
    server: Weak<AssetServer>,
    policy: PathPolicy,
}

/// All that a verdict depends on: a tileset's own file, and the named files fetched so far.
struct LoadInput {
    path: AssetPath<'static>,
    bytes: Vec<u8>,
    options: ImportOptions,
    /// By the path relative to the tileset's folder.
    named: BTreeMap<PathBuf, NamedFile>,
}

/// A file or folder that a tileset names.
#[derive(Hash)]
struct NamedFile {
    content: Result<Vec<u8>, FetchError>,
    /// Whether it was read from outside the assets folder, though Bevy would not allow that.
    needs_warning: bool,
}

/// An `io::Error` in a form that can be handed out once in each round.
#[derive(Hash)]
struct FetchError {
    kind: io::ErrorKind,
    reason: String,
}

impl AssetLoader for TilesetLoader {
    type Asset = TilesetAsset;
    type Settings = ImportOptions;
    type Error = io::Error;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        options: &ImportOptions,
        context: &mut LoadContext<'_>,
    ) -> io::Result<TilesetAsset> {
        let _turn = self.turn.lock().await;
        let mut input = LoadInput::read(reader, options, context).await?;
        let mut polled = Vec::new();
        loop {
            let round = background::spawn(move || (input.validate(), input));
            let outcome;
            (outcome, input) = round.await;
            let lacking = match outcome {
                Ok(mut asset) => {
                    asset.polled = polled.into();
                    return Ok(asset);
                }
                Err(lacking) => lacking,
            };
            for name in lacking {
                let file = self.fetch(&name, &input.path, context, &mut polled).await;
                input.named.insert(name, file);
            }
        }
    }

    fn extensions(&self) -> &[&str] {
        &["tileset.ron"]
    }
}

impl TilesetLoader {
    /// Fetches the file or lists the folder that `tileset` calls `name`, if the policy allows.
    async fn fetch(
        &self,
        name: &Path,
        tileset: &AssetPath<'static>,
        context: &mut LoadContext<'_>,
        polled: &mut Vec<PolledFile>,
    ) -> NamedFile {
        // A name that begins with `/` resolves from the root of the tileset's asset source.
        let path = tileset.resolve_embed(&AssetPath::from_path(name));
        let ruling = self.policy.rule_on(&path, tileset);
        let content = if ruling == PathRuling::Refuse {
            Err(FetchError {
                kind: io::ErrorKind::PermissionDenied,
                reason: outside::REFUSAL.into(),
            })
        } else if let Some(server) = self.server.upgrade()
            && let Some(names) = source::list_folder(&server, &path).await
        {
            Ok(names)
        } else {
            read_and_watch(path, context, polled).await
        };
        NamedFile {
            needs_warning: ruling == PathRuling::ReadAndWarn && content.is_ok(),
            content,
        }
    }
}

/// Reads a named file, and sees to it that a change to the file reloads the tileset: as a
/// dependency that Bevy watches where that works, and otherwise by adding the file to `polled`.
async fn read_and_watch(
    path: AssetPath<'static>,
    context: &mut LoadContext<'_>,
    polled: &mut Vec<PolledFile>,
) -> Result<Vec<u8>, FetchError> {
    let must_be_polled = can_form_a_cycle(path.path());
    let read = if must_be_polled {
        // The dependency goes into a context that is dropped, so Bevy never learns of it.
        context.begin_labeled_asset().read_asset_bytes(&path).await
    } else {
        context.read_asset_bytes(&path).await
    };
    let (kind, error) = match read {
        Ok(bytes) => {
            if must_be_polled {
                let content = Some(bytes.clone());
                polled.push(PolledFile { path, content });
            }
            return Ok(bytes);
        }
        Err(error @ ReadAssetBytesError::AssetReaderError(AssetReaderError::NotFound(_))) => {
            let content = None;
            polled.push(PolledFile { path, content });
            (io::ErrorKind::NotFound, error)
        }
        Err(error) => (io::ErrorKind::Other, error),
    };
    let reason = error.to_string();
    Err(FetchError { kind, reason })
}

/// Whether two files of this kind can name each other. Bevy follows dependencies with no check for
/// a cycle, so such a pair would overflow its stack on a reload.
fn can_form_a_cycle(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default();
    ["ron", "json", "xml"]
        .iter()
        .any(|kind| extension.eq_ignore_ascii_case(kind))
}

impl LoadInput {
    /// Reads the file that Bevy is loading or, if that is a link, the tileset that it leads to.
    async fn read(
        reader: &mut dyn Reader,
        options: &ImportOptions,
        context: &mut LoadContext<'_>,
    ) -> io::Result<Self> {
        let mut path = context.path().clone();
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        if path.source().as_str() == Some(LINK_SOURCE) && path.path().starts_with(LINK_FOLDER) {
            path = AssetPath::try_parse(&String::from_utf8_lossy(&bytes))
                .map_err(io::Error::other)?
                .into_owned();
            bytes = context
                .read_asset_bytes(&path)
                .await
                .map_err(io::Error::other)?;
        }
        Ok(Self {
            path,
            bytes,
            options: options.clone(),
            named: BTreeMap::new(),
        })
    }

    /// One round. Returns the asset, or the names of the files that must be fetched first.
    fn validate(&self) -> Result<TilesetAsset, Vec<PathBuf>> {
        let mut lacking = Vec::new();
        let read_named = |name: &Path| match self.named.get(name).map(|file| &file.content) {
            Some(Ok(bytes)) => Ok(bytes.clone()),
            Some(Err(error)) => Err(io::Error::new(error.kind, error.reason.clone())),
            None => {
                lacking.push(name.to_owned());
                Err(io::ErrorKind::NotFound.into())
            }
        };
        let path = self.path.path();
        let mut tileset = Tileset::from_bytes_with(path, &self.bytes, &self.options, read_named);
        if !lacking.is_empty() {
            return Err(lacking);
        }
        for (name, file) in &self.named {
            if file.needs_warning {
                outside::warn(name, path, &self.bytes, &mut tileset.findings);
            }
        }
        Ok(TilesetAsset {
            input_hash: Some(self.content_hash()),
            ..TilesetAsset::new(tileset.validate())
        })
    }

    fn content_hash(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.path.hash(&mut hasher);
        self.bytes.hash(&mut hasher);
        // `ImportOptions` is not `Hash`, and its debug form has every field.
        format!("{:?}", self.options).hash(&mut hasher);
        self.named.hash(&mut hasher);
        hasher.finish()
    }
}
