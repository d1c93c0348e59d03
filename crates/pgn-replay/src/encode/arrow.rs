//! Rows as Arrow record batches.

use std::{io, sync::Arc};

use arrow_array::{
    ArrayRef, RecordBatch, RecordBatchOptions, StringArray,
    builder::{
        ArrayBuilder, BooleanBuilder, Date32Builder, Float64Builder, Int32Builder, Int64Builder,
        ListBuilder, StringBuilder,
    },
    types::Date32Type,
};
use arrow_buffer::{NullBufferBuilder, OffsetBuffer};
use arrow_schema::{DataType, Field, Schema, SchemaRef};

use super::{BATCH_BYTES, BatchSender, Encoder, Game};
use crate::{
    buffer::Buffer,
    columns::{Column, GameCells, Kind, Shortcut, Token, Value},
};

/// Rows are added one column at a time, in steps that take at most about this much memory.
const STEP_BYTES: usize = 8 << 20;

pub fn schema(columns: &[Column]) -> SchemaRef {
    let field = |column: &Column| {
        let data_type = match column.kind {
            Kind::Text => DataType::Utf8,
            Kind::Int32 => DataType::Int32,
            Kind::Int64 => DataType::Int64,
            Kind::Float => DataType::Float64,
            Kind::Boolean => DataType::Boolean,
            Kind::Date => DataType::Date32,
            Kind::TextList => DataType::new_list(DataType::Utf8, true),
            Kind::IntList => DataType::new_list(DataType::Int32, true),
        };
        Field::new(&*column.name, data_type, true)
    };
    Arc::new(Schema::new(columns.iter().map(field).collect::<Vec<_>>()))
}

pub struct ArrowEncoder {
    schema: SchemaRef,
    columns: Vec<Column>,
    /// By column.
    cells: Vec<(Option<Shortcut>, Cells)>,
    rows: usize,
}

/// A clone starts with no rows.
impl Clone for ArrowEncoder {
    fn clone(&self) -> Self {
        Self::new(&self.columns)
    }
}

impl Encoder for ArrowEncoder {
    type Batch = RecordBatch;

    fn encode(&mut self, game: &Game, sender: &mut BatchSender<RecordBatch>) -> io::Result<()> {
        let mut rows = game.rows;
        if rows.is_empty() {
            return Ok(());
        }
        let cells = GameCells::new(game.facts, &self.columns);
        while !rows.is_empty() {
            rows = &rows[self.write(&cells, rows)..];
            if self.size() >= BATCH_BYTES {
                sender.send(self.take())?;
            }
        }
        Ok(())
    }

    fn take_batch(&mut self) -> io::Result<Option<RecordBatch>> {
        Ok((!self.is_empty()).then(|| self.take()))
    }
}

impl ArrowEncoder {
    pub fn new(columns: &[Column]) -> Self {
        let cells = columns.iter().map(|column| (column.shortcut(), Cells::new(column.kind)));
        Self { schema: schema(columns), columns: columns.to_vec(), cells: cells.collect(), rows: 0 }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// Roughly, the bytes held.
    pub(super) fn size(&self) -> usize {
        self.cells.iter().map(|(.., cells)| 4 * self.rows + cells.text_len()).sum()
    }

    /// Adds as many of `rows` as make one step, and returns how many.
    pub(super) fn write(&mut self, game: &GameCells, rows: &[u32]) -> usize {
        let GameCells { facts: game, values } = game;
        // No cell is much longer than the game's own text.
        let step = STEP_BYTES / (game.game.span.range().len() + 128) / self.cells.len().max(1);
        let rows = &rows[..rows.len().min(step.max(1))];
        let plies = &game.replay.plies;
        for ((column, (shortcut, cells)), value) in
            self.columns.iter().zip(&mut self.cells).zip(values)
        {
            let chosen = rows.iter().map(|&index| &plies[index as usize]);
            match (shortcut, cells) {
                (Some(Shortcut::Ply), Cells::Int32(cells)) => {
                    chosen.for_each(|ply| cells.append_value(ply.number as i32))
                }
                (Some(Shortcut::San), Cells::Text(cells)) => {
                    cells.extend(chosen.map(|ply| Some(Token::San(ply.played?.san))))
                }
                (Some(Shortcut::Uci), Cells::Text(cells)) => {
                    cells.extend(chosen.map(|ply| Some(Token::Move(ply.played?.coordinates))))
                }
                (Some(Shortcut::Fen), Cells::Text(cells)) => {
                    cells.extend(chosen.map(|ply| Some(Token::Fen(ply.position.fen()))))
                }
                (_, cells) if column.is_per_ply() => {
                    rows.iter()
                        .for_each(|&index| cells.push(&column.value(game.at(index as usize)), 1));
                }
                (_, cells) => cells.push(value, rows.len()),
            }
        }
        self.rows += rows.len();
        rows.len()
    }

    pub(super) fn take(&mut self) -> RecordBatch {
        // A batch may have no column to tell how many rows it has.
        let rows = RecordBatchOptions::new().with_row_count(Some(std::mem::take(&mut self.rows)));
        let arrays = self.cells.iter_mut().map(|(_, cells)| cells.finish()).collect();
        RecordBatch::try_new_with_options(self.schema.clone(), arrays, &rows)
            .expect("each column has its type and all rows")
    }
}

enum Cells {
    Text(Texts),
    Int32(Int32Builder),
    Int64(Int64Builder),
    Float(Float64Builder),
    Boolean(BooleanBuilder),
    Date(Date32Builder),
    TextList(ListBuilder<StringBuilder>),
    IntList(ListBuilder<Int32Builder>),
}

impl Cells {
    fn new(kind: Kind) -> Self {
        match kind {
            Kind::Text => Self::Text(Texts::default()),
            Kind::Int32 => Self::Int32(Default::default()),
            Kind::Int64 => Self::Int64(Default::default()),
            Kind::Float => Self::Float(Default::default()),
            Kind::Boolean => Self::Boolean(Default::default()),
            Kind::Date => Self::Date(Default::default()),
            Kind::TextList => Self::TextList(Default::default()),
            Kind::IntList => Self::IntList(Default::default()),
        }
    }

