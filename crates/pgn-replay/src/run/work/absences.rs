//! Keeps count of what the games lack, so that a run can say it once at its end.

use std::sync::Arc;

use crate::facts::GameFacts;
use crate::fault::{Fault, FaultKind, Severity};
use crate::run::plan::{Plan, Watched};

/// What is known of one [`Watched`] value. When two batches differ, the greater one holds.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Sighting {
    #[default]
    NoMoveYet,
    Absent,
    Found,
}

/// The absences of one batch, or the sum of those of a run.
#[derive(Default)]
pub struct Absences {
    /// One entry for each of the plan's watched values, or none if no game has been looked at.
    sightings: Vec<Sighting>,
    /// The input of the first game that was looked at.
    file: Option<Arc<str>>,
    /// A warning at the first record of a table that has no moves, and the number of such records.
    first_without_moves: Option<Box<Fault>>,
    without_moves: u64,
}

impl Absences {
    /// Looks for the watched values in a game: for some at the chosen `rows`, or with no rows, for the
    /// others at every ply.
    pub fn look(&mut self, watched: &[Watched], facts: &GameFacts, rows: Option<&[u32]>) {
        if watched.is_empty() {
            return;
        }
        self.file.get_or_insert_with(|| facts.file.into());
        self.sightings.resize(watched.len(), Sighting::NoMoveYet);
        for (watched, sighting) in watched.iter().zip(&mut self.sightings) {
            if *sighting == Sighting::Found || watched.is_in_rows != rows.is_some() {
                continue;
            }
            let at = |ply: usize| {
                if watched.source.is_at(facts.at(ply)) { Sighting::Found } else { Sighting::Absent }
            };
            let best = match rows {
                Some(rows) => rows.iter().map(|&row| at(row as usize)).max(),
                None => (1..facts.replay.plies.len()).map(at).max(),
            };
            *sighting = best.unwrap_or_default().max(*sighting);
        }
    }

    /// Counts a record that has no moves. `place` is a warning that says where it is.
    pub fn add_record_without_moves(&mut self, place: Fault) {
        self.first_without_moves.get_or_insert_with(|| place.into());
        self.without_moves += 1;
    }

    /// Adds the absences of the next batch.
    pub fn add(&mut self, later: Self) {
        self.sightings.resize(self.sightings.len().max(later.sightings.len()), Sighting::NoMoveYet);
        for (sighting, later) in self.sightings.iter_mut().zip(later.sightings) {
            *sighting = later.max(*sighting);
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
        let mut causes: Vec<(&str, Vec<&str>)> = Vec::new();
        let sightings = plan.watched.iter().zip(self.sightings);
        for (watched, _) in sightings.filter(|&(_, sighting)| sighting == Sighting::Absent) {
            let cause = watched.source.why_absent(plan.options.engine.is_some());
            match causes.iter_mut().find(|(known, _)| *known == cause) {
                Some((_, names)) => names.push(&watched.name),
                None => causes.push((cause, vec![&watched.name])),
            }
        }
        faults.extend(causes.into_iter().map(|(cause, names)| Fault {
            file: self.file.clone().unwrap_or_default(),
            line: None,
            game: None,
            severity: Severity::Warning,
            kind: FaultKind::AbsentValues,
            message: format!("no move of this run has a value for {}: {cause}", names.join(", ")),
            count: 1,
            text: None,
        }));
        faults
    }
}
