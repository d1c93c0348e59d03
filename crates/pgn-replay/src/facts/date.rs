//! Dates, which may be known only to the month or the year.

use chrono::{Datelike, Months, NaiveDate};

use super::tags::TagResult;
use crate::pgn::GameText;

/// The days that a date can mean: one day, a month or a year, as in `2025-05-31`, `2025.05` or `2025`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DateRange {
    pub(crate) first: NaiveDate,
    pub(crate) last: NaiveDate,
}

/// `UTCDate` where `Date` allows it, else `Date`. A Lichess study's `UTCDate` is the day that the
/// game was imported.
pub fn of(game: &GameText) -> TagResult<DateRange> {
    let [universal, local] = ["UTCDate", "Date"].map(|name| game.tag(name).unwrap_or_default());
    let (universal_readings, local_readings) = (readings(&universal), readings(&local));
    let own = certain(local_readings, &local, "Date");
    let universal = match certain(universal_readings, &universal, "UTCDate") {
        Ok(Some(days)) => days,
        other => return if own == Ok(None) { other } else { own },
    };
    // `????.05.09` allows that day of any year.
    let in_same_year = || readings(&local.replacen("????", &universal.first.year().to_string(), 1));
    let allowed = if own == Ok(None) { in_same_year() } else { local_readings };
    let mut allowed = allowed.into_iter().flatten().peekable();
    let is_allowed = match allowed.peek() {
        Some(_) => allowed.any(|days| days.is_within_a_day_of(universal)),
        None if !local.contains(|c| matches!(c, '1'..='9')) => true,
        None => year_within(&local).is_some_and(|year| year.is_within_a_day_of(universal)),
    };
    let is_vaguer = matches!(own, Ok(Some(days)) if days.span() < universal.span());
    if is_allowed && !is_vaguer { Ok(Some(universal)) } else { own }
}

/// The one reading of the tag `name`, whose value is `text`.
fn certain(
    readings: [Option<DateRange>; 2],
    text: &str,
    name: &'static str,
) -> TagResult<DateRange> {
    match readings {
        [Some(one), Some(other)] if one != other => Err(name),
        // `????.??.??`, `????.05.09` and `0000.00.00`
        [None, None] if text.contains("????") || text.chars().all(|c| "?0.-/ ".contains(c)) => {
            Ok(None)
        }
        [None, None] => Err(name),
        [one, other] => Ok(one.or(other)),
    }
}

/// A date that ends in the year may start with the day or with the month.
fn readings(text: &str) -> [Option<DateRange>; 2] {
    match fields(text) {
        Some([year, month, day]) if year.len() == 4 => [DateRange::new(year, month, day), None],
        Some([one, other, year]) => {
            [DateRange::new(year, other, one), DateRange::new(year, one, other)]
        }
        None => [None, None],
    }
}

/// Those that are left out at the end are unknown.
fn fields(text: &str) -> Option<[&str; 3]> {
    let mut fields = text.split(['.', '-', '/']).map(str::trim);
    let three = std::array::from_fn(|_| fields.next().unwrap_or("??"));
    fields.next().is_none().then_some(three)
}

/// The year in a date that can't be read, such as `May 1962`.
fn year_within(text: &str) -> Option<DateRange> {
    text.split(|c: char| !c.is_ascii_digit()).find_map(|digits| DateRange::new(digits, "??", "??"))
}

impl DateRange {
    fn new(year: &str, month: &str, day: &str) -> Option<Self> {
        // `19??` is a hundred years.
        let digits = year.trim_end_matches('?');
        let years = 10_i32.pow(4_u32.checked_sub(digits.len() as u32).filter(|_| year.len() == 4)?);
        let year = i32::from(digits.parse::<u16>().ok().filter(|&year| year > 0)?) * years;
        let known = |field: &str| match field {
            "??" | "?" | "00" => Some(None),
            _ => field.parse().ok().map(Some),
        };
        let month = known(month)?.filter(|_| years == 1);
        let day = month.and(known(day)?);
        let first = NaiveDate::from_ymd_opt(year, month.unwrap_or(1), day.unwrap_or(1))?;
        let span = Months::new(if month.is_some() { 1 } else { 12 * years as u32 });
        let last =
            if day.is_some() { first } else { first.checked_add_months(span)?.pred_opt()? };
        Some(Self { first, last })
    }

    pub(crate) fn exact(self) -> Option<NaiveDate> {
        (self.first == self.last).then_some(self.first)
    }

    fn span(self) -> i64 {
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
