//! Opens one file or reader, and decodes each of the texts in it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use arrow_array::RecordBatchReader;
use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Flow;
use super::paths::has_hidden_folder;
use super::{Deal, FileRange, InputFormat, Utf16Reader, container, is_parquet, utf16};

pub enum Location {
    /// The first `given_len` bytes of the path are the file or the folder that the user named.
    File {
        path: PathBuf,
        given_len: usize,
    },
    Reader {
        name: String,
        reader: Box<dyn Read + Send>,
        is_shard: bool,
        /// See [`Input::with_copy`](super::Input::with_copy).
        copy: Option<Box<Self>>,
    },
    Batches {
        name: String,
        batches: Box<dyn RecordBatchReader + Send>,
        copy: Option<Box<Self>>,
    },
}

/// One text: a file, or a member of an archive.
#[derive(Default)]
pub struct Source {
    pub name: Arc<str>,
    /// Whether the text was found in a hidden subfolder of the path that the user named.
    pub is_in_hidden_folder: bool,
    /// Whether the text is only part of a file, in which case its line and game numbers do not
    /// count from the start of the file.
    pub is_shard: bool,
    /// Which of the text's games to read, if other shards read the rest.
    pub deal: Option<Deal>,
    /// The encoding that the user named. Without one, it is guessed for each game.
    pub encoding: Option<&'static Encoding>,
}

impl Source {
    /// The first `given` bytes of `name` are what the user named; the rest was found from there.
    fn new(name: &str, given: usize, encoding: Option<&'static Encoding>) -> Self {
        let is_in_hidden_folder = name.get(given..).is_some_and(has_hidden_folder);
        Self { name: name.into(), is_in_hidden_folder, encoding, ..Self::default() }
    }
}

impl Location {
    pub fn name(&self) -> String {
        match self {
            Self::File { path, .. } => path.to_string_lossy().into_owned(),
            Self::Reader { name, .. } | Self::Batches { name, .. } => name.clone(),
        }
    }

    /// The size on disk, where it is known.
    pub fn size(&self) -> Option<u64> {
        let Self::File { path, .. } = self else { return None };
        fs::metadata(path).ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
    }

    pub fn can_be_read_twice(&self) -> bool {
        match self {
            Self::File { path, .. } => path.is_file(),
            Self::Reader { copy, .. } | Self::Batches { copy, .. } => copy.is_some(),
        }
    }

    /// The same input, for another pass over it.
    pub fn take_copy(&mut self) -> Option<Self> {
        match self {
            Self::File { path, given_len } => {
                Some(Self::File { path: path.clone(), given_len: *given_len })
            }
            Self::Reader { copy, .. } | Self::Batches { copy, .. } => copy.take().map(|copy| *copy),
        }
    }

    /// A handle that identifies the file, whichever path or link it was reached by.
    pub fn handle(&self) -> Option<same_file::Handle> {
        match self {
            Self::File { path, .. } if path.is_file() => same_file::Handle::from_path(path).ok(),
            Self::Reader { name, .. } if name == "-" => same_file::Handle::stdin().ok(),
            _ => None,
        }
    }

    /// The whole input, if it is a file that needs no decoding and so can be read at any offset.
    pub fn as_plain_file(&self, named: Option<&'static Encoding>) -> Option<(Source, FileRange)> {
        let Self::File { path, given_len } = self else { return None };
        if !path.is_file() {
            return None;
        }
        let whole = FileRange::whole(File::open(path).ok()?);
        let (head, _) = container::peek(whole.clone());
        let encoding = match Form::of(&head, named) {
            Form::Narrow(encoding) => encoding,
            Form::Binary => None,
            Form::Wide(_) | Form::MultiByte(_) => return None,
        };
        let source = Source::new(&self.name(), *given_len, encoding);
        container::is_plain(&head).then_some((source, whole))
    }

    /// The [`Source`] for a byte range of this input. Its encoding is guessed for each game.
    pub fn as_shard(&self) -> Source {
        Source { is_shard: true, ..Source::new(&self.name(), self.given_len(), None) }
    }

