//! Most records differ from an earlier one only in their values. Comparing the text between the values then takes
//! the place of parsing it.

use serde_json::value::RawValue;

use crate::read::pgn::Padded;

/// The text of a record that serde_json has parsed, less its values.
pub struct Shape {
    /// What stands before each value, such as `,"moves":`, and after the last.
    gaps: Vec<Box<str>>,
}

impl Shape {
    /// `values` are parts of `record`, in order.
    pub fn of(record: &str, values: &[&str]) -> Self {
        let (mut gaps, mut end) = (Vec::with_capacity(values.len() + 1), 0);
        for value in values {
            let start = value.as_ptr().addr() - record.as_ptr().addr();
            gaps.push(record[end..start].into());
            end = start + value.len();
        }
        gaps.push(record[end..].into());
        Self { gaps }
    }

    /// The values of `record`, if it has this shape. It is then valid JSON too.
    pub fn values<'a>(&self, record: &'a str) -> Option<Vec<&'a str>> {
        let (last, gaps) = self.gaps.split_last()?;
        let (padded, mut values, mut at) =
            (Padded::new(record.as_bytes()), Vec::with_capacity(gaps.len()), 0);
        for gap in gaps {
            at += record.as_bytes()[at..].starts_with(gap.as_bytes()).then_some(gap.len())?;
            let end = simple_value_end(&padded, at).or_else(|| value_end(record, at))?;
            values.push(&record[at..end]);
            at = end;
        }
        (record[at..] == **last).then_some(values)
    }
}

/// The end of the value at `at`, if that is `null`, a whole number above zero, or a string with no `\u`.
#[inline(always)]
fn simple_value_end(padded: &Padded, mut at: usize) -> Option<usize> {
    match padded.text[at..] {
        [b'n', b'u', b'l', b'l', ..] => return Some(at + 4),
        [b'1'..=b'9', ..] => {
            let end = at + padded.text[at..].iter().position(|byte| !byte.is_ascii_digit())?;
            return (padded.text[end] == b',').then_some(end);
        }
        [b'"', ..] => at += 1,
        _ => return None,
    }
    loop {
        at = padded.find(at, b'"', b'\\');
        match padded.text[at..] {
            [b'"', ..] => return Some(at + 1),
            [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => at += 2,
            _ => return None,
        }
    }
}

/// `None` for an object, whose fields would be columns of their own, and for white space before the value.
#[inline(never)]
fn value_end(record: &str, at: usize) -> Option<usize> {
    let rest =
        Some(&record[at..]).filter(|rest| !rest.starts_with(['{', ' ', '\t', '\r', '\n']))?;
    let value = serde_json::Deserializer::from_str(rest).into_iter::<&RawValue>().next()?.ok()?;
    Some(at + value.get().len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::records::json::record::Object;

    #[test]
    fn a_record_that_fits_a_shape_has_the_values_that_serde_json_finds() {
        let text =
            r#"{"a":"é\"\n","b": {"c":12,"d":null},"e":[1,"}"],"f":-0.5e1,"g":"\u00e9","h":true}"#;
        let model = Object::parse(text).unwrap();
        let (shape, mut dice, mut fits) =
            (Shape::of(text, &model.values), fastrand::Rng::with_seed(15), 0);
        let marks: Vec<_> = "\"\\{}[],:. \t0123neu-é".chars().collect();
        for _ in 0..20_000 {
            let mut characters: Vec<_> = text.chars().collect();
            let at = dice.usize(..characters.len());
            characters.splice(
                at..at + dice.usize(..2),
                dice.choice(&marks).copied().filter(|_| dice.u8(..4) > 0),
            );
            let changed: String = characters.into_iter().collect();
            if let Some(values) = shape.values(&changed) {
                let parsed = Object::parse(&changed).expect(&changed);
                assert_eq!((parsed.all_names(), &parsed.values), (model.all_names(), &values));
                fits += 1;
            }
        }
        assert!(fits > 2000);
    }
}
