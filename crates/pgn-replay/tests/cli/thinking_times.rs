//! Games with known thinking times under random controls: `move_time` is the truth, or absent.

use fastrand::Rng;

use crate::{time_controls::with_clocks, util::run};

/// In tenths of a second.
#[derive(Clone, Copy)]
struct Period {
    moves: Option<u64>,
    time: u64,
    increment: u64,
}

/// How the clock really behaves.
#[derive(Clone, Copy, PartialEq)]
enum Clock {
    Fischer,
    /// It adds a period's time when the last one's has run out, and not by the count of moves.
    Uncounted,
    /// It stands still for the increment, and adds nothing.
    Delay,
    /// Half the time, and no increment.
    Berserk,
    /// Each move starts with the whole time.
    Daily,
}

struct Player {
    periods: Vec<Period>,
    clock: Clock,
    /// Lichess starts the clock after the first move.
    is_first_move_free: bool,
}

impl Player {
    fn random(rng: &mut Rng, period_count: usize) -> Self {
        let (increment, repeats) = ([0, 10, 20, 50, 300][rng.usize(..5)], rng.u8(..4) == 0);
        let period = |index| Period {
            moves: (index + 1 < period_count || (repeats && index > 0)).then(|| rng.u64(2..12)),
            time: 600 * rng.u64(1..100),
            increment: if rng.u8(..4) == 0 { 10 * rng.u64(..31) } else { increment },
        };
        let periods = (0..period_count).map(period).collect();
        Self { periods, clock: Clock::Fischer, is_first_move_free: false }
    }

    /// As the PGN standard has it, or with minutes in place of seconds.
    fn in_numbers(&self, unit: u64) -> String {
        let write = |period: &Period| {
            let moves = period.moves.map(|moves| format!("{moves}/")).unwrap_or_default();
            format!("{moves}{}+{}", period.time / unit, period.increment / 10)
        };
        self.periods.iter().map(write).collect::<Vec<_>>().join(":")
    }

    fn in_words(&self) -> String {
        let write = |period: &Period| {
            let moves = period.moves.map(|moves| format!(" for {moves} moves")).unwrap_or_default();
            format!("{} min{moves} + {} sec per move", period.time / 600, period.increment / 10)
        };
        self.periods.iter().map(write).collect::<Vec<_>>().join(", then ")
    }

    /// Each move's thinking time, and the clock after it.
    fn play(&self, rng: &mut Rng, count: usize) -> Vec<(u64, u64)> {
        let (mut index, mut moves_in_period) = (0, 0);
        let mut left = self.periods[0].time / if self.clock == Clock::Berserk { 2 } else { 1 };
        let play = |number| {
            let period = self.periods[index];
            if number == 0 && self.is_first_move_free {
                return (0, left);
            }
            let most = [period.increment + 1, left / 20, left / 4][rng.usize(..3)];
            let thought = rng.u64(..=most.min(left / 2));
            left = match self.clock {
                Clock::Fischer | Clock::Uncounted => left - thought + period.increment,
                Clock::Delay => left - thought.saturating_sub(period.increment),
                Clock::Berserk => left - thought,
                Clock::Daily => period.time - thought,
            };
            moves_in_period += 1;
            if period.moves == Some(moves_in_period) && self.clock != Clock::Uncounted {
                (index, moves_in_period) = ((index + 1).min(self.periods.len() - 1), 0);
                left += self.periods[index].time;
            }
            (thought, left)
        };
        (0..count).map(play).collect()
    }
}

/// The tags, the players, and whether the tags say all that the clocks do.
fn random_game(rng: &mut Rng) -> (String, [Player; 2], bool) {
    let (kind, period_count) = (rng.u8(..10), rng.usize(1..4));
    let mut white = Player::random(rng, if kind < 6 { period_count } else { 1 });
    let mut black = Player { periods: white.periods.clone(), ..white };
    let Period { time, increment, .. } = white.periods[0];
    let tag = |text: String| format!("[TimeControl \"{text}\"]");
    let tags = match kind {
        0 => tag(white.in_numbers(10)),
        1 => tag(white.in_numbers(600)),
        2 => tag(white.in_words()),
        3 => {
            black = Player::random(rng, period_count);
            let [white, black] = [&white, &black].map(|player| player.in_numbers(10));
            format!("[WhiteTimeControl \"{white}\"]\n[BlackTimeControl \"{black}\"]")
        }
        4 => {
            (white.clock, black.clock) = (Clock::Uncounted, Clock::Uncounted);
            tag(white.in_numbers(10))
        }
        5 => tag(rng.choice(["?", "rapid", ""]).unwrap().into()),
        6 => {
            (white.clock, black.clock) = (Clock::Delay, Clock::Delay);
            tag(format!("G/{} d{}", time / 600, increment / 10))
        }
        7 => {
            for player in [&mut white, &mut black] {
                (player.clock, player.periods[0].time) = (Clock::Daily, 864_000);
            }
            tag("1/86400".into())
        }
        _ => {
            for player in [&mut white, &mut black] {
                player.is_first_move_free = true;
                player.clock = if rng.bool() { Clock::Berserk } else { Clock::Fischer };
            }
            let arena = "[Event \"Rated tournament\"]\n[Site \"https://lichess.org/a\"]\n";
            format!("{arena}{}", tag(white.in_numbers(10)))
        }
    };
    (tags, [white, black], kind < 4)
}

#[test]
fn move_time_is_the_truth_or_absent() {
    let mut rng = Rng::with_seed(10);
    let (mut text, mut games) = (String::new(), Vec::new());
    for _ in 0..1500 {
        let (tags, players, is_known) = random_game(&mut rng);
        let count = rng.usize(2..30);
        let [white, black] = players.map(|player| player.play(&mut rng, count));
        let plies: Vec<_> = white.into_iter().zip(black).flat_map(<[_; 2]>::from).collect();
        // Some files lose a clock here and there.
        let clock = |(ply, &(_, left))| (ply < 2 || rng.u8(..30) > 0).then_some(left);
        let clocks: Vec<_> = plies.iter().enumerate().map(clock).collect();
        text += &with_clocks(&tags, &clocks);
        games.push((tags, plies, is_known));
    }
    let (mut known, mut given) = (0, 0);
    for row in run("-c game,ply,move_time --no-header", text).ok().lines() {
        let cells: Vec<&str> = row.split(',').collect();
        let [game, ply] = [0, 1].map(|cell| cells[cell].parse::<usize>().unwrap() - 1);
        let (tags, plies, is_known) = &games[game];
        if let Ok(time) = cells[2].parse::<f64>() {
            assert_eq!(time, plies[ply].0 as f64 / 10.0, "{row} of {tags}");
            given += usize::from(*is_known);
        }
        known += usize::from(*is_known && (2..plies.len()).contains(&ply));
    }
    assert!(given * 10 > known * 9, "only {given} of {known} times are given");
}
