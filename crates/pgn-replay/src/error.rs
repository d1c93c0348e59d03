//! The errors that stop a run. A problem with just one game or one input is a
//! [`Fault`](crate::Fault) instead.

use std::path::PathBuf;
use std::{fmt, io};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a run could not start or continue. A bad game is not an error: it is a
/// [`Fault`](crate::Fault) in the [`Report`](crate::Report).
///
/// The messages are those of the command, so they name an option by its flag.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// No option has this name.
    #[non_exhaustive]
    UnknownOption {
        /// The name that was given, with underscores.
        name: String,
        /// The option that was probably meant.
        suggestion: Option<String>,
    },
    /// An option has a value that makes no sense, alone or with the other options.
    #[non_exhaustive]
    InvalidOption {
        /// The option's name, with underscores.
        option: String,
        /// What is wrong.
        message: String,
    },
    /// No column has this name.
    #[non_exhaustive]
    UnknownColumn {
        /// The name that was given.
        name: String,
        /// The column that was probably meant.
        suggestion: Option<String>,
    },
    /// A column exists, but can't be used in this way.
    #[non_exhaustive]
    InvalidColumn {
        /// The column's name.
        name: String,
        /// What is wrong.
        message: String,
    },
    /// An expression or a template is wrong. It is displayed on three lines, safe for a terminal.
    #[non_exhaustive]
    InvalidExpression {
        /// The name of the option that holds it, with underscores.
        option: String,
        /// The byte offset of the mistake in the option's value, counting from 0.
        offset: usize,
        /// What is wrong.
        message: String,
        /// The text around the mistake, and a second line that points at it.
        excerpt: String,
    },
    /// A file or a folder is not suitable for the purpose for which it was given.
    #[non_exhaustive]
    InvalidPath {
        /// The file or the folder.
        path: PathBuf,
        /// What is wrong.
        message: String,
    },
    /// A file can't be opened, a write failed, or an [`Encoder`](crate::Encoder) returned an error.
    /// An input that fails while it is being read is a [`Fault`](crate::Fault) instead.
    #[non_exhaustive]
    Io {
        /// The file, or what was being done.
        place: String,
        /// The cause, which the message includes.
        cause: io::Error,
    },
    /// The engine or its cache does not work.
    #[non_exhaustive]
    Engine {
        /// Whether the engine or the cache failed, and how.
        message: String,
    },
    /// What the run must remember across games needs more memory than
    /// [`Options::unique_memory`](crate::Options::unique_memory) allows.
    #[non_exhaustive]
    MemoryLimit {
        /// The limit, in bytes.
        limit: u64,
        /// How many positions, or other values, fitted.
        positions: u64,
        /// Which job has reached the limit, and how it could do with less.
        message: String,
    },
    /// [`apply`](crate::apply) was given a bad FEN or a bad move.
    #[non_exhaustive]
    Move {
        /// Which FEN or move is bad, and why.
        message: String,
    },
    /// A thread panicked, either in your closure or encoder, or because of a bug in this crate.
    #[non_exhaustive]
    Panicked,
}

impl Error {
    /// Whether the mistake lies in what was asked for, so that trying again would not help.
    pub fn is_usage(&self) -> bool {
        matches!(
            self,
            Self::UnknownOption { .. }
                | Self::InvalidOption { .. }
                | Self::UnknownColumn { .. }
                | Self::InvalidColumn { .. }
                | Self::InvalidExpression { .. }
                | Self::InvalidPath { .. }
        )
    }

    pub(crate) fn option(option: &str, message: impl Into<String>) -> Self {
        Self::InvalidOption { option: option.into(), message: message.into() }
    }

    pub(crate) fn column(name: &str, message: impl Into<String>) -> Self {
        Self::InvalidColumn { name: name.into(), message: message.into() }
    }

    pub(crate) fn path(path: impl Into<PathBuf>, message: impl Into<String>) -> Self {
        Self::InvalidPath { path: path.into(), message: message.into() }
    }

    pub(crate) fn engine(message: impl Into<String>) -> Self {
        Self::Engine { message: message.into() }
    }

    pub(crate) fn changed_input(name: &str) -> Self {
        let cause = io::Error::other("it has changed between the two passes of --dedupe");
        Self::Io { place: name.into(), cause }
    }

    pub(crate) fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Io { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownOption { name, suggestion } => {
                write!(f, "there is no option {}", flag(name))?;
                let Some(name) = suggestion else { return Ok(()) };
                write!(f, "; did you mean {}?", flag(name))
            }
            Self::InvalidOption { option, message } => write!(f, "{}: {message}", flag(option)),
            Self::UnknownColumn { name, suggestion } => {
                write!(f, "there is no column '{name}'; ")?;
                if let Some(name) = suggestion {
                    write!(f, "did you mean '{name}'? ")?;
                }
                f.write_str("`pgn-replay columns` lists them")
            }
            Self::InvalidColumn { name, message } => write!(f, "the column '{name}' {message}"),
            Self::InvalidExpression { option, message, excerpt, .. } => {
                write!(f, "{}: {message}\n{excerpt}", flag(option))
            }
            Self::InvalidPath { path, message } => write!(f, "{}: {message}", path.display()),
            Self::Io { place, cause } => write!(f, "{place}: {cause}"),
            Self::Engine { message }
            | Self::Move { message }
            | Self::MemoryLimit { message, .. } => f.write_str(message),
            Self::Panicked => f.write_str("a thread has panicked"),
        }
    }
}

impl std::error::Error for Error {}

/// The flag for an option's name, such as `--min-elo` for `min_elo`.
pub fn flag(option: &str) -> String {
    format!("--{}", option.replace('_', "-"))
}

/// Formats a count with thousands separators, such as `1,234,567`.
pub fn with_commas(count: u64) -> String {
    if count < 1000 {
        return count.to_string();
    }
    format!("{},{:03}", with_commas(count / 1000), count % 1000)
}

/// Formats a size with a binary unit, such as `1.50 GiB`.
pub fn with_unit(bytes: u64) -> String {
    if bytes < 1024 {
        return format!("{bytes} B");
    }
    let power = bytes.ilog(1024).min(4);
    let unit = ["KiB", "MiB", "GiB", "TiB"][power as usize - 1];
    format!("{:.2} {unit}", bytes as f64 / 1024_f64.powi(power as i32))
}

pub trait At<T> {
    /// Converts an I/O error to an [`Error::Io`] that names the file or the activity that failed.
    fn at(self, place: impl fmt::Display) -> Result<T>;
}

impl<T, E: Into<io::Error>> At<T> for Result<T, E> {
    fn at(self, place: impl fmt::Display) -> Result<T> {
        self.map_err(|cause| Error::Io { place: place.to_string(), cause: cause.into() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_for_people() {
        assert_eq!(
            [0, 999, 1000, 12_003_004].map(with_commas),
            ["0", "999", "1,000", "12,003,004"]
        );
        assert_eq!(
            [0, 1023, 1536, 4 << 30].map(with_unit),
            ["0 B", "1023 B", "1.50 KiB", "4.00 GiB"]
        );
    }
}
