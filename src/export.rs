//! From rules and tiles back to files.

mod ron_form;
#[cfg(feature = "tiled")]
mod tmx;

#[cfg(feature = "tiled")]
pub use tmx::TmxMap;
