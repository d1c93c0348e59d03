//! Parses time controls that are written in words, such as `25 min. + 10 s. per move`, or in US
//! Chess's form, such as `40/90, SD/30; +30`.
//!
//! The text is split into [`Term`]s, and a [`WordParser`] reads those one clause at a time. Text
//! with an unknown word or an ambiguous number gives no time control, rather than a guess.

use super::{Additions, Period, TimeControl};
use crate::facts::time::{self, DAY, HOUR, MINUTE, SECOND};
use Term::*;

#[derive(Clone, Copy, PartialEq)]
enum Term<'a> {
    Number(&'a str),
    Time(i64),
    Moves(u32),
    /// The `move` of `per move` and of `from move 61`.
    Move,
    From,
    /// US Chess's `G/` and `SD/`, which are followed by the minutes for the rest of the game.
    Game,
    Increment,
    Delay,
    Plus,
    Slash,
    Bar,
    Comma,
}

pub fn read(text: &str) -> Option<TimeControl> {
    let text = text.to_lowercase().replace("''", "\"").replace("sudden death", "sd");
    match tokens(&text)?[..] {
        // cutechess writes `0.5/move`.
        [Number(seconds), Slash, Move] => Some(TimeControl::per_move(time::seconds(seconds)?)),
        [Time(time), Move] | [Time(time), Slash, Move] => Some(TimeControl::per_move(time)),
        // chess.com shows `3|2`.
        [Number(minutes), Bar, Number(seconds)] => {
            WordParser::default().read(&[Game, Number(minutes), Plus, Number(seconds)])
        }
        ref tokens => WordParser::default().read(tokens),
    }
}

/// Splits text into numbers, words and single punctuation marks.
fn split(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let first = text.chars().next()?;
        let run =
            |is_part: fn(char) -> bool| text.find(|next| !is_part(next)).unwrap_or(text.len());
        let len = match first {
            '0'..='9' => {
                let digits = &text[..run(|next| matches!(next, '0'..='9' | '.' | ':'))];
                digits.trim_end_matches(['.', ':']).len()
            }
            _ if first.is_alphabetic() => run(char::is_alphabetic),
            _ => first.len_utf8(),
        };
        let part;
        (part, text) = text.split_at(len);
        Some(part)
    })
}

fn unit(word: &str) -> Option<i64> {
    Some(match word {
        "s" | "sec" | "secs" | "second" | "seconds" | "sek" | "seg" | "\"" | "″" | "”" => {
            SECOND
        }
        "m" | "mn" | "min" | "mins" | "minute" | "minutes" | "'" | "′" | "’" => MINUTE,
        "h" | "hr" | "hrs" | "hour" | "hours" => HOUR,
        "day" | "days" => DAY,
        _ => return None,
    })
}

fn tokens(text: &str) -> Option<Vec<Term<'_>>> {
    let mut tokens = Vec::new();
    let mut parts = split(text).peekable();
    // The unit of the previous token, if it was a time.
    let mut last_unit = None;
    while let Some(part) = parts.next() {
        let unit_before = last_unit.take();
        let token = match part {
            _ if part.contains(':') && part.len() > 1 => Time(time::clock(part)?),
            _ if part.starts_with(|first: char| first.is_ascii_digit()) => {
                last_unit = parts.next_if(|word| unit(word).is_some()).and_then(unit);
                match last_unit {
                    Some(unit) => Time(time::in_units(part, unit)?),
                    None if parts.next_if(|word| matches!(*word, "moves" | "move")).is_some() => {
                        Moves(count(part)?)
                    }
                    None => Number(part),
                }
            }
            "move" => Move,
            "from" => From,
            "one" => Number("1"),
            "g" | "game" | "sd" => Game,
            "inc" | "incr" | "increment" | "bonus" | "fischer" => Increment,
            "d" | "delay" | "bronstein" => Delay,
            "+" | "plus" | "with" => Plus,
            "/" => Slash,
            "|" => Bar,
            "," | ";" | ":" | "(" | ")" => Comma,
            // These are skipped, because they do not affect the meaning.
            "." | "a" | "added" | "addition" | "additional" | "all" | "an" | "and" | "by"
            | "each" | "end" | "every" | "extra" | "finish" | "first" | "followed" | "for"
            | "in" | "moves" | "next" | "of" | "per" | "player" | "remainder" | "remaining"
            | "rest" | "side" | "starting" | "the" | "then" | "to" => continue,
            _ => return None,
        };
        match (tokens.last_mut(), token) {
            // `1 h 30 min` is one time.
            (Some(Time(hours)), Time(minutes))
                if [unit_before, last_unit] == [Some(HOUR), Some(MINUTE)] =>
            {
                *hours += minutes
            }
            _ => tokens.push(token),
        }
    }
    Some(tokens)
}

