//! What stops a run. What is wrong with one game or one input is a [`Fault`](crate::fault::Fault).

use std::{fmt, io};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug)]
pub enum Error {
    /// The options ask for something that can't be done.
    Usage(String),
    /// Reading or writing the named thing failed.
    Io(String, io::Error),
    /// The job began and can't go on.
    Failed(String),
}

impl Error {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(message.into())
    }

    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Io(_, cause) if cause.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usage(message) | Self::Failed(message) => f.write_str(message),
            Self::Io(place, cause) => write!(f, "{place}: {cause}"),
        }
    }
}

impl std::error::Error for Error {}

pub trait At<T> {
    /// Names the place where an I/O error arose.
    fn at(self, place: impl fmt::Display) -> Result<T>;
}

impl<T, E: Into<io::Error>> At<T> for Result<T, E> {
    fn at(self, place: impl fmt::Display) -> Result<T> {
        self.map_err(|cause| Error::Io(place.to_string(), cause.into()))
    }
}
