//! Dates, which may be known only to the month or the year.

use std::str::FromStr;

use chrono::{Months, NaiveDate};

use crate::pgn::Game;

/// The days that a date can mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Days {
    pub first: NaiveDate,
    pub last: NaiveDate,
}

impl Days {
    /// From `UTCDate`, else `Date`; the more exact one if they differ in that.
    pub fn of(game: &Game) -> Option<Self> {
        let read = |name| game.tag(name)?.parse::<Self>().ok();
        let universal = read("UTCDate");
        universal.filter(|days| days.exact().is_some()).or_else(|| {
            universal.into_iter().chain(read("Date")).min_by_key(|days| days.last - days.first)
        })
    }

    pub fn exact(self) -> Option<NaiveDate> {
        (self.first == self.last).then_some(self.first)
    }

    fn read(text: &str) -> Option<Self> {
        let mut fields = text.trim().split(['.', '-', '/']);
        let year = fields
            .next()
            .filter(|year| year.len() == 4)?
            .parse::<u16>()
            .ok()
            .filter(|&year| year > 0)?;
        let mut next = || match fields.next() {
            None | Some("??" | "?" | "00") => Some(None),
            Some(field) => field.parse().ok().map(Some),
        };
        let (month, day) = (next()?, next()?);
        let (month, day) = (month, month.and(day));
        let first = NaiveDate::from_ymd_opt(year.into(), month.unwrap_or(1), day.unwrap_or(1))?;
        let span = Months::new(if month.is_some() { 1 } else { 12 });
        let last =
            if day.is_some() { first } else { first.checked_add_months(span)?.pred_opt()? };
        fields.next().is_none().then_some(Self { first, last })
    }
}

impl FromStr for Days {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::read(text).ok_or("expected a date such as 2025-05-31, 2025.05 or 2025")
    }
}
