//! Seven ways to get a FEN after every move, and the three jobs that they are timed on.
//!
//! Each takes text and gives text. Coordinate moves are trusted; SAN is resolved with full legality.

mod cozy;
mod gigachess;
mod shakmaty;
mod string;
mod textbook;
#[cfg(target_arch = "x86_64")]
mod tuned;

use crate::games::Game;

/// What is timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    /// The paper's own: FEN and move in, FEN out, and nothing kept between calls.
    Stateless,
    /// A game of coordinate moves, with a FEN after each.
    Coordinates,
    /// The same from SAN.
    San,
}

impl Job {
    /// Jobs 1, 2 and 3.
    pub const ALL: [Self; 3] = [Self::Stateless, Self::Coordinates, Self::San];

    /// For tables and charts.
    pub fn title(self) -> &'static str {
        match self {
            Self::Stateless => "Job 1: FEN and move in, FEN out",
            Self::Coordinates => "Job 2: a game of coordinate moves",
            Self::San => "Job 3: a game of SAN moves",
        }
    }
}

/// A way to replay. Bad input gives `None`.
pub trait Contender {
    /// For tables and charts.
    fn name(&self) -> &'static str;
    /// Adds the FEN after one move.
    fn apply(&self, fen: &str, coordinates: &str, out: &mut Lines) -> Option<()>;
    /// Adds the FEN after each move.
    fn play_coordinates(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()>;
    /// Adds the FEN after each move.
    fn play_sans(&self, fen: &str, moves: &[String], out: &mut Lines) -> Option<()>;

    /// Replaces `out` with the FENs of one game.
    fn run(&self, job: Job, game: &Game, out: &mut Lines) -> Option<()> {
        out.len = 0;
        match job {
            Job::Stateless => game
                .fens
                .iter()
                .zip(&game.coordinates)
                .try_for_each(|(fen, chosen)| self.apply(fen, chosen, out)),
            Job::Coordinates => self.play_coordinates(&game.fens[0], &game.coordinates, out),
            Job::San => self.play_sans(&game.fens[0], &game.sans, out),
        }
    }
}

/// Those that this CPU can run, the tuned string first.
pub fn all() -> Vec<Box<dyn Contender>> {
    let mut all: Vec<Box<dyn Contender>> =
        vec![Box::new(string::Text::tuned()), Box::new(string::Text::portable())];
    #[cfg(target_arch = "x86_64")]
    all.extend(tuned::Tuned::detect().map(|tuned| Box::new(tuned) as Box<dyn Contender>));
    all.extend([
        Box::new(textbook::Textbook) as Box<dyn Contender>,
        Box::new(shakmaty::Shakmaty),
        Box::new(gigachess::Gigachess),
        Box::new(cozy::Cozy),
    ]);
    all
}

/// The first game for which a contender does not give shakmaty's FENs.
pub fn first_mismatch<'a>(
    contender: &dyn Contender,
    job: Job,
    games: &'a [Game],
) -> Option<&'a Game> {
    let mut out = Lines::default();
    games.iter().find(|game| {
        contender.run(job, game, &mut out).is_none()
            || out.as_bytes() != (game.fens[1..].join("\n") + "\n").as_bytes()
    })
}

/// Room for one FEN.
pub type Line = [u8; fen_core::Fen::BUFFER_LEN];

/// Output that contenders write straight into.
#[derive(Default)]
pub struct Lines {
    bytes: Vec<u8>,
    len: usize,
}

impl Lines {
    /// Adds as many bytes as `write` returns, and a line feed.
    #[inline(always)]
    fn push(&mut self, write: impl FnOnce(&mut Line) -> usize) {
        if self.bytes.len() < self.len + size_of::<Line>() {
            std::hint::cold_path();
            self.bytes.resize(2 * self.len + size_of::<Line>(), 0);
        }
        let line = self.bytes[self.len..].first_chunk_mut().expect("there is room");
        let len = write(line);
        line[len] = b'\n';
        self.len += len + 1;
    }

    /// All lines.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}
