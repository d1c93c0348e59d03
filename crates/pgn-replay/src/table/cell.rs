//! One value as text.

use super::value::Value;
use crate::buffer::Buffer;

/// How text rows are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextFormat {
    /// With `is_guarded`, text that a spreadsheet would run gets a leading `'`.
    Delimited { delimiter: u8, is_guarded: bool },
}

impl TextFormat {
    pub(super) fn write(self, value: &Value, out: &mut Buffer) {
        match value {
            Value::Absent => {}
            Value::Integer(integer) => out.extend(itoa::Buffer::new().format(*integer).as_bytes()),
            Value::Text(text) => self.write_text(text, out),
            Value::San(san) => out.put(|out| san.write_to(out)),
            Value::Move(coordinates) => out.put(|out| coordinates.write_to(out)),
            Value::Fen(fen) => out.put(|out| fen.write_to(out)),
        }
    }

    pub(super) fn write_text(self, text: &str, out: &mut Buffer) {
        let Self::Delimited { delimiter, is_guarded } = self;
        if is_guarded && is_formula(text) {
            return write_field(&format!("'{text}"), delimiter, out);
        }
        write_field(text, delimiter, out);
    }
}

fn write_field(text: &str, delimiter: u8, out: &mut Buffer) {
    if !text.bytes().any(|byte| byte == delimiter || matches!(byte, b'"' | b'\n' | b'\r')) {
        return out.extend(text.as_bytes());
    }
    let mut builder = csv::WriterBuilder::new();
    let mut writer = builder.delimiter(delimiter).buffer_capacity(128).from_writer(&mut *out);
    writer.write_record([text]).expect("a buffer takes every write");
    drop(writer);
    // The record's line feed.
    out.truncate(out.len() - 1);
}

fn is_formula(text: &str) -> bool {
    // `f64` also reads `-inf` and `+nan`, which a spreadsheet takes for names.
    let is_number = || {
        text.parse::<f64>().is_ok()
            && text.ends_with(|last: char| last.is_ascii_digit() || last == '.')
    };
    text.starts_with(['=', '@', '+', '-', '\t', '\r']) && text != "-" && !is_number()
}

/// Up to three digits, with their count in the last byte.
static SMALL_INTEGERS: [[u8; 4]; 1000] = {
    let mut table = [[0; 4]; 1000];
    let mut integer = 0;
    while integer < 1000 {
        let len = 1 + (integer >= 10) as usize + (integer >= 100) as usize;
        let (mut at, mut rest) = (len, integer);
        while at > 0 {
            table[integer][at - 1] = b'0' + (rest % 10) as u8;
            (at, rest) = (at - 1, rest / 10);
        }
        table[integer][3] = len as u8;
        integer += 1;
    }
    table
};

#[inline(always)]
pub fn write_count(count: u32, out: &mut [u8; 16]) -> usize {
    let Some(digits) = SMALL_INTEGERS.get(count as usize) else {
        std::hint::cold_path();
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(count).as_bytes();
        out[..digits.len()].copy_from_slice(digits);
        return digits.len();
    };
    out[..4].copy_from_slice(digits);
    digits[3].into()
}
