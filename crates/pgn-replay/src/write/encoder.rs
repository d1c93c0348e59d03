//! The [`Encoder`] trait, through which replayed games become output of any kind.

use std::any::Any;
use std::io;

use super::{Game, Summary, Unplayed};

/// The built-in encoders send a batch once it has this many bytes, even in the middle of a game.
pub const BATCH_BYTES: usize = 1 << 20;

/// Turns games into batches on the worker threads. [`Pipeline::start`](crate::Pipeline::start) runs
/// an encoder.
///
/// The input is cut into chunks of about 416 KiB, and each chunk gets a clone of the encoder that
/// the run was started with. The caller gets the batches in input order. Where a batch ends depends
/// on how the input was cut, so your final result should not depend on those boundaries.
///
/// ```
/// use std::io;
/// use pgn_replay::{BatchSender, Encoder, Game, Input, Options, Pipeline};
///
/// /// Counts captures, with one number for each chunk.
/// #[derive(Clone)]
/// struct Captures(usize);
///
/// impl Encoder for Captures {
///     type Batch = usize;
///
///     fn encode(&mut self, game: &Game, _: &mut BatchSender<usize>) -> io::Result<()> {
///         self.0 += game.plies().filter_map(|ply| ply.played()?.captured).count();
///         Ok(())
///     }
///
///     fn take_batch(&mut self) -> io::Result<Option<usize>> {
///         Ok(Some(std::mem::take(&mut self.0)))
///     }
/// }
///
/// let input = Input::reader("memory", &b"1. e4 d5 2. exd5 Qxd5 *"[..]);
/// let run = Pipeline::new(Options::default())?.start([input], Captures(0))?;
/// assert_eq!(run.sum::<Result<usize, _>>()?, 2);
/// # Ok::<(), pgn_replay::Error>(())
/// ```
pub trait Encoder: Clone + Send + 'static {
    /// The unit of output that the caller receives.
    type Batch: Send + 'static;

    /// Adds a game to the current batch. An error ends the run.
    ///
    /// An encoder whose batches can grow large hands them over early, through `sender`.
    fn encode(
        &mut self,
        game: &Game<'_>,
        sender: &mut BatchSender<'_, Self::Batch>,
    ) -> io::Result<()>;

    /// Returns the output that has not yet been handed over. This is called at the end of the
    /// chunk, and may also be called between any two games.
    fn take_batch(&mut self) -> io::Result<Option<Self::Batch>>;

    /// Receives input that produced no game, in order with the games around it. The default
    /// implementation ignores such input.
    fn pass_through(&mut self, _unplayed: &Unplayed<'_>) {}

    /// Roughly how much memory a batch takes. The built-in encoders tell this, so that a run can
    /// bound the bytes that wait for the caller.
    #[doc(hidden)]
    fn bytes_of(_batch: &Self::Batch) -> usize {
        0
    }
}

/// Takes a batch to the caller. It fails once the run has ended.
pub type SendBatch<'a> = &'a mut dyn FnMut(AnyBatch) -> io::Result<()>;

/// Lets an [`Encoder`] hand over a batch before its chunk ends.
pub struct BatchSender<'a, B> {
    send: SendBatch<'a>,
    erase: fn(B) -> AnyBatch,
}

impl<B: Send + 'static> BatchSender<'_, B> {
    /// Sends a batch, and blocks while the caller is too far behind. This fails once the run has
    /// ended, and the encoder should then return the error.
    pub fn send(&mut self, batch: B) -> io::Result<()> {
        (self.send)((self.erase)(batch))
    }
}

/// A batch whose type has been erased, as an [`AnyEncoder`] produces it.
pub struct AnyBatch {
    batch: Box<dyn Any + Send>,
    /// Roughly how much memory the batch takes, or 0 if that is not known.
    pub bytes: usize,
}

impl AnyBatch {
    pub fn of<B: Send + 'static>(batch: B) -> Self {
        Self { bytes: 0, batch: Box::new(batch) }
    }

    fn new<E: Encoder>(batch: E::Batch) -> Self {
        Self { bytes: E::bytes_of(&batch), batch: Box::new(batch) }
    }

    /// Recovers the batch. Panics unless `B` is the `Batch` type of the encoder that made it.
    pub fn into_inner<B: 'static>(self) -> B {
        *self.batch.downcast().expect("a run has one encoder")
    }
}

/// An [`Encoder`] whose type has been erased, so that the pipeline is compiled only once, however
/// many encoder types there are.
pub trait AnyEncoder: Send {
    fn clone_box(&self) -> Box<dyn AnyEncoder>;

    fn encode_any(&mut self, game: &Game, send: SendBatch) -> io::Result<()>;

    fn take_any(&mut self) -> io::Result<Option<AnyBatch>>;

    fn pass_any(&mut self, _unplayed: &Unplayed) {}

    /// If this returns a summary, the batches go to that and not to the caller.
    fn summary(&self) -> Option<Box<dyn Summary>> {
        None
    }
}

impl<E: Encoder> AnyEncoder for E {
    fn clone_box(&self) -> Box<dyn AnyEncoder> {
        Box::new(self.clone())
    }

    fn encode_any(&mut self, game: &Game, send: SendBatch) -> io::Result<()> {
        self.encode(game, &mut BatchSender { send, erase: AnyBatch::new::<E> })
    }

    fn take_any(&mut self) -> io::Result<Option<AnyBatch>> {
        Ok(self.take_batch()?.map(AnyBatch::new::<E>))
    }

    fn pass_any(&mut self, unplayed: &Unplayed) {
        self.pass_through(unplayed);
    }
}

/// An encoder that produces nothing, as `check` needs.
#[derive(Clone)]
pub struct NoOutput;

impl Encoder for NoOutput {
    type Batch = ();

    fn encode(&mut self, _: &Game, _: &mut BatchSender<()>) -> io::Result<()> {
        Ok(())
    }

    fn take_batch(&mut self) -> io::Result<Option<()>> {
        Ok(None)
    }
}
