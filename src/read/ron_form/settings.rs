//! The fields `generator` and `chunk_size`.

use crate::{
    diagnostic::{Code, Findings},
    read::syntax::{Record, Value},
    tileset::{Draft, Generator, Settings},
};

const MAX_CHUNK_SIZE: u32 = 255;

/// The settings as far as the file gives them. The default chunk size depends on the tiles.
pub(super) struct WrittenSettings {
    generator: Generator,
    chunk_size: Option<u32>,
}

impl WrittenSettings {
    /// A setting with a mistake is reported, and gets a default.
    pub fn read(root: &Record, findings: &mut Findings) -> Self {
        let generator = read_generator(root, findings);
        let chunk_size = root
            .get("chunk_size")
            .and_then(|size| read_chunk_size(size, generator, findings));
        Self {
            generator,
            chunk_size,
        }
    }

    pub fn with_defaults_of(self, draft: &Draft) -> Settings {
        let default_size = draft.default_chunk_size(self.generator);
        Settings {
            generator: self.generator,
            chunk_size: self.chunk_size.unwrap_or(default_size),
        }
    }
}

/// The default is Wavefront for a list of tiles, and Layered for an import or a loop in time.
fn read_generator(root: &Record, findings: &mut Findings) -> Generator {
    let is_plain_list = root.get("from").is_none() && root.get("moments").is_none();
    let default = if is_plain_list {
        "Wavefront"
    } else {
        "Layered"
    };
    let name = root.get_or("generator", default, |value| {
        value.word(&["Wavefront", "Layered"], findings)
    });
    match name {
        Some("Wavefront") => Generator::Wavefront,
        // After a mistake too, since the more lenient proof adds the fewest wrong findings.
        _ => Generator::Layered,
    }
}

fn read_chunk_size(value: Value, generator: Generator, findings: &mut Findings) -> Option<u32> {
    let size = value.whole(1..=u32::MAX, findings)?;
    if size > MAX_CHUNK_SIZE {
        findings.error(
            Code::Limit,
            &value.place(),
            format!("a chunk size of {size} is past the limit of {MAX_CHUNK_SIZE}"),
            "use a smaller size; the default is 33",
        );
        return None;
    }
    if size % 2 == 0 && generator == Generator::Wavefront {
        findings.error(
            Code::BadValue,
            &value.place(),
            format!(
                "a Wavefront chunk size must be odd, so that a wave has a middle to start in, but \
                 it is {size}"
            ),
            format!("use {} or {}", size - 1, size + 1),
        );
        return None;
    }
    Some(size)
}
