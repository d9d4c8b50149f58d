//! A view of a file whose writes stay in memory.
//!
//! Merely opening a database writes to it, and a save that is then refused must be left as it was.

use std::{collections::BTreeMap, io, ops::Range, sync::Mutex};

use redb::{BackendError, StorageBackend};

use super::{Disk, lock};

const PAGE_BYTES: u64 = 4096;

#[derive(Debug)]
pub(super) struct CopyOnWrite {
    disk: Disk,
    overlay: Mutex<Overlay>,
}

/// How the view differs from the file.
#[derive(Debug)]
struct Overlay {
    len: u64,
    /// How many bytes still come from the file. Past them, what is not in `pages` is 0.
    len_on_disk: u64,
    /// The pages that have been written to, by number.
    pages: BTreeMap<u64, Vec<u8>>,
}

impl CopyOnWrite {
    pub fn new(disk: Disk, len: u64) -> Self {
        let overlay = Mutex::new(Overlay {
            len,
            len_on_disk: len,
            pages: BTreeMap::new(),
        });
        Self { disk, overlay }
    }

    fn page(&self, overlay: &Overlay, number: u64) -> Result<Vec<u8>, BackendError> {
        if let Some(page) = overlay.pages.get(&number) {
            return Ok(page.clone());
        }
        let start = number * PAGE_BYTES;
        let on_disk = overlay.len_on_disk.saturating_sub(start).min(PAGE_BYTES);
        let mut page = vec![0; PAGE_BYTES as usize];
        self.disk.read(start, &mut page[..on_disk as usize])?;
        Ok(page)
    }
}

/// The bytes of one read or write that lie in one page.
struct PageSpan {
    page: u64,
    in_page: Range<usize>,
    in_buffer: Range<usize>,
}

fn page_spans(offset: u64, len: usize) -> impl Iterator<Item = PageSpan> {
    let end = offset.saturating_add(len as u64);
    (offset / PAGE_BYTES..end.div_ceil(PAGE_BYTES)).map(move |page| {
        let page_start = page * PAGE_BYTES;
        let from = offset.max(page_start);
        let to = end.min(page_start + PAGE_BYTES);
        let counted_from = |origin: u64| (from - origin) as usize..(to - origin) as usize;
        PageSpan {
            page,
            in_page: counted_from(page_start),
            in_buffer: counted_from(offset),
        }
    })
}

impl StorageBackend for CopyOnWrite {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(lock(&self.overlay).len)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        let overlay = lock(&self.overlay);
        if offset.saturating_add(out.len() as u64) > overlay.len {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        for span in page_spans(offset, out.len()) {
            let page = self.page(&overlay, span.page)?;
            out[span.in_buffer].copy_from_slice(&page[span.in_page]);
        }
        Ok(())
    }

    fn set_len(&self, len: u64) -> Result<(), BackendError> {
        let mut overlay = lock(&self.overlay);
        overlay.len = len;
        overlay.len_on_disk = overlay.len_on_disk.min(len);
        overlay.pages.retain(|&page, _| page * PAGE_BYTES < len);
        Ok(())
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        Ok(())
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        let mut overlay = lock(&self.overlay);
        for span in page_spans(offset, data.len()) {
            let mut page = self.page(&overlay, span.page)?;
            page[span.in_page].copy_from_slice(&data[span.in_buffer]);
            overlay.pages.insert(span.page, page);
        }
        Ok(())
    }
}
