//! Random numbers, noise and logarithms whose results are part of every saved world.
//!
//! All of it is integer arithmetic, with fractions in fixed point, so that every machine gets the
//! same bits. It is written here, and not taken from a crate, because no result may ever change:
//! not a constant, a rounding or a shift. Code may be made faster if every output stays equal.

pub(crate) mod gradient_noise;
pub(crate) mod log;
pub(crate) mod noise;
mod octave;
pub(crate) mod random;
