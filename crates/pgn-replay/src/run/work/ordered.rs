//! State that the chunks update one at a time, in input order.
//!
//! Waiting for a turn can't deadlock, because chunks are started in input order.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

pub struct OrderedState<T>(Receiver<T>);

/// One chunk's access to the state. If it is dropped unused, all later turns fail.
pub struct Turn<T> {
    from: Receiver<T>,
    to: SyncSender<T>,
}

impl<T> OrderedState<T> {
    pub fn new(first: T) -> Self {
        let (to, from) = sync_channel(1);
        _ = to.send(first);
        Self(from)
    }

    pub fn next_turn(&mut self) -> Turn<T> {
        let (to, next) = sync_channel(1);
        Turn { from: std::mem::replace(&mut self.0, next), to }
    }
}

impl<T> Turn<T> {
    /// Waits for the earlier chunks, and then lets `update` change the state. Returns `None` if the
    /// run has ended.
    pub fn update<R>(self, update: impl FnOnce(&mut T) -> R) -> Option<R> {
        let mut state = self.from.recv().ok()?;
        let result = update(&mut state);
        _ = self.to.send(state);
        Some(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turns_come_in_order_however_the_threads_start() {
        let mut state = OrderedState::new(Vec::new());
        let turns: Vec<_> = (0..8).map(|number| (number, state.next_turn())).collect();
        for (number, turn) in turns.into_iter().rev() {
            std::thread::spawn(move || turn.update(|numbers| numbers.push(number)));
        }
        assert_eq!(state.next_turn().update(std::mem::take), Some((0..8).collect()));
    }

    #[test]
    fn a_dropped_turn_does_not_block_the_next() {
        let mut state = OrderedState::new(0);
        drop(state.next_turn());
        assert_eq!(state.next_turn().update(|_| ()), None);
    }
}
