//! From paths to text: folders, containers and wide encodings are undone here.

mod container;
mod frames;
mod share;
mod stretch;
mod utf16;

use std::{
    fs::{self, File},
    io::{self, Read},
    ops::ControlFlow,
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

pub use share::Share;
pub use stretch::Stretch;

use crate::error::{At, Error, Result};

pub enum Input {
    File(PathBuf),
    Stream { name: String, reader: Box<dyn Read + Send> },
}

/// One run of text: a file, or a member of an archive.
pub struct Source {
    pub name: Arc<str>,
    /// What its games are decoded with, if that is not to be guessed.
    pub encoding: Option<&'static Encoding>,
}

/// Expands folders, and checks that every input can be opened before any work starts.
pub fn find(paths: &[PathBuf]) -> Result<Vec<Input>> {
    let mut inputs = Vec::new();
    for path in paths {
        if path.as_os_str() == "-" {
            inputs.push(Input::Stream { name: "-".into(), reader: Box::new(io::stdin()) });
            continue;
        }
        let is_folder = fs::metadata(path).at(path.display())?.is_dir();
        for file in if is_folder { pgn_files_in(path)? } else { vec![path.clone()] } {
            // Opening a named pipe would use it up.
            if file.is_file() {
                File::open(&file).at(file.display())?;
            }
            inputs.push(Input::File(file));
        }
    }
    Ok(inputs)
}

fn pgn_files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        let is_pgn = |path: &Path| is_pgn_name(&path.to_string_lossy());
        match entry {
            Ok(entry) if entry.file_type().is_file() && is_pgn(entry.path()) => {
                files.push(entry.into_path())
            }
            Ok(_) => {}
            // A link back up the tree, or a broken link to something else, hides no games.
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) if error.path().is_some_and(|path| !path.exists() && !is_pgn(path)) => {}
            Err(error) => return Err(error).at(folder.display()),
        }
    }
    if files.is_empty() {
        return Err(Error::usage(format!("{}: the folder holds no PGN files", folder.display())));
    }
    Ok(files)
}

/// Whether a file in a folder or an archive is to be read. macOS leaves `._` files beside real ones.
pub fn is_pgn_name(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_ascii_lowercase();
    let packed =
        [".zst", ".zstd", ".gz", ".bz2", ".xz"].iter().find_map(|ending| name.strip_suffix(ending));
    !name.starts_with("._") && (packed.unwrap_or(&name).ends_with(".pgn") || name.ends_with(".zip"))
}

impl Input {
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.to_string_lossy().into_owned(),
            Self::Stream { name, .. } => name.clone(),
        }
    }

    /// The size on disk, where it is known.
    pub fn size(&self) -> Option<u64> {
        let Self::File(path) = self else { return None };
        fs::metadata(path).ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
    }

    /// What tells whether it is the same file as another.
    pub fn handle(&self) -> Option<same_file::Handle> {
        match self {
            Self::File(path) if path.is_file() => same_file::Handle::from_path(path).ok(),
            Self::Stream { name, .. } if name == "-" => same_file::Handle::stdin().ok(),
            _ => None,
        }
    }

    /// The whole input, if it is a file that can be read from any place.
    pub fn as_plain_file(&self, named: Option<&'static Encoding>) -> Option<(Source, Stretch)> {
        let Self::File(path) = self else { return None };
        let whole = Stretch::whole(path.is_file().then(|| File::open(path).ok())??);
        let (head, _) = container::peek(whole.clone());
        let Form::Narrow(encoding) = Form::of(&head, named) else { return None };
        container::is_plain(&head)
            .then(|| (Source { name: path.to_string_lossy().into(), encoding }, whole))
    }

    /// Calls `visit` with each text in the input, in an encoding that keeps ASCII as it is.
    /// Whatever goes wrong comes as an error from reading that text.
    pub fn for_each_text(
        self,
        named: Option<&'static Encoding>,
        workers: usize,
        bytes_read: &AtomicU64,
        visit: &mut dyn FnMut(Source, &mut dyn Read) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut decode = |name: &str, bytes: &mut dyn Read| {
            let (head, bytes) = container::peek(bytes);
            let source = |encoding| Source { name: name.into(), encoding };
            match Form::of(&head, named) {
                Form::Narrow(encoding) => {
                    visit(source(encoding), &mut utf16::Reader::new(bytes, None))
                }
                Form::Wide(order) => {
                    visit(source(None), &mut utf16::Reader::new(bytes, Some(order)))
                }
                Form::MultiByte(encoding) => visit(
                    source(Some(UTF_8)),
                    &mut DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes),
                ),
            }
        };
        let mut unpacker = container::Unpacker { workers, visit: &mut decode };
        match self {
            Self::Stream { name, reader } => {
                unpacker.stream(&name, &mut Counted(reader, bytes_read))
            }
            Self::File(path) => match File::open(&path) {
                Ok(file) => unpacker.file(&path.to_string_lossy(), Counted(file, bytes_read)),
                Err(error) => unpacker.fail(&path.to_string_lossy(), error),
            },
        }
    }
}

enum Form {
    /// Games are decoded one by one, and only as far as their text is needed.
    Narrow(Option<&'static Encoding>),
    Wide(&'static Encoding),
    /// Converted as it is read, since a second byte can look like `\` or `}`.
    MultiByte(&'static Encoding),
}

impl Form {
    fn of(head: &[u8], named: Option<&'static Encoding>) -> Self {
        let marked =
            Encoding::for_bom(head).map(|(encoding, _)| encoding).or_else(|| utf16::unmarked(head));
        match marked.or(named) {
            Some(order) if order == UTF_16LE || order == UTF_16BE => Self::Wide(order),
            Some(encoding) if encoding != UTF_8 && !encoding.is_single_byte() => {
                Self::MultiByte(encoding)
            }
            // A file that is joined to a marked one need not be UTF-8.
            _ => Self::Narrow(named.filter(|_| marked.is_none())),
        }
    }
}

/// Counts bytes for the progress bar.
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
