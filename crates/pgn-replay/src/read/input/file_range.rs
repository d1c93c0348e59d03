//! Reads byte ranges of an uncompressed file. Each worker reads its own ranges, so that no single
//! thread has to read the whole file.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use super::Utf16Reader;

#[derive(Clone)]
pub struct FileRange {
    file: Arc<File>,
    pub range: Range<u64>,
}

impl FileRange {
    pub fn whole(file: File) -> Self {
        Self { file: Arc::new(file), range: 0..u64::MAX }
    }

    pub fn part(&self, range: Range<u64>) -> Self {
        Self { file: self.file.clone(), range }
    }

    /// The size of the whole file.
    pub fn file_size(&self) -> io::Result<u64> {
        Ok(self.file.metadata()?.len())
    }

    /// The range's text, with any UTF-16 converted to UTF-8. The range must start at the start of a
    /// game.
    pub fn text(self) -> impl Read {
        Utf16Reader::new(self, None)
    }
}

impl Read for FileRange {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let wanted = (self.range.end - self.range.start).min(out.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let out = &mut out[..wanted];
        #[cfg(unix)]
        let len = std::os::unix::fs::FileExt::read_at(&*self.file, out, self.range.start)?;
        #[cfg(windows)]
        let len = std::os::windows::fs::FileExt::seek_read(&*self.file, out, self.range.start)?;
        self.range.start += len as u64;
        Ok(len)
    }
}
