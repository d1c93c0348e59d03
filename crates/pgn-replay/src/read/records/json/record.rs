//! One JSON object as a row of cells. The fields of an inner object are columns too: `players.white.rating`.

use std::{borrow::Cow, fmt};

use serde::{
    Deserialize, Deserializer,
    de::{Error, MapAccess, Visitor},
};
use serde_json::value::RawValue;

use crate::read::{
    pgn::looks_like_move,
    records::fields::{Layout, MAX_NAME_LEN, MAX_NESTING, NULL_ITEM},
};

/// The names repeat their parents', so without a bound they could take far more memory than the text.
const MAX_FIELDS: usize = 10_000;

#[derive(Default)]
pub struct Object<'a> {
    /// Each name, and a line feed.
    names: String,
    /// Unparsed, since most runs want few of them.
    pub values: Vec<&'a str>,
}

impl<'a> Object<'a> {
    pub fn parse(text: &'a str) -> serde_json::Result<Self> {
        let mut record = Self { names: String::with_capacity(512), values: Vec::with_capacity(32) };
        record.add_fields(text, "", 0)?;
        Ok(record)
    }

    fn add_fields(
        &mut self,
        object: &'a str,
        prefix: &str,
        depth: usize,
    ) -> serde_json::Result<()> {
        let mut parser = serde_json::Deserializer::from_str(object);
        parser.deserialize_map(FieldVisitor { record: self, prefix, depth })?;
        parser.end()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.split_terminator('\n')
    }

    /// The same for all records that have the same fields.
    pub fn all_names(&self) -> &str {
        &self.names
    }
}

/// Whether the value is a whole column of moves, as in `{"moves": ["e4 e5", "d4 d5"]}`, and not one game's.
pub fn is_list_of_games(value: &str) -> bool {
    let starts_game = |item: &String| {
        let moves = item.split(['{', '(']).next().unwrap_or_default().split_whitespace();
        let is_later_move =
            item.starts_with(|first: char| first.is_ascii_digit()) && !item.starts_with("1.");
        !is_later_move && moves.filter(|word| looks_like_move(word.as_bytes())).count() > 1
    };
    let items = || serde_json::from_str::<Vec<Option<String>>>(value).unwrap_or_default();
    value.starts_with('[') && items().iter().skip(1).flatten().any(starts_game)
}

/// The cells that `layout` does not need are left empty.
pub fn cells<'a>(values: &[&'a str], layout: &Layout) -> serde_json::Result<Vec<Cow<'a, str>>> {
    let mut cells = vec![Cow::Borrowed(""); values.len()];
    for &column in layout.needed() {
        cells[column] = cell(values[column])?;
    }
    Ok(cells)
}

/// A list is its items with spaces between them, but a list of objects or of lists stays JSON.
fn cell(value: &str) -> serde_json::Result<Cow<'_, str>> {
    if !value.starts_with('[') {
        return if value == "null" { Ok("".into()) } else { scalar(value) };
    }
    // A list of clocks has many items, and all are plain.
    if value[1..value.len() - 1].bytes().all(|byte| matches!(byte, b'0'..=b'9' | b',')) {
        return Ok(value[1..value.len() - 1].replace(',', " ").into());
    }
    let items: Vec<&RawValue> = serde_json::from_str(value)?;
    if items.iter().any(|item| item.get().starts_with(['{', '['])) {
        return Ok(value.into());
    }
    let texts = items
        .iter()
        .map(|item| if item.get() == "null" { Ok(NULL_ITEM.into()) } else { scalar(item.get()) });
    Ok(texts.collect::<Result<Vec<_>, _>>()?.join(" ").into())
}

/// A string's text, and anything else as it is written.
fn scalar(value: &str) -> serde_json::Result<Cow<'_, str>> {
    match value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(text) if memchr::memchr(b'\\', text.as_bytes()).is_none() => Ok(text.into()),
        Some(_) => serde_json::from_str::<String>(value).map(Cow::Owned),
        None => Ok(value.into()),
    }
}

struct FieldVisitor<'r, 'a> {
    record: &'r mut Object<'a>,
    prefix: &'r str,
    depth: usize,
}

#[derive(Deserialize)]
struct FieldName<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'a> Visitor<'a> for FieldVisitor<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<(), M::Error> {
        while let Some((FieldName(mut key), value)) = map.next_entry::<FieldName, &RawValue>()? {
            // Only a key with an escape can hold a line feed.
            if let Cow::Owned(owned) = &mut key {
                *owned = owned.replace('\n', " ");
            }
            let (key, value) = (&key[..key.floor_char_boundary(MAX_NAME_LEN)], value.get());
            if value.starts_with('{') && self.depth < MAX_NESTING {
                let prefix = format!("{}{key}.", self.prefix);
                self.record.add_fields(value, &prefix, self.depth + 1).map_err(M::Error::custom)?;
            } else if self.record.values.len() < MAX_FIELDS {
                self.record.names.extend([self.prefix, key, "\n"]);
                self.record.values.push(value);
            } else {
                return Err(M::Error::custom(format!(
                    "the record has more fields than the limit of {MAX_FIELDS}"
                )));
            }
        }
        Ok(())
    }
}
