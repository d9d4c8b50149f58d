//! The command line. `clap` shows the doc comments of the arguments as the help.

use std::path::PathBuf;

use bevy_wfc_chunk::{CellPos, ImportOptions};
use clap::{Parser, Subcommand, ValueEnum};

use crate::output::Output;

/// The most cells in one output file.
pub const MAX_CELLS: u64 = 1 << 26;
/// How far from 0 a region may begin. It leaves room to add sizes without overflow.
const MAX_COORDINATE: u64 = 1 << 60;

/// Proves Wave Function Collapse tilesets and renders their endless worlds.
#[derive(Parser)]
#[command(
    name = "wfc-chunk",
    version,
    after_help = "Examples:
  wfc-chunk init village.tmx
  wfc-chunk check my.tileset.ron
  wfc-chunk render my.tileset.ron --seed 7 --region=-32,-32,64,64 -o world.png
  wfc-chunk solve desert.tsx --size 40x30 -o level.tmx

Exit status: 0 done, 1 refused or unsolvable, 2 wrong call or unreadable file."
)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a short NAME.tileset.ron beside a file to import, with the fields that are worth
    /// tuning.
    Init(Input),
    /// Prove that a tileset cannot fail, or say what to fix.
    Check(CheckArgs),
    /// Cut a window out of a tileset's endless world.
    Render(RenderArgs),
    /// Make one finite map. The tileset needs no proof for that.
    Solve(SolveArgs),
}

// The arguments that every subcommand has. A doc comment here would show in their help.
#[derive(clap::Args)]
pub struct Input {
    /// The tileset: a .ron file, or one to import: of Tiled or LDtk, a sample image, an .xml set,
    /// a .glb kit or a .vox model.
    pub file: PathBuf,
    /// The Wang set to use, of a Tiled file that has several.
    #[arg(long, value_name = "NAME")]
    pub wangset: Option<String>,
}

impl Input {
    /// How to import the file, if it is not in the RON form.
    pub fn options(&self) -> ImportOptions {
        ImportOptions::default().with_wangset(self.wangset.clone())
    }
}

#[derive(clap::Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub input: Input,
    /// Print the report as JSON.
    #[arg(long)]
    pub json: bool,
    /// Print the tileset in the RON form, with nothing imported. The report goes to standard error.
    #[arg(long, conflicts_with = "json")]
    pub ron: bool,
}

#[derive(clap::Args)]
pub struct RenderArgs {
    #[command(flatten)]
    pub input: Input,
    /// The seed of the world.
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// The window's south-west tile, width and height. Y grows north. [default: the
    /// tileset's bounds, or 0,0,64,64]
    #[arg(long, value_name = "X,Y,W,H")]
    #[arg(allow_hyphen_values = true, value_parser = parse_region)]
    pub region: Option<CellRect>,
    /// The order in which chunks are generated.
    #[arg(long, value_enum, default_value_t = Order::Rows)]
    pub order: Order,
    /// How many threads generate. The result is the same for any number. [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Draw a player's route from west to east over the picture. The tileset must have a `jump`.
    #[arg(long)]
    pub route: bool,
    /// The file to write: a .png or .gif picture, a .csv table of names and poses, a .tmx map for
    /// Tiled, or a .glb or .vox model.
    #[arg(short, long, value_name = "OUT", value_parser = Output::parse)]
    pub output: Output,
}

#[derive(clap::Args)]
pub struct SolveArgs {
    #[command(flatten)]
    pub input: Input,
    /// The seed of the map.
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// The width and height in cells. [default: the tileset's bounds, or 32x32]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    pub size: Option<(u32, u32)>,
    /// Make opposite edges fit each other.
    #[arg(long)]
    pub wrap: bool,
    /// Which cell is decided next.
    #[arg(long, value_enum, default_value_t = Choice::Entropy)]
    pub choice: Choice,
    /// After a backtrack, try the tile that conflicts least first.
    #[arg(long)]
    pub least_conflicting: bool,
    /// The budget; a billion steps take about a second. [default: some billions, more for large
    /// maps]
    #[arg(long, value_name = "N")]
    pub steps: Option<u64>,
    /// Also write the search as an animated GIF, from the empty map on. It is written even if
    /// the search fails.
    #[arg(long, value_name = "FILE.gif", value_parser = Output::parse_gif)]
    pub collapse: Option<Output>,
    /// The file to write: a .png or .gif picture, a .csv table of names and poses, a .tmx map for
    /// Tiled, or a .glb or .vox model.
    #[arg(short, long, value_name = "OUT", value_parser = Output::parse)]
    #[arg(required_unless_present = "collapse")]
    pub output: Option<Output>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Choice {
    /// The cell with the least entropy by weight.
    Entropy,
    /// The cell with the fewest options.
    Fewest,
    /// Row by row from the south-west.
    Scanline,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Order {
    /// Row by row from the south-west.
    Rows,
    /// Around the middle, outward.
    Spiral,
    /// At random, by the seed.
    Shuffle,
}

/// A rectangle of cells that is not empty.
#[derive(Clone, Copy)]
pub struct CellRect {
    pub south_west: CellPos,
    pub width: u32,
    pub height: u32,
}

impl CellRect {
    /// The cell that lies `x` cells east and `y` cells north of the south-west corner.
    pub fn cell(self, x: u32, y: u32) -> CellPos {
        CellPos::new(
            self.south_west.x + i64::from(x),
            self.south_west.y + i64::from(y),
        )
    }
}

/// Reads `X,Y,W,H`.
fn parse_region(text: &str) -> Result<CellRect, String> {
    let parts: Vec<&str> = text.split(',').map(str::trim).collect();
    let [x, y, width, height] = parts[..] else {
        return Err("expected four numbers, such as -32,-32,64,64".into());
    };
    let south_west = CellPos::new(parse_coordinate(x)?, parse_coordinate(y)?);
    let (width, height) = parse_extent(width, height)?;
    Ok(CellRect {
        south_west,
        width,
        height,
    })
}

/// Reads `WxH`.
fn parse_size(text: &str) -> Result<(u32, u32), String> {
    let (width, height) = text
        .split_once(['x', 'X'])
        .ok_or("expected two numbers, such as 48x32")?;
    parse_extent(width.trim(), height.trim())
}

fn parse_coordinate(text: &str) -> Result<i64, String> {
    match text.parse::<i64>() {
        Ok(number) if number.unsigned_abs() <= MAX_COORDINATE => Ok(number),
        _ => Err(format!(
            "X and Y must be whole numbers within 2^60 of 0, not `{text}`"
        )),
    }
}

/// Reads a width and a height that give at least one cell, and at most [`MAX_CELLS`].
fn parse_extent(width: &str, height: &str) -> Result<(u32, u32), String> {
    let parse_side = |text: &str| match text.parse::<u64>() {
        Ok(side) if side > 0 => Ok(side),
        _ => Err(format!(
            "W and H must be whole numbers of 1 or more, not `{text}`"
        )),
    };
    let width = parse_side(width)?;
    let height = parse_side(height)?;
    if width.saturating_mul(height) > MAX_CELLS {
        return Err(format!(
            "{width}x{height} is past the limit of {MAX_CELLS} cells"
        ));
    }
    Ok((width as u32, height as u32))
}
