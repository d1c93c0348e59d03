//! Thinking times from two clocks, wherever the time that was added between them is known.

use fen_core::Color;

use super::{
    GameFacts, PlyFacts,
    lichess::Pairing,
    time::SECOND,
    time_control::{Additions, Period, Speed, TimeControl},
};

/// By ply, in microseconds.
pub fn from_clocks(facts: &GameFacts) -> Vec<Option<i64>> {
    let mut times = vec![None; facts.replay.plies.len()];
    let pairing = Pairing::of(facts.game);
    let (mut sums, mut negative_sums) = (0, 0);
    for color in [Color::White, Color::Black] {
        let Some(side) = Side::new(facts, color, pairing) else { continue };
        let last_move = side.last_move_with_known_increment();
        for (row, fall) in side.clock_falls().filter(|&(row, _)| move_number(row) <= last_move) {
            let (period, next) = side.period_of(row);
            let sum = fall + period.increment + next.map_or(0, |next| next.time);
            // Some clocks add a period's time only when the last one's has run out. And a tag may
            // leave out a shorter period, so that the clock shows less than would have been added.
            if next.is_some_and(|next| sum >= next.time || row.commands().clock < Some(next.time)) {
                continue;
            }
            (sums, negative_sums) = (sums + 1, negative_sums + usize::from(sum < 0));
            let may_lack_increment = pairing.is_some() && period.increment > 0 && ends_game(row);
            times[row.index] = Some(sum).filter(|&sum| sum >= 0 && !may_lack_increment);
        }
    }
    // On Lichess an opponent can give time. Elsewhere, so many sums show the tag to be wrong.
    if pairing.is_none() && negative_sums >= 3.max(sums / 10) {
        times.fill(None);
    }
    times
}

/// One player's clock.
struct Side<'a> {
    facts: &'a GameFacts<'a>,
    color: Color,
    control: &'a TimeControl,
    has_increment: bool,
}

impl<'a> Side<'a> {
    /// `None` if what is added to this clock is not known.
    fn new(facts: &'a GameFacts<'a>, color: Color, pairing: Option<Pairing>) -> Option<Self> {
        let control = facts.tags.time_control(color)?;
        if control.additions == Additions::Unknown || control.speed() == Speed::Correspondence {
            return None;
        }
        let side = Self { facts, color, control, has_increment: true };
        let has_increment = match (control.additions, pairing) {
            _ if control.periods[0].increment == 0 => Some(true),
            (Additions::IncrementInDoubt, _) => None,
            (_, Some(pairing @ (Pairing::Arena | Pairing::Unknown))) => {
                side.went_berserk(pairing).map(|went_berserk| !went_berserk)
            }
            _ => Some(true),
        };
        let has_increment = has_increment.or_else(|| side.clock_rises().then_some(true))?;
        Some(Self { has_increment, ..side })
    }

    /// In a Lichess arena a player may give up the increment and half the time. The first move
    /// takes no time there, so its clock tells.
    fn went_berserk(&self, pairing: Pairing) -> Option<bool> {
        let Period { time, increment, .. } = self.control.periods[0];
        let first = self.moves().find(|row| row.ply().variation == 0)?.commands().clock?;
        if (2 * first - time).abs() <= SECOND {
            return (pairing == Pairing::Arena).then_some(true);
        }
        // Where the increments outweigh it, as in 1+2, the time is not halved.
        let keeps_time = time > 0 && time < 40 * increment;
        (!keeps_time).then_some(false)
    }

    /// Whether an increment is seen in the first period.
    fn clock_rises(&self) -> bool {
        let last_move = self.control.periods[0].moves.unwrap_or(u32::MAX);
        self.clock_falls().any(|(row, fall)| fall < 0 && move_number(row) < last_move)
    }

    /// A new period's increment is known to hold only if that period's time is seen to be added.
    fn last_move_with_known_increment(&self) -> u32 {
        if self.control.periods.len() == 1 {
            return u32::MAX;
        }
        let largest = self.control.periods.iter().map(|period| period.increment).max().unwrap_or(0);
        // The most that the clock can show with no new period, and the last move before a change.
        let (mut ceiling, mut change) = (None, None);
        for row in self.moves().filter(|row| row.ply().variation == 0) {
            let (period, next) = self.period_of(row);
            if next.is_some_and(|next| next.increment != period.increment) {
                change.get_or_insert(move_number(row));
            }
            ceiling = ceiling.map(|ceiling: i64| ceiling.saturating_add(largest));
            let Some(clock) = row.commands().clock else { continue };
            if let Some(number) = change.take().filter(|_| ceiling >= Some(clock)) {
                return number;
            }
            ceiling = Some(clock);
        }
        u32::MAX
    }

    fn moves(&self) -> impl Iterator<Item = PlyFacts<'a>> {
        let (facts, color) = (self.facts, self.color);
        (1..facts.replay.plies.len())
            .map(|index| facts.at(index))
            .filter(move |row| row.mover() == Some(color))
    }

    /// Each move that has a clock, as the one before it had, with how far the clock fell.
    fn clock_falls(&self) -> impl Iterator<Item = (PlyFacts<'a>, i64)> {
        self.moves().filter_map(|row| {
            // A clock before the first move does not say whose it is.
            let previous = row.before()?.before().filter(|previous| previous.index > 0)?;
            Some((row, previous.commands().clock? - row.commands().clock?))
        })
    }

    fn period_of(&self, row: PlyFacts) -> (Period, Option<Period>) {
        let (period, next) = self.control.period_of(move_number(row));
        let increment = if self.has_increment { period.increment } else { 0 };
        (Period { increment, ..period }, next)
    }
}

fn move_number(row: PlyFacts) -> u32 {
    let replay = row.game.replay;
    replay.move_number(replay.plies[row.ply().parent as usize].position.fen())
}

/// Whether Lichess ends the game on this move. It then adds no increment.
fn ends_game(row: PlyFacts) -> bool {
    let position = &row.ply().position;
    row.index == row.game.replay.last
        && (position.is_checkmate()
            || position.is_stalemate()
            || position.is_insufficient_material()
            || position.fen().halfmove_clock() >= 100
            || row.repetition() >= 5)
}
