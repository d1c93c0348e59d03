//! Reads when and where a game was played and how it ended, in parts that can be compared one by
//! one. Two games may be twins only if they agree in every part that both of them have.

use xxhash_rust::xxh3::xxh3_64;

use crate::facts::{GameFacts, date};
use crate::read::game::Outcome;

/// In every field, 0 stands for a part that is not known.
#[derive(Clone, Copy, Default)]
pub struct Occasion {
    date: DateParts,
    /// The hash of each of the first two parts of a round such as `3.1`, and of the rest.
    round: [u64; 3],
    link: u64,
    time: u32,
    result: u8,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct DateParts {
    /// The year's digits, since `19??` has only some of them.
    year: [u8; 4],
    month: u8,
    day: u8,
    /// The smaller and the greater of the day and the month. `03/04/2020` tells only that much.
    day_and_month: [u8; 2],
    /// The hash of a date in any other form, which can be compared only with another such date.
    text: u32,
}

impl Occasion {
    pub const PARTS: usize = 14;

    pub fn of(facts: &GameFacts) -> Self {
        let tag = |name| facts.game.tag(name).unwrap_or_default();
        // `Date` comes first, because a copy that has lost its `UTCDate` still has that.
        let mut date = DateParts::read(&tag("Date"));
        if date == DateParts::default() {
            date = DateParts::read(&tag("UTCDate"));
        }
        let round = tag("Round");
        let mut round_parts = round.splitn(3, '.');
        let result = facts.outcome().filter(|&outcome| outcome != Outcome::Unknown);
        Self {
            date,
            round: std::array::from_fn(|_| round_parts.next().map_or(0, hash_of_words)),
            link: link(&tag("Site")).map_or(0, |link| xxh3_64(link.as_bytes()).max(1)),
            time: time(&tag("UTCTime")),
            result: result.map_or(0, |outcome| outcome as u8 + 1),
        }
    }

    pub fn parts(&self) -> [u64; Self::PARTS] {
        let DateParts { year, month, day, day_and_month, text } = self.date;
        let mut parts = [0; Self::PARTS];
        parts[..4].copy_from_slice(&year.map(u64::from));
        parts[4..7].copy_from_slice(&self.round);
        parts[7..].copy_from_slice(&[
            month.into(),
            day.into(),
            u16::from_le_bytes(day_and_month).into(),
            text.into(),
            self.link,
            self.time.into(),
            self.result.into(),
        ]);
        parts
    }

    pub fn agrees_with(&self, other: &Self) -> bool {
        let mut pairs = self.parts().into_iter().zip(other.parts());
        pairs.all(|(one, other)| one == other || one == 0 || other == 0)
    }
}

impl DateParts {
    fn read(text: &str) -> Self {
        Self::read_numbers(text).unwrap_or_else(|| {
            let year = text.split(|c: char| !c.is_ascii_digit()).find_map(year_digits);
            let has_number = text.contains(|c| matches!(c, '1'..='9'));
            let text = if has_number { hash_of_words(text) as u32 } else { 0 };
            Self { year: year.unwrap_or_default(), text, ..Self::default() }
        })
    }

    fn read_numbers(text: &str) -> Option<Self> {
        let number = |field: &str| {
            if field.bytes().all(|byte| byte == b'?') { Some(0) } else { field.parse::<u8>().ok() }
        };
        let [first, second, third] = date::fields(text)?;
        let (year, one, other) = match year_digits(first) {
            Some(year) => (year, number(second)?, number(third)?),
            None => (year_digits(third)?, number(first)?, number(second)?),
        };
        let smaller = one.min(other);
        let greater = one.max(other);
        // If the year comes last, the day may come first or second, and only a large one is
        // certain.
        let (month, day) = if first.len() == 4 {
            (one, other)
        } else if greater > 12 || one == other {
            (smaller, greater)
        } else {
            (0, 0)
        };
        let day_and_month = if smaller > 0 { [smaller, greater] } else { [0; 2] };
        Some(Self { year, month, day, day_and_month, text: 0 })
    }
}

fn year_digits(field: &str) -> Option<[u8; 4]> {
    let year: [u8; 4] = field.as_bytes().try_into().ok()?;
    let is_year = year.iter().all(|&byte| byte.is_ascii_digit() || byte == b'?');
    is_year.then(|| year.map(|byte| if byte == b'?' || field == "0000" { 0 } else { byte }))
}

/// A hash of the letters and digits, without leading zeros. It is 0 for a text such as `?` or `-`.
fn hash_of_words(text: &str) -> u64 {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.fold(0, |hash: u64, word| {
        let word = word.trim_start_matches('0').to_lowercase();
        (xxh3_64(word.as_bytes()) ^ hash.rotate_left(1)).max(1)
    })
}

/// The second of the day, counted from 1, or a hash if the time has another form than `20:15:07`.
fn time(text: &str) -> u32 {
    let mut fields =
        text.trim().splitn(3, ':').map(|field| field.parse::<u8>().ok().map(u32::from));
    match std::array::from_fn(|_| fields.next().flatten()) {
        [Some(hours), Some(minutes), Some(seconds)] => 1 + 3600 * hours + 60 * minutes + seconds,
        _ => hash_of_words(text) as u32,
    }
}

/// The link without its scheme, if the site is one. The name of a place has no such form.
fn link(site: &str) -> Option<&str> {
    let site = site.trim();
    let link = match site.split_once("://") {
        Some((_, link)) => link,
        None => site
            .split_once('/')
            .filter(|(host, _)| host.contains('.') && !site.contains(' '))
            .map(|_| site)?,
    };
    Some(link.trim_start_matches("www.").trim_end_matches('/'))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::facts::tags::tests::with_tags;

    #[test]
    fn only_the_parts_that_both_know_are_compared() {
        for (name, one, other, agree) in [
            ("Date", "2020.03.04", "2020-3-4", true),
            ("Date", "2020.03.04", "20??.??.??", true),
            ("Date", "2020.03.04", "????.??.04", true),
            ("Date", "2020.03.04", "0000.00.00", true),
            ("Date", "2020.03.04", "04/03/2020", true),
            ("Date", "2020.03.04", "March 2020", true),
            ("Date", "2020.03.04", "2020.04.03", false),
            ("Date", "2020.03.04", "19??.??.??", false),
            ("Date", "2020.03.04", "????.05.??", false),
            ("Date", "2020.03.??", "25/09/2020", false),
            ("Date", "03/04/2020", "05/04/2020", false),
            ("Date", "1 May 1962", "2 May 1962", false),
            ("UTCDate", "2020.03.04", "2020.03.05", false),
            ("Round", "3", "03.1", true),
            ("Round", "-", "3", true),
            ("Round", "?.1", "3.1", true),
            ("Round", "3.1", "3.2", false),
            ("Round", "3.1", "3.10", false),
            ("Round", "3.1.1", "3.1.2", false),
            ("UTCTime", "9:05:00", "09:05:00", true),
            ("UTCTime", "??:??:??", "09:05:00", true),
            ("UTCTime", "00:00:00", "00:00:01", false),
            ("Site", "Wijk aan Zee", "St. Louis/USA", true),
            ("Site", "https://example.org/a", "Online", true),
            ("Site", "https://example.org/a", "http://www.example.org/a/", true),
            ("Site", "https://example.org/a", "example.org/A", false),
            ("Result", "*", "1-0", true),
            ("Result", "1/2-1/2", "1-0", false),
        ] {
            let [first, second] =
                [one, other].map(|value| with_tags(&[(name, value)], Occasion::of));
            assert_eq!(first.agrees_with(&second), agree, "{name}: {one} and {other}");
        }
    }
}
