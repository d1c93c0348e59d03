//! Stands in for the tablebases in a build without the feature `syzygy`.

use std::path::PathBuf;

use fen_core::variant::{Move, Position};

use crate::error::{Error, Result};
use crate::fault::Fault;

/// This enum has no variants, which lets the compiler remove all code that probes.
pub enum Tablebases {}

impl Tablebases {
    pub fn open(_folders: &[PathBuf]) -> Result<Self> {
        Err(Error::option("syzygy", "this build lacks the feature `syzygy`"))
    }

    pub fn may_have(&self, _: &Position) -> bool {
        match *self {}
    }

    pub fn wdl(&self, _: &Position) -> Option<i32> {
        match *self {}
    }

    pub fn dtz(&self, _: &Position) -> Option<i32> {
        match *self {}
    }

    pub fn best_move(&self, _: &Position) -> Option<Move> {
        match *self {}
    }

    pub fn warnings(&self) -> Vec<Fault> {
        match *self {}
    }
}
