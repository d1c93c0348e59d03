//! State that goes from each chunk's worker to the next one's.
//!
//! Waiting for it can't deadlock, because chunks are started in input order.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

pub struct OrderedState<T>(Receiver<T>);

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

    /// The baton of the next chunk.
    pub fn next(&mut self) -> Turn<T> {
        let (to, next) = sync_channel(1);
        Turn { from: std::mem::replace(&mut self.0, next), to }
    }
}

impl<T> Turn<T> {
    /// Waits for the state, lets `update` change it, and hands it on. `None` if the run has ended.
    pub fn pass<R>(self, update: impl FnOnce(&mut T) -> R) -> Option<R> {
        let mut state = self.from.recv().ok()?;
        let result = update(&mut state);
        _ = self.to.send(state);
        Some(result)
    }
}
