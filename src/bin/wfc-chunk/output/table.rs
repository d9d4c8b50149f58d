//! CSV: one row a line, north first, each cell a name, a space and a pose. Levels come bottom
//! first, with an empty line between them, and so do moments.

use std::io::{self, Write};

use super::Map;

pub fn write(map: &Map, file: impl Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(file);
    for (y, level) in map.rows() {
        if y + 1 == map.height && level > map.levels.start {
            let mut file = table
                .into_inner()
                .map_err(csv::IntoInnerError::into_error)?;
            writeln!(file)?;
            table = csv::Writer::from_writer(file);
        }
        let row = map.row(y, level)?;
        table.write_record(
            row.iter()
                .map(|tile| format!("{}{} {}", guard(tile.name()), tile.name(), tile.pose())),
        )?;
    }
    table.flush()
}

/// An apostrophe keeps a spreadsheet from running a name as a formula. A name that begins with one
/// gets another, so that a reader can always strip the first.
fn guard(name: &str) -> &'static str {
    if name.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']) {
        "'"
    } else {
        ""
    }
}
