//! Assigns games to the numbered parts of the output, some of which an earlier run may have
//! finished.

use std::collections::BTreeMap;
use std::num::NonZeroU64;

/// The message of each fault of the engine, by the number of its game. Unlike other faults, these
/// are not found again when a finished part is replayed, so they are stored with the part.
pub type EngineFailures = BTreeMap<u64, String>;

#[derive(Clone, Copy)]
pub struct Parts {
    pub games_per_part: NonZeroU64,
    /// How many parts an earlier run has finished. They are not written again.
    pub finished: u64,
    /// Whether the games of the finished parts are still replayed, because `--unique` or `--limit`
    /// depends on them, or because their faults are needed.
    pub replays_finished: bool,
}

impl Parts {
    /// The part of a game, and of the text that follows it. Games count from 1, and parts from 0.
    pub fn part_of(self, game: u64) -> u64 {
        game.saturating_sub(1) / self.games_per_part
    }

    pub fn is_finished(self, part: u64) -> bool {
        part < self.finished
    }

    /// Whether a part is neither replayed nor counted.
    pub fn is_skipped(self, part: u64) -> bool {
        self.is_finished(part) && !self.replays_finished
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_finished_parts_are_skipped_and_only_if_nothing_needs_them() {
        let parts =
            Parts { games_per_part: 2.try_into().unwrap(), finished: 1, replays_finished: false };
        assert_eq!([0, 1, 2, 3, 4, 5].map(|game| parts.part_of(game)), [0, 0, 0, 1, 1, 2]);
        assert_eq!([0, 1].map(|part| parts.is_skipped(part)), [true, false]);
        assert!(!Parts { replays_finished: true, ..parts }.is_skipped(0));
    }
}
