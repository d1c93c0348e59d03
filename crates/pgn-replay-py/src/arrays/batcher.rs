//! Turns Arrow batches of any size into shuffled batches of one size.
//!
//! Rows first fill a shuffle buffer. Once that is full, each new row replaces a random one, which
//! goes to the batch. At the end the buffer is emptied in random order. One random number is drawn
//! for each row that leaves, so the result depends on the seed and the rows, and not on how the
//! workers have grouped them.

use std::{collections::TryReserveError, ops::Range};

use arrow_array::RecordBatch;

use super::{array::Array, column::Column};

pub struct Batcher {
    columns: Vec<Box<dyn Column>>,
    batch_size: usize,
    buffer_size: usize,
    random: fastrand::Rng,
    /// The loaded rows that are in neither the buffer nor a batch yet.
    waiting: Range<usize>,
    in_buffer: usize,
    in_batch: usize,
    slots: Vec<usize>,
    /// Whether no more rows will be loaded.
    pub is_closed: bool,
}

impl Batcher {
    pub fn new(
        columns: Vec<Box<dyn Column>>,
        batch_size: usize,
        buffer_size: usize,
        seed: u64,
    ) -> Self {
        Self {
            columns,
            batch_size,
            buffer_size,
            random: fastrand::Rng::with_seed(seed),
            waiting: 0..0,
            in_buffer: 0,
            in_batch: 0,
            slots: Vec::new(),
            is_closed: false,
        }
    }

    /// Loads the next rows. Call this when [`Self::next_batch`] returns `None`. The error is the
    /// index of a column that has a null and no fill.
    pub fn load(&mut self, rows: &RecordBatch) -> Result<(), usize> {
        self.waiting = 0..rows.num_rows();
        let mut columns = self.columns.iter_mut().zip(rows.columns());
        columns.position(|(column, cells)| !column.load(cells)).map_or(Ok(()), Err)
    }

    /// Returns an array for each column. Returns `None` if more rows must be loaded first, or if
    /// the batcher is closed and has no rows left.
    pub fn next_batch(&mut self) -> Result<Option<Vec<Array>>, TryReserveError> {
        // Reserving everything is cheap, because the system allocates pages only as they are
        // written to.
        let room = (self.buffer_size - self.in_buffer, self.batch_size - self.in_batch);
        self.columns.iter_mut().try_for_each(|column| column.reserve(room.0, room.1))?;
        if self.is_closed {
            self.empty_buffer();
        } else {
            self.fill_buffer();
            self.fill_batch();
        }
        let least = if self.is_closed { 1 } else { self.batch_size };
        if self.in_batch < least {
            return Ok(None);
        }
        self.in_batch = 0;
        Ok(Some(self.columns.iter_mut().map(|column| column.take_batch()).collect()))
    }

    fn take_waiting(&mut self, most: usize) -> Range<usize> {
        let first = self.waiting.start;
        self.waiting.start += self.waiting.len().min(most);
        first..self.waiting.start
    }

    fn fill_buffer(&mut self) {
        let rows = self.take_waiting(self.buffer_size - self.in_buffer);
        self.in_buffer += rows.len();
        self.columns.iter_mut().for_each(|column| column.hold(rows.clone()));
    }

    fn fill_batch(&mut self) {
        let rows = self.take_waiting(self.batch_size - self.in_batch);
        self.in_batch += rows.len();
        if self.buffer_size == 0 {
            return self.columns.iter_mut().for_each(|column| column.pass(rows.clone()));
        }
        self.draw_slots(std::iter::repeat_n(self.buffer_size, rows.len()));
        self.columns.iter_mut().for_each(|column| column.exchange(&self.slots, rows.clone()));
    }

    fn empty_buffer(&mut self) {
        let count = self.in_buffer.min(self.batch_size - self.in_batch);
        self.draw_slots((1..=self.in_buffer).rev().take(count));
        (self.in_buffer, self.in_batch) = (self.in_buffer - count, self.in_batch + count);
        self.columns.iter_mut().for_each(|column| column.release(&self.slots));
    }

    /// Draws one random slot for each of `sizes`, from the range `0..size`.
    fn draw_slots(&mut self, sizes: impl Iterator<Item = usize>) {
        self.slots.clear();
        self.slots.extend(sizes.map(|size| self.random.u64(..size as u64) as usize));
    }
}
