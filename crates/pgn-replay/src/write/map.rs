//! Wraps a caller's closure as an encoder, for `Pipeline::map_games`.

use std::io;
use std::sync::Arc;

use super::{BatchSender, Encoder, Game};

/// A batch is the closure's results, one for each game.
pub struct Map<F, T> {
    map: Arc<F>,
    results: Vec<T>,
}

impl<F, T> Map<F, T> {
    pub fn new(map: F) -> Self {
        Self { map: Arc::new(map), results: Vec::new() }
    }
}

impl<F, T> Clone for Map<F, T> {
    fn clone(&self) -> Self {
        Self { map: self.map.clone(), results: Vec::new() }
    }
}

impl<F, T> Encoder for Map<F, T>
where
    F: Fn(&Game) -> T + Send + Sync + 'static,
    T: Send + 'static,
{
    type Batch = Vec<T>;

    fn encode(&mut self, game: &Game, _: &mut BatchSender<Vec<T>>) -> io::Result<()> {
        self.results.push((self.map)(game));
        Ok(())
    }

    fn take_batch(&mut self) -> io::Result<Option<Vec<T>>> {
        Ok(Some(std::mem::take(&mut self.results)))
    }
}
