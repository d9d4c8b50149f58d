//! Generates requested chunks off the main thread.
//!
//! The land has the queue, and its [`Worker`](crate::Worker) empties it on any thread. This module
//! only keeps enough short tasks running that call the worker.

use bevy::{
    prelude::*,
    tasks::{Task, futures::check_ready},
};

use crate::{Generator, Land, plugin::background};

// A task ends after about so many cells, because without threads Bevy runs it within the frame.
const WAVEFRONT_CELLS_PER_TASK: u32 = 40_000;
const LAYERED_CELLS_PER_TASK: u32 = 4000;

/// The tasks that are generating a world's chunks.
#[derive(Component, Default)]
pub(super) struct WorkerTasks(Vec<Task<()>>);

pub(super) fn keep_generating(mut worlds: Query<(&Land, &mut WorkerTasks)>) {
    for (land, mut tasks) in &mut worlds {
        tasks.0.retain_mut(|task| check_ready(task).is_none());
        let proof = land.proof();
        let (cells_per_task, threads) = match proof.generator() {
            // Each chunk waits for its neighbours, so a second thread would only get in the way.
            Generator::Wavefront => (WAVEFRONT_CELLS_PER_TASK, 1),
            Generator::Layered => (
                LAYERED_CELLS_PER_TASK,
                background::pool().thread_num().max(1),
            ),
        };
        let chunks_per_task = cells_per_task.div_ceil(proof.chunk_size().pow(2) * proof.levels());
        let useful_tasks = land.worker().waiting().min(threads);
        while tasks.0.len() < useful_tasks {
            tasks.0.push(start_task(land, chunks_per_task));
        }
    }
}

/// Starts a task that generates so many chunks, or fewer if the queue runs empty.
fn start_task(land: &Land, chunks: u32) -> Task<()> {
    let worker = land.worker();
    background::spawn(move || {
        for _ in 0..chunks {
            if !worker.generate_next() {
                break;
            }
        }
    })
}
