//! Finds the possible twins of a game among many that have its moves, without comparing it to each.
//!
//! Two games must agree in the parts that both know, so one hash of a game can't serve for all
//! comparisons. But the games have only a few different sets of known parts. A kept game is
//! therefore filed once for each set that a later game may share with it, and for each pair of
//! words from its players' names.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::names::PlayerNames;
use super::occasion::Occasion;
use super::search::Candidate;
use crate::hashes::PrehashedMap;
use crate::meter::table_bytes;

/// A set of the parts of an [`Occasion`], with one more bit for the notes.
type PartSet = u16;
const NOTES: PartSet = 1 << Occasion::PARTS;

pub struct TwinIndex<'a> {
    names: &'a PlayerNames,
    /// The different sets of known parts among the games that will be looked up.
    sought_sets: Vec<PartSet>,
    /// The same for the games that have been added.
    kept_sets: Vec<PartSet>,
    /// The latest entry of each key, by its index in `entries`.
    latest: PrehashedMap<u64, usize>,
    /// A game, and the previous entry with the same key. The first entry points to itself.
    entries: Vec<(&'a Candidate, usize)>,
}

impl<'a> TwinIndex<'a> {
    /// An index in which the games of `sought` can be looked up.
    pub fn new(names: &'a PlayerNames, sought: &[Candidate]) -> Self {
        let mut sought_sets: Vec<_> = sought.iter().map(known_parts).collect();
        sought_sets.sort_unstable();
        sought_sets.dedup();
        Self {
            names,
            sought_sets,
            kept_sets: Vec::new(),
            latest: Default::default(),
            entries: Vec::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        table_bytes(&self.latest) + size_of_val(&self.entries[..])
    }

    pub fn add(&mut self, kept: &'a Candidate) {
        // A kept game with no notes can't stand in for one that has some, so its notes always
        // count.
        let own = known_parts(kept) | NOTES;
        if !self.kept_sets.contains(&own) {
            self.kept_sets.push(own);
        }
        for sought in &self.sought_sets {
            for key in keys(self.names, kept, own, own & sought) {
                let next = self.entries.len();
                let latest = self.latest.entry(key).or_insert(next);
                // Under one key, a second game with the same names would give the same answers.
                if *latest == next || self.entries[*latest].0.names != kept.names {
                    self.entries.push((kept, std::mem::replace(latest, next)));
                }
            }
        }
    }

    /// Whether one of the games that have been added makes `game` redundant.
    pub fn covers(&self, game: &Candidate) -> bool {
        let own = known_parts(game);
        let mut keys =
            self.kept_sets.iter().flat_map(|&kept| keys(self.names, game, kept, kept & own));
        let previous =
            |&entry: &usize| Some(self.entries[entry].1).filter(|&previous| previous != entry);
        keys.any(|key| {
            let mut entries = std::iter::successors(self.latest.get(&key).copied(), previous);
            entries.any(|entry| self.entries[entry].0.covers(game, self.names))
        })
    }
}

fn parts(game: &Candidate) -> impl Iterator<Item = u64> {
    game.hashes.occasion.parts().into_iter().chain([game.hashes.notes])
}

fn known_parts(game: &Candidate) -> PartSet {
    parts(game).enumerate().map(|(index, part)| PartSet::from(part != 0) << index).sum()
}

/// The keys under which a game meets those kept games that know the parts `kept`, if `shared` are
/// the parts that are compared.
fn keys<'a>(
    names: &'a PlayerNames,
    game: &Candidate,
    kept: PartSet,
    shared: PartSet,
) -> impl Iterator<Item = u64> + use<'a> {
    let mut values = [[0; 8]; Occasion::PARTS + 1];
    for (index, part) in parts(game).enumerate().filter(|(index, _)| shared >> index & 1 == 1) {
        values[index] = part.to_le_bytes();
    }
    let hash = xxh3_64(values.as_flattened()) ^ (u64::from(kept) << 16 | u64::from(shared));
    let [white, black] = game.names.map(|name| names.keys(name));
    let key = move |white: &u64, black: &u64| {
        xxh3_64_with_seed([white.to_le_bytes(), black.to_le_bytes()].as_flattened(), hash)
    };
    white.iter().flat_map(move |white| black.iter().map(move |black| key(white, black)))
}
