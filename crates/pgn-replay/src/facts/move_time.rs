//! Computes thinking times from clocks. A move's time is the player's previous clock, minus the
//! current one, plus the time that was added between them. Where the added time is not known, the
//! move gets no value.

use fen_core::Color;

use super::lichess::{self, Pairing};
use super::time::SECOND;
use super::time_control::{Additions, Period, Speed, TimeControl};
use super::{GameFacts, PlyFacts};
use crate::read::game::Outcome;

/// The thinking time of each ply in microseconds, by ply index.
pub fn from_clocks(facts: &GameFacts) -> Vec<Option<i64>> {
    let mut times = vec![None; facts.replay.plies.len()];
    let pairing = Pairing::of(facts.game);
    let mut computed = 0;
    let mut negative = 0;
    for color in [Color::White, Color::Black] {
        let Some(player) = PlayerClock::new(facts, color, pairing) else { continue };
        let last_move = player.last_move_with_known_increment();
        for (ply, decrease) in
            player.clock_decreases().filter(|&(ply, _)| move_number(ply) <= last_move)
        {
            let (period, next) = player.period_of(ply);
            let spent = decrease + period.increment + next.map_or(0, |next| next.time);
            // Skip a period's last move unless the clock shows that the next period's time was
            // added. Some clocks add it only when the old time runs out, and a tag may leave out a
            // shorter period.
            if next.is_some_and(|next| spent >= next.time || ply.commands().clock < Some(next.time))
            {
                continue;
            }
            computed += 1;
            negative += usize::from(spent < 0);
            let may_lack_increment = pairing.is_some() && period.increment > 0 && ends_game(ply);
            times[ply.index()] = Some(spent).filter(|&spent| spent >= 0 && !may_lack_increment);
        }
    }
    // This many negative times mean that the time control tag is wrong, except on Lichess, where a
    // player can give the opponent time.
    if pairing.is_none() && negative >= 3.max(computed / 10) {
        times.fill(None);
    }
    times
}

/// One player's clock over the whole game, and the rules by which time is added to it.
struct PlayerClock<'a> {
    facts: &'a GameFacts<'a>,
    color: Color,
    control: &'a TimeControl,
    has_increment: bool,
}

impl<'a> PlayerClock<'a> {
    /// `None` if the time that is added to this player's clock is not known.
    fn new(facts: &'a GameFacts<'a>, color: Color, pairing: Option<Pairing>) -> Option<Self> {
        let control = facts.tags.time_control(color)?;
        if control.additions == Additions::Unknown || control.speed() == Speed::Correspondence {
            return None;
        }
        let player = Self { facts, color, control, has_increment: true };
        // `None` means that the tags leave it open. Then only a clock that rises can prove the
        // increment.
        let has_increment = match (control.additions, pairing) {
            _ if control.periods[0].increment == 0 => Some(true),
            _ if let Some(went_berserk) = lichess::went_berserk(facts.game, color) => {
                Some(!went_berserk)
            }
            (Additions::IncrementInDoubt, _) => None,
            (_, Some(pairing @ (Pairing::Arena | Pairing::Unknown))) => {
                player.went_berserk(pairing).map(|went_berserk| !went_berserk)
            }
            _ => Some(true),
        };
        let has_increment = has_increment.or_else(|| player.clock_rises().then_some(true))?;
        Some(Self { has_increment, ..player })
    }

    /// Whether the player went berserk, which in a Lichess arena gives up the increment and half
    /// the time. Lichess charges no time for the first move, so the first clock shows it. `None` if
    /// it can't be told.
    fn went_berserk(&self, pairing: Pairing) -> Option<bool> {
        let Period { time, increment, .. } = self.control.periods[0];
        let first = self.moves().find(|ply| ply.ply().variation == 0)?.commands().clock?;
        if (2 * first - time).abs() <= SECOND {
            return (pairing == Pairing::Arena).then_some(true);
        }
        // Berserk does not halve the time if 40 increments exceed it, as in 1+2.
        let keeps_time = time > 0 && time < 40 * increment;
        (!keeps_time).then_some(false)
    }

    /// Whether the clock ever rises within the first period, which proves an increment.
    fn clock_rises(&self) -> bool {
        let last_move = self.control.periods[0].moves.unwrap_or(u32::MAX);
        self.clock_decreases().any(|(ply, decrease)| decrease < 0 && move_number(ply) < last_move)
    }

