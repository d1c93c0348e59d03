//! Controls as people and federations write them: `25 min. + 10 s. per move`, `40/90, SD/30; +30`.
//!
//! One word that is not known, or one number with no clear meaning, and there is no control.

use super::{Additions, Period, TimeControl};
use crate::facts::time::{self, DAY, HOUR, MINUTE, SECOND};
use Token::*;

/// Words that change nothing.
const FILLERS: [&str; 28] = [
    "a",
    "added",
    "addition",
    "additional",
    "all",
    "an",
    "and",
    "by",
    "each",
    "end",
    "every",
    "extra",
    "finish",
    "first",
    "followed",
    "for",
    "in",
    "next",
    "of",
    "per",
    "player",
    "remainder",
    "remaining",
    "rest",
    "side",
    "starting",
    "the",
    "then",
];

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Number(&'a str),
    Time(i64),
    Moves(u32),
    /// The `move` of `per move` and of `from move 61`.
    Move,
    From,
    /// US Chess's `G/` and `SD/`: so many minutes for the rest of the game.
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
            Parser::default().read(&[Game, Number(minutes), Plus, Number(seconds)])
        }
        ref tokens => Parser::default().read(tokens),
    }
}

/// Numbers, words and single signs.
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

fn tokens(text: &str) -> Option<Vec<Token<'_>>> {
    let (mut tokens, mut parts) = (Vec::new(), split(text).peekable());
    // The unit of the word before.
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
            "." | "moves" | "to" => continue,
            _ if FILLERS.contains(&part) => continue,
            _ => return None,
        };
        match (tokens.last_mut(), token) {
            // `1 h 30 min`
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
struct Parser {
    periods: Vec<Period>,
    /// How many periods have had their increment said, and whether any was said after several.
    with_increment: usize,
    has_late_increment: bool,
    /// The move that an increment is said to start at.
    increment_from: Option<u32>,
    has_delay: bool,
    /// Whether a word such as `increment` stands apart from any amount.
    speaks_of_increment: bool,
}

impl Parser {
    fn read(mut self, mut tokens: &[Token]) -> Option<TimeControl> {
        let is_us_style = tokens.windows(2).any(|pair| matches!(pair, [Game, Slash | Number(_)]));
        while !tokens.is_empty() {
            tokens = self.read_clause(tokens, is_us_style)?;
        }
        if self.periods.is_empty() || (self.speaks_of_increment && self.with_increment == 0) {
            return None;
        }
        if let Some(from) = self.increment_from {
            self.start_increment_at(from)?;
        }
        // US Chess's increments hold from the first move. Others may mean the last period alone.
        let is_in_doubt = self.has_late_increment && !is_us_style && self.increment_from.is_none();
        let additions = match (self.has_delay, is_in_doubt) {
            (true, _) => Additions::Unknown,
            (_, true) => Additions::IncrementInDoubt,
            _ => Additions::Known,
        };
        Some(TimeControl { periods: self.periods, additions })
    }

    /// Takes one clause off the front, and returns the rest.
    fn read_clause<'t, 'a>(
        &mut self,
        tokens: &'t [Token<'a>],
        is_us_style: bool,
    ) -> Option<&'t [Token<'a>]> {
        // Past three hours it may be seconds.
        let minutes = |text| time::in_units(text, MINUTE).filter(|&time| time <= 3 * HOUR);
        let seconds = |token| match token {
            Time(time) => Some(time),
            Number(text) => time::seconds(text),
            _ => None,
        };
        let is_added = matches!(tokens[0], Plus);
        let (taken, rest) = match tokens[usize::from(is_added)..] {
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
            // `40/2, SD/1` is in hours.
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
                if is_added || tokens[0] == Delay || !self.periods.is_empty() =>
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
            [Time(time), ref rest @ ..] if is_added && time <= MINUTE => {
                (self.add_increment(time), rest)
            }
            [Number(text), ref rest @ ..] if is_added => {
                // After `90 min/40`, a bare `+ 30` may be the minutes of the next period.
                let is_clear = is_us_style || self.periods.last()?.moves.is_none();
                (self.add_increment(time::seconds(text).filter(|_| is_clear)?), rest)
            }
            [Time(time), ref rest @ ..] => (self.add_period(None, time), rest),
            [From, Move, Number(number), ref rest @ ..] if self.with_increment > 0 => {
                self.increment_from = Some(count(number)?);
                (Some(()), rest)
            }
            [Move | Increment, ref rest @ ..] => {
                self.speaks_of_increment = true;
                (Some(()), rest)
            }
            [Game | Slash | Comma, ref rest @ ..] => (Some(()), rest),
            _ => return None,
        };
        taken.map(|()| rest)
    }

    fn add_period(&mut self, moves: Option<u32>, time: i64) -> Option<()> {
        let has_room = self.periods.last().is_none_or(|last| last.moves.is_some());
        // An increment that is said early goes on unless another is said.
        let increment = self.periods.last().map_or(0, |last| last.increment);
        has_room.then(|| self.periods.push(Period { moves, time, increment }))
    }

    /// It holds for the periods since the last one that was said.
    fn add_increment(&mut self, increment: i64) -> Option<()> {
        let periods =
            Some(&mut self.periods[self.with_increment..]).filter(|new| !new.is_empty())?;
        self.has_late_increment |= periods.len() > 1;
        periods.iter_mut().for_each(|period| period.increment = increment);
        self.with_increment = self.periods.len();
        Some(())
    }

    /// `None` unless a period starts at this move.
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
