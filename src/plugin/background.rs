//! Running slow work off the main thread.

use bevy::tasks::{AsyncComputeTaskPool, Task, TaskPool};

/// Bevy's pool for work that may take longer than a frame. An app with no `TaskPoolPlugin` gets one
/// here.
pub(super) fn pool() -> &'static AsyncComputeTaskPool {
    AsyncComputeTaskPool::get_or_init(TaskPool::default)
}

/// Starts `work` on that pool. Without Bevy's feature `multi_threaded` it runs within the frame.
pub(super) fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Task<T> {
    pool().spawn(async move { work() })
}
