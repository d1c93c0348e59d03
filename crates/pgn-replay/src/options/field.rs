//! The traits that read the fields of [`Options`](super::Options) from text, and write them back as
//! text.

use std::ffi::OsStr;
use std::fmt;
use std::path::PathBuf;

/// The reason why a text is not a valid value for an option.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError(String);

impl ParseError {
    pub(crate) fn new(message: impl ToString) -> Self {
        Self(message.to_string())
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseError {}

/// One of the words that an option takes.
pub struct Choice {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub help: &'static str,
}

/// One value of an option. `parse` reads back what `to_text` writes.
pub trait Value: Sized {
    /// The words that the value may be, or an empty list if it is not limited to fixed words.
    const CHOICES: &[Choice] = &[];
    /// Whether deserialising accepts a floating-point number for this value.
    const IS_FLOAT: bool = false;

    fn parse(text: &str) -> Result<Self, ParseError>;

    fn to_text(&self) -> String;

    fn parse_os(text: &OsStr) -> Result<Self, ParseError> {
        Self::parse(text.to_str().ok_or_else(|| ParseError::new("it is not UTF-8"))?)
    }
}

/// Implements [`Value`] for each of these types, using its `FromStr` and `Display`.
macro_rules! values {
    ($($type:ty),+) => {$(
        impl $crate::options::Value for $type {
            fn parse(text: &str) -> Result<Self, $crate::options::ParseError> {
                text.parse().map_err($crate::options::ParseError::new)
            }

            fn to_text(&self) -> String {
                self.to_string()
            }
        }
    )+};
}
pub(super) use values;

values!(i32, u32, u64, usize, String);

impl Value for f64 {
    const IS_FLOAT: bool = true;

    fn parse(text: &str) -> Result<Self, ParseError> {
        text.trim().parse().map_err(|_| ParseError::new("expected a number"))
    }

    fn to_text(&self) -> String {
        self.to_string()
    }
}

impl Value for PathBuf {
    fn parse(text: &str) -> Result<Self, ParseError> {
        Self::parse_os(text.as_ref())
    }

    fn to_text(&self) -> String {
        self.display().to_string()
    }

    fn parse_os(text: &OsStr) -> Result<Self, ParseError> {
        if text.is_empty() { Err(ParseError::new("expected a path")) } else { Ok(text.into()) }
    }
}

/// A pair that is written as `NAME=VALUE`.
impl Value for (String, String) {
    fn parse(text: &str) -> Result<Self, ParseError> {
        let (name, value) = text.split_once('=').ok_or(ParseError::new("expected NAME=VALUE"))?;
        // Control characters are not trimmed, so that `Options::check` can refuse them. Trimming
        // would drop them silently.
        let trim =
            |text: &str| text.trim_matches(|c: char| c.is_whitespace() && !c.is_control()).into();
        Ok((trim(name), trim(value)))
    }

    fn to_text(&self) -> String {
        format!("{}={}", self.0, self.1)
    }
}

/// How many values an option takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arity {
    Switch,
    One,
    Many,
}

/// The type of a field: `bool`, or a [`Value`] alone, in an `Option` or in a `Vec`.
pub trait Field {
    const ARITY: Arity = Arity::One;
    const CHOICES: &[Choice] = &[];
    const IS_FLOAT: bool = false;

    fn set(&mut self, text: &OsStr) -> Result<(), ParseError>;

    fn texts(&self) -> Vec<String>;
}

impl Field for bool {
    const ARITY: Arity = Arity::Switch;

    fn set(&mut self, text: &OsStr) -> Result<(), ParseError> {
        let parsed = text.to_string_lossy().to_ascii_lowercase().parse();
        parsed.map(|is_on| *self = is_on).map_err(|_| ParseError::new("expected true or false"))
    }

    fn texts(&self) -> Vec<String> {
        vec![self.to_string()]
    }
}

impl<T: Value> Field for T {
    const CHOICES: &[Choice] = T::CHOICES;
    const IS_FLOAT: bool = T::IS_FLOAT;

    fn set(&mut self, text: &OsStr) -> Result<(), ParseError> {
        T::parse_os(text).map(|value| *self = value)
    }

    fn texts(&self) -> Vec<String> {
        vec![self.to_text()]
    }
}

impl<T: Value> Field for Option<T> {
    const CHOICES: &[Choice] = T::CHOICES;
    const IS_FLOAT: bool = T::IS_FLOAT;

    fn set(&mut self, text: &OsStr) -> Result<(), ParseError> {
        T::parse_os(text).map(|value| *self = Some(value))
    }

    fn texts(&self) -> Vec<String> {
        self.iter().map(T::to_text).collect()
    }
}

impl<T: Value> Field for Vec<T> {
    const ARITY: Arity = Arity::Many;
    const CHOICES: &[Choice] = T::CHOICES;
    const IS_FLOAT: bool = T::IS_FLOAT;

    fn set(&mut self, text: &OsStr) -> Result<(), ParseError> {
        T::parse_os(text).map(|value| self.push(value))
    }

    fn texts(&self) -> Vec<String> {
        self.iter().map(T::to_text).collect()
    }
}
