//! The passes that come before a run's main one: over the games of `--book`, over the input for
//! `--dedupe`, and to count the games of a page. Each is an ordinary pass with a plan of its own,
//! and leaves its result in the main plan.

use std::sync::Arc;

use super::plan::{Plan, books};
use super::threads::Threads;
use super::work::Batch;
use crate::error::{Error, Result};
use crate::facts::book::{Book, move_key};
use crate::fault::{Fault, FaultKind, Severity};
use crate::hashes::HashTables;
use crate::meter::{Meter, MeteredJob};
use crate::options::{Command, OnError, Options, Strip, Variant};
use crate::query::Editor;
use crate::query::filter::twins::{Profile, TwinSearch};
use crate::read::chunk::Portion;
use crate::read::input::Location;
use crate::replay::Node;
use crate::report::Counts;
use crate::write::{Game, Map, NoOutput};

const BOOK_JOB: MeteredJob = MeteredJob {
    name: "--book",
    items: "different moves",
    advice: "make a Polyglot book of those games, with `pgn-replay book`",
};

/// What a pass before the main one has collected so far.
pub enum Survey {
    Book(HashTables<()>),
    Twins(Box<TwinSearch>),
    /// The games that would go onto a page.
    Count(Counts),
}

impl Survey {
    /// Starts the next pass that `plan` needs before its main one, if there is one. The book comes
    /// first, because a condition on it may choose the games among which twins are sought.
    pub fn start(plan: &Plan, inputs: &mut [Portion]) -> Result<Option<(Self, Threads)>> {
        let options = &plan.options;
        if options.book.is_some() && plan.book.is_none() {
            let files = books::locate(options)?.into_iter().map(Portion::whole).collect();
            let threads = Threads::start(
                plan_for_book(options)?,
                None,
                files,
                Box::new(Map::new(move_keys)),
            )?;
            let moves = HashTables::new(Meter::new(BOOK_JOB, options.memory_limit()));
            return Ok(Some((Self::Book(moves), threads)));
        }
        if options.dedupe && plan.twins.is_none() {
            let copies = inputs.iter_mut().filter_map(|input| input.location.take_copy());
            let profiles = Box::new(Map::new(|game: &Game| Profile::of(game.facts)));
            let threads = Threads::start(
                plan_for_twins(plan),
                None,
                copies.map(Portion::whole).collect(),
                profiles,
            )?;
            return Ok(Some((
                Self::Twins(TwinSearch::new(options.memory_limit()).into()),
                threads,
            )));
        }
        // A stream can't be read again, so its games are counted only as they are written.
        let is_file = |input: &Portion| {
            matches!(input.location, Location::File { .. }) && input.location.can_be_read_twice()
        };
        if plan.must_count_for_page() && inputs.iter().all(is_file) {
            let copies = inputs.iter_mut().filter_map(|input| input.location.take_copy());
            let files = copies.map(Portion::whole).collect();
            let threads = Threads::start(without_output(plan), None, files, Box::new(NoOutput))?;
            return Ok(Some((Self::Count(Counts::default()), threads)));
        }
        Ok(None)
    }

    /// Takes a batch of the pass, and returns the faults that the run must report.
    pub fn add(&mut self, batch: Batch, plan: &Plan) -> Result<Vec<Fault>> {
        let outputs = batch.outputs.into_iter().map(|(_, output)| output);
        match self {
            Self::Book(moves) => {
                for key in
                    outputs.flat_map(|output| output.into_inner::<Vec<Vec<u128>>>()).flatten()
                {
                    moves.update(key, |_, ()| ())?;
                }
                batch.faults.into_iter().filter(affects_book).map(as_fault_of_book).collect()
            }
            Self::Twins(search) => {
                let profiles =
                    outputs.flat_map(|output| output.into_inner::<Vec<Option<Profile>>>());
                search.add(&batch.fingerprints, profiles.flatten())?;
                // The main pass will find the same faults.
                Ok(Vec::new())
            }
            Self::Count(counts) => {
                counts.add(&batch.counts);
                plan.check_page_size(counts).map(|()| Vec::new())
            }
        }
    }

    pub fn finish(self, plan: &mut Plan) -> Result<()> {
        match self {
            Self::Book(moves) => plan.book = Some(Arc::new(Book::Moves(moves))),
            Self::Twins(search) => plan.twins = Some(Arc::new(search.finish()?)),
            Self::Count(_) => plan.is_counted = true,
        }
        Ok(())
    }
}

/// A plan that has a row for every move that can be played, in any line and any variant.
fn plan_for_book(options: &Options) -> Result<Plan> {
    Plan::new(Options {
        command: Command::Check,
        variant: vec![Variant::All],
        default_variant: options.default_variant,
        on_error: OnError::Keep,
        threads: options.threads,
        ..Options::default()
    })
}

fn move_keys(game: &Game) -> Vec<u128> {
    let plies = &game.facts.replay.plies;
    let key =
        |ply: &Node| Some(move_key(&plies[ply.parent as usize].position, ply.played?.coordinates));
    plies.iter().filter_map(key).collect()
}

fn affects_book(fault: &Fault) -> bool {
    !matches!(fault.kind, FaultKind::ContradictedResult | FaultKind::NoMoves)
}

/// A bad game in the book costs only the moves after its fault, so it is a warning. A book that
/// can't be read whole would make novelties of known moves, so it ends the run.
fn as_fault_of_book(fault: Fault) -> Result<Fault> {
    let is_too_large = fault.kind == FaultKind::OverLimit;
    if fault.severity == Severity::RejectedInput || is_too_large {
        let may_be_misnamed = matches!(fault.kind, FaultKind::NoGames | FaultKind::BadInput);
        let advice =
            if may_be_misnamed { "; the name of a Polyglot book must end in .bin" } else { "" };
        return Err(Error::path(
            &*fault.file,
            format!("it can't serve as a book: {}{advice}", fault.message),
        ));
    }
    let message = format!("in the book: {}", fault.message);
    Ok(Fault { severity: Severity::Warning, message, ..fault })
}

/// The main plan, with no engine and with only the work that decides which games are chosen.
fn without_output(plan: &Plan) -> Plan {
    let mut plan =
        Plan { parts: None, watched: Vec::new(), keeps_duplicates: false, ..plan.clone() };
    plan.query.editor = Editor::default();
    if plan.options.review {
        plan.options.strip.push(Strip::Review);
    }
    plan.options =
        Options { engine: None, judge: false, review: false, keep_rejects: false, ..plan.options };
    plan
}

/// The plan that chooses the games among which twins are sought. A game that a filter drops must
/// not count as a twin, or both copies of a game could be lost.
fn plan_for_twins(plan: &Plan) -> Plan {
    let mut plan = without_output(plan);
    plan.query.conditions = plan.query.twin_conditions.clone();
    plan.query.key = None;
    plan.options = Options {
        sample: None,
        per_game: None,
        unique: false,
        unique_by: Vec::new(),
        limit: None,
        ..plan.options
    };
    plan
}
