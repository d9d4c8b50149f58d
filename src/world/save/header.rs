//! The record of all that a world began with. Its layout is frozen, as that of every record is.

mod extras;
mod read;
mod write;

use std::sync::Arc;

use extras::Extras;
use serde::{Deserialize, Serialize};

use super::{
    Records, SaveError,
    error::damaged,
    looks::{self, SavedStacks},
    record::{self, Key},
};
use crate::{
    generate::{
        GameFunctions, Revision, WorldSpec,
        biome::BiomeFn,
        grid::Pose,
        guide::{Guide, GuideFn, Source},
        height::HeightFn,
        rules::VariantId,
    },
    validate::{Proof, is_proved},
};

#[derive(Serialize, Deserialize)]
struct Header {
    seed: u64,
    chunk_size: u8,
    variants: Vec<VariantRecord>,
    /// The variants of each level, as bits.
    levels: Vec<Vec<u64>>,
    below: Option<VariantId>,
    above: Option<VariantId>,
    passes: Option<PassesRecord>,
    /// Each with its pose, if that is fixed.
    pins: Vec<(CellRecord, VariantId, Option<u8>)>,
    biomes: Vec<BiomeRecord>,
    biome_rim: u32,
    biome_fn: Option<u32>,
    height_fn: Option<u32>,
}

type CellRecord = (i64, i64, i32);

#[derive(Serialize, Deserialize)]
struct VariantRecord {
    tile: String,
    poses: Vec<u8>,
    kind: u32,
    weight: f64,
    clump: f64,
    part: f64,
    /// The variants that may stand to the north, to the east and, with six sides, above, as bits.
    allowed: Vec<Vec<u64>>,
}

#[derive(Serialize, Deserialize)]
struct PassesRecord {
    count: u8,
    stride: u8,
    /// The amplitude and the scale of the height map. Its spacing is the `width`.
    height_spec: Option<(u32, u32)>,
    width: u32,
    /// The ground, or with a height map the patch of each shape.
    grounds: Vec<Vec<VariantId>>,
    joins: Vec<(CellRecord, VariantId)>,
}

#[derive(Serialize, Deserialize)]
struct BiomeRecord {
    name: String,
    weights: Vec<f64>,
    share: f64,
    scale: u32,
}

/// The records that every save begins with.
pub(super) fn records(proof: &Proof, seed: u64) -> Records {
    let (spec, functions) = (proof.spec(), proof.functions());
    let mut header = Header::new(spec, seed);
    for (number, variant) in header.variants.iter_mut().enumerate() {
        let catalog = proof.catalog();
        variant.tile = catalog.tile_of(number).name().into();
        variant.poses = catalog.variants[number]
            .poses
            .iter()
            .map(|pose| pose.number())
            .collect();
    }
    header.biome_fn = functions.biome.as_ref().map(|function| function.0.version);
    header.height_fn = functions.height.as_ref().map(|function| function.0.version);
    let mut extras = Extras::new(spec);
    extras.stacks = SavedStacks::of(proof.catalog());
    let mut records = Records::from([
        record::of_versions(spec, !extras.is_empty()),
        (record::header(0), record::seal(&header)),
    ]);
    if !extras.is_empty() {
        add_extras(spec, &extras, 0, &mut records);
    }
    records
}

/// The number in a save of one of the coarse worlds of another.
fn coarse_world(world: i64, number: usize) -> i64 {
    world * Guide::MAX_SOURCES as i64 + number as i64 + 1
}

/// Adds the extras of a world, and the records of the worlds that it follows.
fn add_extras(spec: &WorldSpec, extras: &Extras, world: i64, records: &mut Records) {
    records.insert(record::extras(world), record::seal(extras));
    for (number, coarse) in spec.coarse_worlds.iter().enumerate() {
        let world = coarse_world(world, number);
        records.insert(record::header(world), record::seal(&Header::new(coarse, 0)));
        add_extras(coarse, &Extras::new(coarse), world, records);
    }
}

struct Reader<'a, Read> {
    read: Read,
    has_extras: bool,
    revision: Revision,
    today: &'a Proof,
}

