//! Boxes of named cells, for voxels and for animations.

use std::collections::{HashMap, HashSet};

pub type Volume = HashMap<[i64; 3], String>;

/// Every whole window of n cells a side. The third axis wraps if it has a `period`.
pub fn windows(volume: &Volume, n: i64, period: Option<i64>) -> HashSet<Vec<&str>> {
    let window = |&[x, y, z]: &[i64; 3]| {
        (0..n * n * n)
            .map(|cell| {
                let z = z + cell / n / n;
                volume
                    .get(&[
                        x + cell % n,
                        y + cell / n % n,
                        period.map_or(z, |period| z % period),
                    ])
                    .map(String::as_str)
            })
            .collect()
    };
    volume.keys().filter_map(window).collect()
}

pub fn turned(volume: &Volume) -> Volume {
    volume
        .iter()
        .map(|(&[x, y, z], name)| ([-y, x, z], name.clone()))
        .collect()
}

/// With empty cells for some way around it, but not above or below.
pub fn in_space(voxels: &Volume, size: [i64; 3], space: i64) -> Volume {
    let places = (-space..size[0] + space).flat_map(|x| {
        (-space..size[1] + space).flat_map(move |y| (0..size[2]).map(move |z| [x, y, z]))
    });
    places
        .map(|place| (place, voxels.get(&place).cloned().unwrap_or("empty".into())))
        .collect()
}

/// The size and the voxels of the first model in a MagicaVoxel file that has a palette.
pub fn read_vox(bytes: &[u8]) -> ([i64; 3], Volume) {
    let chunk = |name: &[u8]| {
        bytes[bytes.windows(4).position(|each| each == name).unwrap() + 12..]
            .as_chunks::<4>()
            .0
    };
    let name = |number: u8| {
        let [red, green, blue, _] = chunk(b"RGBA")[usize::from(number) - 1];
        format!("#{red:02x}{green:02x}{blue:02x}")
    };
    let voxels = &chunk(b"XYZI")[1..][..u32::from_le_bytes(chunk(b"XYZI")[0]) as usize];
    (
        [0, 1, 2].map(|axis| u32::from_le_bytes(chunk(b"SIZE")[axis]).into()),
        voxels
            .iter()
            .map(|&[x, y, z, number]| ([x, y, z].map(i64::from), name(number)))
            .collect(),
    )
}

/// Voxels of colour `i` have `i` in each channel.
pub fn vox(size: [u32; 3], voxels: &[[u8; 4]]) -> Vec<u8> {
    let chunk = |name: &[u8], content: &[u8], children: &[u8]| {
        [
            name,
            &(content.len() as u32).to_le_bytes(),
            &(children.len() as u32).to_le_bytes(),
            content,
            children,
        ]
        .concat()
    };
    let list = [&(voxels.len() as u32).to_le_bytes()[..], &voxels.concat()].concat();
    let palette = Vec::from_iter(
        (1..=256u32).flat_map(|number| [number as u8, number as u8, number as u8, 255]),
    );
    let children = [
        chunk(b"SIZE", &size.map(u32::to_le_bytes).concat(), &[]),
        chunk(b"XYZI", &list, &[]),
        chunk(b"RGBA", &palette, &[]),
    ]
    .concat();
    [&b"VOX \x96\0\0\0"[..], &chunk(b"MAIN", &[], &children)].concat()
}

/// Asserts that a world has only windows of a model in its four turns, and more than a few of them.
pub fn assert_is_like(world: &Volume, size: [i64; 3], voxels: &Volume, n: i64) {
    let with_sky = [size[0], size[1], size[2] + n];
    let turns = Vec::from_iter(
        std::iter::successors(Some(in_space(voxels, with_sky, n)), |volume| {
            Some(turned(volume))
        })
        .take(4),
    );
    let allowed = HashSet::from_iter(turns.iter().flat_map(|volume| windows(volume, n, None)));
    let found = windows(world, n, None);
    assert!(
        found.is_subset(&allowed) && 4 * found.len() > allowed.len(),
        "{} of {}",
        found.len(),
        allowed.len()
    );
}

/// A square of a world across the origin, with its levels or its moments.
pub fn of_land(land: &mut bevy_wfc_chunk::Land, side: i64) -> Volume {
    let levels = land.proof().levels();
    let moments = land.proof().moments();
    let mut volume = Volume::new();
    for (x, y) in (0..side * side).map(|cell| (cell % side - side / 2, cell / side - side / 2)) {
        land.fetch(super::at(x, y));
        for z in 0..levels * moments {
            volume.insert(
                [x, y, z.into()],
                land.tile_at_moment(super::at(x, y).with_level((z / moments) as i32), z)
                    .unwrap()
                    .name()
                    .into(),
            );
        }
    }
    volume
}
