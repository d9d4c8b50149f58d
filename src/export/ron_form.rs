//! Any tileset in the crate's own form.

mod regions;

use std::collections::{HashMap, HashSet};

use crate::{
    diagnostic::{Report, quoted},
    grid::{Pose, Side},
    rules::{Patch, bits},
    tileset::{
        Art, Atlas, Content, Cutout, Ground, Look, Properties, Property, Socket, Tile, Tileset,
        Written, color,
    },
};

impl Tileset {
    /// The tileset as a `.ron` file with the same rules, weights and looks, and nothing imported.
    /// Its paths are relative to the folder of the original.
    ///
    /// Socket tiles and six-sided ones stay as they are. Otherwise each variant that can appear becomes a tile with
    /// a list a side.
    ///
    /// # Errors
    ///
    /// The report of the mistakes in the tileset's files, if there are any.
    pub fn to_ron(&self) -> Result<String, Report> {
        let report = Report::new(self.findings.clone());
        let content = self
            .content
            .as_ref()
            .filter(|_| report.is_accepted())
            .ok_or(report)?;
        let content = &without_dead_ends(content);
        let printer = &Printer::new(content);
        let mut text = format!(
            "(\n    generator: {:?},\n    chunk_size: {},\n",
            content.settings.generator, content.settings.chunk_size
        );
        match content.catalog.art.atlases() {
            [] => {}
            [only] => text += &format!("    atlas: {},\n", atlas(only)),
            several => text += &block("atlas", several.iter().map(atlas)),
        }
        text += &block(
            "tiles",
            printer.tiles.iter().map(|variants| printer.tile(variants)),
        );
        let ground = match &content.ground {
            Some(Ground::Given { patch, .. }) => Some(patch),
            // Within the search's reach, it finds a better one.
            Some(Ground::LastResort(patch)) => {
                Some(patch).filter(|patch| patch.width.max(patch.height()) > Patch::MAX_PERIOD)
            }
            None => None,
        };
        if let Some(patch) = ground {
            let rows = |level: usize| {
                let row = move |row: &[u16]| {
                    list(
                        row.chunks(patch.levels)
                            .map(|column| printer.cell(column[level].into())),
                    )
                };
                patch
                    .cells
                    .chunks(patch.width * patch.levels)
                    .rev()
                    .map(row)
            };
            text += &match content.rules.is_flat() {
                true => block("ground", rows(0)),
                false => block("ground", (0..patch.levels).map(|level| list(rows(level)))),
            };
        }
        text += &regions::levels(printer);
        text += &regions::pins(printer);
        text += &regions::biomes(printer);
        Ok(text + ")")
    }
}

/// A list may not be empty, so variants that can never appear are not printed with lists.
fn without_dead_ends(content: &Content) -> Content {
    let mut content = content.clone();
    if !is_printed_as_written(&content) {
        let mut rules = content.rules.clone();
        rules.drop_dead_ends();
        let kept = Vec::from_iter(bits::members(&rules.everything()));
        if !kept.is_empty() {
            content.keep(&kept);
        }
    }
    content
}

fn is_printed_as_written(content: &Content) -> bool {
    matches!(content.written, Written::Sockets(_)) || !content.rules.is_flat()
}

struct Printer<'a> {
    content: &'a Content,
    /// The variants of each tile that is printed.
    tiles: Vec<Vec<usize>>,
    /// For each variant, the name of its printed tile, in quotes.
    names: Vec<String>,
}

impl<'a> Printer<'a> {
    fn new(content: &'a Content) -> Self {
        let (catalog, as_written) = (&content.catalog, is_printed_as_written(content));
        let variants = Vec::from_iter(0..catalog.variants.len());
        let of_one_tile = variants
            .chunk_by(|&a, &b| as_written && catalog.variants[a].tile == catalog.variants[b].tile);
        let tiles = Vec::from_iter(of_one_tile.map(<[usize]>::to_vec));

        let mut uses = HashMap::new();
        tiles
            .iter()
            .for_each(|tile| *uses.entry(catalog.tile_of(tile[0]).name()).or_insert(0) += 1);
        let mut taken: HashSet<String> = uses.keys().map(|name| name.to_string()).collect();
        let (mut names, mut next) = (Vec::new(), HashMap::new());
        for tile in &tiles {
            let mut name = catalog.tile_of(tile[0]).name().to_owned();
            if uses[&*name] > 1 {
                let number = next.entry(name.clone()).or_insert(0..);
                name = number
                    .map(|number| format!("{name} {number}"))
                    .find(|free| taken.insert(free.clone()))
                    .unwrap_or_default();
            }
            names.extend(vec![quoted(&name); tile.len()]);
        }
        Self {
            content,
            tiles,
            names,
        }
    }

    fn tile(&self, variants: &[usize]) -> String {
        let (catalog, first) = (&self.content.catalog, variants[0]);
        let weight: f64 = variants
            .iter()
            .map(|&variant| self.content.odds[variant].weight)
            .sum();
        let mut poses = Vec::from_iter(variants.iter().flat_map(|&variant| self.poses(variant)));
        poses.sort();
        let mut fields = vec![format!("name: {}", self.names[first])];
        fields.extend((weight != 1.0).then(|| format!("weight: {:?}", weight.min(f64::MAX))));
        let clump = self.content.odds[first].clump;
        fields.extend((clump != 1.0).then(|| format!("clump: {clump:?}")));
        fields.extend(
            match Vec::from_iter(poses.iter().map(|pose| pose.number()))[..] {
                [0] => None,
                [0, 1, 2, 3] => Some("turn: true".into()),
                [0, 4] => Some("mirror: true".into()),
                [0, 1, 2, 3, 4, 5, 6, 7] => Some("turn: true, mirror: true".into()),
                ref others => Some(format!("poses: {others:?}")),
            },
        );
        fields.extend(
            catalog
                .tile_of(first)
                .levels
                .iter()
                .map(|levels| format!("levels: {levels:?}")),
        );
        fields.push(looks(&catalog.art, &catalog.variants[first].looks));
        fields.extend(for_the_game(catalog.tile_of(first)));
        format!("({},\n         {})", fields.join(", "), self.rule(first))
    }

