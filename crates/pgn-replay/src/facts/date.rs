//! Reads the date of a game, which may be known only to the month or the year.

use chrono::{Datelike, Months, NaiveDate};

use super::tags::TagResult;
use crate::read::game::ParsedGame;

/// The days that a date can mean: one day (`2025-05-31`), a month (`2025.05`) or a year (`2025`).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DateRange {
    pub(crate) first: NaiveDate,
    pub(crate) last: NaiveDate,
}

/// The game's date: `UTCDate` if it is within a day of `Date` and no less precise, else `Date`.
/// `UTCDate` can't be trusted alone, because in a Lichess study it is the day of the import.
pub fn of(game: &ParsedGame) -> TagResult<DateRange> {
    let [utc_text, local_text] = ["UTCDate", "Date"].map(|name| game.tag(name).unwrap_or_default());
    let local_readings = readings(&local_text);
    let local = unambiguous(local_readings, &local_text, "Date");
    let utc = match unambiguous(readings(&utc_text), &utc_text, "UTCDate") {
        Ok(Some(range)) => range,
        other => return if local == Ok(None) { other } else { local },
    };
    // `UTCDate` must agree with whatever `Date` does say. `????.05.09` allows that day of any year,
    // a `Date` with no digit but 0 allows any day, and one such as `May 1962` is judged by its
    // year.
    let in_same_year = || readings(&local_text.replacen("????", &utc.first.year().to_string(), 1));
    let allowed = if local == Ok(None) { in_same_year() } else { local_readings };
    let mut allowed = allowed.into_iter().flatten().peekable();
    let is_allowed = match allowed.peek() {
        Some(_) => allowed.any(|range| range.is_within_a_day_of(utc)),
        None if !local_text.contains(|c| matches!(c, '1'..='9')) => true,
        None => year_within(&local_text).is_some_and(|year| year.is_within_a_day_of(utc)),
    };
    let is_less_precise =
        matches!(local, Ok(Some(range)) if range.days_spanned() < utc.days_spanned());
    if is_allowed && !is_less_precise { Ok(Some(utc)) } else { local }
}

/// The date in the tag `name`, whose value is `text`. It is an error if the text is unreadable, or
/// has two different readings.
fn unambiguous(
    readings: [Option<DateRange>; 2],
    text: &str,
    name: &'static str,
) -> TagResult<DateRange> {
    match readings {
        [Some(one), Some(other)] if one != other => Err(name),
        // `????.??.??`, `????.05.09` and `0000.00.00` say that the date is unknown.
        [None, None] if text.contains("????") || text.chars().all(|c| "?0.-/ ".contains(c)) => {
            Ok(None)
        }
        [None, None] => Err(name),
        [one, other] => Ok(one.or(other)),
    }
}

/// The dates that `text` can mean. There are two if the year comes last, since either the day or
/// the month may come first.
fn readings(text: &str) -> [Option<DateRange>; 2] {
    match fields(text) {
        Some([year, month, day]) if year.len() == 4 => [DateRange::new(year, month, day), None],
        Some([one, other, year]) => {
            [DateRange::new(year, other, one), DateRange::new(year, one, other)]
        }
        None => [None, None],
    }
}

/// Splits a date into three fields. Missing ones at the end become `??`.
pub fn fields(text: &str) -> Option<[&str; 3]> {
    let mut fields = text.split(['.', '-', '/']).map(str::trim);
    let three = std::array::from_fn(|_| fields.next().unwrap_or("??"));
    fields.next().is_none().then_some(three)
}

/// The year in a date that can't be read, such as `May 1962`.
fn year_within(text: &str) -> Option<DateRange> {
    text.split(|c: char| !c.is_ascii_digit()).find_map(|digits| DateRange::new(digits, "??", "??"))
}

impl DateRange {
    /// As much of the date as is known: `2025-05-31`, `2025-05` or `2025`.
    pub(crate) fn to_known_parts(self) -> String {
        let format = if self.first == self.last {
            "%Y-%m-%d"
        } else if self.first.month() == self.last.month() {
            "%Y-%m"
        } else {
            "%Y"
        };
        self.first.format(format).to_string()
    }