    fn text_len(&self) -> usize {
        match self {
            Self::Text(texts) => texts.bytes.len(),
            Self::TextList(lists) => 8 * lists.values_ref().len(),
            _ => 0,
        }
    }

    /// A value has the type of its column, or is absent.
    fn push(&mut self, value: &Value, times: usize) {
        match (self, value) {
            (Self::Text(cells), Value::Token(token)) => {
                cells.extend(std::iter::repeat_n(Some(*token), times))
            }
            (Self::Text(cells), Value::Text(text)) => (0..times).for_each(|_| cells.push(text)),
            (Self::Text(cells), _) => cells.extend(std::iter::repeat_n(None, times)),
            (Self::Int32(cells), &Value::Integer(integer)) => {
                cells.append_value_n(integer as i32, times)
            }
            (Self::Int32(cells), _) => cells.append_nulls(times),
            (Self::Int64(cells), &Value::Integer(integer)) => cells.append_value_n(integer, times),
            (Self::Int64(cells), _) => cells.append_nulls(times),
            (Self::Float(cells), &Value::Float(float)) => cells.append_value_n(float, times),
            (Self::Float(cells), _) => cells.append_nulls(times),
            (Self::Boolean(cells), &Value::Boolean(boolean)) => cells.append_n(times, boolean),
            (Self::Boolean(cells), _) => cells.append_nulls(times),
            (Self::Date(cells), &Value::Date(date)) => {
                cells.append_value_n(Date32Type::from_naive_date(date), times)
            }
            (Self::Date(cells), _) => cells.append_nulls(times),
            (Self::TextList(cells), Value::Moves(moves)) => {
                let mut text = [0; 8];
                for _ in 0..times {
                    for chosen in moves {
                        let len = chosen.write_to(&mut text);
                        cells
                            .values()
                            .append_value(str::from_utf8(&text[..len]).expect("moves are ASCII"));
                    }
                    cells.append(true);
                }
            }
            (Self::TextList(cells), _) => cells.append_nulls(times),
            (Self::IntList(cells), Value::Nags(nags)) => {
                (0..times)
                    .for_each(|_| cells.append_value(nags.iter().map(|&nag| Some(nag.into()))));
            }
            (Self::IntList(cells), _) => cells.append_nulls(times),
        }
    }

    fn finish(&mut self) -> ArrayRef {
        let builder: &mut dyn ArrayBuilder = match self {
            Self::Text(texts) => return std::mem::take(texts).finish(),
            Self::Int32(builder) => builder,
            Self::Int64(builder) => builder,
            Self::Float(builder) => builder,
            Self::Boolean(builder) => builder,
            Self::Date(builder) => builder,
            Self::TextList(builder) => builder,
            Self::IntList(builder) => builder,
        };
        builder.finish()
    }
}

/// A column of text. Unlike a `StringBuilder`, it is written to in place, and checked for UTF-8 once.
struct Texts {
    bytes: Buffer,
    ends: Vec<i32>,
    nulls: NullBufferBuilder,
}

impl Default for Texts {
    fn default() -> Self {
        Self { bytes: Buffer::default(), ends: vec![0], nulls: NullBufferBuilder::new(0) }
    }
}

impl Texts {
    fn push(&mut self, text: &str) {
        self.bytes.extend(text.as_bytes());
        self.ends.push(self.bytes.len() as i32);
        self.nulls.append_non_null();
    }

    #[inline(never)]
    fn extend<'a>(&mut self, tokens: impl Iterator<Item = Option<Token<'a>>>) {
        for token in tokens {
            if let Some(token) = token {
                token.write(&mut self.bytes);
            }
            self.ends.push(self.bytes.len() as i32);
            self.nulls.append(token.is_some());
        }
    }

    fn finish(mut self) -> ArrayRef {
        Arc::new(StringArray::new(
            OffsetBuffer::new(self.ends.into()),
            self.bytes.into_vec().into(),
            self.nulls.finish(),
        ))
    }
}
