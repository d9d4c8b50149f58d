//! Each solver at its defaults, on an open box. Set-up and the check of the result are not timed.

use std::num::NonZeroU32;

use bevy_wfc_chunk::{CellPos, Region, SolveOptions, Solver};
use direction::CardinalDirectionTable;
use ghx_proc_gen::{
    generator::{
        Generator, RngMode,
        builder::GeneratorBuilder,
        model::ModelCollection,
        rules::RulesBuilder,
        socket::{Socket, SocketCollection, SocketsCartesian2D, SocketsCartesian3D},
    },
    ghx_grid::{cartesian::grid::CartesianGrid, coordinate_system::CoordinateSystem, grid::Grid},
};
use rand::{SeedableRng, rngs::SmallRng};
use wfc::{
    Context, Coord, GlobalStats, PatternDescription, PatternTable, RunBorrow, Size, Wave,
    wrap::WrapNone,
};

use crate::{
    rules::{Map, Rules},
    timing::{Run, timed},
};

pub fn ours(rules: &Rules, size: [usize; 3]) -> Run<'_> {
    let solver = Solver::new(rules.tileset.clone()).expect("the set is sound");
    assert_eq!(solver.report().variants(), rules.weights.len());
    let region = Region::new(size[0] as u32, size[1] as u32);
    Box::new(move |seed| {
        let (time, solution) =
            timed(|| solver.solve(&region, SolveOptions::default().with_seed(seed)));
        if let Ok(solution) = &solution {
            rules.check_names(&Map::from_fn(size, |x, y, level| {
                let tile = solution
                    .tile(CellPos::new(x, y).with_level(level as i32))
                    .expect("it is inside");
                (tile.name().into(), tile.pose().number())
            }));
        }
        (time, 1, solution.is_ok().into())
    })
}

pub fn wfc(rules: &Rules, size: [usize; 3]) -> Run<'_> {
    let lightest = rules.weights.iter().copied().fold(f64::MAX, f64::min);
    let describe = |(weight, allowed): (&f64, &Vec<Vec<usize>>)| {
        // Its y grows south, and its sides are in the same order.
        let sides =
            std::array::from_fn(|side| allowed[side].iter().map(|&other| other as u32).collect());
        PatternDescription::new(
            NonZeroU32::new((weight / lightest * 20.0).round() as u32),
            CardinalDirectionTable::new_array(sides),
        )
    };
    let stats = GlobalStats::new(PatternTable::from_iter(
        rules.weights.iter().zip(&rules.allowed).map(describe),
    ));
    let mut context = Context::new();
    let mut wave = Wave::new(Size::new(size[0] as u32, size[1] as u32));
    Box::new(move |seed| {
        let mut random = SmallRng::seed_from_u64(seed);
        let (time, result) = timed(|| {
            RunBorrow::new_wrap(&mut context, &mut wave, &stats, WrapNone, &mut random)
                .collapse(&mut random)
        });
        if result.is_ok() {
            // It sometimes leaves a cell undecided. That is not held against it.
            rules.check_variants(&Map::from_fn(size, |x, y, _| {
                let cell = wave
                    .grid()
                    .get_checked(Coord::new(x as i32, size[1] as i32 - 1 - y as i32));
                cell.chosen_pattern_id()
                    .ok()
                    .map(|pattern| pattern as usize)
            }));
        }
        (time, 1, result.is_ok().into())
    })
}

pub fn ghx_proc_gen(rules: &Rules, size: [usize; 3]) -> Run<'_> {
    let mut collection = SocketCollection::new();
    let sockets = Vec::from_iter(
        rules
            .allowed
            .iter()
            .map(|sides| Vec::from_iter(sides.iter().map(|_| collection.create()))),
    );
    for (own, sides) in rules.allowed.iter().enumerate() {
        for (side, others) in sides.iter().enumerate() {
            let facing: Vec<Socket> = others
                .iter()
                .map(|&other| sockets[other][[2, 3, 0, 1, 5, 4][side]])
                .collect();
            collection.add_connection(sockets[own][side], facing);
        }
    }
    let [width, height, levels] = size.map(|length| length as u32);
    let weighted = sockets
        .iter()
        .zip(rules.weights.iter().map(|&weight| weight as f32));
    if levels == 1 {
        let mut models = ModelCollection::new();
        for (own, weight) in weighted {
            models
                .create(SocketsCartesian2D::Simple {
                    y_pos: own[0],
                    x_pos: own[1],
                    y_neg: own[2],
                    x_neg: own[3],
                })
                .with_weight(weight);
        }
        let built = RulesBuilder::new_cartesian_2d(models, collection)
            .build()
            .expect("the rules are sound");
        let grid = CartesianGrid::new_cartesian_2d(width, height, false, false);
        let builder = GeneratorBuilder::new().with_rules(built).with_grid(grid);
        return run_ghx(
            builder
                .with_rng(RngMode::Seeded(1))
                .build()
                .expect("it can start"),
            rules,
            size,
        );
    }
    let mut models = ModelCollection::new();
    for (own, weight) in weighted {
        models
            .create(SocketsCartesian3D::Simple {
                y_pos: own[0],
                x_pos: own[1],
                y_neg: own[2],
                x_neg: own[3],
                z_pos: own[4],
                z_neg: own[5],
            })
            .with_weight(weight);
    }
    let built = RulesBuilder::new_cartesian_3d(models, collection)
        .build()
        .expect("the rules are sound");
    let grid = CartesianGrid::new_cartesian_3d(width, height, levels, false, false, false);
    let builder = GeneratorBuilder::new().with_rules(built).with_grid(grid);
    run_ghx(
        builder
            .with_rng(RngMode::Seeded(1))
            .build()
            .expect("it can start"),
        rules,
        size,
    )
}

/// It reseeds itself for each map, and tries again up to 50 times.
fn run_ghx<'a, C: CoordinateSystem + 'a>(
    mut generator: Generator<C, impl Grid<C> + 'a>,
    rules: &'a Rules,
    size: [usize; 3],
) -> Run<'a> {
    Box::new(move |_| {
        let (time, result) = timed(|| {
            generator.reinitialize();
            generator.generate_grid()
        });
        let Ok((info, grid)) = result else {
            return (time, generator.max_retry_count() + 1, 0);
        };
        rules.check_variants(&Map {
            size,
            cells: grid.iter().map(|node| Some(node.model_index)).collect(),
        });
        (time, info.try_count, 1)
    })
}
