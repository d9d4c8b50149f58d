//! The stored form of a [`Guide`]. Each record has the fields of the type that it is named after,
//! and they are explained there.

use serde::{Deserialize, Serialize};

use crate::generate::guide::{
    Course, Guide, LineNetwork, NoiseSource, Picture, Plan, Planned, Shape, Source, Terrain,
};

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct GuideRecord {
    terrains: Vec<TerrainRecord>,
    marks_corners: bool,
    sources: Vec<SourceRecord>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct TerrainRecord {
    name: String,
    shape: ShapeRecord,
    costs: Vec<[u8; 9]>,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum ShapeRecord {
    Area {
        parent: u8,
        meets: u64,
        is_boxed: bool,
    },
    Line {
        hosts: u64,
        on_edges: bool,
        bank: Option<(u8, u64)>,
    },
}

#[derive(PartialEq, Serialize, Deserialize)]
enum SourceRecord {
    Noise {
        size: u32,
        thresholds: Vec<Vec<i32>>,
        networks: Vec<LineNetworkRecord>,
    },
    Plan {
        scale: u32,
        wobble: u32,
        picture: PictureRecord,
        legend: Vec<PlannedRecord>,
    },
    Function(u32),
}

#[derive(PartialEq, Serialize, Deserialize)]
struct LineNetworkRecord {
    course: CourseRecord,
    forks: bool,
    ends: bool,
    spacing: u8,
    offset: u8,
    scale: u32,
    kept: Vec<u16>,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum CourseRecord {
    Straight,
    Winding,
    Scattered,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum PictureRecord {
    Image { width: u32, pixels: Vec<u8> },
    World { number: u8, entries: Vec<u8> },
}

#[derive(PartialEq, Serialize, Deserialize)]
enum PlannedRecord {
    Terrain(u8),
    Biome(u8),
    Nothing,
}

impl GuideRecord {
    pub fn new(guide: &Guide) -> Self {
        let Guide {
            terrains,
            marks_corners,
            sources,
        } = guide.clone();
        Self {
            terrains: terrains.into_iter().map(TerrainRecord::new).collect(),
            marks_corners,
            sources: sources.into_iter().map(SourceRecord::new).collect(),
        }
    }

    /// The guide may still have numbers that are out of range.
    pub fn into_guide(self) -> Guide {
        Guide {
            terrains: self
                .terrains
                .into_iter()
                .map(TerrainRecord::into_terrain)
                .collect(),
            marks_corners: self.marks_corners,
            sources: self
                .sources
                .into_iter()
                .map(SourceRecord::into_source)
                .collect(),
        }
    }
}

impl TerrainRecord {
    fn new(Terrain { name, shape, costs }: Terrain) -> Self {
        let shape = match shape {
            Shape::Area {
                parent,
                meets,
                is_boxed,
            } => ShapeRecord::Area {
                parent,
                meets,
                is_boxed,
            },
            Shape::Line {
                hosts,
                on_edges,
                bank,
            } => ShapeRecord::Line {
                hosts,
                on_edges,
                bank,
            },
        };
        Self { name, shape, costs }
    }

    fn into_terrain(self) -> Terrain {
        let shape = match self.shape {
            ShapeRecord::Area {
                parent,
                meets,
                is_boxed,
            } => Shape::Area {
                parent,
                meets,
                is_boxed,
            },
            ShapeRecord::Line {
                hosts,
                on_edges,
                bank,
            } => Shape::Line {
                hosts,
                on_edges,
                bank,
            },
        };
        Terrain {
            name: self.name,
            shape,
            costs: self.costs,
        }
    }
}

impl SourceRecord {
    fn new(source: Source) -> Self {
        match source {
            Source::Noise(NoiseSource {
                size,
                thresholds,
                networks,
            }) => Self::Noise {
                size,
                thresholds,
                networks: networks.into_iter().map(LineNetworkRecord::new).collect(),
            },
            Source::Plan(Plan {
                scale,
                wobble,
                picture,
                legend,
            }) => Self::Plan {
                scale,
                wobble,
                picture: PictureRecord::new(picture),
                legend: legend.into_iter().map(PlannedRecord::new).collect(),
            },
            Source::Function(version) => Self::Function(version),
        }
    }

    fn into_source(self) -> Source {
        match self {
            Self::Noise {
                size,
                thresholds,
                networks,
            } => Source::Noise(NoiseSource {
                size,
                thresholds,
                networks: networks
                    .into_iter()
                    .map(LineNetworkRecord::into_network)
                    .collect(),
            }),
            Self::Plan {
                scale,
                wobble,
                picture,
                legend,
            } => Source::Plan(Plan {
                scale,
                wobble,
                picture: picture.into_picture(),
                legend: legend
                    .into_iter()
                    .map(PlannedRecord::into_planned)
                    .collect(),
            }),
            Self::Function(version) => Source::Function(version),
        }
    }
}

impl LineNetworkRecord {
    fn new(network: LineNetwork) -> Self {
        let LineNetwork {
            course,
            forks,
            ends,
            spacing,
            offset,
            scale,
            kept,
        } = network;
        let course = match course {
            Course::Straight => CourseRecord::Straight,
            Course::Winding => CourseRecord::Winding,
            Course::Scattered => CourseRecord::Scattered,
        };
        Self {
            course,
            forks,
            ends,
            spacing,
            offset,
            scale,
            kept,
        }
    }

    fn into_network(self) -> LineNetwork {
        LineNetwork {
            course: match self.course {
                CourseRecord::Straight => Course::Straight,
                CourseRecord::Winding => Course::Winding,
                CourseRecord::Scattered => Course::Scattered,
            },
            forks: self.forks,
            ends: self.ends,
            spacing: self.spacing,
            offset: self.offset,
            scale: self.scale,
            kept: self.kept,
        }
    }
}

impl PictureRecord {
    fn new(picture: Picture) -> Self {
        match picture {
            Picture::Image { width, pixels } => Self::Image { width, pixels },
            Picture::World { number, entries } => Self::World { number, entries },
        }
    }

    fn into_picture(self) -> Picture {
        match self {
            Self::Image { width, pixels } => Picture::Image { width, pixels },
            Self::World { number, entries } => Picture::World { number, entries },
        }
    }
}

impl PlannedRecord {
    fn new(planned: Planned) -> Self {
        match planned {
            Planned::Terrain(terrain) => Self::Terrain(terrain),
            Planned::Biome(biome) => Self::Biome(biome),
            Planned::Nothing => Self::Nothing,
        }
    }

    fn into_planned(self) -> Planned {
        match self {
            Self::Terrain(terrain) => Planned::Terrain(terrain),
            Self::Biome(biome) => Planned::Biome(biome),
            Self::Nothing => Planned::Nothing,
        }
    }
}
