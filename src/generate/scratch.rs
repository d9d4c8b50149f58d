//! A pool of working memory, so that buffers and tables outlive one piece of work.
//!
//! Which value a piece of work gets depends on the timing of threads. So nothing that is left in a
//! value may change a result.

use std::sync::{Mutex, PoisonError};

/// The values that are not in use. The pool grows to as many values as were ever lent at once.
pub(crate) struct Scratch<T>(Mutex<Vec<T>>);

impl<T> Default for Scratch<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Scratch<T> {
    /// Runs `work` with an idle value, or with one from `new` if none is idle, and then takes the
    /// value back. No lock is held meanwhile, so `work` may borrow again.
    pub fn lend<R>(&self, new: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let idle = lock().pop();
        let mut value = idle.unwrap_or_else(new);
        let result = work(&mut value);
        lock().push(value);
        result
    }
}
