//! Turns Python's keyword arguments into the library's options.

use std::ffi::OsString;

use pgn_replay::{
    Options,
    options::{Command, InputFormat},
};
use pyo3::prelude::*;

use crate::errors::{UsageError, as_usage_error};

/// Each keyword's name, with its values as text. A keyword that is `True` has no values.
pub type Keywords = Vec<(String, Vec<OsString>)>;

pub fn from_keywords(keywords: Keywords) -> PyResult<Options> {
    let mut options = Options::default();
    for (name, mut values) in keywords {
        // An unknown name is left for `set`, which reports it and suggests another.
        let info = Options::all().find(|info| info.name() == name);
        match (values.len(), info) {
            (0, Some(info)) if !info.is_switch() => {
                return Err(UsageError::new_err(format!("{name} needs a value")));
            }
            (2.., Some(info)) if !info.is_list() => {
                return Err(UsageError::new_err(format!("{name} takes one value")));
            }
            (0, _) => values.push("true".into()),
            _ => {}
        }
        values.iter().try_for_each(|value| options.set(&name, value)).map_err(as_usage_error)?;
    }
    Ok(options)
}

/// Which table a stream gives: a row for each ply, game, position, book's move or reject.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Table {
    Plies,
    Games,
    Positions,
    Book,
    Rejects,
}

impl Table {
    pub fn named(name: &str) -> PyResult<Self> {
        match name {
            "plies" => Ok(Self::Plies),
            "games" => Ok(Self::Games),
            "positions" => Ok(Self::Positions),
            "book" => Ok(Self::Book),
            "rejects" => Ok(Self::Rejects),
            _ => Err(UsageError::new_err(format!("there is no table '{name}'"))),
        }
    }

    pub fn options(self, keywords: Keywords) -> PyResult<Options> {
        let mut options = from_keywords(keywords)?;
        options.keep_rejects = self == Self::Rejects;
        options.command = match self {
            Self::Plies => Command::Plies,
            Self::Games => Command::Games,
            Self::Positions => Command::Positions,
            Self::Book => Command::Book,
            // These two options say that the input holds positions, and not games.
            Self::Rejects
                if options.input_format == Some(InputFormat::Fen)
                    || options.fen_column.is_some() =>
            {
                Command::Positions
            }
            Self::Rejects => Command::Check,
        };
        Ok(options)
    }
}
