//! A glTF document with its buffers, and the lists of numbers in them.

use std::path::{Path, PathBuf};

use base64::prelude::*;
use gltf::json::{
    Accessor, Index, Root, accessor::ComponentType, buffer::View, root::Get,
    validation::Checked::Valid,
};

use super::Fault;
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    read::{
        Files, ImportedFile,
        files::has_extension,
        syntax::json::{self, JsonFile},
    },
};

const MAX_NUMBERS: usize = 1 << 24;
/// An entry of three bytes can take hundreds once it is parsed.
const MAX_ENTRIES: usize = 1 << 20;
const BUFFERS: &[&str] = &["bin", "glbin", "glbuf"];

pub(super) struct Document<'a> {
    pub root: Root,
    pub path: &'a Path,
    pub place: Place,
    buffers: Vec<Vec<u8>>,
}

/// Where a `uri` leads.
pub(super) enum Target {
    Data(Vec<u8>),
    File(PathBuf),
}

impl<'a> Document<'a> {
    pub fn open(
        import: &'a ImportedFile,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Result<Self, Fault> {
        let (root, mut binary): (Root, _) =
            if import.bytes.starts_with(b"glTF") || has_extension(&import.path, "glb") {
                let (text, binary) = split_glb(&import.bytes)?;
                check_entries(text)?;
                let root = Root::from_str(&json::strict(&String::from_utf8_lossy(text)));
                (
                    root.map_err(|error| Fault::Damaged(format!("in its description, {error}")))?,
                    binary,
                )
            } else {
                check_entries(&import.bytes)?;
                let source = import.long_text(files, findings).ok_or(Fault::Reported)?;
                (
                    JsonFile::new(source)
                        .read(findings)
                        .ok_or(Fault::Reported)?,
                    None,
                )
            };
        let mut document = Self {
            root,
            path: &import.path,
            place: import.place(files),
            buffers: Vec::new(),
        };
        for buffer in &document.root.buffers {
            let bytes = match buffer
                .uri
                .as_deref()
                .map(|uri| document.target(uri))
                .transpose()?
            {
                None => binary
                    .take()
                    .ok_or_else(|| Fault::Damaged("a buffer has no data".into()))?
                    .to_vec(),
                Some(Target::Data(bytes)) => bytes,
                Some(Target::File(path)) => files.bytes(&path, BUFFERS).map_err(|error| {
                    let what = format!("its buffer {}", quoted(&path.to_string_lossy()));
                    findings.push(error.finding(Code::Unreadable, &document.place, &what));
                    Fault::Reported
                })?,
            };
            document.buffers.push(bytes);
        }
        Ok(document)
    }

    pub fn target(&self, uri: &str) -> Result<Target, Fault> {
        if let Some(data) = uri.strip_prefix("data:") {
            let decoded = data
                .split_once(";base64,")
                .and_then(|(_, text)| BASE64_STANDARD.decode(text).ok());
            return decoded
                .map(Target::Data)
                .ok_or_else(|| Fault::Damaged("embedded data is not Base64".into()));
        }
        let mut parts = uri.split('%');
        let mut bytes = Vec::from(parts.next().unwrap_or_default());
        for part in parts {
            match part
                .split_at_checked(2)
                .and_then(|(code, rest)| Some((u8::from_str_radix(code, 16).ok()?, rest)))
            {
                Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
                None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
            }
        }
        Ok(Target::File(self.path.with_file_name(
            String::from_utf8_lossy(&bytes).replace('\\', "/"),
        )))
    }

    pub fn get<T>(&self, index: Index<T>, what: &str) -> Result<&T, Fault>
    where
        Root: Get<T>,
    {
        let number = index.value();
        self.root
            .get(index)
            .ok_or_else(|| Fault::Damaged(format!("it has no {what} {number}")))
    }

    pub fn view(&self, index: Index<View>) -> Result<(&[u8], Option<usize>), Fault> {
        let view = self.get(index, "buffer view")?;
        let bytes = || {
            self.buffers
                .get(view.buffer.value())?
                .get(usize::try_from(view.byte_offset.unwrap_or_default().0).ok()?..)?
                .get(..usize::try_from(view.byte_length.0).ok()?)
        };
        Ok((
            bytes().ok_or_else(|| {
                Fault::Damaged(format!(
                    "buffer view {} reaches past its buffer",
                    index.value()
                ))
            })?,
            view.byte_stride.map(|stride| stride.0),
        ))
    }

