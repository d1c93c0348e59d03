//! Opens an output safely. A regular file is written under a temporary name beside its target, and
//! renamed when it is complete. A pipe or a device is written directly.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Component, Path, PathBuf, Prefix};

use same_file::Handle;

use super::sync::sync;
use super::unfinished::Unfinished;
use crate::error::{At, Error, Result};
use crate::fault::is_terminal_control;
use crate::read::input::Location;

pub struct Destination {
    name: String,
    file: File,
    /// The unfinished file and its target. `None` for a pipe or a device.
    pending: Option<(Unfinished, PathBuf)>,
    is_terminal: bool,
    is_standard_output: bool,
}

impl Destination {
    /// Opens `path` for writing. `-` means standard output.
    pub fn open(path: &Path) -> Result<Self> {
        if path.as_os_str() == "-" {
            let direct = Self::direct("standard output".into(), standard_output())?;
            return Ok(Self { is_standard_output: true, ..direct });
        }
        let name = path.display().to_string();
        if is_windows_device(path) {
            return Self::direct(name, File::options().write(true).open(path));
        }
        let existing = fs::metadata(path).ok();
        if path.is_dir() || name.ends_with(std::path::is_separator) {
            return Err(Error::path(name, "the output must be a file, not a folder"));
        }
        // `/dev/stdout` may lead to a file that the shell has opened. A rename would leave the
        // shell with the old file, so such a path is written directly.
        let names_descriptor = ["/dev/fd", "/dev/stdout", "/dev/stderr", "/proc"]
            .iter()
            .any(|at| path.starts_with(at));
        if names_descriptor || existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Self::direct(name, File::options().append(true).open(path));
        }
        if existing.is_some() {
            // A rename would replace even a write-protected file, so check the permission first.
            File::options().write(true).open(path).at(&name)?;
        }
        let target = follow_links(path);
        let (file, unfinished) = Unfinished::beside(&target).at(&name)?;
        if let Some(metadata) = existing {
            copy_access(&metadata, &file);
        }
        Ok(Self {
            name,
            file,
            pending: Some((unfinished, target)),
            is_terminal: false,
            is_standard_output: false,
        })
    }

    /// A destination that is written directly, with no temporary file.
    fn direct(name: String, file: io::Result<File>) -> Result<Self> {
        let file = file.at(&name)?;
        Ok(Self {
            name,
            is_terminal: file.is_terminal(),
            file,
            pending: None,
            is_standard_output: false,
        })
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).at(&self.name)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Puts the file in place. Without this call, an earlier file stays as it was.
    pub fn commit(self) -> Result<()> {
        // Without a sync, a loss of power could leave an empty file in place of the earlier one.
        let replaces = self.pending.as_ref().is_some_and(|(_, target)| target.exists());
        if replaces { self.sync_and_commit() } else { self.rename() }
    }

    /// The same as [`Self::commit`], but always syncs first, so that the data survives a loss of
    /// power.
    pub fn sync_and_commit(self) -> Result<()> {
        sync(&self.file).at(&self.name)?;
        self.rename()
    }

    fn rename(self) -> Result<()> {
        drop(self.file);
        let Some((unfinished, target)) = self.pending else { return Ok(()) };
        unfinished.rename(&target).at(&self.name)
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_terminal {
            return self.file.write(bytes);
        }
        // Control characters are escaped, so that text in a game can't send commands to the
        // terminal.
        let mut shown = String::new();
        for character in String::from_utf8_lossy(bytes).chars() {
            match character {
                '\n' | '\t' => shown.push(character),
                _ if is_terminal_control(character) => shown.extend(character.escape_default()),
                _ => shown.push(character),
            }
        }
        if self.is_standard_output {
            // A Windows console reads raw bytes in its own code page. `Stdout` gives it UTF-16.
            let mut console = io::stdout().lock();
            console.write_all(shown.as_bytes())?;
            console.flush()?;
        } else {
            self.file.write_all(shown.as_bytes())?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether `path` is a Windows device, such as `NUL` or a named pipe. Their metadata can't be
/// relied on, but their absolute paths all start with `\\.\`.
fn is_windows_device(path: &Path) -> bool {
    if !cfg!(windows) {
        return false;
    }
    let Ok(path) = std::path::absolute(path) else { return false };
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    // A path such as `\\.\C:\games.csv` names an ordinary file on a drive.
    matches!(prefix.kind(), Prefix::DeviceNS(device) if !device.to_string_lossy().ends_with(':'))
}

/// Gives `file` the owner and permissions of an earlier one, as far as the system allows.
fn copy_access(earlier: &fs::Metadata, file: &File) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, but a user may choose among their own groups.
        _ = fchown(file, Some(earlier.uid()), Some(earlier.gid()))
            .or_else(|_| fchown(file, None, Some(earlier.gid())));
    }
    _ = file.set_permissions(earlier.permissions());
}

/// Standard output without its line buffer, which would split every write in two.
fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    handle.map(File::from)
}

/// The file that `path` leads to, which need not exist.
fn follow_links(path: &Path) -> PathBuf {
    let step = |path: &PathBuf| Some(folder_of(path).join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), step).take(40).last().unwrap_or_default()
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Refuses an output that is also an input or another output, even under a different name.
pub fn check_distinct(outputs: &[PathBuf], inputs: &[Location]) -> Result<()> {
    let full_name = |path: &Path| {
        let target = follow_links(path);
        Some(folder_of(&target).canonicalize().ok()?.join(target.file_name()?))
    };
    for (index, output) in outputs.iter().enumerate() {
        let is_standard = output.as_os_str() == "-";
        // A device such as `/dev/null` may be named any number of times.
        let is_device = is_windows_device(output)
            || fs::metadata(output).is_ok_and(|metadata| !metadata.is_file());
        if !is_standard && is_device {
            continue;
        }
        let is_same = |other: &PathBuf| {
            other == output || (full_name(other).is_some() && full_name(other) == full_name(output))
        };
        let name =
            if is_standard { "standard output".into() } else { output.display().to_string() };
        if outputs[..index].iter().any(is_same) {
            return Err(Error::path(name, "it is named for two outputs"));
        }
        let handle = if is_standard { Handle::stdout() } else { Handle::from_path(output) };
        let is_file =
            |handle: &Handle| handle.as_file().metadata().is_ok_and(|data| data.is_file());
        let handle = handle.ok().filter(is_file);
        if handle.is_some() && inputs.iter().any(|input| input.handle() == handle) {
            return Err(Error::path(name, "the output is also an input"));
        }
    }
    Ok(())
}
