//! Parses time controls in the form of the PGN standard, section 9.6, such as `40/5400+30:1800+30`
//! or `*180`.
//!
//! Lichess, chess.com, ChessBase and cutechess all write these, some with fractions of a second.

use super::{Additions, Period, TimeControl};
use crate::facts::time::{SECOND, seconds};

pub fn read(text: &str) -> Option<TimeControl> {
    if let Some(sandclock) = text.strip_prefix('*') {
        let periods = vec![period(sandclock)?];
        return Some(TimeControl { periods, additions: Additions::Unknown });
    }
    if has_clock_time(text) {
        return None;
    }
    let periods: Vec<Period> = text.split(':').map(period).collect::<Option<_>>()?;
    let (_, earlier) = periods.split_last()?;
    let additions = match earlier.iter().find(|period| period.moves.is_none()) {
        None => Additions::Known,
        // `1:30:00` and `5:00` are clock times, not lists of periods.
        Some(sudden_death) if sudden_death.time < 600 * SECOND && sudden_death.increment == 0 => {
            return None;
        }
        Some(_) => Additions::Unknown,
    };
    Some(TimeControl { periods, additions })
}

/// Whether a period's time is written with a colon, as in `40/2:30` or `40/120:00`. Such a time is
/// ambiguous: it is hours and minutes in some files, and minutes and seconds in others. `40/30:15`,
/// however, is read as two periods.
fn has_clock_time(text: &str) -> bool {
    text.split(':').zip(text.split(':').skip(1)).any(|(front, back)| {
        let Some(Period { moves: Some(_), time, increment: 0 }) = period(front) else {
            return false;
        };
        match back.split(['+', '.']).next().unwrap_or(back).trim().as_bytes() {
            // The time of a second period would not have a leading zero.
            [b'0', b'0'..=b'9'] => true,
            // After a single digit, 10 to 59 is more likely to be minutes or seconds than a second
            // period.
            [b'1'..=b'5', b'0'..=b'9'] => time < 10 * SECOND,
            _ => false,
        }
    })
}

/// Reads `moves/time+increment`. The moves and the increment are optional.
fn period(text: &str) -> Option<Period> {
    let (moves, rest) = text.split_once('/').unwrap_or(("0", text));
    let (time, increment) = rest.split_once('+').unwrap_or((rest, "0"));
    let moves: u32 = moves.trim().parse().ok()?;
    let time = seconds(time.trim())?;
    let increment = seconds(increment.trim())?;
    // Federations write `90/40` for 90 minutes and 40 moves.
    let is_reversed = moves > 40 && time == 40 * SECOND;
    (!is_reversed).then_some(Period { moves: (moves > 0).then_some(moves), time, increment })
}

#[cfg(test)]
mod tests {
    use super::Additions::*;
    use super::*;
    use crate::facts::time_control::tests::standard_form;

    #[test]
    fn reads_the_standards_forms() {
        for (text, periods, additions) in [
            ("300", "300+0", Known),
            ("40/9000", "40/9000+0", Known),
            ("4500+60", "4500+60", Known),
            ("10+0.1", "10+0.1", Known),
            ("40/5400+30:1800+30", "40/5400+30:1800+30", Known),
            ("40/30:15", "40/30+0:15+0", Known),
            ("*180", "180+0", Unknown),
            // The first period does not say when it ends.
            ("5400+30:1800+30", "5400+30:1800+30", Unknown),
        ] {
            let control = read(text).expect(text);
            assert_eq!((&*standard_form(&control), control.additions), (periods, additions));
        }
    }

    #[test]
    fn refuses_other_forms() {
        for text in
            ["", "?", "5:00", "1:30:00", "40/2:30", "40/2:30.0", "90/40", "300+", "40/", "-300"]
        {
            assert!(read(text).is_none(), "{text}");
        }
    }
}
