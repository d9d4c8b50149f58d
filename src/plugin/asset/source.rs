//! Reads an asset source directly, for what Bevy's `LoadContext` does not offer.
//!
//! Nothing that is read here becomes a dependency of an asset, and no path is checked.

use bevy::{
    asset::{
        AssetPath, AssetServerMode,
        io::{ErasedAssetReader, Reader},
    },
    prelude::*,
    tasks::futures_lite::StreamExt,
};

/// The reader from which the server takes a file: the reader of processed assets, if the server
/// uses those. `None` if the path names a source that the server lacks.
pub(in crate::plugin) fn reader_of<'a>(
    server: &'a AssetServer,
    file: &AssetPath,
) -> Option<&'a dyn ErasedAssetReader> {
    let source = server.get_source(file.source().clone_owned()).ok()?;
    match server.mode() {
        AssetServerMode::Unprocessed => Some(source.reader()),
        AssetServerMode::Processed => source.processed_reader().ok(),
    }
}

/// The bytes of a file, or `None` if it cannot be read.
pub(super) async fn read_file(server: &AssetServer, file: &AssetPath<'static>) -> Option<Vec<u8>> {
    let mut reader = reader_of(server, file)?.read(file.path()).await.ok()?;
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).await.ok()?;
    Some(bytes)
}

/// The names in a folder, one a line, as [`Tileset::from_bytes`](crate::Tileset::from_bytes) wants
/// them for a kit of models. `None` if the path is not that of a folder.
pub(super) async fn list_folder(
    server: &AssetServer,
    folder: &AssetPath<'static>,
) -> Option<Vec<u8>> {
    let reader = reader_of(server, folder)?;
    if !reader.is_directory(folder.path()).await.ok()? {
        return None;
    }
    let mut entries = reader.read_directory(folder.path()).await.ok()?;
    let mut names = Vec::new();
    while let Some(entry) = entries.next().await {
        let is_folder = reader.is_directory(&entry).await.unwrap_or(false);
        let ending = if is_folder { "/" } else { "" };
        names.extend(
            entry
                .file_name()
                .map(|name| format!("{}{ending}", name.display())),
        );
    }
    // A file system lists in any order, and an unchanged folder must give unchanged bytes.
    names.sort();
    Some(names.join("\n").into_bytes())
}
