//! Parses and displays the value of `--shard`.

use std::fmt;
use std::str::FromStr;

use super::field::{ParseError, values};

values!(ShardId);

/// Which of several shares of the input a run reads. It is written as `I/N`, for share I of N,
/// counting from 0.
///
/// ```
/// use pgn_replay::options::ShardId;
///
/// assert_eq!("3/4".parse(), ShardId::new(3, 4));
/// assert!(ShardId::new(4, 4).is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShardId {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl ShardId {
    /// The shard with this index among `count` shards. Fails unless `index` is below `count`.
    pub fn new(index: u32, count: u32) -> Result<Self, ParseError> {
        let last =
            count.checked_sub(1).ok_or(ParseError::new("there must be at least one shard"))?;
        if index > last {
            return Err(ParseError::new(format!("the shards are 0/{count} to {last}/{count}")));
        }
        Ok(Self { index, count })
    }
}

impl FromStr for ShardId {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        match text.split_once('/').map(|(index, count)| [index, count].map(|n| n.trim().parse())) {
            Some([Ok(index), Ok(count)]) => Self::new(index, count),
            _ => Err(ParseError::new("expected I/N with I from 0 to N - 1, such as 0/4")),
        }
    }
}

impl fmt::Display for ShardId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
