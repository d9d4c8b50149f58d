//! CSV: one row a line, north first, each cell a name, a space and a pose.

use std::io::{self, Write};

use super::Map;

pub fn write(map: &Map, file: impl Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(file);
    for row in map.rows() {
        table.write_record(
            row?.iter()
                .map(|tile| format!("{} {}", tile.name(), tile.pose())),
        )?;
    }
    table.flush()
}
