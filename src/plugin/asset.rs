//! Tilesets as Bevy assets.

use std::{
    collections::HashMap,
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::{
    asset::{
        AssetLoader, AssetPath, LoadContext, ReadAssetBytesError,
        io::{AssetReaderError, Reader},
    },
    prelude::*,
    tasks::{AsyncComputeTaskPool, TaskPool},
};

use crate::{Proof, Report, Tileset};

pub(super) fn plugin(app: &mut App) {
    app.init_asset::<TilesetAsset>()
        .init_asset_loader::<TilesetLoader>();
}

/// A tileset file with its verdict.
///
/// A refused tileset loads too, as its report. Bevy watches the files that an asset names only
/// after a successful load, and the fix may lie in one of those.
#[derive(Asset, TypePath, Debug)]
pub struct TilesetAsset {
    pub(super) verdict: Arc<Result<Proof, Report>>,
    /// The files that it names and that do not exist.
    pub(super) awaited: Vec<AssetPath<'static>>,
}

impl TilesetAsset {
    /// An asset for a tileset that was validated in code.
    pub fn new(verdict: Result<Proof, Report>) -> Self {
        Self {
            verdict: Arc::new(verdict),
            awaited: Vec::new(),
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
}

type Fetched = HashMap<PathBuf, Result<Vec<u8>, (io::ErrorKind, String)>>;

impl AssetLoader for TilesetLoader {
    type Asset = TilesetAsset;
    type Settings = ();
    type Error = io::Error;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _settings: &(),
        context: &mut LoadContext<'_>,
    ) -> io::Result<TilesetAsset> {
        let _turn = self.turn.lock().await;
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        let name = context.path().path().to_owned();
        let mut input = (name, bytes, Fetched::new());
        let mut awaited = Vec::new();

        // Reading is synchronous and Bevy's files are not, so each try learns what to fetch next.
        loop {
            let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
            let attempt =
                pool.spawn(async move { (validate(&input.0, &input.1, &input.2), input) });
            let unfetched;
            (unfetched, input) = match attempt.await {
                (Ok(asset), _) => return Ok(TilesetAsset { awaited, ..asset }),
                (Err(unfetched), input) => (unfetched, input),
            };
            for path in unfetched {
                let fetched = fetch(&path, context, &mut awaited).await;
                input.2.insert(path, fetched);
            }
        }
    }

    fn extensions(&self) -> &[&str] {
        &["tileset.ron"]
    }
}

/// The verdict, or the files that must be fetched before there can be one.
fn validate(name: &Path, bytes: &[u8], fetched: &Fetched) -> Result<TilesetAsset, Vec<PathBuf>> {
    let mut unfetched = Vec::new();
    let tileset = Tileset::from_bytes(name, bytes, |path| match fetched.get(path) {
        Some(Ok(bytes)) => Ok(bytes.clone()),
        Some(Err((kind, reason))) => Err(io::Error::new(*kind, reason.clone())),
        None => {
            unfetched.push(path.to_owned());
            Err(io::ErrorKind::NotFound.into())
        }
    });
    if unfetched.is_empty() {
        Ok(TilesetAsset::new(tileset.validate()))
    } else {
        Err(unfetched)
    }
}

async fn fetch(
    relative: &Path,
    context: &mut LoadContext<'_>,
    awaited: &mut Vec<AssetPath<'static>>,
) -> Result<Vec<u8>, (io::ErrorKind, String)> {
    let path = context
        .path()
        .resolve_embed(&AssetPath::from_path(relative));
    context.read_asset_bytes(&path).await.map_err(|error| {
        let is_absent = matches!(
            error,
            ReadAssetBytesError::AssetReaderError(AssetReaderError::NotFound(_))
        );
        if !is_absent {
            return (io::ErrorKind::Other, error.to_string());
        }
        awaited.push(path);
        (io::ErrorKind::NotFound, error.to_string())
    })
}
