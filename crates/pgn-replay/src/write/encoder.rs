//! The one trait between replayed games and what is made of them.

use std::{any::Any, io, marker::PhantomData};

use super::{Game, Unplayed};

/// Our encoders send a batch when it has this many bytes, even in the middle of a game.
pub const BATCH_BYTES: usize = 1 << 20;

/// Turns games into batches, on the workers. [`Pipeline::start`](crate::Pipeline::start) runs one.
///
/// The input is cut into chunks of about 512 KiB, and each chunk gets a clone of the encoder that
/// the run was started with. The caller gets the batches in input order. Where the batches end
/// depends on the cuts, so the result should not.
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
    /// What the caller gets.
    type Batch: Send + 'static;

    /// Adds a game to the batch in hand. An error ends the run.
    ///
    /// An encoder whose batches can grow large hands them over early, through `sender`.
    fn encode(
        &mut self,
        game: &Game<'_>,
        sender: &mut BatchSender<'_, Self::Batch>,
    ) -> io::Result<()>;

    /// Gives what it has not yet handed over. It is called at the end of the chunk, and may be
    /// called between any two games.
    fn take_batch(&mut self) -> io::Result<Option<Self::Batch>>;

    /// Sees the input that gave no game, in its place among the games. By default it is ignored.
    fn pass_through(&mut self, _unplayed: &Unplayed<'_>) {}
}

/// Lets an [`Encoder`] hand over a batch before its chunk ends.
pub struct BatchSender<'a, B> {
    send: &'a mut dyn FnMut(AnyBatch) -> io::Result<()>,
    batch: PhantomData<fn(B)>,
}

impl<B: Send + 'static> BatchSender<'_, B> {
    /// Waits if the caller is behind. It fails once the run has ended; return that error.
    pub fn send(&mut self, batch: B) -> io::Result<()> {
        (self.send)(AnyBatch(Box::new(batch)))
    }
}

/// The batch of an [`AnyEncoder`].
pub struct AnyBatch(Box<dyn Any + Send>);

impl AnyBatch {
    /// `B` must be the `Batch` of the encoder that made it.
    pub fn into_inner<B: 'static>(self) -> B {
        *self.0.downcast().expect("a run has one encoder")
    }
}

/// An [`Encoder`] of any type, so that the pipeline is compiled once and not for each of them.
pub trait AnyEncoder: Send {
    fn clone_box(&self) -> Box<dyn AnyEncoder>;

    fn encode_any(
        &mut self,
        game: &Game,
        send: &mut dyn FnMut(AnyBatch) -> io::Result<()>,
    ) -> io::Result<()>;

    fn take_any(&mut self) -> io::Result<Option<AnyBatch>>;

    fn pass_any(&mut self, unplayed: &Unplayed);
}

impl<E: Encoder> AnyEncoder for E {
    fn clone_box(&self) -> Box<dyn AnyEncoder> {
        Box::new(self.clone())
    }

    fn encode_any(
        &mut self,
        game: &Game,
        send: &mut dyn FnMut(AnyBatch) -> io::Result<()>,
    ) -> io::Result<()> {
        self.encode(game, &mut BatchSender { send, batch: PhantomData })
    }

    fn take_any(&mut self) -> io::Result<Option<AnyBatch>> {
        Ok(self.take_batch()?.map(|batch| AnyBatch(Box::new(batch))))
    }

    fn pass_any(&mut self, unplayed: &Unplayed) {
        self.pass_through(unplayed);
    }
}

/// Makes nothing, for `check`.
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
