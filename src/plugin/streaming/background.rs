//! Generates requested chunks off the main thread.

use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready},
};

use crate::{Generator, Land};

/// A task ends after about this much, because without threads Bevy runs it within the frame.
const WAVEFRONT_CELLS_PER_TASK: u32 = 40_000;
const LAYERED_CELLS_PER_TASK: u32 = 4000;

#[derive(Component, Default)]
pub(super) struct Background(Vec<Task<()>>);

pub(super) fn generate(mut worlds: Query<(&Land, &mut Background)>) {
    let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
    for (land, mut tasks) in &mut worlds {
        tasks.0.retain_mut(|task| check_ready(task).is_none());
        let (cells, threads) = match land.proof().generator() {
            // Each chunk waits for its neighbours, so a second thread would only get in the way.
            Generator::Wavefront => (WAVEFRONT_CELLS_PER_TASK, 1),
            Generator::Layered => (LAYERED_CELLS_PER_TASK, pool.thread_num().max(1)),
        };
        let chunks_per_task =
            cells.div_ceil(land.proof().chunk_size().pow(2) * land.proof().levels());
        let useful = land.worker().waiting().min(threads);
        while tasks.0.len() < useful {
            let worker = land.worker();
            tasks.0.push(pool.spawn(async move {
                for _ in 0..chunks_per_task {
                    if !worker.generate_next() {
                        break;
                    }
                }
            }));
        }
    }
}
