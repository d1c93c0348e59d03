//! A condition on material has the same outcome until a capture or a promotion.

use super::Expression;
use crate::facts::{PlyFacts, material::Material};

#[derive(Clone)]
pub struct MaterialCache {
    reads_after: bool,
    reads_before: bool,
    /// The index of the last ply that was tested, and the outcome.
    last: Option<(usize, bool)>,
}

impl MaterialCache {
    /// `None` unless all the ply columns of the condition are of material.
    pub fn of(condition: &Expression) -> Option<Self> {
        let mut columns = condition.columns();
        columns.retain(|column| column.is_per_ply());
        let reads = |before| columns.iter().any(|column| column.is_before() == before);
        if columns.is_empty() || !columns.iter().all(|column| column.is_of_material()) {
            return None;
        }
        Some(Self { reads_after: reads(false), reads_before: reads(true), last: None })
    }

    #[inline(always)]
    pub fn known_outcome(&self, row: PlyFacts) -> Option<bool> {
        // Every second row then has the colours swapped.
        if row.game.mirrors_black {
            return None;
        }
        // At the start, the `_before` columns are null.
        let (before, (index, outcome)) =
            (row.before().filter(|before| before.index() > 0)?, self.last?);
        let has_changed = (self.reads_after && Material::is_changed_by(row.ply()))
            || (self.reads_before && Material::is_changed_by(before.ply()));
        (index == before.index() && !has_changed).then_some(outcome)
    }

    #[inline(always)]
    pub fn remember(&mut self, row: PlyFacts, outcome: bool) {
        self.last = Some((row.index(), outcome));
    }

    pub fn clear(&mut self) {
        self.last = None;
    }
}
