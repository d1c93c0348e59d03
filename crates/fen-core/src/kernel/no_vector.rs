//! Stands in for the vector kernel on CPUs that have none.

use super::portable::Portable;

/// This type has no values, so `detect` can only return `None` and the portable kernel is always
/// chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Vector {}

impl Vector {
    pub fn detect() -> Option<Self> {
        None
    }

    pub fn name(self) -> &'static str {
        match self {}
    }

    pub fn run<R>(self, _: impl FnOnce(Portable) -> R) -> R {
        match self {}
    }
}
