//! What the generated Tiled maps have in common.

/// A layer of tiles, given by their ids row by row from the top.
pub fn tile_layer(id: u32, name: &str, width: usize, cells: &[Option<u32>]) -> String {
    let row = |row: &[Option<u32>]| {
        let gids = row
            .iter()
            .map(|tile| tile.map_or(0, |id| id + 1).to_string());
        Vec::from_iter(gids).join(",")
    };
    let rows = Vec::from_iter(cells.chunks(width).map(row)).join(",\n");
    let height = cells.len() / width;
    format!(
        " <layer id=\"{id}\" name=\"{name}\" width=\"{width}\" height=\"{height}\">\n  <data encoding=\"csv\">\n{rows}\n</data>\n </layer>\n"
    )
}
