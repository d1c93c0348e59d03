//! Bounds the bytes that threads hand to one another, however many threads there are.
//!
//! A thread takes a [`Lease`] from a [`Budget`] before it hands data on, and waits while the budget
//! is spent. The lease travels with the data, and dropping it gives the bytes back. A run uses
//! budgets for its chunks and their batches, and Parquet uses one for its row groups.

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

use crate::sync::lock;

#[derive(Clone)]
pub struct Budget(Arc<Mutex<State>>);

struct State {
    limit: usize,
    leased: usize,
    /// The places before this one never wait.
    exempt_before: u64,
    /// For each place at which a thread waits: the bytes that it wants, and a sender that wakes it
    /// by being dropped.
    waiting: BTreeMap<u64, (usize, Sender<()>)>,
}

pub struct Lease {
    budget: Budget,
    bytes: usize,
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        let state = State { limit, leased: 0, exempt_before: 0, waiting: BTreeMap::new() };
        Self(Arc::new(Mutex::new(state)))
    }

    /// Waits until some of the budget is left. The lease may then overdraw it, so no size is too
    /// large. Each thread has its own `place` in the queue, and the lowest is served first.
    pub fn lease(&self, place: u64, bytes: usize) -> Lease {
        _ = self.ask(place, bytes).recv();
        Lease { budget: self.clone(), bytes }
    }

    /// Lets the places before `place` go on even if the budget is spent. That prevents a deadlock
    /// where the leases are held by data that can only be used after theirs.
    pub fn exempt_before(&self, place: u64) {
        let mut state = lock(&self.0);
        state.exempt_before = place;
        state.serve();
    }

    /// Joins the queue. The channel disconnects when the bytes have been granted.
    fn ask(&self, place: u64, bytes: usize) -> Receiver<()> {
        let (wake, granted) = channel();
        let mut state = lock(&self.0);
        state.waiting.insert(place, (bytes, wake));
        state.serve();
        granted
    }
}

impl State {
    fn serve(&mut self) {
        while let Some(first) = self.waiting.first_entry()
            && (self.leased < self.limit || *first.key() < self.exempt_before)
        {
            let (bytes, _wake) = first.remove();
            self.leased += bytes;
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let mut state = lock(&self.budget.0);
        state.leased -= self.bytes;
        state.serve();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::TryRecvError;

    use super::*;

    #[test]
    fn a_spent_budget_serves_the_lowest_place_first_and_an_exempt_one_at_once() {
        let budget = Budget::new(10);
        let small = budget.lease(7, 9);
        let huge = budget.lease(8, 1000);
        let asked = [3, 1, 2, 0].map(|place| budget.ask(place, 5));
        let waiting = || asked.each_ref().map(|ask| ask.try_recv() == Err(TryRecvError::Empty));
        drop(small);
        assert_eq!(waiting(), [true; 4]);
        budget.exempt_before(1);
        assert_eq!(waiting(), [true, true, true, false]);
        drop(huge);
        assert_eq!(waiting(), [true, false, true, false]);
        budget.exempt_before(u64::MAX);
        assert_eq!(waiting(), [false; 4]);
    }
}