fn count(text: &str) -> Option<u32> {
    text.parse().ok().filter(|&count| count > 0)
}

#[derive(Default)]
struct WordParser {
    periods: Vec<Period>,
    /// How many periods, from the first, have a stated increment.
    periods_with_increment: usize,
    /// Whether one increment was stated after several periods, so that it may not apply to all.
    has_late_increment: bool,
    /// The move number at which the increment starts, as in `from move 61`.
    increment_from: Option<u32>,
    has_delay: bool,
    /// Whether a word such as `increment` appeared with no amount next to it.
    mentions_increment: bool,
}

impl WordParser {
    fn read(mut self, mut tokens: &[Term]) -> Option<TimeControl> {
        let is_us_style = tokens.windows(2).any(|pair| matches!(pair, [Game, Slash | Number(_)]));
        while !tokens.is_empty() {
            tokens = self.read_clause(tokens, is_us_style)?;
        }
        if self.periods.is_empty() || (self.mentions_increment && self.periods_with_increment == 0)
        {
            return None;
        }
        if let Some(from) = self.increment_from {
            self.start_increment_at(from)?;
        }
        // In US Chess's form an increment applies from the first move. Elsewhere, one that is
        // stated at the end may be for the last period alone.
        let is_in_doubt = self.has_late_increment && !is_us_style && self.increment_from.is_none();
        let additions = if self.has_delay {
            Additions::Unknown
        } else if is_in_doubt {
            Additions::IncrementInDoubt
        } else {
            Additions::Known
        };
        Some(TimeControl { periods: self.periods, additions })
    }