    /// Parts that an element lacks are 1, as the alpha of a colour is.
    pub fn vectors<const N: usize>(&self, index: Index<Accessor>) -> Result<Vec<[f32; N]>, Fault> {
        let (numbers, parts) = self.numbers(index)?;
        Ok(numbers
            .chunks(parts)
            .map(|element| {
                std::array::from_fn(|part| element.get(part).map_or(1.0, |&number| number as f32))
            })
            .collect())
    }

    pub fn indices(&self, index: Index<Accessor>) -> Result<Vec<u32>, Fault> {
        Ok(self
            .numbers(index)?
            .0
            .into_iter()
            .map(|number| number as u32)
            .collect())
    }

    /// With how many of them make an element.
    fn numbers(&self, index: Index<Accessor>) -> Result<(Vec<f64>, usize), Fault> {
        let accessor = self.get(index, "accessor")?;
        let damaged =
            || Fault::Damaged(format!("accessor {} does not fit its data", index.value()));
        if accessor.sparse.is_some() {
            return Err(Fault::Unsupported("a sparse accessor".into()));
        }
        let (Valid(kind), Valid(shape), Some(view)) = (
            accessor.component_type,
            accessor.type_,
            accessor.buffer_view,
        ) else {
            return Err(damaged());
        };
        let ((bytes, stride), size, parts) =
            (self.view(view)?, kind.0.size(), shape.multiplicity());
        let bytes = usize::try_from(accessor.byte_offset.unwrap_or_default().0)
            .ok()
            .and_then(|start| bytes.get(start..))
            .ok_or_else(damaged)?;
        if accessor.count.0 > (MAX_NUMBERS / parts) as u64 {
            return Err(Fault::TooMany(MAX_NUMBERS, "numbers in one accessor"));
        }
        let mut numbers = Vec::new();
        for element in 0..accessor.count.0 as usize {
            let own = element
                .checked_mul(stride.unwrap_or(size * parts))
                .and_then(|start| bytes.get(start..)?.get(..size * parts))
                .ok_or_else(damaged)?;
            numbers.extend(own.chunks(size).map(|bytes| {
                let word = bytes
                    .iter()
                    .rev()
                    .fold(0, |word, &byte| word << 8 | u32::from(byte));
                let (number, most) = match kind.0 {
                    ComponentType::F32 => (f32::from_bits(word).into(), 1.0),
                    ComponentType::I8 => (f64::from(word as i8), 127.0),
                    ComponentType::I16 => (f64::from(word as i16), 32767.0),
                    _ => (f64::from(word), f64::from(u32::MAX >> (32 - 8 * size))),
                };
                if accessor.normalized {
                    number / most
                } else {
                    number
                }
            }));
        }
        Ok((numbers, parts))
    }
}

fn check_entries(description: &[u8]) -> Result<(), Fault> {
    if description.iter().filter(|&&byte| byte == b',').count() > MAX_ENTRIES {
        return Err(Fault::TooMany(MAX_ENTRIES, "entries"));
    }
    Ok(())
}

/// The description and the binary part.
fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), Fault> {
    let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let chunk = |at: usize| bytes.get(at + 8..)?.get(..word(at)?);
    match (bytes.starts_with(b"glTF"), word(4), word(8)) {
        (false, ..) => Err(Fault::Damaged(
            "it does not begin as a `.glb` file does".into(),
        )),
        (_, Some(version), _) if version != 2 => {
            Err(Fault::Unsupported(format!("version {version}")))
        }
        (_, _, Some(length)) if length <= bytes.len() => {
            let text = chunk(12)
                .ok_or_else(|| Fault::Damaged("the chunk at byte 12 has a wrong length".into()))?;
            Ok((text, chunk(20 + text.len())))
        }
        _ => Err(Fault::Damaged(format!(
            "it is cut off at byte {}",
            bytes.len()
        ))),
    }
}
