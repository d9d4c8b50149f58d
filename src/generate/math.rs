//! Arithmetic whose results are part of every saved world. It is all in integers, so that every
//! machine gets the same, and no result may ever change.

pub(crate) mod gradient_noise;
pub(crate) mod log;
pub(crate) mod noise;
pub(crate) mod random;
