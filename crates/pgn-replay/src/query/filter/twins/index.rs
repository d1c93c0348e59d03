//! Finds the possible twins of a game among many that have its moves, without comparing it to each.
//!
//! Two games must agree in the parts that both know, so one hash of a game can't serve for all
//! comparisons. But the games have only a few different sets of known parts. A kept game is
//! therefore listed once for each set that a later game may share with it. Where many games agree
//! in those parts, it is listed under each pair of words from its players' names too.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::names::PlayerNames;
use super::occasion::Occasion;
use super::search::{Candidate, FEW_GAMES};
use crate::hashes::PrehashedMap;
use crate::meter::table_bytes;

/// A set of the parts of an [`Occasion`], with one more bit for the notes.
type PartSet = u16;
const NOTES: PartSet = 1 << Occasion::PARTS;

/// The most games that are compared under one key. Those that fail there have names that match,
/// but fit better with the colours swapped. Only an input that is made for it has this many.
const MAX_COMPARISONS: usize = 100;

pub struct TwinIndex<'a> {
    names: &'a PlayerNames,
    /// The different sets of known parts among the games that will be looked up.
    sought_sets: Vec<PartSet>,
    /// The different sets of known parts among the games that have been added.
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
        for index in 0..self.sought_sets.len() {
            let key = parts_key(kept, own, own & self.sought_sets[index]);
            if self.is_crowded(key) {
                name_keys(self.names, kept, key).for_each(|key| self.insert(kept, key));
            } else {
                self.insert(kept, key);
            }
        }
    }

    /// Whether one of the games that have been added makes `game` redundant.
    pub fn covers(&self, game: &Candidate) -> bool {
        let own = known_parts(game);
        let is_covered_at = |key| {
            self.games_at(key).take(MAX_COMPARISONS).any(|kept| kept.covers(game, self.names))
        };
        self.kept_sets.iter().any(|&kept| {
            let key = parts_key(game, kept, kept & own);
            is_covered_at(key)
                || (self.is_crowded(key) && name_keys(self.names, game, key).any(is_covered_at))
        })
    }

    fn insert(&mut self, kept: &'a Candidate, key: u64) {
        let next = self.entries.len();
        let latest = self.latest.entry(key).or_insert(next);
        // Under one key, a second game with the same names would give the same answers.
        if *latest == next || self.entries[*latest].0.names != kept.names {
            self.entries.push((kept, std::mem::replace(latest, next)));
        }
    }

    /// The games under a key, the latest first.
    fn games_at(&self, key: u64) -> impl Iterator<Item = &Candidate> {
        let previous =
            |&entry: &usize| Some(self.entries[entry].1).filter(|&previous| previous != entry);
        std::iter::successors(self.latest.get(&key).copied(), previous)
            .map(|entry| self.entries[entry].0)
    }

    /// Whether a key of parts has so many games that any further ones go under their names.
    fn is_crowded(&self, key: u64) -> bool {
        self.games_at(key).count() >= FEW_GAMES
    }
}

fn parts(game: &Candidate) -> impl Iterator<Item = u64> {
    game.hashes.occasion.parts().into_iter().chain([game.hashes.notes])
}

fn known_parts(game: &Candidate) -> PartSet {
    parts(game).enumerate().map(|(index, part)| PartSet::from(part != 0) << index).sum()
}

/// The key under which a game meets those kept games that know the parts `kept`, if `shared` are
/// the parts that are compared.
fn parts_key(game: &Candidate, kept: PartSet, shared: PartSet) -> u64 {
    let mut values = [[0; 8]; Occasion::PARTS + 1];
    for (index, part) in parts(game).enumerate().filter(|(index, _)| shared >> index & 1 == 1) {
        values[index] = part.to_le_bytes();
    }
    xxh3_64_with_seed(values.as_flattened(), u64::from(kept) << 16 | u64::from(shared))
}

/// A key for each pair of a word of White's name and one of Black's.
fn name_keys<'a>(
    names: &'a PlayerNames,
    game: &Candidate,
    parts_key: u64,
) -> impl Iterator<Item = u64> + use<'a> {
    let [white, black] = game.names.map(|name| names.keys(name));
    let key = move |white: &u64, black: &u64| {
        xxh3_64_with_seed([white.to_le_bytes(), black.to_le_bytes()].as_flattened(), parts_key)
    };
    white.iter().flat_map(move |white| black.iter().map(move |black| key(white, black)))
}
