//! Values that depend on their key alone, kept for all threads while they are in use.

use std::{
    hash::Hash,
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
};

use lru::LruCache;

const SPINS: u32 = 20_000;

/// Empty while some thread works the value out.
type Slot<V> = Arc<OnceLock<V>>;

/// Keeps the values that were used last.
pub(crate) struct Cache<K, V> {
    capacity: usize,
    size_of: fn(&V) -> usize,
    state: Mutex<State<K, V>>,
}

struct State<K, V> {
    /// Each with the size that it adds to `held`.
    slots: LruCache<K, (Slot<V>, usize)>,
    held: usize,
}

impl<K: Clone + Eq + Hash, V: Clone> Cache<K, V> {
    /// One for so many values.
    pub fn new(capacity: usize) -> Self {
        Self::by_size(capacity, |_| 1)
    }

    /// One for values whose sizes add up to the capacity.
    pub fn by_size(capacity: usize, size_of: fn(&V) -> usize) -> Self {
        Self {
            capacity,
            size_of,
            state: Mutex::new(State {
                slots: LruCache::unbounded(),
                held: 0,
            }),
        }
    }

    /// It never waits, which suits the main thread, so two threads may work out one value at once.
    pub fn get(&self, key: &K, work_out: impl FnOnce() -> V) -> V {
        let (slot, _) = self.claim(key);
        match slot.get() {
            Some(known) => known.clone(),
            None => self.fill(key, &slot, work_out()).clone(),
        }
    }

    /// Works out the values that no other thread has begun, and only then waits for the rest.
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

    /// A key's slot, and whether it is new, so that the caller must fill it.
    fn claim(&self, key: &K) -> (Slot<V>, bool) {
        let slots = &mut self.lock().slots;
        if let Some((slot, _)) = slots.get(key) {
            return (slot.clone(), false);
        }
        let slot = Slot::default();
        slots.put(key.clone(), (slot.clone(), 0));
        (slot, true)
    }

    fn fill<'a>(&self, key: &K, slot: &'a Slot<V>, value: V) -> &'a V {
        let value = slot.get_or_init(|| value);
        let State { slots, held } = &mut *self.lock();
        if let Some((_, size @ 0)) = slots.peek_mut(key) {
            *size = (self.size_of)(value);
            *held += *size;
        }
        // A value that is too large by itself still stays until the next.
        while *held > self.capacity
            && slots.len() > 1
            && let Some((_, (_, size))) = slots.pop_lru()
        {
            *held -= size;
        }
        value
    }

    fn lock(&self) -> MutexGuard<'_, State<K, V>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Spins first, because a block takes about as long as putting a thread to sleep and waking it.
fn wait_for<V>(slot: &Slot<V>) -> &V {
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
        let (cache, worked_out) = (Cache::by_size(10, |&size| size), RefCell::new(Vec::new()));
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