impl<Read: Fn(Key) -> Result<Option<Vec<u8>>, SaveError>> Reader<'_, Read> {
    /// The header of a world that lies so deep in the guides of others, its proved spec and its stacks.
    fn world(
        &self,
        world: i64,
        depth: usize,
    ) -> Result<(Header, WorldSpec, SavedStacks), SaveError> {
        let bytes =
            (self.read)(record::header(world))?.ok_or_else(|| damaged("it has no header"))?;
        let header: Header = record::unseal(&bytes)?;
        let unproved = || damaged("its rules are not proved");
        if !header.is_in_range() {
            return Err(unproved());
        }
        let mut spec = header.spec(self.revision);
        let stacks = if self.has_extras {
            self.add_extras(&mut spec, world, depth)?
        } else {
            SavedStacks::default()
        };
        if !is_proved(&spec, self.today) || depth > 0 && spec.passes.is_none() {
            return Err(unproved());
        }
        Ok((header, spec, stacks))
    }

    fn add_extras(
        &self,
        spec: &mut WorldSpec,
        world: i64,
        depth: usize,
    ) -> Result<SavedStacks, SaveError> {
        let bytes = (self.read)(record::extras(world))?
            .ok_or_else(|| damaged("a part of its header is missing"))?;
        let extras: Extras = record::unseal(&bytes)?;
        let unfit = || damaged("its guide, its map or its structure does not fit its rules");
        if usize::from(extras.coarse_worlds) > Guide::MAX_SOURCES
            || extras.coarse_worlds > 0 && depth == Guide::MAX_NESTING
        {
            return Err(unfit());
        }
        for number in 0..extras.coarse_worlds.into() {
            spec.coarse_worlds.push(Arc::new(
                self.world(coarse_world(world, number), depth + 1)?.1,
            ));
        }
        extras.add_to(spec).ok_or_else(unfit)
    }
}

/// The versions of today's functions that a save began with.
fn functions(
    header: &Header,
    spec: &WorldSpec,
    today: &GameFunctions,
) -> Result<GameFunctions, SaveError> {
    let mut functions = GameFunctions::default();
    if let Some(version) = header.biome_fn {
        let function = today.biome.as_ref().and_then(|own| own.0.only(version));
        functions.biome = Some(BiomeFn(function.ok_or(SaveError::BiomeFnVersion(version))?));
    }
    if let Some(version) = header.height_fn {
        let function = today.height.as_ref().and_then(|own| own.0.only(version));
        functions.height = Some(HeightFn(
            function.ok_or(SaveError::HeightFnVersion(version))?,
        ));
        if spec.height_spec().is_none() {
            return Err(damaged("it has a height function and no slopes"));
        }
    }
    for source in spec.guide.iter().flat_map(|guide| &guide.sources) {
        if let &Source::Function(version) = source {
            let versions = today
                .guide
                .as_ref()
                .and_then(|own| own.versions.only(version));
            let versions = versions.ok_or(SaveError::GuideFnVersion(version))?;
            functions.guide = Some(GuideFn {
                versions,
                terrains: Vec::new(),
            });
        }
    }
    Ok(functions)
}

/// The proof and the seed of a save whose records `read` gives, with the looks of today's tileset.
pub(super) fn open(
    read: impl Fn(Key) -> Result<Option<Vec<u8>>, SaveError>,
    today: &Proof,
) -> Result<(Proof, u64), SaveError> {
    let versions = read(record::VERSIONS)?.ok_or_else(|| damaged("it has no header"))?;
    let (has_extras, revision) = record::to_versions(&versions)?;
    let (header, spec, stacks) = Reader {
        read,
        has_extras,
        revision,
        today,
    }
    .world(0, 0)?;

    let functions = functions(&header, &spec, today.functions())?;
    let names = header.variants.iter().map(|variant| {
        (
            &*variant.tile,
            variant
                .poses
                .iter()
                .copied()
                .filter_map(Pose::new)
                .collect(),
        )
    });
    let proof = looks::with_todays_looks(Arc::new(spec), names, &stacks, today)?;
    Ok((proof.with_functions(functions), header.seed))
}
