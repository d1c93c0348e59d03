//! Shares out the games of an input that can't be cut into byte ranges. Each shard reads the whole
//! input and keeps only its own games, as if they were dealt like cards.

use std::ops::Range;

/// Decides which games belong to one shard. The shard gets about `own.len()` of every `total`
/// games.
#[derive(Clone, Debug)]
pub struct Deal {
    own: Range<u64>,
    total: u64,
    /// An offset that is added to each game's index.
    offset: u64,
}

impl Deal {
    /// If the `own` ranges of all shards cover `0..total` without overlapping, every game belongs
    /// to exactly one shard.
    pub fn new(own: Range<u64>, total: u64) -> Self {
        Self { own, total, offset: 0 }
    }

    /// The deal for the archive member with this index. Each member is offset differently, because
    /// otherwise one shard would get the first game of every member.
    pub fn for_member(&self, index: u64) -> Self {
        Self { offset: index, ..self.clone() }
    }

    /// The shard's contiguous range of games. This is used in place of [`Self::owns`] when the
    /// number of games is known in advance.
    pub fn range_of(&self, games: u64) -> Range<u64> {
        let scale = |at: u64| (u128::from(games) * u128::from(at) / u128::from(self.total)) as u64;
        scale(self.own.start)..scale(self.own.end)
    }

    /// Whether a game belongs to this shard, given its index in its text, counting from 0.
    pub fn owns(&self, game: u64) -> bool {
        // The fractional parts of the multiples of the golden ratio (0, 0.62, 0.24, 0.85, 0.47, …)
        // are evenly spread however many are taken. So every shard gets its share to within a few
        // games, whatever its size.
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
