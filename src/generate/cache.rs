//! A least-recently-used cache that all threads share.
//!
//! It is only for values that depend on their key alone, such as a solved block. Then it does not
//! matter which thread works a value out, or how often, and nothing here can change a tile.

use std::{
    hash::Hash,
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
};

use lru::LruCache;

/// How often a thread looks at an empty slot before it goes to sleep on it.
const SPINS: u32 = 20_000;

/// The place of one value. It is empty while some thread works the value out.
type SharedSlot<V> = Arc<OnceLock<V>>;

/// Keeps the values that were used last, up to a total size.
pub(crate) struct Cache<K, V> {
    /// The most that the sizes of the values may add up to, in the unit of `size_of`.
    capacity: usize,
    size_of: fn(&V) -> usize,
    contents: Mutex<CacheContents<K, V>>,
}

struct CacheContents<K, V> {
    /// Each key's slot and the size of its value. The size is 0 until the slot is filled.
    slots: LruCache<K, (SharedSlot<V>, usize)>,
    /// The sum of the sizes in `slots`.
    total_size: usize,
}

impl<K: Clone + Eq + Hash, V: Clone> Cache<K, V> {
    /// A cache for at most `capacity` values.
    pub fn new(capacity: usize) -> Self {
        Self::by_size(capacity, |_| 1)
    }

    /// A cache for values whose sizes, as `size_of` measures them, add up to at most `capacity`.
    pub fn by_size(capacity: usize, size_of: fn(&V) -> usize) -> Self {
        let contents = CacheContents {
            slots: LruCache::unbounded(),
            total_size: 0,
        };
        Self {
            capacity,
            size_of,
            contents: Mutex::new(contents),
        }
    }

    /// The value for a key, from the cache or else from `work_out`.
    ///
    /// This never waits for another thread's work, which suits the main thread. The price is that
    /// two threads may work out one value at once.
    pub fn get(&self, key: &K, work_out: impl FnOnce() -> V) -> V {
        let (slot, _) = self.claim(key);
        match slot.get() {
            Some(known) => known.clone(),
            None => self.fill(key, &slot, work_out()).clone(),
        }
    }

    /// The value for each key, in order. This works out the values that no other thread has begun,
    /// and only then waits for the rest, so that threads share the work.
    pub fn get_all(&self, keys: &[K], work_out: impl Fn(&K) -> V) -> Vec<V> {
        let mut slots = Vec::with_capacity(keys.len());
        for key in keys {
            let (slot, is_new) = self.claim(key);
            if is_new {
                self.fill(key, &slot, work_out(key));
            }
            slots.push(slot);
        }
        slots.iter().map(|slot| wait_for(slot).clone()).collect()
    }

    /// A key's slot, and whether this call created it, in which case the caller must fill it.
    fn claim(&self, key: &K) -> (SharedSlot<V>, bool) {
        let slots = &mut self.lock().slots;
        if let Some((slot, _)) = slots.get(key) {
            return (slot.clone(), false);
        }
        let slot = SharedSlot::default();
        slots.put(key.clone(), (slot.clone(), 0));
        (slot, true)
    }

    /// Puts a value in its slot, unless another thread was first, and evicts the oldest values
    /// until the rest fit.
    fn fill<'a>(&self, key: &K, slot: &'a SharedSlot<V>, value: V) -> &'a V {
        let value = slot.get_or_init(|| value);
        let CacheContents { slots, total_size } = &mut *self.lock();
        // The slot may have been evicted meanwhile, or counted by another thread.
        if let Some((_, size @ 0)) = slots.peek_mut(key) {
            *size = (self.size_of)(value);
            *total_size += *size;
        }
        // A value that is too large by itself still stays until the next value comes.
        while *total_size > self.capacity
            && slots.len() > 1
            && let Some((_, (_, size))) = slots.pop_lru()
        {
            *total_size -= size;
        }
        value
    }

    fn lock(&self) -> MutexGuard<'_, CacheContents<K, V>> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Waits until another thread has filled a slot. It spins first, because solving a block takes
/// about as long as putting a thread to sleep and waking it.
fn wait_for<V>(slot: &SharedSlot<V>) -> &V {
    for _ in 0..SPINS {
        if let Some(value) = slot.get() {
            return value;
        }
        std::hint::spin_loop();
    }
    slot.wait()
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[test]
    fn the_least_recently_used_go_until_the_rest_fit() {
        let cache = Cache::by_size(10, |&size| size);
        let worked_out = RefCell::new(Vec::new());
        let work_out = |&key: &usize| {
            worked_out.borrow_mut().push(key);
            key
        };
        let keys = [3, 4, 3, 5, 3, 4, 20, 20, 3];
        assert_eq!(cache.get_all(&keys, work_out), keys);
        assert_eq!(cache.get(&3, || work_out(&3)), 3);
        assert_eq!(worked_out.into_inner(), [3, 4, 5, 4, 20, 3]);
    }
}
