//! Plays moves on a single FEN. This is `pgn-replay apply`, the function that the paper describes.

use std::fmt;

use fen_core::variant::{Move, Position, Variant, Violation};
use fen_core::{Fen, MoveError, Rules};

use crate::error::{Error, Result};
use crate::fault::excerpt;
use crate::options::{self, Options};
use crate::read::pgn;

/// The FEN after moves such as `e2e4 c7c5` or `e4 c5`. It is the last FEN that `pgn-replay apply`
/// prints.
///
/// `fen` may be `startpos`. The only options that are used are `en_passant`, `castling`,
/// `keep_counters`, `unchecked`, `chess960` and `variant`, which may name at most one variant. To
/// play many moves quickly, use [`fen_core::Position`].
///
/// ```
/// let fen = pgn_replay::apply("startpos", "e2e4 c7c5", &Default::default())?;
/// assert_eq!(fen, "rnbqkbnr/pp1ppppp/8/2p5/4P3/8/PPPP1PPP/RNBQKBNR w KQkq - 0 2");
/// # Ok::<(), pgn_replay::Error>(())
/// ```
pub fn apply(fen: &str, moves: &str, options: &Options) -> Result<String> {
    let mut last = None;
    for_each_move(fen, moves, options, |applied| last = Some(applied.after))?;
    last.map(|state| state.to_string())
        .ok_or_else(|| Error::Move { message: "no move is given".into() })
}

/// The position that the moves are played on, with or without checks of legality. It is displayed
/// as its FEN.
#[derive(Clone, Copy)]
pub enum State {
    Checked(Position),
    Unchecked(Fen),
}

/// One move that has been played.
pub struct AppliedMove<'a> {
    pub before: State,
    /// The move as it was given.
    pub word: &'a str,
    pub coordinates: Move,
    pub after: State,
}

pub fn for_each_move(
    fen: &str,
    moves: &str,
    options: &Options,
    mut visit: impl FnMut(AppliedMove),
) -> Result<()> {
    let mut state = State::read(fen, options)?;
    let words = moves.split_whitespace().filter(|word| !is_move_number(word));
    for (word, number) in words.zip(1_u64..) {
        let before = state;
        let coordinates = state.play(word).map_err(|error| Error::Move {
            message: format!("move {number}: {}: {error} (FEN {before})", excerpt(word)),
        })?;
        visit(AppliedMove { before, word, coordinates, after: state });
    }
    Ok(())
}

/// Whether `word` is a move number, such as `12.` or `12...`.
fn is_move_number(word: &str) -> bool {
    word.ends_with('.') && word.trim_end_matches('.').parse::<u32>().is_ok()
}

/// The variant that the options choose, and how its kings castle.
pub fn rules_of(options: &Options) -> Result<(Variant, Rules)> {
    let (variant, rules) = match options.variant[..] {
        [] => (Variant::Standard, Rules::Detect),
        [one] if one != options::Variant::All => one.rules(),
        _ => return Err(Error::option("variant", "`apply` takes the name of one variant")),
    };
    if options.unchecked && variant != Variant::Standard {
        return Err(Error::option("unchecked", "it is for standard chess and Chess960"));
    }
    Ok((variant, if options.chess960 { Rules::Chess960 } else { rules }))
}

impl State {
    fn read(fen: &str, options: &Options) -> Result<Self> {
        let (variant, rules) = rules_of(options)?;
        let mut fen_options = options.fen_options();
        fen_options.rules = rules;
        let start =
            (fen == "startpos").then(|| Position::start(variant, Default::default()).to_string());
        let text = start.as_deref().unwrap_or(fen);
        let read = if options.unchecked {
            Fen::from_ascii(text.as_bytes(), fen_options).map(Self::Unchecked)
        } else {
            Position::from_ascii(variant, text.as_bytes(), fen_options).map(Self::Checked)
        };
        read.map_err(|error| Error::Move {
            message: format!("bad FEN: {error} (FEN {})", excerpt(text)),
        })
    }

    pub fn board(&self) -> &Fen {
        match self {
            Self::Checked(position) => position.board(),
            Self::Unchecked(fen) => fen,
        }
    }

    fn play(&mut self, word: &str) -> Result<Move, Box<dyn std::error::Error>> {
        let coordinates = match word.parse::<fen_core::Move>() {
            Ok(coordinates) => coordinates.into(),
            Err(_) => self.read_san(word)?,
        };
        match self {
            Self::Checked(position) => _ = position.play(coordinates)?,
            Self::Unchecked(fen) => {
                let standard = coordinates.standard().ok_or(MoveError::from(Violation::NoDrops))?;
                fen.play_unchecked(standard)?;
            }
        }
        Ok(coordinates)
    }

    /// The move that `word` stands for in SAN. This needs a legal position even with `--unchecked`,
    /// because only the rules can tell which piece is meant.
    fn read_san(self, word: &str) -> Result<Move, Box<dyn std::error::Error>> {
        let is_variant = matches!(self, Self::Checked(position) if position.standard().is_none());
        let notation = pgn::Notation { letters: &Default::default(), is_variant };
        let san = pgn::only_move(word, notation)
            .ok_or("not a coordinate move such as e2e4, or SAN such as Nf3")?;
        let mut position = match self {
            Self::Checked(position) => position,
            Self::Unchecked(fen) => fen_core::Position::new(fen)
                .map_err(|error| format!("SAN needs a legal position: {error}"))?
                .into(),
        };
        Ok(position.play_san(san)?.coordinates)
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Checked(position) => position.fmt(f),
            Self::Unchecked(fen) => fen.fmt(f),
        }
    }
}
