//! Writes a value as plain text, which is the form that CSV has before any quoting.

use std::io::Write;

use super::{List, Value};
use crate::buffer::Buffer;

impl Value<'_> {
    /// With `has_decimal_point`, a whole float is `180.0` rather than `180`.
    #[inline(never)]
    pub fn write_plain(&self, has_decimal_point: bool, out: &mut Buffer) {
        match self {
            Self::Absent => {}
            Self::Boolean(boolean) => out.extend(if *boolean { b"true" } else { b"false" }),
            Self::Integer(integer) => write_integer(*integer, out),
            Self::Float(float) => out.put(|out| write_float_to(*float, has_decimal_point, out)),
            Self::Date(date) => _ = write!(out, "{date}"),
            Self::Text(text) => out.extend(text.as_bytes()),
            Self::Token(token) => token.write(out),
            Self::List(list) => write_list(*list, has_decimal_point, out),
        }
    }
}

/// Writes the items with spaces between them, and `-` for an absent item.
#[inline(never)]
fn write_list(list: List, has_decimal_point: bool, out: &mut Buffer) {
    let start = out.len();
    list.for_each(
        #[inline(always)]
        |item| {
            match item {
                Value::Token(token) => token.write(out),
                Value::Absent => out.push(b'-'),
                item => item.write_plain(has_decimal_point, out),
            }
            out.push(b' ');
        },
    );
    out.truncate(start.max(out.len().saturating_sub(1)));
}

/// Room for any number. The longest is a float such as `-0.00000000012345678901234567`.
pub(super) const NUMBER_BYTES: usize = 32;

/// Writes the float at the start of `out`, and returns how many bytes it takes.
pub fn write_float_to(float: f64, has_decimal_point: bool, out: &mut [u8; NUMBER_BYTES]) -> usize {
    if let Some(integer) = whole_number(float) {
        let len = write_integer_to(integer, out.first_chunk_mut().expect("an integer is shorter"));
        out[len..len + 2].copy_from_slice(b".0");
        return if has_decimal_point { len + 2 } else { len };
    }
    let mut rest = &mut out[..];
    let written = match float.abs() {
        size if size.is_nan() => write!(rest, "nan"),
        // `{:?}` writes an exponent in place of hundreds of zeros.
        size if !(1e-10..1e18).contains(&size) => write!(rest, "{float:?}"),
        _ => write!(rest, "{float}"),
    };
    written.expect("a float has at most 17 digits");
    NUMBER_BYTES - rest.len()
}

/// The float as an `i64`, if it is a whole number that can be written as one. This avoids `fract`,
/// which calls a library function.
#[inline(always)]
pub fn whole_number(float: f64) -> Option<i64> {
    let integer = float as i64;
    (integer as f64 == float && float < 1e18).then_some(integer)
}

/// The digits of 0 to 9999, and how many there are: 42 is `(*b"42\0\0", 2)`.
static SMALL_INTEGERS: [([u8; 4], u8); 10_000] = {
    let mut table = [([0; 4], 0); 10_000];
    let mut integer: usize = 0;
    while integer < 10_000 {
        let mut at = (integer | 1).ilog10() as usize + 1;
        table[integer].1 = at as u8;
        let mut rest = integer;
        while at > 0 {
            at -= 1;
            table[integer].0[at] = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
        integer += 1;
    }
    table
};

#[inline(always)]
pub fn write_integer(integer: i64, out: &mut Buffer) {
    out.put(
        #[inline(always)]
        |out| write_integer_to(integer, out),
    );
}

/// Writes the integer at the start of `out`, and returns how many bytes it takes.
#[inline(always)]
pub fn write_integer_to(integer: i64, out: &mut [u8; 20]) -> usize {
    #[inline(never)]
    fn write_any(integer: i64, out: &mut [u8; 20]) -> usize {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(integer).as_bytes();
        out[..digits.len()].copy_from_slice(digits);
        digits.len()
    }
    let Some((digits, len)) =
        usize::try_from(integer as u64).ok().and_then(|index| SMALL_INTEGERS.get(index))
    else {
        return write_any(integer, out) & 31;
    };
    out[..4].copy_from_slice(digits);
    // The masks on the lengths change nothing, but save callers a bounds check.
    usize::from(*len & 7)
}
