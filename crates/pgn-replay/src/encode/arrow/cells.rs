//! The cells of one column, collected for an Arrow array.

use std::sync::Arc;

use arrow_array::{
    ArrayRef, ListArray, StringArray,
    builder::{
        ArrayBuilder, BooleanBuilder, Date32Builder, Float64Builder, Int16Builder, Int32Builder,
        Int64Builder,
    },
    types::{Date32Type, Int8Type, Int64Type},
};
use arrow_buffer::{NullBufferBuilder, OffsetBuffer};
use arrow_schema::Field;

use super::fixed_lists::FixedLists;
use crate::{
    buffer::Buffer,
    columns::{Kind, List, Token, Value},
};

pub enum Cells {
    Text(Texts),
    Int16(Int16Builder),
    Int32(Int32Builder),
    Int64(Int64Builder),
    Float(Float64Builder),
    Boolean(BooleanBuilder),
    Date(Date32Builder),
    List(Box<Lists>),
    Board(FixedLists<Int8Type, 64>),
    Planes(FixedLists<Int64Type, 18>),
}

impl Cells {
    pub fn new(kind: Kind) -> Self {
        match kind {
            Kind::Text => Self::Text(Texts::default()),
            Kind::Int16 => Self::Int16(Default::default()),
            Kind::Int32 => Self::Int32(Default::default()),
            Kind::Int64 => Self::Int64(Default::default()),
            Kind::Float => Self::Float(Default::default()),
            Kind::Boolean => Self::Boolean(Default::default()),
            Kind::Date => Self::Date(Default::default()),
            Kind::TextList => Lists::of(Kind::Text),
            Kind::Int16List => Lists::of(Kind::Int16),
            Kind::IntList => Lists::of(Kind::Int32),
            Kind::FloatList => Lists::of(Kind::Float),
            Kind::Board => Self::Board(Default::default()),
            Kind::Planes => Self::Planes(Default::default()),
        }
    }

    /// Roughly, the bytes of its text or of its lists' items.
    pub fn items_bytes(&self) -> usize {
        match self {
            Self::Text(texts) => texts.bytes.len(),
            Self::List(lists) => 8 * lists.len as usize,
            Self::Board(lists) => lists.bytes(),
            Self::Planes(lists) => lists.bytes(),
            _ => 0,
        }
    }

    /// A value has the type of its column, or is absent.
    pub fn push(&mut self, value: &Value, times: usize) {
        match (self, value) {
            (Self::Text(cells), Value::Token(token)) => {
                cells.extend(std::iter::repeat_n(Some(*token), times))
            }
            (Self::Text(cells), Value::Text(text)) => (0..times).for_each(|_| cells.push(text)),
            (Self::Text(cells), _) => cells.extend(std::iter::repeat_n(None, times)),
            (Self::Int16(cells), &Value::Integer(integer)) => {
                cells.append_value_n(integer as i16, times)
            }
            (Self::Int16(cells), _) => cells.append_nulls(times),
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
            (Self::List(cells), &Value::List(list)) => {
                (0..times).for_each(|_| cells.push(Some(list)))
            }
            (Self::List(cells), _) => (0..times).for_each(|_| cells.push(None)),
            (Self::Board(cells), value) => (0..times).for_each(|_| cells.push(board(value))),
            (Self::Planes(cells), value) => (0..times).for_each(|_| cells.push(planes(value))),
        }
    }

    pub fn finish(&mut self) -> ArrayRef {
        let builder: &mut dyn ArrayBuilder = match self {
            Self::Text(texts) => return std::mem::take(texts).finish(),
            Self::Int16(builder) => builder,
            Self::Int32(builder) => builder,
            Self::Int64(builder) => builder,
            Self::Float(builder) => builder,
            Self::Boolean(builder) => builder,
            Self::Date(builder) => builder,
            Self::List(lists) => return lists.finish(),
            Self::Board(lists) => return lists.finish(),
            Self::Planes(lists) => return lists.finish(),
        };
        builder.finish()
    }
}

#[inline(always)]
fn board(value: &Value) -> Option<[i8; 64]> {
    let Value::List(List::Board(fen)) = value else { return None };
    Some(fen.to_board().map(u8::cast_signed))
}

#[inline(always)]
fn planes(value: &Value) -> Option<[i64; 18]> {
    let Value::List(List::Planes(fen)) = value else { return None };
    Some(fen.to_planes().map(u64::cast_signed))
}

/// A column of lists.
pub struct Lists {
    items: Cells,
    /// How many items there are.
    len: i32,
    ends: Vec<i32>,
    nulls: NullBufferBuilder,
}

impl Lists {
    fn of(item: Kind) -> Cells {
        let nulls = NullBufferBuilder::new(0);
        Cells::List(Box::new(Self { items: Cells::new(item), len: 0, ends: vec![0], nulls }))
    }

    #[inline(never)]
    fn push(&mut self, list: Option<List>) {
        if let Some(list) = list {
            list.for_each(
                #[inline(always)]
                |item| {
                    match (&mut self.items, &item) {
                        (Cells::Text(texts), &Value::Token(token)) => texts.push_token(Some(token)),
                        (cells, item) => cells.push(item, 1),
                    }
                    self.len += 1;
                },
            );
        }
        self.ends.push(self.len);
        self.nulls.append(list.is_some());
    }

    fn finish(&mut self) -> ArrayRef {
        let (items, ends) = (self.items.finish(), std::mem::replace(&mut self.ends, vec![0]));
        self.len = 0;
        let field = Arc::new(Field::new_list_field(items.data_type().clone(), true));
        Arc::new(ListArray::new(field, OffsetBuffer::new(ends.into()), items, self.nulls.finish()))
    }
}

/// A column of text. Unlike a `StringBuilder`, it is written to in place, and checked for UTF-8 once.
pub struct Texts {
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
    pub fn extend<'a>(&mut self, tokens: impl Iterator<Item = Option<Token<'a>>>) {
        for token in tokens {
            self.push_token(token);
        }
    }

    #[inline(always)]
    fn push_token(&mut self, token: Option<Token>) {
        if let Some(token) = token {
            token.write(&mut self.bytes);
        }
        self.ends.push(self.bytes.len() as i32);
        self.nulls.append(token.is_some());
    }

    fn finish(mut self) -> ArrayRef {
        Arc::new(StringArray::new(
            OffsetBuffer::new(self.ends.into()),
            self.bytes.into_vec().into(),
            self.nulls.finish(),
        ))
    }
}
