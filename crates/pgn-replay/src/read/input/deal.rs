//! Sharing out the games of an input that can't be cut. Each shard reads all of it, and keeps its own.

use std::ops::Range;

/// One shard's games: about `own.len()` in every `total`.
#[derive(Clone, Debug)]
pub struct Deal {
    own: Range<u64>,
    total: u64,
    /// Added to each game's index.
    offset: u64,
}

impl Deal {
    /// Deals whose ranges together make `0..total` have each game once.
    pub fn new(own: Range<u64>, total: u64) -> Self {
        Self { own, total, offset: 0 }
    }

    /// For an archive's member with this index, so that the first games of all do not go to one shard.
    pub fn for_member(&self, index: u64) -> Self {
        Self { offset: index, ..self.clone() }
    }

    /// In place of dealing, where the number of games is known: the shard's run of them.
    pub fn range_of(&self, games: u64) -> Range<u64> {
        let scale = |at: u64| (u128::from(games) * u128::from(at) / u128::from(self.total)) as u64;
        scale(self.own.start)..scale(self.own.end)
    }

    /// Whether the game with this index in its text, from 0, is the shard's.
    pub fn owns(&self, game: u64) -> bool {
        // The fractions of the multiples of the golden ratio are evenly spread after any number of games:
        // 0, 0.62, 0.24, 0.85, 0.47. So shards of any sizes get their share, to within a few games.
        const GOLDEN_FRACTION: u64 = 0x9e37_79b9_7f4a_7c15;
        let fraction = (game + self.offset).wrapping_mul(GOLDEN_FRACTION);
        self.own.contains(&(((u128::from(fraction) * u128::from(self.total)) >> 64) as u64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_game_has_one_owner_and_each_owner_its_share() {
        let deals = [0..100, 100..350, 350..1000].map(|own| Deal::new(own, 1000));
        assert!((0..2000).all(|game| deals.iter().filter(|deal| deal.owns(game)).count() == 1));
        for (deal, share) in deals.iter().zip([200, 500, 1300]) {
            assert!((0..2000).filter(|&game| deal.owns(game)).count().abs_diff(share) <= 3);
        }
    }
}