    /// How many bytes at the start of the name were given by the user.
    fn given_len(&self) -> usize {
        match self {
            Self::File { given_len, .. } => *given_len,
            Self::Reader { name, .. } | Self::Batches { name, .. } => name.len(),
        }
    }

    /// Calls `visit` with each text in the input, in an ASCII-compatible encoding. Any failure,
    /// even a failure to open the file, shows up as an error when that text is read. Parquet is
    /// passed on undecoded, and [`Self::Batches`] has no texts at all.
    pub fn for_each_text(
        self,
        named: Option<&'static Encoding>,
        format: InputFormat,
        workers: usize,
        bytes_read: &AtomicU64,
        visit: &mut dyn FnMut(Source, &mut dyn Read) -> Flow,
    ) -> Flow {
        let name = self.name();
        let given_len = self.given_len();
        let is_shard = matches!(self, Self::Reader { is_shard: true, .. });
        let mut decode = |name: &str, bytes: &mut dyn Read| {
            let (head, mut bytes) = container::peek(bytes);
            let source = |encoding| Source { is_shard, ..Source::new(name, given_len, encoding) };
            match Form::of(&head, named) {
                Form::Narrow(encoding) => {
                    visit(source(encoding), &mut Utf16Reader::new(bytes, None))
                }
                Form::Binary => visit(source(None), &mut bytes),
                Form::Wide(order) => visit(source(None), &mut Utf16Reader::new(bytes, Some(order))),
                Form::MultiByte(encoding) => {
                    let mut text =
                        DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes);
                    visit(source(Some(UTF_8)), &mut text)
                }
            }
        };
        let mut unpacker = container::Unpacker { workers, format, visit: &mut decode };
        match self {
            Self::Reader { reader, .. } => unpacker.stream(&name, &mut Counted(reader, bytes_read)),
            Self::File { path, .. } => match File::open(&path) {
                Ok(file) => unpacker.file(&name, Counted(file, bytes_read)),
                Err(error) => unpacker.fail(&name, error),
            },
            Self::Batches { .. } => ControlFlow::Continue(()),
        }
    }
}

/// Whether the input that starts with `head` is uncompressed text in an ASCII-compatible encoding.
pub fn is_narrow_text(head: &[u8]) -> bool {
    container::is_plain(head) && matches!(Form::of(head, None), Form::Narrow(_))
}

/// How a text is encoded.
enum Form {
    /// UTF-8 or a single-byte encoding. The bytes are passed on as they are, and each game is
    /// decoded later, only as far as its text is needed.
    Narrow(Option<&'static Encoding>),
    /// UTF-16, in this byte order.
    Wide(&'static Encoding),
    /// An encoding such as Shift JIS. It is converted to UTF-8 as it is read, because the second
    /// byte of a character can look like `\` or `}`.
    MultiByte(&'static Encoding),
    /// Parquet, which is not text and must not be converted.
    Binary,
}

impl Form {
    fn of(head: &[u8], named: Option<&'static Encoding>) -> Self {
        if is_parquet(head) {
            return Self::Binary;
        }
        if let Some(order) = utf16::byte_order(head, named) {
            return Self::Wide(order);
        }
        match named {
            // Any mark that gets here is UTF-8's, and it overrides the named encoding. The encoding
            // is still guessed for each game, because another file may have been appended.
            _ if Encoding::for_bom(head).is_some() => Self::Narrow(None),
            Some(encoding) if encoding != UTF_8 && !encoding.is_single_byte() => {
                Self::MultiByte(encoding)
            }
            _ => Self::Narrow(named),
        }
    }
}

/// A reader that counts the bytes that pass through it, for the progress bar.
pub struct Counted<'a, R>(pub R, pub &'a AtomicU64);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(out)?;
        self.1.fetch_add(len as u64, Ordering::Relaxed);
        Ok(len)
    }
}

impl<R: io::Seek> io::Seek for Counted<'_, R> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
