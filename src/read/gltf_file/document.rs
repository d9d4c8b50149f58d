//! A glTF file's JSON description with its binary buffers, and the lists of numbers in them.
//!
//! In glTF's terms, a *buffer view* is a range of a buffer's bytes, and an *accessor* says how to
//! read a view as a list of scalars or vectors. Every index, offset and length comes from the file,
//! so each is checked before it is used.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use base64::prelude::*;
use gltf::json::{
    Accessor, Index, Root,
    accessor::{ComponentType, sparse::Sparse},
    buffer::View,
    root::Get,
    validation::Checked::Valid,
};
use serde::{Deserialize, de::IgnoredAny};

use super::GltfError;
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    read::{
        Files, ImportedFile,
        files::has_extension,
        syntax::json::{self, JsonFile},
    },
};

/// The most numbers in one accessor.
const MAX_NUMBERS: usize = 1 << 24;
/// The most commas in the description. An entry of three bytes can take hundreds once it is parsed,
/// so the limit on a file's size is not enough.
const MAX_ENTRIES: usize = 1 << 20;
const BUFFER_EXTENSIONS: &[&str] = &["bin", "glbin", "glbuf"];
/// How the names begin of the glTF extensions that a file may require.
const ACCEPTED_EXTENSIONS: [&str; 4] = [
    "KHR_lights_punctual",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_materials_",
];

/// The first bytes of a `.glb` file.
const GLB_MAGIC: &[u8] = b"glTF";
/// The bytes of a `.glb` file's header: the magic, the version and the file's length.
const GLB_HEADER: usize = 12;
/// The bytes before the content of a chunk in a `.glb` file: its length and its type.
const GLB_CHUNK_HEADER: usize = 8;

pub(super) struct GltfDocument<'a> {
    /// The JSON description. Nothing in it has been validated.
    pub root: Root,
    /// The file as a whole, for findings.
    pub place: Place,
    /// The file's path from the tileset's folder.
    path: &'a Path,
    /// The content of each buffer of the description.
    buffers: Vec<Vec<u8>>,
}

/// What the `uri` of a buffer or an image stands for.
pub(super) enum UriTarget {
    /// Bytes that are embedded in the `uri` itself.
    Data(Vec<u8>),
    /// Another file, by its path from the tileset's folder.
    File(PathBuf),
}

/// The numbers of an accessor, in one flat list.
struct AccessorNumbers {
    /// An `f64` holds both an `f32` and a `u32` exactly.
    numbers: Vec<f64>,
    /// How many numbers make one element: 3 for a position, 1 for an index.
    per_element: usize,
}

/// What the bytes of an accessor stand for.
#[derive(Clone, Copy)]
struct Layout {
    component_type: ComponentType,
    per_element: usize,
    /// The number of elements.
    count: usize,
}

/// The two parts of a `.glb` file.
struct GlbChunks<'a> {
    description: &'a [u8],
    /// The content of the buffer that has no `uri`.
    binary: Option<&'a [u8]>,
}

impl<'a> GltfDocument<'a> {
    /// Parses a `.glb` or `.gltf` file, and loads its buffers.
    pub fn open(
        import: &'a ImportedFile,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Result<Self, GltfError> {
        let mut glb_binary = None;
        let is_glb = import.bytes.starts_with(GLB_MAGIC) || has_extension(&import.path, "glb");
        let root = if is_glb {
            let chunks = split_glb(&import.bytes)?;
            glb_binary = chunks.binary;
            check_entries(chunks.description)?;
            let text = json::strict(&String::from_utf8_lossy(chunks.description));
            match preread(&text)? {
                Some(root) => root,
                None => Root::from_str(&text)
                    .map_err(|error| GltfError::damaged(format!("in its description, {error}")))?,
            }
        } else {
            check_entries(&import.bytes)?;
            let source = import
                .long_text(files, findings)
                .ok_or(GltfError::Reported)?;
            let file = JsonFile::new(source);
            let root = preread(file.text())?.or_else(|| file.read(findings));
            root.ok_or(GltfError::Reported)?
        };
        let mut document = Self {
            root,
            place: import.place(files),
            path: &import.path,
            buffers: Vec::new(),
        };
        for buffer in &document.root.buffers {
            let bytes = match &buffer.uri {
                Some(uri) => document.load_buffer(uri, files, findings)?,
                None => glb_binary
                    .take()
                    .ok_or_else(|| GltfError::damaged("a buffer has no data"))?
                    .to_vec(),
            };
            document.buffers.push(bytes);
        }
        Ok(document)
    }