    /// A variant's poses, counted from the one that its picture is already in.
    fn poses(&self, variant: usize) -> Vec<Pose> {
        let poses = self.content.catalog.variants[variant].poses.iter();
        poses
            .map(|&pose| self.printed_pose(variant, pose))
            .collect()
    }

    fn printed_pose(&self, variant: usize, pose: Pose) -> Pose {
        let catalog = &self.content.catalog;
        let frame = catalog
            .art
            .frames(&catalog.variants[variant].looks[0])
            .next();
        let drawn = frame.map_or(Pose::default(), |frame| {
            catalog.art.atlases()[frame.atlas].pose
        });
        drawn.inverse().then(pose)
    }

    /// The rule of a variant's tile in pose 0.
    fn rule(&self, variant: usize) -> String {
        let pose = self.poses(variant)[0];
        let on = |side: Side| {
            let facing = pose.moved_side(side);
            let rule = match &self.content.written {
                Written::Sockets(sockets) => {
                    Socket::to_string(&sockets.socket(variant, facing).posed(pose.inverse()))
                }
                Written::Lists(lists) if !self.content.rules.is_flat() => {
                    let is_listed = |tile: &&Vec<usize>| {
                        lists
                            .list(variant, facing)
                            .has(self.content.catalog.variants[tile[0]].tile)
                    };
                    list(
                        self.tiles
                            .iter()
                            .filter(is_listed)
                            .map(|tile| self.names[tile[0]].clone()),
                    )
                }
                _ => list(
                    bits::members(self.content.rules.allowed(variant, facing))
                        .map(|other| self.names[other].clone()),
                ),
            };
            format!("{side}: {rule}")
        };
        let form = if let Written::Sockets(_) = self.content.written {
            "sockets"
        } else {
            "neighbors"
        };
        format!(
            "{form}: ({})",
            Vec::from_iter(self.content.rules.sides().iter().copied().map(on)).join(", ")
        )
    }

    fn cell(&self, variant: usize) -> String {
        match self.poses(variant)[0].number() {
            0 => self.names[variant].clone(),
            pose => format!("({}, {pose})", self.names[variant]),
        }
    }
}

fn atlas(atlas: &Atlas) -> String {
    let path = quoted(&atlas.path.to_string_lossy().replace('\\', "/"));
    let mut fields = vec![format!("image: {path}, tile_size: {:?}", atlas.tile_size)];
    fields.extend((atlas.margin != (0, 0)).then(|| format!("margin: {:?}", atlas.margin)));
    fields.extend((atlas.spacing != 0).then(|| format!("spacing: {}", atlas.spacing)));
    let key = atlas
        .transparent
        .map(|[red, green, blue]| color::to_text([red, green, blue, 255]));
    fields.extend(key.map(|key| format!("transparent: {}", quoted(&key))));
    format!("({})", fields.join(", "))
}

fn looks(art: &Art, looks: &[Look]) -> String {
    let index = |frame: Cutout| {
        (art.atlases()[..frame.atlas]
            .iter()
            .map(Atlas::count)
            .sum::<u32>()
            + frame.index)
            .to_string()
    };
    let one_or_list = |mut items: Vec<String>| {
        if items.len() == 1 {
            items.remove(0)
        } else {
            list(items)
        }
    };
    if art.frames(&looks[0]).next().is_none() {
        format!("color: {}", quoted(&color::to_text(looks[0].tint)))
    } else if looks.iter().all(|look| look.frames == 1) {
        format!(
            "index: {}",
            one_or_list(
                looks
                    .iter()
                    .flat_map(|look| art.frames(look))
                    .map(index)
                    .collect()
            )
        )
    } else {
        let animations = looks
            .iter()
            .map(|look| list(art.frames(look).map(index)))
            .collect();
        format!(
            "frames: {}, fps: {:?}",
            one_or_list(animations),
            looks[0].fps.clamp(0.01, 240.0)
        )
    }
}

fn for_the_game(tile: &Tile) -> impl Iterator<Item = String> {
    let tags = (!tile.tags.is_empty())
        .then(|| format!("tags: {}", list(tile.tags.iter().map(|tag| quoted(tag)))));
    let class = tile
        .class()
        .map(|class| format!("class: {}", quoted(class)));
    let properties =
        (!tile.properties.is_empty()).then(|| format!("properties: {}", map(&tile.properties)));
    [tags, class, properties].into_iter().flatten()
}

fn map(properties: &Properties) -> String {
    let entry = |(name, value): (&String, &Property)| {
        let value = match value {
            Property::Bool(value) => value.to_string(),
            Property::Int(value) => value.to_string(),
            Property::Float(value) => format!("{value:?}"),
            Property::Text(value) => quoted(value),
            Property::Map(members) => map(members),
        };
        format!("{}: {value}", quoted(name))
    };
    format!(
        "{{{}}}",
        Vec::from_iter(properties.iter().map(entry)).join(", ")
    )
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

/// A field whose list has one entry a line.
fn block(field: &str, entries: impl Iterator<Item = String>) -> String {
    format!(
        "    {field}: [\n{}    ],\n",
        String::from_iter(entries.map(|entry| format!("        {entry},\n")))
    )
}
