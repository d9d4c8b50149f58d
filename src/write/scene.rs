//! Tiles as a scene in 3D, for the formats that hold one.

use std::{collections::HashMap, io};

use crate::{
    generate::grid::CellPos,
    tileset::{PlacedTile, Voxels},
};

const MAX_VOXELS: usize = 1 << 26;

/// The lowest south-west cell of some tiles, and how many cells they span.
pub(crate) fn extent(tiles: &[PlacedTile]) -> io::Result<(CellPos, [usize; 3])> {
    let along = |axis: fn(CellPos) -> i64| {
        let all = tiles.iter().map(|tile| axis(tile.cell()));
        let least = all.clone().min()?;
        Some((
            least,
            usize::try_from(all.max()?.abs_diff(least))
                .ok()?
                .checked_add(1)?,
        ))
    };
    let all = along(|cell| cell.x)
        .zip(along(|cell| cell.y))
        .zip(along(|cell| cell.level.into()));
    let (((x, width), (y, depth)), (level, height)) =
        all.ok_or_else(|| io::Error::other("there are no tiles"))?;
    if width.saturating_mul(depth).saturating_mul(height) > MAX_VOXELS {
        return Err(io::Error::other(format!(
            "the tiles span more than {MAX_VOXELS} cells"
        )));
    }
    Ok((
        CellPos::new(x, y).with_level(level as i32),
        [width, depth, height],
    ))
}

/// Each tile as a cube of its mean colour.
pub(crate) fn as_voxels(tiles: &[PlacedTile]) -> io::Result<Voxels> {
    let (corner, size) = extent(tiles)?;
    let (mut voxels, mut colors) = (Voxels::empty(size), HashMap::new());
    for tile in tiles {
        let color = *colors.entry(tile.name()).or_insert_with(|| {
            let picture = tile.picture();
            let seen = Vec::from_iter(picture.pixels().filter(|pixel| pixel.0[3] > 127));
            let mean = |channel: usize| {
                (seen
                    .iter()
                    .map(|pixel| usize::from(pixel.0[channel]))
                    .sum::<usize>()
                    / seen.len().max(1)) as u8
            };
            [mean(0), mean(1), mean(2), 255 * u8::from(!seen.is_empty())]
        });
        let cell = tile.cell();
        voxels.set(
            [
                cell.x - corner.x,
                cell.y - corner.y,
                (cell.level - corner.level).into(),
            ]
            .map(|along| along as usize),
            color,
        );
    }
    Ok(voxels)
}
