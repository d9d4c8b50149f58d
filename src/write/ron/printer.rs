//! The entries of `tiles`, and the names that they get.

use std::collections::{HashMap, HashSet};

use super::{
    is_printed_as_written, list,
    looks::{for_the_game, looks},
};
use crate::{
    diagnostic::quoted,
    generate::{
        grid::{Pose, Side},
        rules::bits,
    },
    tileset::{Content, Socket, Written},
};

pub(super) struct Printer<'a> {
    pub content: &'a Content,
    /// The variants of each tile that is printed.
    pub tiles: Vec<Vec<usize>>,
    /// For each variant, the name of its printed tile, in quotes.
    pub names: Vec<String>,
}

impl<'a> Printer<'a> {
    pub fn new(content: &'a Content) -> Self {
        let (catalog, as_written) = (&content.catalog, is_printed_as_written(content));
        let variants = Vec::from_iter(0..catalog.variants.len());
        let of_one_tile = variants
            .chunk_by(|&a, &b| as_written && catalog.variants[a].tile == catalog.variants[b].tile);
        let tiles = Vec::from_iter(of_one_tile.map(<[usize]>::to_vec));

        let mut uses = HashMap::new();
        for tile in &tiles {
            *uses.entry(catalog.tile_of(tile[0]).name()).or_insert(0) += 1;
        }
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

    pub fn tile(&self, variants: &[usize]) -> String {
        let (catalog, first) = (&self.content.catalog, variants[0]);
        let weight: f64 = variants
            .iter()
            .map(|&variant| self.content.variant_weights[variant].weight)
            .sum();
        let mut poses = Vec::from_iter(variants.iter().flat_map(|&variant| self.poses(variant)));
        poses.sort();
        let mut fields = vec![format!("name: {}", self.names[first])];
        if weight != 1.0 {
            fields.push(format!("weight: {:?}", weight.min(f64::MAX)));
        }
        let clump = self.content.variant_weights[first].clump;
        if clump != 1.0 {
            fields.push(format!("clump: {clump:?}"));
        }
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
        let mut tile = catalog.tile_of(first).clone();
        fields.extend(
            tile.model
                .zip(catalog.art.models.as_ref())
                .map(|(shape, models)| format!("model: {}", quoted(&models.shapes[shape].source))),
        );
        if !tile.closed.is_empty() {
            fields.push(format!(
                "closed: {}",
                list(tile.closed.iter().map(|side| quoted(side.name())))
            ));
        }
        // A guide knows the parts of a tile that is printed as several by their common tag.
        let is_guided = !self.content.guides.list.is_empty();
        if is_guided && self.names[first] != quoted(tile.name()) {
            tile.tags.push(tile.name.clone());
        }
        fields.extend(for_the_game(&tile));
        format!("({},\n         {})", fields.join(", "), self.rule(first))
    }

    /// A variant's poses, counted from the one that its picture is already in.
    fn poses(&self, variant: usize) -> Vec<Pose> {
        let poses = self.content.catalog.variants[variant].poses.iter();
        poses
            .map(|&pose| self.printed_pose(variant, pose))
            .collect()
    }

    pub fn printed_pose(&self, variant: usize, pose: Pose) -> Pose {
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

    pub fn cell(&self, variant: usize) -> String {
        match self.poses(variant)[0].number() {
            0 => self.names[variant].clone(),
            pose => format!("({}, {pose})", self.names[variant]),
        }
    }
}
