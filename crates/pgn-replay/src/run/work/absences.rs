//! Keeps count of what the games lack, so that a run can say it once at its end.

use std::sync::Arc;

use crate::facts::GameFacts;
use crate::fault::{Fault, FaultKind};
use crate::run::plan::{Plan, Watched};

/// What is known of one [`Watched`] value. When two batches differ, the greater one holds.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Sighting {
    #[default]
    NoMoveYet,
    Absent,
    Found,
}

impl Sighting {
    fn look(&mut self, watched: &Watched, facts: &GameFacts, plies: impl Iterator<Item = usize>) {
        for ply in plies {
            if *self == Self::Found {
                return;
            }
            *self = if watched.source.is_at(facts.at(ply)) { Self::Found } else { Self::Absent };
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Sightings {
    in_games: Sighting,
    in_rows: Sighting,
}

/// The absences of one batch, or the sum of those of a run.
#[derive(Default)]
pub struct Absences {
    /// One entry for each of the plan's watched values, or none if no game has been looked at.
    sightings: Vec<Sightings>,
    /// The input of the first game that was looked at.
    file: Option<Arc<str>>,
    /// A warning at the first record of a table that has no moves, and the number of such records.
    first_without_moves: Option<Box<Fault>>,
    without_moves: u64,
}

impl Absences {
    /// Looks for the watched values at every ply of a game.
    pub fn look_in_game(&mut self, watched: &[Watched], facts: &GameFacts) {
        for (watched, sightings) in
            self.with_sightings(watched, facts).filter(|(watched, _)| watched.in_games)
        {
            // A game with no moves shows nothing, but in any other the start may have a value.
            let plies = facts.replay.plies.len();
            if plies > 1 || facts.is_position {
                sightings.in_games.look(watched, facts, 0..plies);
            }
        }
    }

    /// Looks for the watched values in the rows that are written.
    pub fn look_in_rows(&mut self, watched: &[Watched], facts: &GameFacts, rows: &[u32]) {
        for (watched, sightings) in
            self.with_sightings(watched, facts).filter(|(watched, _)| watched.in_rows)
        {
            sightings.in_rows.look(watched, facts, rows.iter().map(|&row| row as usize));
        }
    }

    /// Pairs each watched value with its sightings.
    fn with_sightings<'a>(
        &'a mut self,
        watched: &'a [Watched],
        facts: &GameFacts,
    ) -> impl Iterator<Item = (&'a Watched, &'a mut Sightings)> + use<'a> {
        if self.sightings.len() < watched.len() {
            self.sightings.resize(watched.len(), Sightings::default());
            self.file = Some(facts.file.into());
        }
        watched.iter().zip(&mut self.sightings)
    }

    /// Counts a record that has no moves. `place` is a warning that says where it is.
    pub fn add_record_without_moves(&mut self, place: Fault) {
        self.first_without_moves.get_or_insert_with(|| place.into());
        self.without_moves += 1;
    }

    /// Adds the absences of the next batch.
    pub fn add(&mut self, later: Self) {
        self.sightings
            .resize(self.sightings.len().max(later.sightings.len()), Sightings::default());
        for (sightings, later) in self.sightings.iter_mut().zip(later.sightings) {
            sightings.in_games = later.in_games.max(sightings.in_games);
            sightings.in_rows = later.in_rows.max(sightings.in_rows);
        }
        self.file = self.file.take().or(later.file);
        self.first_without_moves = self.first_without_moves.take().or(later.first_without_moves);
        self.without_moves += later.without_moves;
    }

    /// The warnings for the end of the run.
    pub fn into_faults(self, plan: &Plan) -> Vec<Fault> {
        let mut faults = Vec::new();
        if let Some(first) = self.first_without_moves {
            let message = match self.without_moves {
                1 => "1 record has no moves, and counts as a game".into(),
                count => {
                    format!("{count} records have no moves, and count as games; this is the first")
                }
            };
            faults.push(Fault { message, ..*first });
        }
        // The values that have one cause share a warning.
        let mut causes: Vec<(String, Vec<&str>)> = Vec::new();
        for (watched, Sightings { in_games, in_rows }) in plan.watched.iter().zip(self.sightings) {
            let cause = if in_games == Sighting::Absent {
                format!("that takes {}", watched.source.requirement())
            } else if in_rows != Sighting::Absent {
                continue;
            } else if watched.in_games {
                "the rows that were chosen are of moves that lack it".into()
            } else if watched.source.is_search() {
                "the engine gave none for the rows that were chosen".into()
            } else {
                format!("that takes {}", watched.source.requirement())
            };
            match causes.iter_mut().find(|(known, _)| *known == cause) {
                Some((_, names)) => names.push(&watched.name),
                None => causes.push((cause, vec![&watched.name])),
            }
        }
        for (cause, names) in causes {
            let message = format!("this run found no value for {}: {cause}", names.join(", "));
            faults.push(Fault::of_run(
                self.file.clone().unwrap_or_default(),
                FaultKind::AbsentValues,
                message,
            ));
        }
        faults
    }
}
