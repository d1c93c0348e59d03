//! King of the Hill: a king that reaches the centre wins.

use super::VariantRules;
use crate::{
    Color,
    variant::{End, Ending, pieces::Pieces, position::Extras},
};

/// d4, e4, d5 and e5.
const CENTRE: u64 = 0x18 << 24 | 0x18 << 32;

pub struct KingOfTheHill;

impl VariantRules for KingOfTheHill {
    const HAS_STANDARD_STEPS: bool = true;

    #[inline]
    fn end(pieces: &Pieces, _: &Extras) -> Option<End> {
        let has_arrived = |color: &Color| pieces.army(*color).kings & CENTRE != 0;
        let winner = [!pieces.turn, pieces.turn].into_iter().find(has_arrived)?;
        Some(Ending::KingInCentre.won_by(winner))
    }
}