    /// Reads one clause, such as a period or an increment, from the front of `tokens`, and returns
    /// the remaining tokens. Returns `None` if the clause is unknown or does not fit what came
    /// before.
    fn read_clause<'t, 'a>(
        &mut self,
        tokens: &'t [Term<'a>],
        is_us_style: bool,
    ) -> Option<&'t [Term<'a>]> {
        // A bare number over 180 is refused as minutes, because it may be seconds.
        let minutes = |text| time::in_units(text, MINUTE).filter(|&time| time <= 3 * HOUR);
        let seconds = |token| match token {
            Time(time) => Some(time),
            Number(text) => time::seconds(text),
            _ => None,
        };
        let has_plus = matches!(tokens[0], Plus);
        let (accepted, rest) = match tokens[usize::from(has_plus)..] {
            [Moves(moves), Slash, Time(time), ref rest @ ..]
            | [Moves(moves), Time(time), ref rest @ ..]
            | [Time(time), Slash, Moves(moves), ref rest @ ..]
            | [Time(time), Moves(moves), ref rest @ ..] => {
                (self.add_period(Some(moves), time), rest)
            }
            [Number(moves), Slash, Time(time), ref rest @ ..]
            | [Time(time), Slash, Number(moves), ref rest @ ..] => {
                (self.add_period(Some(count(moves)?), time), rest)
            }
            // Times of 3 or less are refused, because `40/2, SD/1` is in hours.
            [Number(moves), Slash, Number(time), ref rest @ ..] if is_us_style => {
                let time = minutes(time).filter(|&time| time > 3 * MINUTE)?;
                (self.add_period(Some(count(moves)?), time), rest)
            }
            [Game, Slash, Number(time), ref rest @ ..] | [Game, Number(time), ref rest @ ..] => {
                (self.add_period(None, minutes(time)?), rest)
            }
            [Delay, Slash, amount, ref rest @ ..]
            | [Delay, amount @ (Number(_) | Time(_)), ref rest @ ..]
            | [amount @ (Number(_) | Time(_)), Delay, ref rest @ ..]
                if has_plus || tokens[0] == Delay || !self.periods.is_empty() =>
            {
                self.has_delay |= seconds(amount)? > 0;
                (self.add_increment(seconds(amount)?), rest)
            }
            [Increment, Slash, amount, ref rest @ ..]
            | [Increment, amount @ (Number(_) | Time(_)), ref rest @ ..]
            | [amount @ (Number(_) | Time(_)), Increment | Move, ref rest @ ..]
            | [amount @ (Number(_) | Time(_)), Slash, Move, ref rest @ ..]
                if !self.periods.is_empty() =>
            {
                (self.add_increment(seconds(amount)?), rest)
            }
            [Time(time), ref rest @ ..] if has_plus && time <= MINUTE => {
                (self.add_increment(time), rest)
            }
            [Number(text), ref rest @ ..] if has_plus => {
                // After `90 min/40`, a bare `+ 30` may be the minutes of the next period.
                let is_unambiguous = is_us_style || self.periods.last()?.moves.is_none();
                (self.add_increment(time::seconds(text).filter(|_| is_unambiguous)?), rest)
            }
            [Time(time), ref rest @ ..] => (self.add_period(None, time), rest),
            [From, Move, Number(number), ref rest @ ..] if self.periods_with_increment > 0 => {
                self.increment_from = Some(count(number)?);
                (Some(()), rest)
            }
            [Move | Increment, ref rest @ ..] => {
                self.mentions_increment = true;
                (Some(()), rest)
            }
            [Game | Slash | Comma, ref rest @ ..] => (Some(()), rest),
            _ => return None,
        };
        accepted.map(|()| rest)
    }

    /// Appends a period. Returns `None` if the previous period already lasts to the end of the
    /// game.
    fn add_period(&mut self, moves: Option<u32>, time: i64) -> Option<()> {
        let can_follow = self.periods.last().is_none_or(|last| last.moves.is_some());
        // A period inherits the previous one's increment, unless it states its own.
        let increment = self.periods.last().map_or(0, |last| last.increment);
        can_follow.then(|| self.periods.push(Period { moves, time, increment }))
    }

    /// Sets the increment of the periods that have no stated one yet. `None` if there are none.
    fn add_increment(&mut self, increment: i64) -> Option<()> {
        let periods = &mut self.periods[self.periods_with_increment..];
        if periods.is_empty() {
            return None;
        }
        self.has_late_increment |= periods.len() > 1;
        for period in periods {
            period.increment = increment;
        }
        self.periods_with_increment = self.periods.len();
        Some(())
    }

    /// Removes the increment from the periods before this move. `None` unless a period starts
    /// there.
    fn start_increment_at(&mut self, move_number: u32) -> Option<()> {
        let mut first_move = 1_u32;
        for period in &mut self.periods {
            if first_move == move_number {
                return Some(());
            }
            period.increment = 0;
            first_move = first_move.checked_add(period.moves?)?;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::Additions::*;
    use super::read;
    use crate::facts::time_control::tests::standard_form;

    #[test]
    fn reads_words_and_us_chess_forms() {
        for (text, periods, additions) in [
            ("25 min. + 10 s. per move", "1500+10", Known),
            ("3' + 2''", "180+2", Known),
            ("3|2", "180+2", Known),
            ("2:00:00", "7200+0", Known),
            ("1 h 30 min", "5400+0", Known),
            ("G/15", "900+0", Known),
            ("G/25 d5", "1500+5", Unknown),
            ("G/25 d0", "1500+0", Known),
            ("3 days per move", "0+259200", Unknown),
            ("40/90, SD/30; +30", "40/5400+30:1800+30", Known),
            ("90 min/40 + 30 min + 30 sec", "40/5400+30:1800+30", IncrementInDoubt),
            ("90 min/40 + 30 min + 30 sec from move 1", "40/5400+30:1800+30", Known),
            ("40 moves in 2 hours, then 30 min + 30 sec from move 41", "40/7200+0:1800+30", Known),
        ] {
            let control = read(text).expect(text);
            assert_eq!(
                (&*standard_form(&control), control.additions),
                (periods, additions),
                "{text}"
            );
        }
    }

    #[test]
    fn refuses_unknown_words_and_ambiguous_numbers() {
        for text in [
            "5 min blitz",
            "40/2, SD/1",
            "G/300",
            "90 min/40 + 30",
            "15 min with increment",
            "90 min, 30 min",
            "90 min/40 + 30 min + 30 sec from move 20",
        ] {
            assert!(read(text).is_none(), "{text}");
        }
    }
}
