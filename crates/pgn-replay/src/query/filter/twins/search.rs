//! Collects the profiles of all games, and decides which games are dropped.
//!
//! The games are taken best first: the longer before the shorter, then those with notes, and then
//! in input order. A game is dropped only for a twin that stays, so no chain of twins can lose one.

use std::cmp::Reverse;
use std::io::{Read, Seek, SeekFrom, Write};

use tempfile::SpooledTempFile;

use super::Twins;
use super::index::TwinIndex;
use super::names::{NameId, PlayerNames};
use super::profile::{GameHashes, Profile, extended};
use crate::error::{At, Result};
use crate::hashes::PrehashedMap;
use crate::meter::{Meter, MeteredJob, table_bytes};

const JOB: MeteredJob =
    MeteredJob { name: "--dedupe", items: "games", advice: "choose fewer games" };
const SCRATCH: &str = "the temporary file of --dedupe";
/// The moves go to the disk once they take this many bytes.
const SPOOL_BYTES: usize = 4 << 20;
/// Up to this many games are compared one by one.
pub(super) const FEW_GAMES: usize = 8;

/// A game that may have a twin.
pub(super) struct Candidate {
    pub hashes: GameHashes,
    pub names: [NameId; 2],
    /// Where the moves after its opening start in the temporary file, and how many there are.
    moves_at: u64,
    later_plies: u16,
}

impl Candidate {
    /// Whether this game, which has all the moves of `other`, makes that one redundant.
    pub fn covers(&self, other: &Self, names: &PlayerNames) -> bool {
        (other.hashes.notes == 0 || other.hashes.notes == self.hashes.notes)
            && self.hashes.occasion.agrees_with(&other.hashes.occasion)
            && names.match_up(self.names, other.names)
    }
}

pub struct TwinSearch {
    fingerprints: Vec<u32>,
    candidates: Vec<Candidate>,
    names: PlayerNames,
    /// The moves that show whether one game is the beginning of another. They are read back only
    /// for games that share their opening with a shorter one, so they need not take memory.
    moves: SpooledTempFile,
    moves_len: u64,
    meter: Meter,
}

impl TwinSearch {
    pub fn new(memory_limit: Option<u64>) -> Self {
        Self {
            fingerprints: Vec::new(),
            candidates: Vec::new(),
            names: PlayerNames::default(),
            moves: tempfile::spooled_tempfile(SPOOL_BYTES),
            moves_len: 0,
            meter: Meter::new(JOB, memory_limit),
        }
    }

    /// Takes the fingerprint of every game that was read, and the profiles of the chosen ones.
    pub fn add(
        &mut self,
        fingerprints: &[u32],
        profiles: impl Iterator<Item = Profile>,
    ) -> Result<()> {
        let bytes_before = self.bytes();
        self.fingerprints.extend(fingerprints);
        let mut moves = Vec::new();
        for Profile { hashes, names, later_moves } in profiles {
            let [Some(white), Some(black)] = names.map(|name| self.names.add(&name)) else {
                continue;
            };
            let moves_at = self.moves_len + moves.len() as u64;
            let later_plies = later_moves.len() as u16;
            self.candidates.push(Candidate {
                hashes,
                names: [white, black],
                moves_at,
                later_plies,
            });
            moves.extend(later_moves.as_flattened());
        }
        self.moves.write_all(&moves).at(SCRATCH)?;
        self.moves_len += moves.len() as u64;
        self.meter.require(self.bytes() - bytes_before, self.fingerprints.len())
    }

    fn bytes(&self) -> usize {
        let of_each_game = size_of::<u32>() + size_of::<bool>();
        self.fingerprints.len() * of_each_game
            + size_of_val(&self.candidates[..])
            + self.names.bytes()
    }

    pub fn finish(mut self) -> Result<Twins> {
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.sort_unstable_by_key(|Candidate { hashes, later_plies, .. }| {
            (hashes.opening, Reverse(*later_plies), hashes.line, hashes.notes == 0, hashes.number)
        });
        let mut is_dropped = vec![false; self.fingerprints.len()];
        let groups = candidates.chunk_by(|one, other| one.hashes.opening == other.hashes.opening);
        for group in groups.filter(|group| group.len() > 1) {
            self.search_opening(group, &mut is_dropped)?;
        }
        Ok(Twins { fingerprints: self.fingerprints, is_dropped })
    }

    /// Goes through the main lines of one opening, from the longest to the shortest.
    fn search_opening(&mut self, group: &[Candidate], is_dropped: &mut [bool]) -> Result<()> {
        // For each main line that is still to come, the kept games that begin with it.
        let mut longer: PrehashedMap<u64, Vec<&Candidate>> =
            group.iter().map(|game| (game.hashes.line, Vec::new())).collect();
        let mut listed_bytes = table_bytes(&longer);
        let shortest = group[group.len() - 1].later_plies;
        for games in group.chunk_by(|one, other| one.hashes.line == other.hashes.line) {
            let rivals = longer.remove(&games[0].hashes.line).unwrap_or_default();
            let kept = self.keep_best(games, &rivals, listed_bytes, is_dropped)?;
            if kept.is_empty() || games[0].later_plies == shortest {
                continue;
            }
            for beginning in self.beginnings(&games[0])? {
                if let Some(list) = longer.get_mut(&beginning) {
                    listed_bytes += size_of_val(&kept[..]);
                    self.require_room(listed_bytes)?;
                    list.extend(&kept);
                }
            }
        }
        Ok(())
    }

    /// Returns those of `games` that stay, and marks the others. They all have one main line, with
    /// which the kept games in `longer` begin.
    fn keep_best<'a>(
        &self,
        games: &'a [Candidate],
        longer: &[&'a Candidate],
        listed_bytes: usize,
        is_dropped: &mut [bool],
    ) -> Result<Vec<&'a Candidate>> {
        let mut index = (games.len() > FEW_GAMES).then(|| TwinIndex::new(&self.names, games));
        if let Some(index) = &mut index {
            for game in longer {
                index.add(game);
                self.require_room(listed_bytes + index.bytes())?;
            }
        }
        let mut kept = Vec::<&Candidate>::new();
        for game in games {
            let is_covered = match &index {
                Some(index) => index.covers(game),
                None => longer.iter().chain(&kept).any(|other| other.covers(game, &self.names)),
            };
            if is_covered {
                is_dropped[game.hashes.number as usize - 1] = true;
                continue;
            }
            kept.push(game);
            if let Some(index) = &mut index {
                index.add(game);
                self.require_room(listed_bytes + index.bytes())?;
            }
        }
        Ok(kept)
    }

    fn require_room(&self, bytes: usize) -> Result<()> {
        if self.meter.has_room_for(bytes) {
            Ok(())
        } else {
            Err(self.meter.error(self.fingerprints.len()))
        }
    }

    /// The hash of each beginning of the game's main line that has at least the whole opening.
    fn beginnings(&mut self, game: &Candidate) -> Result<impl Iterator<Item = u64> + use<>> {
        let mut codes = vec![[0; 2]; game.later_plies.into()];
        self.moves.seek(SeekFrom::Start(game.moves_at)).at(SCRATCH)?;
        self.moves.read_exact(codes.as_flattened_mut()).at(SCRATCH)?;
        let mut line = game.hashes.opening;
        Ok(codes.into_iter().map(move |code| {
            let beginning = line;
            line = extended(line, code);
            beginning
        }))
    }
}
