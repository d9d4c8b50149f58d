//! Tilesets as Bevy assets.

use std::{collections::HashMap, io, path::PathBuf, sync::Arc};

use bevy::{
    asset::{
        AssetLoader, AssetPath, AssetServerMode, LoadContext, ReadAssetBytesError,
        io::{AssetReaderError, ErasedAssetReader, Reader},
    },
    prelude::*,
    tasks::{AsyncComputeTaskPool, TaskPool},
};

use super::polling::Polled;
use crate::{ImportOptions, Proof, Report, Tileset};

/// The embedded folder of the files that each hold the path of a tileset. `meta` makes them.
pub(super) const LINKS: &str = "bevy_wfc_chunk/links";

pub(super) fn plugin(app: &mut App) {
    let server = Arc::new(app.world().resource::<AssetServer>().clone());
    app.init_asset::<TilesetAsset>()
        .register_asset_loader(TilesetLoader {
            server: Arc::downgrade(&server),
            ..default()
        })
        .insert_resource(ServerOfLoader { _kept: server });
}

#[derive(Resource)]
struct ServerOfLoader {
    _kept: Arc<AssetServer>,
}

/// A tileset file with its verdict.
///
/// A refused tileset loads too, as its report. Bevy watches the files that an asset names only
/// after a successful load, and the fix may lie in one of those.
#[derive(Asset, TypePath, Debug)]
pub struct TilesetAsset {
    pub(super) verdict: Arc<Result<Proof, Report>>,
    pub(super) polled: Arc<[Polled]>,
}

impl TilesetAsset {
    /// An asset for a tileset that was validated in code.
    pub fn new(verdict: Result<Proof, Report>) -> Self {
        Self {
            verdict: Arc::new(verdict),
            polled: Arc::default(),
        }
    }

    /// The proof, or the report of why there is none.
    ///
    /// # Errors
    ///
    /// If the tileset is refused.
    pub fn verdict(&self) -> Result<&Proof, &Report> {
        (*self.verdict).as_ref()
    }
}

#[derive(Default, TypePath)]
struct TilesetLoader {
    /// Loads take turns, or the slow verdict on one edit could overwrite the quick one on the next.
    turn: async_lock::Mutex<()>,
    /// It lists the folder of a kit. The server owns the loader, and would never be dropped if the loader owned it too.
    server: std::sync::Weak<AssetServer>,
}

/// A tileset's own file, and those that it names as far as they have been fetched.
struct Files {
    name: PathBuf,
    bytes: Vec<u8>,
    options: ImportOptions,
    fetched: HashMap<PathBuf, Result<Vec<u8>, (io::ErrorKind, String)>>,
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
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        let mut path = context.path().clone();
        if path.path().starts_with(LINKS) {
            path = AssetPath::try_parse(&String::from_utf8_lossy(&bytes))
                .map_err(io::Error::other)?
                .into_owned();
            bytes = context
                .read_asset_bytes(&path)
                .await
                .map_err(io::Error::other)?;
        }
        let mut files = Files {
            name: path.path().to_owned(),
            bytes,
            options: options.clone(),
            fetched: HashMap::new(),
        };
        let mut polled = Vec::new();

        // Reading is synchronous and Bevy's files are not, so each try learns what to fetch next.
        loop {
            let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
            let result;
            (result, files) = pool.spawn(async move { (files.validate(), files) }).await;
            let unfetched = match result {
                Ok(asset) => {
                    return Ok(TilesetAsset {
                        polled: polled.into(),
                        ..asset
                    });
                }
                Err(unfetched) => unfetched,
            };
            for relative in unfetched {
                let named = path.resolve_embed(&AssetPath::from_path(&relative));
                let fetched = match list(&named, self.server.upgrade()).await {
                    Some(names) => Ok(names),
                    None => fetch(named, context, &mut polled).await,
                };
                files.fetched.insert(relative, fetched);
            }
        }
    }

    fn extensions(&self) -> &[&str] {
        &["tileset.ron"]
    }
}

impl Files {
    /// The verdict, or the files that must be fetched before there can be one.
    fn validate(&self) -> Result<TilesetAsset, Vec<PathBuf>> {
        let mut unfetched = Vec::new();
        let tileset = Tileset::from_bytes_with(&self.name, &self.bytes, &self.options, |path| {
            match self.fetched.get(path) {
                Some(Ok(bytes)) => Ok(bytes.clone()),
                Some(Err((kind, reason))) => Err(io::Error::new(*kind, reason.clone())),
                None => {
                    unfetched.push(path.to_owned());
                    Err(io::ErrorKind::NotFound.into())
                }
            }
        });
        if unfetched.is_empty() {
            Ok(TilesetAsset::new(tileset.validate()))
        } else {
            Err(unfetched)
        }
    }
}

/// The reader from which the server takes a file: that of processed assets, if it uses those.
pub(super) fn reader_of<'a>(
    server: &'a AssetServer,
    file: &AssetPath,
) -> Option<&'a dyn ErasedAssetReader> {
    let source = server.get_source(file.source().clone_owned()).ok()?;
    match server.mode() {
        AssetServerMode::Unprocessed => Some(source.reader()),
        AssetServerMode::Processed => source.processed_reader().ok(),
    }
}

/// The names in a folder, one a line. `None` for anything else.
async fn list(path: &AssetPath<'static>, server: Option<Arc<AssetServer>>) -> Option<Vec<u8>> {
    let reader = reader_of(server.as_ref()?, path)?;
    reader
        .is_directory(path.path())
        .await
        .ok()
        .filter(|is_folder| *is_folder)?;
    let paths: Vec<PathBuf> = bevy::tasks::futures_lite::StreamExt::collect(
        reader.read_directory(path.path()).await.ok()?,
    )
    .await;
    Some(
        String::from_iter(
            paths
                .iter()
                .filter_map(|path| Some(path.file_name()?.to_string_lossy().into_owned() + "\n")),
        )
        .into_bytes(),
    )
}

async fn fetch(
    path: AssetPath<'static>,
    context: &mut LoadContext<'_>,
    polled: &mut Vec<Polled>,
) -> Result<Vec<u8>, (io::ErrorKind, String)> {
    // Two files of one kind can name each other. As dependencies, they would overflow Bevy's stack.
    let can_form_a_cycle = path.path().extension().is_some_and(|extension| {
        ["ron", "json", "xml"]
            .iter()
            .any(|kind| extension.eq_ignore_ascii_case(kind))
    });
    let read = if can_form_a_cycle {
        context.begin_labeled_asset().read_asset_bytes(&path).await
    } else {
        context.read_asset_bytes(&path).await
    };
    match read {
        Ok(bytes) => {
            polled.extend(can_form_a_cycle.then(|| Polled {
                path,
                content: Some(bytes.clone()),
            }));
            Ok(bytes)
        }
        Err(error @ ReadAssetBytesError::AssetReaderError(AssetReaderError::NotFound(_))) => {
            polled.push(Polled {
                path,
                content: None,
            });
            Err((io::ErrorKind::NotFound, error.to_string()))
        }
        Err(error) => Err((io::ErrorKind::Other, error.to_string())),
    }
}
