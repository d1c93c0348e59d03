//! The games that contenders replay: read from PGN, or made up from a seed.

use std::ops::ControlFlow;

use pgn_reader::{RawTag, Reader, SanPlus, Visitor};
use shakmaty::{
    CastlingMode, Chess, EnPassantMode, Move, Position,
    fen::Fen,
    variant::{Variant, VariantPosition},
};

/// cozy-chess stops its halfmove clock here.
const MAX_CLOCK: u32 = 100;
/// How many players a [`database`] has.
const PLAYERS: u64 = 10_000;

/// A game of standard chess, as text.
pub struct Game {
    /// The FEN at the start and after each move, as shakmaty writes it.
    pub fens: Vec<String>,
    /// The moves as coordinates.
    pub coordinates: Vec<String>,
    /// The moves as SAN.
    pub sans: Vec<String>,
    position: Chess,
}

impl Game {
    fn new(position: Chess) -> Self {
        Self { fens: vec![fen_of(&position)], coordinates: Vec::new(), sans: Vec::new(), position }
    }

    fn play(&mut self, chosen: Move) {
        self.coordinates.push(chosen.to_uci(CastlingMode::Standard).to_string());
        self.sans
            .push(SanPlus::from_move_and_play_unchecked(&mut self.position, chosen).to_string());
        self.fens.push(fen_of(&self.position));
    }
}

fn fen_of(position: &Chess) -> String {
    Fen::from_position(position, EnPassantMode::Legal).to_string()
}

/// The first games of `pgn` that every contender can play, until they have `plies` between them.
pub fn read(pgn: &[u8], plies: usize) -> Vec<Game> {
    let (mut reader, mut games, mut total) = (Reader::new(pgn), Vec::new(), 0);
    while total < plies
        && let Ok(Some(game)) = reader.read_game(&mut Collector)
    {
        total += game.as_ref().map_or(0, |game| game.sans.len());
        games.extend(game.filter(|game| !game.sans.is_empty()));
    }
    games
}

struct Collector;

impl Visitor for Collector {
    type Tags = Chess;
    type Movetext = Game;
    type Output = Option<Game>;

    fn begin_tags(&mut self) -> ControlFlow<Self::Output, Chess> {
        ControlFlow::Continue(Chess::default())
    }

    fn tag(
        &mut self,
        start: &mut Chess,
        name: &[u8],
        value: RawTag<'_>,
    ) -> ControlFlow<Self::Output> {
        let read = |fen| Fen::from_ascii(fen).ok()?.into_position(CastlingMode::Standard).ok();
        match (name, value.as_bytes()) {
            (b"Variant", b"Standard" | b"From Position") => {}
            (b"FEN", fen) if let Some(position) = read(fen) => *start = position,
            (b"Variant" | b"FEN", _) => return ControlFlow::Break(None),
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn begin_movetext(&mut self, start: Chess) -> ControlFlow<Self::Output, Game> {
        ControlFlow::Continue(Game::new(start))
    }

    fn san(&mut self, game: &mut Game, san: SanPlus) -> ControlFlow<Self::Output> {
        match san.san.to_move(&game.position) {
            Ok(chosen) if game.position.halfmoves() < MAX_CLOCK => game.play(chosen),
            _ => return ControlFlow::Break(None),
        }
        ControlFlow::Continue(())
    }

    fn end_game(&mut self, game: Game) -> Option<Game> {
        Some(game)
    }
}

/// PGN of random games, always the same ones. They favour captures and castling, as people do.
pub fn generate(variant: Variant, count: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut pgn = String::new();
    for round in 1..=count {
        pgn += &format!(
            "[Event \"Random\"]\n[Site \"?\"]\n[Date \"????.??.??\"]\n[Round \"{round}\"]\n"
        );
        pgn += "[White \"?\"]\n[Black \"?\"]\n[Result \"*\"]\n";
        if variant != Variant::Chess {
            pgn += &format!("[Variant \"{}\"]\n", variant.uci());
        }
        pgn += "\n";
        add_moves(variant, &mut rng, &mut pgn);
        pgn += "*\n\n";
    }
    pgn
}

/// Random games of standard chess with players, dates and results, as a database has them. No two
/// are twins.
pub fn database(count: usize) -> impl Iterator<Item = String> {
    let mut rng = fastrand::Rng::with_seed(1);
    (1..=count).map(move |round| {
        let [white, black] = [(); 2].map(|()| player(rng.u64(..PLAYERS)));
        let date = format!("{}.{:02}.{:02}", rng.u32(1990..2025), rng.u8(1..=12), rng.u8(1..=28));
        let mut moves = String::new();
        let end = add_moves(Variant::Chess, &mut rng, &mut moves);
        let by_chance = ["1-0", "0-1", "1/2-1/2"][rng.usize(..3)];
        let result = end.outcome().known().map_or(by_chance, |outcome| outcome.as_str());
        format!(
            "[Event \"Random\"]\n[Site \"?\"]\n[Date \"{date}\"]\n[Round \"{round}\"]\n\
             [White \"{white}\"]\n[Black \"{black}\"]\n[Result \"{result}\"]\n\n{moves}{result}\n\n"
        )
    })
}

/// A surname and a given name of random letters.
fn player(number: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(number);
    [8, 5].map(|len| (0..len).map(|_| rng.lowercase()).collect::<String>()).join(", ")
}

/// Writes the moves of one game, and returns its last position.
fn add_moves(variant: Variant, rng: &mut fastrand::Rng, pgn: &mut String) -> VariantPosition {
    let mut position = VariantPosition::new(variant);
    for ply in 0..rng.usize(20..150) {
        let legal = position.legal_moves();
        let is_tempting =
            |chosen: &Move| chosen.is_capture() || chosen.is_castle() || chosen.is_promotion();
        let tempting = rng.choice(legal.iter().copied().filter(is_tempting).collect::<Vec<_>>());
        let Some(chosen) = tempting.filter(|_| rng.u8(..4) == 0).or_else(|| rng.choice(legal))
        else {
            break;
        };
        let number = if ply % 2 == 0 { format!("{}. ", ply / 2 + 1) } else { String::new() };
        let san = SanPlus::from_move_and_play_unchecked(&mut position, chosen);
        *pgn += &format!("{number}{san}{}", if ply % 12 == 11 { '\n' } else { ' ' });
    }
    position
}
