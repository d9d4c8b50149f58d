//! Generates the pixel art in `assets`: `cargo run --example draw_art`.

mod canvas;
mod islands;
mod meadow;
mod palette;
mod plants;
mod props;
mod walker;
mod ways;

use std::path::Path;

fn main() -> image::ImageResult<()> {
    let assets = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
    for (name, rows) in [
        ("meadow.png", meadow::rows()),
        ("islands.png", islands::rows()),
        ("walker.png", walker::rows()),
    ] {
        canvas::sheet(&rows).save(assets.join(name))?;
        println!("wrote assets/{name}");
    }
    Ok(())
}
