//! Turns one value of an Arrow array into the text that CSV or JSON would have for it.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{
    Array, ArrayRef, downcast_dictionary_array, downcast_integer_array, downcast_run_array,
    temporal_conversions,
};
use arrow_schema::{DataType, TimeUnit};
use chrono::{NaiveDateTime, NaiveTime};
use serde_json::Value;

use crate::read::records::fields::NULL_ITEM;
use crate::read::text::decode;

pub fn can_hold_moves(kind: &DataType) -> bool {
    use DataType::*;
    match kind {
        Dictionary(_, values) => can_hold_moves(values),
        RunEndEncoded(_, values) => can_hold_moves(values.data_type()),
        List(item)
        | LargeList(item)
        | FixedSizeList(item, _)
        | ListView(item)
        | LargeListView(item) => can_hold_moves(item.data_type()),
        _ => matches!(kind, Null | Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary | BinaryView),
    }
}

/// A value in a form that hides dictionaries, run-end encoding and the many layouts of strings and
/// lists.
enum ArrowCell<'a> {
    Null,
    Text(&'a str),
    Bytes(&'a [u8]),
    List(&'a dyn Array, Range<usize>),
    Struct(&'a arrow_array::StructArray, usize),
    Scalar(&'a dyn Array, usize),
}

fn cell(array: &dyn Array, row: usize) -> ArrowCell<'_> {
    macro_rules! list {
        ($list:expr, $values:ident, $start:expr, $len:expr) => {
            ArrowCell::List($list.$values(), $start as usize..($start + $len) as usize)
        };
        ($list:expr) => {
            list!($list, values, $list.value_offsets()[row], $list.value_length(row))
        };
        (view $list:expr) => {
            list!($list, values, $list.value_offset(row), $list.value_size(row))
        };
    }
    if array.is_null(row) {
        return ArrowCell::Null;
    }
    match array.data_type() {
        DataType::Null => ArrowCell::Null,
        DataType::Utf8View => ArrowCell::Text(array.as_string_view().value(row)),
        DataType::Utf8 => ArrowCell::Text(array.as_string::<i32>().value(row)),
        DataType::LargeUtf8 => ArrowCell::Text(array.as_string::<i64>().value(row)),
        DataType::BinaryView => ArrowCell::Bytes(array.as_binary_view().value(row)),
        DataType::Binary => ArrowCell::Bytes(array.as_binary::<i32>().value(row)),
        DataType::LargeBinary => ArrowCell::Bytes(array.as_binary::<i64>().value(row)),
        DataType::List(_) => list!(array.as_list::<i32>()),
        DataType::LargeList(_) => list!(array.as_list::<i64>()),
        DataType::ListView(_) => list!(view array.as_list_view::<i32>()),
        DataType::LargeListView(_) => list!(view array.as_list_view::<i64>()),
        DataType::FixedSizeList(_, len) => {
            list!(array.as_fixed_size_list(), values, row * *len as usize, *len as usize)
        }
        DataType::Map(..) => {
            let map = array.as_map();
            list!(map, entries, map.value_offsets()[row], map.value_length(row))
        }
        DataType::RunEndEncoded(..) => downcast_run_array! {
            array => cell(array.values(), array.get_physical_index(row)),
            _ => ArrowCell::Null,
        },
        DataType::Struct(_) => ArrowCell::Struct(array.as_struct(), row),
        _ => downcast_dictionary_array! {
            array => array.key(row).map_or(ArrowCell::Null, |key| cell(array.values(), key)),
            _ => ArrowCell::Scalar(array, row),
        },
    }
}

/// Estimates the length of what [`text`] returns.
pub fn len(array: &dyn Array, row: usize) -> usize {
    match cell(array, row) {
        ArrowCell::Text(text) => text.len(),
        ArrowCell::Bytes(bytes) => bytes.len(),
        ArrowCell::List(items, range) => range.map(|item| 1 + len(items, item)).sum(),
        ArrowCell::Struct(fields, row) => {
            let names = fields.fields().iter().map(|field| field.name().len());
            names.zip(fields.columns()).map(|(name, column)| name + len(column, row)).sum()
        }
        ArrowCell::Null | ArrowCell::Scalar(..) => 4,
    }
}

/// The value as text, which is empty for a null. A list becomes what `join` makes of its items, but
/// a struct or a list of nested values becomes JSON.
pub fn text<'a>(
    array: &'a dyn Array,
    row: usize,
    join: &dyn Fn(&[Cow<str>]) -> String,
) -> Cow<'a, str> {
    match cell(array, row) {
        ArrowCell::Null => "".into(),
        ArrowCell::Text(text) => text.into(),
        ArrowCell::Bytes(bytes) => decode(bytes, None),
        ArrowCell::List(items, range) if !items.data_type().is_nested() => {
            let item = |index| match cell(items, index) {
                ArrowCell::Null => NULL_ITEM.into(),
                // An item keeps its `.0`, which shows that a list of clocks is in seconds.
                ArrowCell::Scalar(array, row) => {
                    scalar(array, row).unwrap_or(NULL_ITEM.into()).into()
                }
                _ => text(items, index, join),
            };
            join(&range.map(item).collect::<Vec<_>>()).into()
        }
        ArrowCell::List(..) | ArrowCell::Struct(..) => json(array, row).into(),
        ArrowCell::Scalar(array, row) => {
            let mut text = scalar(array, row).unwrap_or_default();
            text.truncate(text.strip_suffix(".0").unwrap_or(&text).len());
            text.into()
        }
    }
}

/// The value as JSON. It is built as text, since a tree of values would take a hundred times the
/// memory. The fields of a struct are sorted by name.
fn json(array: &dyn Array, row: usize) -> String {
    let text = || text(array, row, &|items| items.join(" "));
    match cell(array, row) {
        ArrowCell::Null => "null".into(),
        ArrowCell::List(items, range) => {
            format!("[{}]", range.map(|item| json(items, item)).collect::<Vec<_>>().join(","))
        }
        ArrowCell::Struct(fields, row) => {
            let columns: BTreeMap<_, _> =
                fields.column_names().into_iter().zip(fields.columns()).collect();
            let field = |(name, column): (&str, &ArrayRef)| {
                format!("{}:{}", Value::from(name), json(column, row))
            };
            format!("{{{}}}", columns.into_iter().map(field).collect::<Vec<_>>().join(","))
        }
        ArrowCell::Scalar(array, _) if !array.data_type().is_temporal() => {
            serde_json::from_str(&text()).unwrap_or(Value::Null).to_string()
        }
        _ => Value::from(text()).to_string(),
    }
}

/// Formats a single value. Returns `None` for NaN, for a date out of range, and for a type that has
/// no text, such as a union.
fn scalar(array: &dyn Array, row: usize) -> Option<String> {
    macro_rules! value {
        ($type:ty) => {
            array.as_primitive::<$type>().value(row)
        };
    }
    let float = |value: f64| (!value.is_nan()).then(|| format!("{value:?}"));
    // A timestamp with a zone is stored in UTC, and so is given in UTC.
    let moment = |moment: Option<NaiveDateTime>| Some(moment?.to_string());
    let time = |time: Option<NaiveTime>| Some(time?.to_string());
    use DataType::*;
    use TimeUnit::*;
    use temporal_conversions::*;
    downcast_integer_array! {
        array => Some(itoa::Buffer::new().format(array.value(row)).into()),
        Boolean => Some(array.as_boolean().value(row).to_string()),
        Float16 => float(value!(Float16Type).into()),
        // Go through text to keep the shortest digits of the `f32`, so that 0.1 stays 0.1.
        Float32 => float(value!(Float32Type).to_string().parse().ok()?),
        Float64 => float(value!(Float64Type)),
        Decimal32(..) => Some(array.as_primitive::<Decimal32Type>().value_as_string(row)),
        Decimal64(..) => Some(array.as_primitive::<Decimal64Type>().value_as_string(row)),
        Decimal128(..) => Some(array.as_primitive::<Decimal128Type>().value_as_string(row)),
        Decimal256(..) => Some(array.as_primitive::<Decimal256Type>().value_as_string(row)),
        Date32 => Some(date32_to_datetime(value!(Date32Type))?.date().to_string()),
        Date64 => Some(date64_to_datetime(value!(Date64Type))?.date().to_string()),
        Time32(Second) => time(time32s_to_time(value!(Time32SecondType))),
        Time32(_) => time(time32ms_to_time(value!(Time32MillisecondType))),
        Time64(Microsecond) => time(time64us_to_time(value!(Time64MicrosecondType))),
        Time64(_) => time(time64ns_to_time(value!(Time64NanosecondType))),
        Timestamp(Second, _) => moment(timestamp_s_to_datetime(value!(TimestampSecondType))),
        Timestamp(Millisecond, _) => moment(timestamp_ms_to_datetime(value!(TimestampMillisecondType))),
        Timestamp(Microsecond, _) => moment(timestamp_us_to_datetime(value!(TimestampMicrosecondType))),
        Timestamp(Nanosecond, _) => moment(timestamp_ns_to_datetime(value!(TimestampNanosecondType))),
        // Durations are given in seconds, as times are in PGN.
        Duration(Second) => float(value!(DurationSecondType) as f64),
        Duration(Millisecond) => float(value!(DurationMillisecondType) as f64 / 1e3),
        Duration(Microsecond) => float(value!(DurationMicrosecondType) as f64 / 1e6),
        Duration(Nanosecond) => float(value!(DurationNanosecondType) as f64 / 1e9),
        FixedSizeBinary(_) => Some(array.as_fixed_size_binary().value(row).iter().map(|byte| format!("{byte:02x}")).collect()),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_decimal_of_256_bits_has_its_digits() {
        let array = arrow_array::Decimal256Array::from(vec![arrow_buffer::i256::from(1500)]);
        assert_eq!(
            super::text(&array.with_precision_and_scale(40, 0).unwrap(), 0, &|items| items
                .concat()),
            "1500"
        );
    }
}