    fn load_buffer(
        &self,
        uri: &str,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Result<Vec<u8>, GltfError> {
        match self.resolve(uri)? {
            UriTarget::Data(bytes) => Ok(bytes),
            UriTarget::File(path) => files.bytes(&path, BUFFER_EXTENSIONS).map_err(|error| {
                let what = format!("its buffer {}", quoted(&path.to_string_lossy()));
                findings.push(error.finding(Code::Unreadable, &self.place, &what));
                GltfError::Reported
            }),
        }
    }

    /// Decodes an embedded `data:` URI. Any other is taken for a path from this file's folder.
    pub fn resolve(&self, uri: &str) -> Result<UriTarget, GltfError> {
        let Some(data) = uri.strip_prefix("data:") else {
            let path = percent_decoded(uri).replace('\\', "/");
            return Ok(UriTarget::File(self.path.with_file_name(path)));
        };
        data.split_once(";base64,")
            .and_then(|(_, text)| BASE64_STANDARD.decode(text).ok())
            .map(UriTarget::Data)
            .ok_or_else(|| GltfError::damaged("embedded data is not Base64"))
    }

    /// Looks up an entry of the description. An error calls the entry `what`, such as "mesh".
    pub fn get<T>(&self, index: Index<T>, what: &str) -> Result<&T, GltfError>
    where
        Root: Get<T>,
    {
        let number = index.value();
        self.root
            .get(index)
            .ok_or_else(|| GltfError::damaged(format!("it has no {what} {number}")))
    }

    /// The bytes of a buffer view.
    pub fn view_bytes(&self, index: Index<View>) -> Result<&[u8], GltfError> {
        let view = self.get(index, "buffer view")?;
        let bytes = || {
            let start = usize::try_from(view.byte_offset.unwrap_or_default().0).ok()?;
            let length = usize::try_from(view.byte_length.0).ok()?;
            let buffer = self.buffers.get(view.buffer.value())?;
            buffer.get(start..)?.get(..length)
        };
        bytes().ok_or_else(|| {
            GltfError::damaged(format!("buffer view {index} reaches past its buffer"))
        })
    }

    /// Reads an accessor as vectors of `N` components. Components that its elements lack are 1, so
    /// an RGB colour becomes an opaque RGBA colour.
    pub fn vectors<const N: usize>(
        &self,
        index: Index<Accessor>,
    ) -> Result<Vec<[f32; N]>, GltfError> {
        let accessor = self.numbers(index)?;
        let mut vectors = Vec::new();
        for element in accessor.numbers.chunks(accessor.per_element) {
            let mut vector = [1.0; N];
            for (component, &number) in vector.iter_mut().zip(element) {
                *component = number as f32;
            }
            vectors.push(vector);
        }
        Ok(vectors)
    }

    /// Reads an accessor as indices of vertices. The caller must check that the vertices exist.
    pub fn indices(&self, index: Index<Accessor>) -> Result<Vec<u32>, GltfError> {
        let numbers = self.numbers(index)?.numbers;
        Ok(numbers.into_iter().map(|number| number as u32).collect())
    }

    /// Whether an accessor has whole numbers, as the positions of a quantised mesh are.
    pub fn is_quantised(&self, index: Index<Accessor>) -> bool {
        let kind = self.root.get(index).map(|accessor| accessor.component_type);
        matches!(kind, Some(Valid(kind)) if kind.0 != ComponentType::F32)
    }

    fn numbers(&self, index: Index<Accessor>) -> Result<AccessorNumbers, GltfError> {
        let accessor = self.get(index, "accessor")?;
        let damaged = || GltfError::damaged(format!("accessor {index} does not fit its data"));
        let (Valid(component_type), Valid(element_type)) =
            (accessor.component_type, accessor.type_)
        else {
            return Err(damaged());
        };
        let per_element = element_type.multiplicity();
        if accessor.count.0 > (MAX_NUMBERS / per_element) as u64 {
            return Err(GltfError::TooMany {
                limit: MAX_NUMBERS,
                what: "numbers in one accessor",
            });
        }
        let layout = Layout {
            component_type: component_type.0,
            per_element,
            count: accessor.count.0 as usize,
        };
        let mut numbers = match accessor.buffer_view {
            Some(view) => self.decode(view, accessor.byte_offset.unwrap_or_default().0, layout)?,
            None => accessor
                .sparse
                .as_ref()
                .map(|_| vec![0.0; layout.count * per_element]),
        }
        .ok_or_else(damaged)?;
        if let Some(sparse) = &accessor.sparse {
            self.apply_sparse(sparse, layout, &mut numbers)?
                .ok_or_else(damaged)?;
        }
        if accessor.normalized {
            for number in &mut numbers {
                *number /= full_scale(layout.component_type);
            }
        }
        Ok(AccessorNumbers {
            numbers,
            per_element,
        })
    }

    /// The numbers in a view from a byte on, or `None` if it is too short.
    fn decode(
        &self,
        view: Index<View>,
        start: u64,
        layout: Layout,
    ) -> Result<Option<Vec<f64>>, GltfError> {
        let view_bytes = self.view_bytes(view)?;
        let component_size = layout.component_type.size();
        let element_size = component_size * layout.per_element;
        // A view has a stride if the elements of several accessors are interleaved in it.
        let stride = self.get(view, "buffer view")?.byte_stride;
        let stride = stride.map_or(element_size, |stride| stride.0);
        let decode = || {
            let bytes = view_bytes.get(usize::try_from(start).ok()?..)?;
            let mut numbers = Vec::new();
            for element in 0..layout.count {
                let own = bytes
                    .get(element.checked_mul(stride)?..)?
                    .get(..element_size)?;
                let components = own.chunks(component_size);
                numbers
                    .extend(components.map(|each| decode_component(each, layout.component_type)));
            }
            Some(numbers)
        };
        Ok(decode())
    }

    /// Replaces the elements that a sparse accessor lists. `None` if its lists do not fit.
    fn apply_sparse(
        &self,
        sparse: &Sparse,
        layout: Layout,
        numbers: &mut [f64],
    ) -> Result<Option<()>, GltfError> {
        let Sparse {
            indices, values, ..
        } = sparse;
        let (Valid(index_type), true) = (
            indices.component_type,
            sparse.count.0 <= layout.count as u64,
        ) else {
            return Ok(None);
        };
        let count = sparse.count.0 as usize;
        let of_indices = Layout {
            component_type: index_type.0,
            per_element: 1,
            count,
        };
        let elements = self.decode(indices.buffer_view, indices.byte_offset.0, of_indices)?;
        let values = self.decode(
            values.buffer_view,
            values.byte_offset.0,
            Layout { count, ..layout },
        )?;
        let replace = || {
            for (&element, value) in elements?.iter().zip(values?.chunks(layout.per_element)) {
                let mut old = numbers.chunks_mut(layout.per_element);
                old.nth(element as usize)?.copy_from_slice(value);
            }
            Some(())
        };
        Ok(replace())
    }
}

/// Does what must come before the `gltf` crate parses a description, since it would call a valid one
/// damaged. A file that needs an extension which is not read, such as compressed meshes, is refused. One
/// with an empty scene is parsed here. Any mistake is left for the caller to find and to place.
fn preread(description: &str) -> Result<Option<Root>, GltfError> {
    #[derive(Default, Deserialize)]
    #[serde(default, rename_all = "camelCase")]
    struct Outline {
        extensions_required: Vec<String>,
        scenes: Vec<BTreeMap<String, IgnoredAny>>,
    }
    let outline: Outline = serde_json::from_str(description).unwrap_or_default();
    let is_accepted = |name: &&String| {
        ACCEPTED_EXTENSIONS
            .iter()
            .any(|accepted| name.starts_with(accepted))
    };
    if let Some(name) = outline
        .extensions_required
        .iter()
        .find(|name| !is_accepted(name))
    {
        return Err(GltfError::Unsupported(format!(
            "the extension {}",
            quoted(name)
        )));
    }
    if outline
        .scenes
        .iter()
        .all(|scene| scene.contains_key("nodes"))
    {
        return Ok(None);
    }
    let with_empty_lists = || {
        let mut root: serde_json::Value = serde_json::from_str(description).ok()?;
        for scene in root.get_mut("scenes")?.as_array_mut()? {
            scene
                .as_object_mut()?
                .entry("nodes")
                .or_insert(serde_json::json!([]));
        }
        serde_json::from_value(root).ok()
    };
    Ok(with_empty_lists())
}

/// Decodes one little-endian number of one, two or four bytes.
fn decode_component(bytes: &[u8], component_type: ComponentType) -> f64 {
    let mut padded = [0; 4];
    padded[..bytes.len()].copy_from_slice(bytes);
    let word = u32::from_le_bytes(padded);
    match component_type {
        ComponentType::F32 => f32::from_bits(word).into(),
        ComponentType::I8 => (word as i8).into(),
        ComponentType::I16 => (word as i16).into(),
        ComponentType::U8 | ComponentType::U16 | ComponentType::U32 => word.into(),
    }
}

/// The stored value that stands for 1 in a normalized accessor.
fn full_scale(component_type: ComponentType) -> f64 {
    match component_type {
        ComponentType::F32 => 1.0,
        ComponentType::I8 => i8::MAX.into(),
        ComponentType::I16 => i16::MAX.into(),
        ComponentType::U8 => u8::MAX.into(),
        ComponentType::U16 => u16::MAX.into(),
        ComponentType::U32 => u32::MAX.into(),
    }
}

/// Replaces escapes such as `%20`. A `%` that begins no escape stays, since some exporters write
/// file names as they are.
fn percent_decoded(uri: &str) -> String {
    let mut runs = uri.split('%');
    let mut bytes = Vec::from(runs.next().unwrap_or_default());
    for after_percent in runs {
        if let Some((digits, rest)) = after_percent.split_at_checked(2)
            && let Ok(byte) = u8::from_str_radix(digits, 16)
        {
            bytes.push(byte);
            bytes.extend(rest.bytes());
        } else {
            bytes.push(b'%');
            bytes.extend(after_percent.bytes());
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Refuses a description that would take too much memory to parse.
fn check_entries(description: &[u8]) -> Result<(), GltfError> {
    let commas = description.iter().filter(|&&byte| byte == b',').count();
    if commas > MAX_ENTRIES {
        return Err(GltfError::TooMany {
            limit: MAX_ENTRIES,
            what: "entries",
        });
    }
    Ok(())
}

/// Finds the chunks of a `.glb` file, after checking its header.
fn split_glb(bytes: &[u8]) -> Result<GlbChunks<'_>, GltfError> {
    let word_at = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let chunk_at = |at: usize| bytes.get(at + GLB_CHUNK_HEADER..)?.get(..word_at(at)?);

    if !bytes.starts_with(GLB_MAGIC) {
        return Err(GltfError::damaged(
            "it does not begin as a `.glb` file does",
        ));
    }
    if let Some(version) = word_at(4)
        && version != 2
    {
        return Err(GltfError::Unsupported(format!("version {version}")));
    }
    let stated_length = word_at(8);
    if stated_length.is_none_or(|length| length > bytes.len()) {
        let cause = format!("it is cut off at byte {}", bytes.len());
        return Err(GltfError::damaged(cause));
    }
    let description = chunk_at(GLB_HEADER).ok_or_else(|| {
        GltfError::damaged(format!("the chunk at byte {GLB_HEADER} has a wrong length"))
    })?;
    Ok(GlbChunks {
        description,
        binary: chunk_at(GLB_HEADER + GLB_CHUNK_HEADER + description.len()),
    })
}
