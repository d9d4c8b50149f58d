//! `wfc-chunk init`: writes a short tileset beside a file to import, and checks it.

use std::{
    fs::File,
    io::{ErrorKind, Write},
    path::Path,
};

use bevy_wfc_chunk::starter_ron;

use crate::{
    args::{CheckArgs, Input},
    check,
    failure::Failure,
    terminal::{answer, shown},
};

pub fn run(input: &Input) -> Result<(), Failure> {
    let unreadable = |error| Failure::Unreadable(input.file.clone(), error);
    // The new file is named after the input, so a folder that is given as `.` needs its real name.
    let file = if input.file.file_name().is_some() {
        input.file.clone()
    } else {
        input.file.canonicalize().map_err(unreadable)?
    };
    let Some(text) = starter_ron(&file, &input.options()).map_err(unreadable)? else {
        return Err(Failure::WrongCall(format!(
            "{} is not a file to import: `init` takes one of Tiled or LDtk, \
             an image, an .xml set, or 3D models",
            shown(&file)
        )));
    };
    let path = file.with_extension("tileset.ron");
    write_new(&path, &text)?;
    answer(format_args!("wrote {}\n", shown(&path))).map_err(Failure::of_stdout)?;
    check::run(&CheckArgs {
        input: Input {
            file: path,
            wangset: None,
        },
        json: false,
        ron: false,
    })
}

/// Writes a file that must not exist yet, since its author may have tuned it.
fn write_new(path: &Path, text: &str) -> Result<(), Failure> {
    let written = File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => Failure::WrongCall(format!(
            "{} exists, and is left as it is: rename it to begin afresh",
            shown(path)
        )),
        _ => Failure::Unwritable(path.into(), error),
    })
}
