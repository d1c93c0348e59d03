//! One JSON object as a row of cells. The fields of an inner object are columns too: `players.white.rating`.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::read::pgn::looks_like_move;
use crate::read::records::fields::{Layout, MAX_NAME_LEN, MAX_NESTING, NULL_ITEM};

/// The name of an inner field repeats those of the objects around it. Without a limit, the names
/// could take far more memory than the text.
const MAX_FIELDS: usize = 10_000;

#[derive(Default)]
pub struct Object<'a> {
    /// The name of each field, followed by a line feed.
    names: String,
    /// The values are kept as JSON text, since most runs want few of them.
    pub values: Vec<&'a str>,
    /// A stretch of one string value that the scan has already found to be valid JSON.
    plain: &'a str,
}

impl<'a> Object<'a> {
    pub fn parse(text: &'a str) -> serde_json::Result<Self> {
        let mut object = Self::default();
        object.names.reserve(512);
        object.values.reserve(32);
        object.add_fields(text, "", 0)?;
        Ok(object)
    }

    /// Gives the same result as [`Self::parse`], but does not pass the range `plain` to serde_json.
    /// That is usually the moves, which are nine tenths of the bytes.
    pub fn parse_around(text: &'a str, plain: Range<usize>) -> serde_json::Result<Self> {
        let plain = text.ceil_char_boundary(plain.start)..plain.end;
        let rest = [&text[..plain.start], &text[plain.end..]].concat();
        let Object { names, values, .. } = Object::parse(&rest)?;
        let in_text = |at: usize| if at > plain.start { at + plain.len() } else { at };
        let whole = |value: &&str| {
            let start = offset(value, &rest);
            &text[in_text(start)..in_text(start + value.len())]
        };
        Ok(Self { names, values: values.iter().map(whole).collect(), plain: &text[plain] })
    }

    /// The text of each field. Those that `layout` does not need are left empty.
    pub fn cells(&self, layout: &Layout) -> serde_json::Result<Vec<Cow<'a, str>>> {
        let mut cells = vec![Cow::Borrowed(""); self.values.len()];
        for &column in layout.needed() {
            cells[column] =
                cell(self.values[column], self.plain, |items| layout.join(column, items))?;
        }
        Ok(cells)
    }

    /// The text of one field.
    pub fn cell(&self, column: usize) -> serde_json::Result<Cow<'a, str>> {
        cell(self.values[column], self.plain, |items| items.join(" "))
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

    /// All names as one text, which is the same for all records that have the same fields.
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

/// Where `part` starts in `text`. The result is past the end of `text` if `part` lies elsewhere.
fn offset(part: &str, text: &str) -> usize {
    part.as_ptr().addr().wrapping_sub(text.as_ptr().addr())
}

/// The text of one value. A list gives what `join` makes of its items, but a list of objects or of
/// lists stays JSON.
fn cell<'a>(
    value: &'a str,
    plain: &str,
    join: impl Fn(&[Cow<str>]) -> String,
) -> serde_json::Result<Cow<'a, str>> {
    // If this string holds the stretch `plain` and has escapes, serde_json unescapes only the text
    // before and after that stretch.
    if let Some((front, rest)) = value.split_at_checked(offset(plain, value))
        && front.starts_with('"')
        && memchr::memchr(b'\\', value.as_bytes()).is_some()
        && let Some(back) = rest.get(plain.len()..).filter(|back| !back.is_empty())
    {
        let mut text = String::with_capacity(value.len());
        text += &scalar(&[front, "\""].concat())?;
        push_unescaped(plain, &mut text);
        text += &scalar(&["\"", back].concat())?;
        return Ok(text.into());
    }
    if !value.starts_with('[') {
        return if value == "null" { Ok("".into()) } else { scalar(value) };
    }
    // A list of clocks has many items, but they are whole numbers and need no parsing.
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
    Ok(join(&texts.collect::<Result<Vec<_>, _>>()?).into())
}

/// Adds a plain stretch to `text`. Its only escapes are `\n` and `\"`.
fn push_unescaped(plain: &str, text: &mut String) {
    let mut from = 0;
    for backslash in memchr::memchr_iter(b'\\', plain.as_bytes()) {
        text.push_str(&plain[from..backslash]);
        text.push(if plain[backslash + 1..].starts_with('n') { '\n' } else { '"' });
        from = backslash + 2;
    }
    text.push_str(&plain[from..]);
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
            let key = &key[..key.floor_char_boundary(MAX_NAME_LEN)];
            let value = value.get();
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

#[cfg(test)]
mod tests {
    use super::super::JsonScanner;
    use super::*;
    use crate::read::records::syntax::Scan;

    #[test]
    fn sparing_the_plain_stretch_changes_no_value() {
        let pieces = [
            "\\n",
            "\\\"",
            "\\u00e9",
            "\\ud83d\\ude00",
            "\\x",
            "\\\\",
            "\\u",
            "\t",
            "é",
            "e4 e5",
            "Nf3",
        ];
        let mut rng = fastrand::Rng::with_seed(15);
        for _ in 0..5000 {
            let [a, b, c] = [(); 3].map(|()| {
                (0..rng.u8(..6)).map(|_| rng.choice(pieces).unwrap()).collect::<String>()
            });
            let text = format!(r#"{{"a":"{a}","b{b}":{{"c":"{c}"}},"d":[{{"e":"{b}"}}]}}"#);
            let Scan::Record(record) = JsonScanner::default().next(text.as_bytes(), true) else {
                panic!()
            };
            let cells = |object: Object| {
                let cells = object.values.iter().map(|value| {
                    cell(value, object.plain, |items| items.concat()).ok().map(Cow::into_owned)
                });
                (cells.collect::<Vec<_>>(), object.names)
            };
            let spared = Object::parse_around(&text, record.moves.unwrap()).ok().map(cells);
            assert_eq!(spared, Object::parse(&text).ok().map(cells), "{text}");
        }
    }
}
