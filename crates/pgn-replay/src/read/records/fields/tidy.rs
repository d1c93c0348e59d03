//! Converts values from the forms that tables hold to the forms that PGN has. A value that is not
//! understood stays as it is, so that the code which reads its tag can report it.

use std::borrow::Cow;

use chrono::{DateTime, Datelike, NaiveDate, Utc};

use crate::read::game::Outcome;

/// What R, pandas, Python and databases write for a missing value.
const MISSING: [&str; 8] = ["", "NA", "N/A", "#N/A", "NaN", "null", "None", "\\N"];
const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";
const PGN_DATE: &str = "%Y.%m.%d";

pub fn is_missing(value: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(value))
}

/// Whether a cell is a true Boolean, as JSON, pandas or a database writes one.
pub fn is_true(value: &str) -> bool {
    ["true", "t", "1"].iter().any(|word| word.eq_ignore_ascii_case(&whole_number(value)))
}

/// Leaves a name as it is, since even `NA` or `None` may be someone's name.
pub fn name(value: &str) -> Cow<'_, str> {
    value.into()
}

pub fn text(value: &str) -> Cow<'_, str> {
    if is_missing(value) { "" } else { value }.into()
}

/// Drops a fraction of zeros, so `1500.0` and `1500,00` become `1500`. `1.000` may mean a thousand,
/// so it stays.
pub fn whole_number(value: &str) -> Cow<'_, str> {
    match value.split_once(['.', ',']) {
        Some((whole, zeros))
            if zeros.bytes().all(|byte| byte == b'0') && (zeros.len() != 3 || whole.len() > 3) =>
        {
            whole.into()
        }
        _ => text(value),
    }
}

/// Like [`whole_number`], but also removes a thousands separator. No rating is 1.5, so `1,500` and
/// `1.500` must mean 1500.
pub fn rating(value: &str) -> Cow<'_, str> {
    match value.split_once([',', '.', ' ', '\u{a0}', '\u{202f}', '\'']) {
        Some((thousands @ ("1" | "2" | "3"), rest)) if rest.len() == 3 => {
            format!("{thousands}{rest}").into()
        }
        _ => whole_number(value),
    }
}

/// A player's points for a game, with a decimal point, a decimal comma or a fraction.
pub fn score(value: &str) -> Option<f64> {
    match value.trim() {
        "1/2" | "½" => Some(0.5),
        number => number.replace(',', ".").parse().ok(),
    }
}

/// Spells a draw that is given in decimals, such as `0,5` or `0.50:0.50`, as PGN does. A lone `1` or
/// `0` stays as it is, since nothing says whose score it is.
pub fn result(value: &str) -> Cow<'_, str> {
    let (first, second) = value.split_once(['-', '–', ':']).unwrap_or((value, value));
    // The spellings that PGN has stay too, because stored `game_key`s hash them.
    let is_draw = value.contains(['.', ','])
        && Outcome::from_tag(value).is_none()
        && [first, second].map(score) == [Some(0.5); 2];
    if is_draw { Outcome::Draw.as_str().into() } else { text(value) }
}

/// Drops a fraction of zeros, so `12:00:06.000000` becomes `12:00:06`.
pub fn time(value: &str) -> Cow<'_, str> {
    match value.split_once('.') {
        Some((time, zeros)) if time.contains(':') && zeros.bytes().all(|byte| byte == b'0') => {
            time.into()
        }
        _ => text(value),
    }
}

/// The day of a date or a timestamp, in the time zone that it is written in. Milliseconds since
/// 1970 are read too, because pandas writes dates to JSON in that form.
pub fn date(value: &str) -> Cow<'_, str> {
    if let Some(moment) = from_milliseconds(value) {
        return moment.format(PGN_DATE).to_string().into();
    }
    let before_time = value.split_once(':').and_then(|(start, _)| start.rsplit_once([' ', 'T']));
    let day = before_time.map_or(value, |(day, _)| day.trim_end_matches([' ', ',']));
    match day.as_bytes() {
        [b'0'..=b'9', _, _, _, b'-' | b'/', _, _, b'-' | b'/', _, _] => {
            day.replace(['-', '/'], ".").into()
        }
        _ => with_month_name(day).map_or(text(day), |day| day.format(PGN_DATE).to_string().into()),
    }
}

/// Parses an English date such as `6 May 2024`, `06-May-2024` or `May 6, 2024`. A two-digit year is
/// refused, since it could be in any century.
fn with_month_name(day: &str) -> Option<NaiveDate> {
    let mut forms = ["%d %B %Y", "%d-%B-%Y", "%B %d, %Y", "%B %d %Y"].into_iter();
    let parse = || forms.find_map(|form| NaiveDate::parse_from_str(day, form).ok());
    day.contains(char::is_alphabetic).then(parse)?.filter(|day| day.year() >= 1000)
}

/// Like [`date`], but a timestamp with an offset gives the day in UTC.
pub fn utc_date(value: &str) -> Cow<'_, str> {
    let parse =
        || DateTime::parse_from_str(&value.replacen('T', " ", 1), "%Y-%m-%d %H:%M:%S%.f%#z").ok();
    let moment = value.contains(':').then(parse).flatten();
    moment.map_or_else(|| date(value), |moment| moment.to_utc().format(PGN_DATE).to_string().into())
}

/// Reads milliseconds since 1970. Only a number of thirteen digits is sure to mean that, which
/// covers the years 2001 to 2286.
pub fn from_milliseconds(value: &str) -> Option<DateTime<Utc>> {
    let digits = value.strip_suffix(".0").unwrap_or(value);
    let is_sure = digits.len() == 13 && digits.starts_with(|first| matches!(first, '1'..='9'));
    DateTime::from_timestamp_millis(is_sure.then(|| digits.parse().ok())??)
}

/// Drops the standard starting position, which needs no `FEN` tag.
pub fn start_fen(value: &str) -> Cow<'_, str> {
    text(if value == START || value == "startpos" { "" } else { value })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_loses_only_zeros_that_must_be_a_fraction() {
        let values = ["1500.0", "1500,00", "1500.000", "-5.0", "1.000", "1500.5", "1,500", "NaN"];
        assert_eq!(
            values.map(whole_number),
            ["1500", "1500", "1500", "-5", "1.000", "1500.5", "1,500", ""]
        );
    }

    #[test]
    fn a_rating_may_have_a_separator_of_thousands() {
        assert_eq!(
            ["1,500", "2.000", "1\u{a0}500", "900.0", "1.5"].map(rating),
            ["1500", "2000", "1500", "900", "1.5"]
        );
    }

    #[test]
    fn a_timestamp_gives_its_day() {
        for (value, local, utc) in [
            ("2024-05-06", "2024.05.06", "2024.05.06"),
            ("2024-05-06T23:30:00.5Z", "2024.05.06", "2024.05.06"),
            ("2024-05-06 00:30:00+02", "2024.05.06", "2024.05.05"),
            ("06/05/2024 0:00", "06/05/2024", "06/05/2024"),
            ("May 6, 2024", "2024.05.06", "2024.05.06"),
            ("06-Sep-2024", "2024.09.06", "2024.09.06"),
            ("6 May 24", "6 May 24", "6 May 24"),
            ("May 2024", "May 2024", "May 2024"),
            ("1715000000000", "2024.05.06", "2024.05.06"),
            ("1715000000", "1715000000", "1715000000"),
            ("1.715E+12", "1.715E+12", "1.715E+12"),
        ] {
            assert_eq!([date(value), utc_date(value)], [local, utc]);
        }
    }
}
