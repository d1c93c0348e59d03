//! The value types of the options that choose rows: ranges of plies, splits and memory sizes.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::field::{ParseError, Value, values};

values!(ByteSize, Splits);

/// A range that is written as `A..B`. Both ends are included, and either may be left out.
impl Value for RangeInclusive<u32> {
    fn parse(text: &str) -> Result<Self, ParseError> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let end = |end: &str, default| if end.is_empty() { Ok(default) } else { end.parse() };
        match (end(first, 0), end(last.trim_start_matches('='), u32::MAX)) {
            (Ok(first), Ok(last)) if !text.is_empty() => Ok(first..=last),
            _ => Err(ParseError::new("expected a range such as 10..40, 10.. or ..40")),
        }
    }

    fn to_text(&self) -> String {
        match (self.start(), *self.end()) {
            (first, u32::MAX) => format!("{first}.."),
            (first, last) => format!("{first}..{last}"),
        }
    }
}

/// Named sets of games, with probabilities that add up to 1: `train=0.9,test=0.1`.
#[derive(Clone, Debug)]
pub struct Splits(pub(crate) Vec<(String, f64)>);

impl FromStr for Splits {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut splits = Vec::<(String, f64)>::new();
        for split in text.split(',') {
            let expected = || ParseError::new("expected probabilities such as train=0.9,test=0.1");
            let (name, probability) = split.trim().split_once('=').ok_or_else(expected)?;
            // The names are used as folder names, so only safe characters are allowed.
            let is_safe = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
            if name.is_empty() || !name.chars().all(is_safe) {
                return Err(ParseError::new("a name may have letters, digits, '_' and '-'"));
            }
            if splits.iter().any(|(other, _)| other.eq_ignore_ascii_case(name)) {
                return Err(ParseError::new(format!("'{name}' is named twice")));
            }
            let probability =
                f64::parse(probability).ok().filter(|number| (0.0..=1.0).contains(number));
            splits.push((name.into(), probability.ok_or_else(expected)?));
        }
        let sum: f64 = splits.iter().map(|(_, probability)| probability).sum();
        if (sum - 1.0).abs() >= 1e-6 {
            return Err(ParseError::new(format!("the probabilities add up to {sum:.6}, not 1")));
        }
        Ok(Self(splits))
    }
}

impl fmt::Display for Splits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let splits = self.0.iter().map(|(name, probability)| format!("{name}={probability}"));
        f.write_str(&splits.collect::<Vec<_>>().join(","))
    }
}

/// A number of bytes. As text it may have a unit, in powers of 1024: `512M` or `16GiB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteSize(pub u64);

impl FromStr for ByteSize {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = text.to_ascii_uppercase();
        let unit_start = text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len());
        let (number, unit) = text.split_at(unit_start);
        let prefix = unit.trim_end_matches(['I', 'B']);
        let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == prefix);
        match (number.trim().parse::<f64>(), power) {
            (Ok(number), Some(power)) if number > 0.0 => {
                Ok(Self((number * 1024_f64.powi(power as i32)) as u64))
            }
            _ => Err(ParseError::new("expected a size such as 512M or 16G")),
        }
    }
}

impl fmt::Display for ByteSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_end_of_a_range_may_be_left_out() {
        let ranges = ["3..5", "3..=5", "3..", "..5", "4", "", "a..5", "-1.."]
            .map(|text| RangeInclusive::parse(text).ok());
        let expected = [
            Some(3..=5),
            Some(3..=5),
            Some(3..=u32::MAX),
            Some(0..=5),
            Some(4..=4),
            None,
            None,
            None,
        ];
        assert_eq!(ranges, expected);
    }

    #[test]
    fn sizes_count_in_powers_of_1024() {
        let sizes = ["100", "8k", "1.5 MiB", "4GB", "0", "G", "1X"]
            .map(|text| text.parse().ok().map(|ByteSize(bytes)| bytes));
        assert_eq!(
            sizes,
            [Some(100), Some(8 << 10), Some(3 << 19), Some(4 << 30), None, None, None]
        );
    }

    #[test]
    fn splits_add_up_to_one_and_have_names_fit_for_folders() {
        assert_eq!("a=.50, b-2=0.5".parse::<Splits>().unwrap().to_string(), "a=0.5,b-2=0.5");
        for text in ["a=0.5", "a=0.5,A=0.5", "../a=1", "=1", "a=1.5,b=-0.5", "a=nan", "a"] {
            assert!(text.parse::<Splits>().is_err(), "{text}");
        }
    }
}