    /// The last move number whose increment is known, or `u32::MAX` for all. A new period's
    /// different increment is trusted only if the clock shows that the period's time was added.
    fn last_move_with_known_increment(&self) -> u32 {
        if self.control.periods.len() == 1 {
            return u32::MAX;
        }
        let max_increment =
            self.control.periods.iter().map(|period| period.increment).max().unwrap_or(0);
        // `max_clock` is the most that increments alone can bring the clock to. `before_change` is
        // the last move before the increment changes.
        let mut max_clock = None;
        let mut before_change = None;
        for ply in self.moves().filter(|ply| ply.ply().variation == 0) {
            let (period, next) = self.period_of(ply);
            if next.is_some_and(|next| next.increment != period.increment) {
                before_change.get_or_insert(move_number(ply));
            }
            max_clock = max_clock.map(|max_clock: i64| max_clock.saturating_add(max_increment));
            let Some(clock) = ply.commands().clock else { continue };
            if let Some(number) = before_change.take().filter(|_| max_clock >= Some(clock)) {
                return number;
            }
            max_clock = Some(clock);
        }
        u32::MAX
    }

    fn moves(&self) -> impl Iterator<Item = PlyFacts<'a>> {
        let Self { facts, color, .. } = *self;
        (1..facts.replay.plies.len())
            .map(|index| facts.at(index))
            .filter(move |ply| ply.mover() == Some(color))
    }

    /// The player's moves, each with the previous clock minus its own. A move that lacks either
    /// clock is skipped.
    fn clock_decreases(&self) -> impl Iterator<Item = (PlyFacts<'a>, i64)> {
        self.moves().filter_map(|ply| {
            Some((ply, ply.previous_move()?.commands().clock? - ply.commands().clock?))
        })
    }

    fn period_of(&self, ply: PlyFacts) -> (Period, Option<Period>) {
        let (period, next) = self.control.period_of(move_number(ply));
        let increment = if self.has_increment { period.increment } else { 0 };
        (Period { increment, ..period }, next)
    }
}

fn move_number(ply: PlyFacts) -> u32 {
    let replay = ply.game.replay;
    replay.move_number(replay.plies[ply.ply().parent as usize].position.board())
}

/// Whether Lichess ends the game automatically on this move, and so adds no increment for it.
fn ends_game(ply: PlyFacts) -> bool {
    let position = &ply.ply().position;
    ply.index() == ply.game.replay.last
        && (position.end().is_some()
            || position.is_insufficient_material()
            || position.board().halfmove_clock() >= 100
            // Lichess's variants have draws of their own, such as a blocked position.
            || (position.standard().is_none() && ply.game.outcome() == Some(Outcome::Draw))
            || ply.repetition() >= 5)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::facts::tags::tests::with_game;

    /// White's thinking times in seconds, given White's clock after each move. `-` is absent.
    fn times(tags: &str, control: &str, clocks: &[u32]) -> String {
        let mut pgn = format!("{tags}[TimeControl \"{control}\"]\n\n");
        for (file, clock) in ('a'..='h').zip(clocks) {
            pgn += &format!("{file}3 {{[%clk 0:{:02}:{:02}]}} {file}6 ", clock / 60, clock % 60);
        }
        let times = with_game(&(pgn + "*"), from_clocks);
        let show = |time: &Option<i64>| time.map_or("-".into(), |time| (time / SECOND).to_string());
        times.iter().skip(1).step_by(2).map(show).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn counts_the_time_added_between_two_clocks() {
        let arena = "[Site \"https://lichess.org/abcdefgh\"]\n[Event \"Blitz Arena\"]\n";
        for (tags, control, clocks, expected) in [
            ("", "180+2", &[180, 175, 177][..], "- 7 0"),
            ("[WhiteTimeControl \"180+5\"]\n", "180+2", &[180, 175], "- 10"),
            ("", "G/3 d2", &[180, 175], "- -"),
            // The second period's 300 seconds are added on move 2, or are not seen to be.
            ("", "2/600:300", &[590, 880, 860], "- 10 20"),
            ("", "2/600:300", &[590, 580, 560], "- - 20"),
            // Three negative times discredit the tag, but not on Lichess.
            ("", "180", &[180, 185, 190, 180], "- - - 10"),
            ("", "180", &[180, 185, 190, 195, 185], "- - - - -"),
            (arena, "180", &[180, 185, 190, 195, 185], "- - - - 10"),
            // Berserk shows as half the time, except in 60+2, where only a rise rules it out.
            (arena, "180+2", &[180, 175], "- 7"),
            (arena, "180+2", &[90, 85], "- 5"),
            (arena, "60+2", &[60, 55, 50], "- - -"),
            (arena, "60+2", &[60, 55, 56], "- 7 1"),
            // Lichess's tags settle it. It writes one only for a player who went berserk.
            ("[WhiteBerserk \"true\"]\n", "60+2", &[60, 55, 50], "- 5 5"),
            ("[WhiteBerserk \"t\"]\n", "60+2", &[60, 55, 50], "- 5 5"),
            (&format!("{arena}[BlackBerserk \"true\"]\n"), "60+2", &[60, 55, 50], "- 7 7"),
        ] {
            assert_eq!(times(tags, control, clocks), expected, "{tags}{control} {clocks:?}");
        }
    }
}