    fn new(year: &str, month: &str, day: &str) -> Option<Self> {
        if year.len() != 4 {
            return None;
        }
        // Each `?` multiplies the number of years by ten, so `19??` spans a hundred.
        let digits = year.trim_end_matches('?');
        let years = 10_i32.pow(4 - digits.len() as u32);
        let year = i32::from(digits.parse::<u16>().ok().filter(|&year| year > 0)?) * years;
        let known = |field: &str| match field {
            "??" | "?" | "00" => Some(None),
            _ => field.parse().ok().map(Some),
        };
        let month = known(month)?.filter(|_| years == 1);
        let day = month.and(known(day)?);
        let first = NaiveDate::from_ymd_opt(year, month.unwrap_or(1), day.unwrap_or(1))?;
        let length = Months::new(if month.is_some() { 1 } else { 12 * years as u32 });
        let last =
            if day.is_some() { first } else { first.checked_add_months(length)?.pred_opt()? };
        Some(Self { first, last })
    }

    /// The day, if the range is a single day.
    pub(crate) fn exact(self) -> Option<NaiveDate> {
        (self.first == self.last).then_some(self.first)
    }

    fn days_spanned(self) -> i64 {
        (self.last - self.first).num_days()
    }

    fn is_within_a_day_of(self, other: Self) -> bool {
        (self.first - other.last).num_days() <= 1 && (other.first - self.last).num_days() <= 1
    }

    /// Reads a date that starts with its year.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        fields(text).and_then(|[year, month, day]| Self::new(year, month, day))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::facts::tags::tests::with_tags;

    #[test]
    fn a_partial_date_is_a_range() {
        for (text, expected) in [
            ("2024.02.29", Some("2024-02-29 2024-02-29")),
            ("2024/2/9", Some("2024-02-09 2024-02-09")),
            ("2024-02", Some("2024-02-01 2024-02-29")),
            ("2023.02.??", Some("2023-02-01 2023-02-28")),
            ("2023.??.15", Some("2023-01-01 2023-12-31")),
            ("19??.05.09", Some("1900-01-01 1999-12-31")),
            ("2023.02.29", None),
            ("2023.13", None),
            ("23.02.01", None),
            ("2023.02.01.5", None),
        ] {
            let range =
                DateRange::parse(text).map(|range| format!("{} {}", range.first, range.last));
            assert_eq!(range.as_deref(), expected, "{text}");
        }
    }

    #[test]
    fn chooses_between_date_and_utc_date() {
        for (date, utc_date, expected) in [
            ("2024.03.01", "2024.02.29", Ok(Some("2024.02.29"))),
            ("2024.03.01", "2024.03.02", Ok(Some("2024.03.02"))),
            ("2024.03.01", "2024.03.03", Ok(Some("2024.03.01"))),
            ("2024.03.01", "2024.??.??", Ok(Some("2024.03.01"))),
            ("2024.??.??", "2024.03.03", Ok(Some("2024.03.03"))),
            ("1962.??.??", "2024.03.03", Ok(Some("1962"))),
            ("????.??.??", "2024.03.03", Ok(Some("2024.03.03"))),
            ("????.05.09", "2024.03.03", Ok(None)),
            ("May 1962", "2024.03.03", Err("Date")),
            ("", "yesterday", Err("UTCDate")),
            // With the year last, only one reading may be possible.
            ("25.03.2024", "", Ok(Some("2024.03.25"))),
            ("03/25/2024", "", Ok(Some("2024.03.25"))),
            ("03.03.2024", "", Ok(Some("2024.03.03"))),
            ("01.03.2024", "", Err("Date")),
        ] {
            let expected = expected.map(|text| text.map(|text| DateRange::parse(text).unwrap()));
            let tags = [("Date", date), ("UTCDate", utc_date)];
            assert_eq!(with_tags(&tags, |facts| of(facts.game)), expected, "{tags:?}");
        }
    }
}
