//! Stands in for the pool in a build without the feature `engine`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Analysis, FailedPosition, Search, SearchCounts, Settings};
use crate::error::{Error, Result};

/// This enum has no variants and so can't be constructed, which lets the compiler remove all code
/// that uses an engine.
pub enum Engines {}

impl Engines {
    /// This is never called, because `Options::check` refuses the option `engine` in such a build.
    pub fn start(_: Settings, _count: usize) -> Result<Self> {
        Err(Error::engine("this build has no engines"))
    }

    pub fn analyse(
        &self,
        _: impl Iterator<Item = Search>,
    ) -> Result<Result<Vec<Analysis>, FailedPosition>> {
        match *self {}
    }

    pub fn name(&self) -> Arc<str> {
        match *self {}
    }

    pub fn counts(&self) -> SearchCounts {
        match *self {}
    }

    pub fn stop(&self) {
        match *self {}
    }
}

pub fn locate(_program: &Path) -> Option<PathBuf> {
    None
}

pub fn kill_all() -> impl Sized {}
