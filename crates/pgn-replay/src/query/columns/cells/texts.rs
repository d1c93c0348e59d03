//! Collects a column of text.

use std::sync::Arc;

use arrow_array::{ArrayRef, StringArray};
use arrow_buffer::{NullBufferBuilder, OffsetBuffer};

use crate::buffer::Buffer;
use crate::query::columns::Value;

/// Unlike Arrow's `StringBuilder`, this lets a value be written straight into the buffer. The text
/// is checked for UTF-8 once, at the end.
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
    pub fn bytes(&self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    pub fn push(&mut self, value: &Value) {
        match value {
            Value::Token(token) => token.write(&mut self.bytes),
            Value::Text(text) => self.bytes.extend(text.as_bytes()),
            _ => {}
        }
        self.ends.push(self.bytes.len() as i32);
        self.nulls.append(!matches!(value, Value::Absent));
    }

    pub fn finish(mut self) -> ArrayRef {
        Arc::new(StringArray::new(
            OffsetBuffer::new(self.ends.into()),
            self.bytes.into_vec().into(),
            self.nulls.finish(),
        ))
    }
}
