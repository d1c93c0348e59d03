//! Counts how often each move was played in each position, for the books that go by position.
//!
//! The counts are divided among many tables, each with its own lock, so that the workers can add to
//! them side by side. Sums do not depend on the order, so the book is the same for any threads.

use std::hash::Hash;
use std::io;
use std::ops::AddAssign;
use std::sync::{Arc, Mutex};

use crate::error::Result;
use crate::facts::PlyFacts;
use crate::hashes::PrehashedMap;
use crate::meter::{Meter, table_bytes};
use crate::options::{OnError, Options};
use crate::sync::lock;
use crate::write::encoder::SendBatch;
use crate::write::{AnyBatch, AnyEncoder, Game, Summary, SummaryPieces};

/// A kind of book that goes by position.
pub trait PositionBook: Send + Sync + 'static {
    /// A move in a position. Its `Hash` must write one well-mixed `u64`.
    type Key: Hash + Ord + Send;
    type Counts: AddAssign + Copy + Default + Send;

    /// What one game adds for this move, or `None` if the book can't hold it.
    fn count(ply: PlyFacts) -> Option<(Self::Key, Self::Counts)>;

    /// Which of the 256 tables counts this move.
    fn table_of(key: &Self::Key) -> u8;

    /// The memory that the key takes outside its table.
    fn heap_bytes(_key: &Self::Key) -> usize {
        0
    }

    fn games(counts: &Self::Counts) -> u64;

    /// Writes the book from the moves of each table, which come in no order.
    fn write(
        &self,
        tables: impl Iterator<Item = Counted<Self>> + Send + 'static,
    ) -> Result<SummaryPieces>;
}

/// Moves with their counts.
pub type Counted<B> = Vec<(<B as PositionBook>::Key, <B as PositionBook>::Counts)>;

struct Tally<B: PositionBook> {
    book: B,
    tables: Vec<Mutex<PrehashedMap<B::Key, B::Counts>>>,
    meter: Meter,
    min_games: u64,
}

impl<B: PositionBook> Tally<B> {
    /// Adds the moves that a worker has listed for each table.
    fn add_lists(&self, lists: Vec<Counted<B>>) -> Result<()> {
        for (table, list) in self.tables.iter().zip(lists) {
            if !self.add_to(&mut lock(table), list) {
                return Err(self
                    .meter
                    .error(self.tables.iter().map(|table| lock(table).len()).sum()));
            }
        }
        Ok(())
    }

    /// Returns `false` if the memory limit is reached.
    fn add_to(&self, table: &mut PrehashedMap<B::Key, B::Counts>, list: Counted<B>) -> bool {
        let mut heap_bytes = 0;
        for (key, counts) in list {
            let is_full = table.len() == table.capacity();
            if is_full && !table.contains_key(&key) && !self.meter.add(table_bytes(table)) {
                return false;
            }
            *table.entry(key).or_insert_with_key(|key| {
                heap_bytes += B::heap_bytes(key);
                B::Counts::default()
            }) += counts;
        }
        self.meter.add(heap_bytes)
    }
}

pub struct TallyEncoder<B: PositionBook> {
    tally: Arc<Tally<B>>,
    /// Whether the caller's thread must do the adding. The workers run ahead of a fault that stops
    /// the run, and the games after that must not count.
    adds_in_order: bool,
    /// The moves that are still to be added, with a list for each table.
    lists: Vec<Counted<B>>,
}

impl<B: PositionBook> TallyEncoder<B> {
    pub fn new(book: B, options: &Options) -> Self {
        let tally = Tally {
            book,
            tables: (0..=u8::MAX).map(|_| Mutex::default()).collect(),
            meter: super::meter(options),
            min_games: options.min_games.unwrap_or(1).into(),
        };
        Self {
            tally: Arc::new(tally),
            adds_in_order: options.on_error == OnError::Stop,
            lists: Vec::new(),
        }
    }
}

/// A batch is the moves that the worker has left to be added, or the error of adding them itself.
type TallyBatch<B> = Result<Vec<Counted<B>>>;

impl<B: PositionBook> AnyEncoder for TallyEncoder<B> {
    fn clone_box(&self) -> Box<dyn AnyEncoder> {
        Box::new(Self { tally: self.tally.clone(), lists: Vec::new(), ..*self })
    }

    fn encode_any(&mut self, game: &Game, _: SendBatch) -> io::Result<()> {
        let mut moves: Counted<B> = Vec::with_capacity(game.rows.len());
        moves.extend(game.rows.iter().filter_map(|&row| B::count(game.facts.row(row))));
        // A game counts once for a move, even if it repeats the position.
        moves.sort_unstable_by(|one, other| one.0.cmp(&other.0));
        moves.dedup_by(|one, other| one.0 == other.0);
        self.lists.resize_with(self.tally.tables.len(), Vec::new);
        for (key, counts) in moves {
            self.lists[usize::from(B::table_of(&key))].push((key, counts));
        }
        Ok(())
    }

    fn take_any(&mut self) -> io::Result<Option<AnyBatch>> {
        let lists = std::mem::take(&mut self.lists);
        let batch: TallyBatch<B> = if self.adds_in_order {
            Ok(lists)
        } else {
            self.tally.add_lists(lists).map(|()| Vec::new())
        };
        Ok(Some(AnyBatch::of(batch)))
    }

    fn summary(&self) -> Option<Box<dyn Summary>> {
        Some(Box::new(self.tally.clone()))
    }
}

impl<B: PositionBook> Summary for Arc<Tally<B>> {
    fn add(&mut self, batch: AnyBatch) -> Result<()> {
        self.add_lists(batch.into_inner::<TallyBatch<B>>()?)
    }

    fn finish(self: Box<Self>) -> Result<SummaryPieces> {
        let tally = Arc::clone(&self);
        // Each table is freed as it is taken.
        let take = move |index: usize| {
            let table = std::mem::take(&mut *lock(&tally.tables[index]));
            table.into_iter().filter(|(_, counts)| B::games(counts) >= tally.min_games).collect()
        };
        self.book.write((0..self.tables.len()).map(take))
    }
}
