//! What a learnt map, a guide and a network each add to the time of a tile.

use std::path::Path;

use bevy_wfc_chunk::{BiomeFn, GuideFn, Proof, Tileset};
use rand::{Rng, SeedableRng, rngs::SmallRng};

use crate::{
    land::{SMALL_SIDE, seconds_per_tile},
    sets::{accepted, edited, files_in, layered, shipped, without, written},
    table::{heading, is_chosen, median, worst},
    timing::{geometric_mean, race, timed},
};

/// Each colour that has a tenth of their worlds is made a network.
const SAMPLES: [&str; 8] = [
    "Dungeon",
    "Rooms",
    "Town",
    "Sewers",
    "City",
    "Knot",
    "Lake",
    "SimpleWall",
];
const ROADS: [(&str, &str); 4] = [
    ("Castle", "road roadturn t bridge wallroad"),
    ("Summer", "road roadturn grasscorner"),
    ("Knots", "corner cross line t"),
    ("Circuit", "track t turn bridge"),
];

pub fn maps(corpus: &Path) {
    heading(&[
        "Map",
        "Variants",
        "A tile",
        "Beside Dungeon",
        "Loading",
        "In chunks",
    ]);
    let dungeon = accepted(written(
        corpus,
        r#"(from: Sample(path: "wfc/samples/Dungeon.png"))"#,
    ));
    let mut ratios = Vec::new();
    let mut loads = Vec::new();
    for path in files_in(corpus, &["tmx", "ldtk"]) {
        let name = path.file_name().unwrap_or_default().display().to_string();
        if !is_chosen(&name) {
            continue;
        }
        let (load, proof) = timed(|| accepted(Tileset::open(&path).expect("the map can be read")));
        let [own, dungeon] = seconds_per_tile([&proof, &dungeon], SMALL_SIDE);
        let ratio = own / dungeon;
        let chunks = load.as_secs_f64() / own / f64::from(proof.chunk_size().pow(2));
        println!(
            "| {name} | {} | {:.0} ns | {ratio:.1}x | {} ms | {chunks:.0} |",
            proof.report().variants(),
            own * 1e9,
            load.as_millis()
        );
        ratios.push(ratio);
        loads.push(chunks);
    }
    println!(
        "| Median | | | {:.1}x | | {:.0} |",
        median(&ratios),
        median(&loads)
    );
    println!(
        "| Worst | | | {:.1}x | | {:.0} |",
        worst(&ratios),
        worst(&loads)
    );
}

/// Maps of lakes in grass, of which only the size differs.
pub fn map_sizes() {
    heading(&["A map of lakes", "Loading", "A tile"]);
    for side in [100, 316, 1000] {
        let text = lakes(side);
        let load = || {
            accepted(Tileset::from_bytes("a.tmx", text.as_bytes(), |_| {
                Ok(include_bytes!("../../../assets/meadow.png").into())
            }))
        };
        let [loading] = race([Box::new(|_| (timed(load).0, 1, 1))]);
        let [tile] = seconds_per_tile([&load()], SMALL_SIDE);
        println!(
            "| {side}x{side} | {:.0} ms | {:.0} ns |",
            loading.seconds * 1e3,
            tile * 1e9
        );
    }
}

/// A Tiled map with a tile for each way in which a cell's corners can be wet.
fn lakes(side: usize) -> String {
    let mut random = SmallRng::seed_from_u64(1);
    let width = side + 16;
    let mut is_wet = vec![false; width * width];
    for _ in 0..side * side / 150 {
        let [x, y, columns, rows] = [side, side, 8, 8].map(|most| random.gen_range(2..most));
        (y..y + rows).for_each(|row| is_wet[row * width + x..][..columns].fill(true));
    }
    let tile = |cell: usize| {
        let corners =
            [0, 1, width, width + 1].map(|step| is_wet[cell / side * width + cell % side + step]);
        (1 + corners
            .into_iter()
            .fold(0, |bits, is_wet| 2 * bits + u32::from(is_wet)))
        .to_string()
    };
    format!(
        r#"<map orientation="orthogonal" width="{side}" height="{side}" tilewidth="24" tileheight="24">
<tileset firstgid="1" name="a" tilewidth="24" tileheight="24"><image source="a.png"/></tileset>
<layer name="ground" width="{side}" height="{side}"><data encoding="csv">{}</data></layer></map>"#,
        Vec::from_iter((0..side * side).map(tile)).join(",")
    )
}

