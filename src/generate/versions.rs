//! The versions of a function by which a game shapes its land.
//!
//! A save cannot store a function, so it stores the version number that the game gave it. A game
//! that changes the function keeps the earlier versions, and each save is opened with its own.

use std::{collections::BTreeMap, sync::Arc};

/// A game's function, with the earlier versions of it that old saves need.
pub(crate) struct Versions<F: ?Sized> {
    /// The number of `function`, which new worlds use.
    pub version: u32,
    pub function: Arc<F>,
    /// The earlier functions, by version.
    pub older: BTreeMap<u32, Arc<F>>,
}

impl<F: ?Sized> Versions<F> {
    pub fn new(version: u32, function: Arc<F>) -> Self {
        Self {
            version,
            function,
            older: BTreeMap::new(),
        }
    }

    /// The function of one version, current or earlier, by itself. `None` if the game has not given
    /// that version.
    pub fn only(&self, version: u32) -> Option<Self> {
        let function = if version == self.version {
            &self.function
        } else {
            self.older.get(&version)?
        };
        Some(Self::new(version, function.clone()))
    }
}

// A derive would require `F: Clone`, which no `dyn Fn` is.
impl<F: ?Sized> Clone for Versions<F> {
    fn clone(&self) -> Self {
        Self {
            older: self.older.clone(),
            ..Self::new(self.version, self.function.clone())
        }
    }
}

impl<F: ?Sized> std::fmt::Debug for Versions<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "version {}", self.version)
    }
}
