use std::{collections::BTreeMap, sync::Arc};

/// A game's function that shapes land, with the earlier versions that old saves need.
pub(crate) struct Versions<F: ?Sized> {
    pub version: u32,
    pub function: Arc<F>,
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

    pub fn only(&self, version: u32) -> Option<Self> {
        let own = (version == self.version).then_some(&self.function);
        Some(Self::new(
            version,
            own.or(self.older.get(&version))?.clone(),
        ))
    }
}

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
