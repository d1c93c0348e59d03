//! What all text formats share: reused buffers, batches of a bounded size, and compression.

use std::io::{self, Write};
use std::sync::Arc;

use super::compression::compress;
use super::{
    AnyBatch, AnyEncoder, BATCH_BYTES, BatchSender, Encoder, FileFormat, FileWriter, Game, Unplayed,
};
use crate::buffer::{Buffer, BufferPool};
use crate::options::Compression;

/// A format whose file is a header, the text of one game after another, and a footer.
pub trait WriteText: Clone + Send + 'static {
    fn header(&self) -> Buffer {
        Buffer::default()
    }

    fn footer(&self) -> Buffer {
        Buffer::default()
    }

    /// Writes a game to [`TextBatch::text`]. If one game can produce a lot of text, call
    /// [`TextBatch::send_if_full`] along the way.
    fn write_game(
        &mut self,
        game: &Game,
        batch: &mut TextBatch,
        sender: &mut BatchSender<Buffer>,
    ) -> io::Result<()>;

    fn write_unplayed(&mut self, _unplayed: &Unplayed, _batch: &mut TextBatch) {}
}

/// The text that a worker has not yet handed over.
#[derive(Clone)]
pub struct TextBatch {
    text: Buffer,
    compression: Option<Compression>,
    pool: Arc<BufferPool>,
}

impl TextBatch {
    pub fn text(&mut self) -> &mut Buffer {
        if self.text.allocated() == 0 {
            self.text = self.pool.take();
        }
        &mut self.text
    }

    pub fn send_if_full(&mut self, sender: &mut BatchSender<Buffer>) -> io::Result<()> {
        if self.text.len() < BATCH_BYTES {
            return Ok(());
        }
        sender.send(self.take()?)?;
        // The next batch is likely to be full too, and growing to that size step by step is slow.
        self.text = self.pool.take();
        if self.text.allocated() == 0 {
            self.text = Buffer::with_room(BATCH_BYTES + BATCH_BYTES / 8);
        }
        Ok(())
    }

    fn take(&mut self) -> io::Result<Buffer> {
        let text = std::mem::take(&mut self.text);
        let Some(compression) = self.compression else { return Ok(text) };
        let compressed = compress(compression, &text).map(Buffer::from);
        self.pool.give(text);
        compressed
    }
}

/// Wraps a [`WriteText`] so that it serves as both an [`Encoder`] and a [`FileFormat`].
#[derive(Clone)]
pub struct TextEncoder<W> {
    writer: W,
    batch: TextBatch,
}

impl<W: WriteText> TextEncoder<W> {
    pub fn new(writer: W, compression: Option<Compression>) -> Self {
        let batch = TextBatch { text: Buffer::default(), compression, pool: Arc::default() };
        Self { writer, batch }
    }
}

impl<W: WriteText> Encoder for TextEncoder<W> {
    type Batch = Buffer;

    fn encode(&mut self, game: &Game, sender: &mut BatchSender<Buffer>) -> io::Result<()> {
        self.writer.write_game(game, &mut self.batch, sender)?;
        self.batch.send_if_full(sender)
    }

    fn take_batch(&mut self) -> io::Result<Option<Buffer>> {
        (!self.batch.text.is_empty()).then(|| self.batch.take()).transpose()
    }

    fn pass_through(&mut self, unplayed: &Unplayed) {
        self.writer.write_unplayed(unplayed, &mut self.batch);
    }

    fn bytes_of(batch: &Buffer) -> usize {
        batch.allocated()
    }
}

impl<W: WriteText> FileFormat for TextEncoder<W> {
    fn encoder(&self) -> Box<dyn AnyEncoder> {
        Box::new(self.clone())
    }

    fn is_binary(&self) -> bool {
        self.batch.compression.is_some()
    }

    fn start_file(&self, out: &mut dyn Write) -> io::Result<Box<dyn FileWriter>> {
        // Even an empty header is compressed, because a file of zero bytes is not valid gzip or
        // zstd.
        let header = TextBatch { text: self.writer.header(), ..self.batch.clone() }.take()?;
        out.write_all(&header)?;
        let pool = self.batch.compression.is_none().then(|| self.batch.pool.clone());
        let footer = TextBatch { text: self.writer.footer(), ..self.batch.clone() };
        Ok(Box::new(TextFile { pool, footer }))
    }
}

struct TextFile {
    /// The pool that the batches came from. Compressed batches are not from a pool, since they would
    /// fill only a small part of its buffers.
    pool: Option<Arc<BufferPool>>,
    footer: TextBatch,
}

impl FileWriter for TextFile {
    fn write(&mut self, batch: AnyBatch, out: &mut dyn Write) -> io::Result<()> {
        let text: Buffer = batch.into_inner();
        out.write_all(&text)?;
        if let Some(pool) = &self.pool {
            pool.give(text);
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Write) -> io::Result<()> {
        if self.footer.text.is_empty() {
            return Ok(());
        }
        out.write_all(&self.footer.take()?)
    }
}