fn compare(name: &str, own: &Proof, plain: &Proof, side: usize) -> f64 {
    let [own, plain] = seconds_per_tile([own, plain], side);
    println!(
        "| {name} | {:.0} ns | {:.0} ns | {:.1}x |",
        own * 1e9,
        plain * 1e9,
        own / plain
    );
    own / plain
}

pub fn guides() {
    heading(&["World", "A tile", "Without the guide or function", "Ratio"]);
    let unguided = |name| accepted(edited(name, |text| without(text, "guide")));
    let unguided_layers = |name| accepted(edited(name, |text| layered(&without(text, "guide"))));
    let mut rows = Vec::new();
    for name in ["islands", "coast", "meadow"] {
        rows.push((
            format!("`{name}`, Layered"),
            accepted(edited(name, layered)),
            unguided_layers(name),
        ));
    }
    for name in ["coast", "meadow"] {
        rows.push((
            format!("`{name}`, Wavefront"),
            accepted(shipped(name)),
            unguided("meadow"),
        ));
    }
    // These functions take next to no time of their own.
    let stripes = GuideFn::new(1, ["water", "grass"], |cell, _| {
        Some(if (cell.x + cell.y) & 32 == 0 {
            "water"
        } else {
            "grass"
        })
    });
    let slope = BiomeFn::new(1, |spot| {
        spot.set_weight(
            "oak",
            (spot.cell().x * 1000 + spot.cell().y).abs() as f64 / 1e4,
        )
    });
    let striped = unguided("coast")
        .with_guide_fn(stripes)
        .expect("it has the terrains");
    rows.push((
        "`coast` with a `GuideFn`, Wavefront".into(),
        striped,
        unguided("meadow"),
    ));
    for (generator, plain) in [
        ("Wavefront", unguided("meadow")),
        ("Layered", unguided_layers("meadow")),
    ] {
        rows.push((
            format!("`meadow` with another weight in each cell, {generator}"),
            plain.clone().with_biome_fn(slope.clone()),
            plain,
        ));
    }
    for (name, own, plain) in rows.iter().filter(|row| is_chosen(&row.0)) {
        compare(name, own, plain, 3 * SMALL_SIDE);
    }
}

pub fn networks(corpus: &Path) {
    heading(&["Network", "A tile", "A free one", "Ratio"]);
    let mut ratios = Vec::new();
    let samples = SAMPLES.map(|set| {
        (
            set,
            format!(r#"from: Sample(path: "wfc/samples/{set}.png")"#),
            None,
        )
    });
    let tiled = ROADS.map(|(set, roads)| {
        (
            set,
            format!(r#"from: WfcXml(path: "wfc/tilesets/{set}.xml")"#),
            Some(roads),
        )
    });
    for (set, from, roads) in samples.into_iter().chain(tiled) {
        let free = accepted(written(corpus, &format!("({from})")));
        let common = free
            .report()
            .shares()
            .iter()
            .filter(|share| roads.is_none() && share.seen() > 0.1);
        for network in common.map(|share| share.name()).chain(roads) {
            let name = format!("{set}, {network}");
            let tiles = Vec::from_iter(network.split(' '));
            if is_chosen(&name)
                && let Ok(joined) =
                    written(corpus, &format!("({from}, connected: {tiles:?})")).validate()
            {
                ratios.push(compare(&name, &joined, &free, SMALL_SIDE));
            }
        }
    }
    println!(
        "| Geometric mean | | | {:.1}x |\n| Worst | | | {:.1}x |",
        geometric_mean(&ratios),
        worst(&ratios)
    );
}
