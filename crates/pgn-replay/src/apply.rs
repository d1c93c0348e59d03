//! Playing moves on one FEN: the function that the paper describes.

use fen_core::{Fen, Move, Position};

use crate::{
    error::{Error, Result},
    fault::excerpt,
    options::Options,
    pgn,
};

/// The FEN after moves such as `e2e4 c7c5` or `e4 c5`, as `pgn-replay apply` prints it last.
///
/// `fen` may be `startpos`. Of the options, it reads `en_passant`, `castling`, `keep_counters`,
/// `unchecked` and `chess960`. To play many moves quickly, use [`fen_core::Position`].
///
/// ```
/// let fen = pgn_replay::apply("startpos", "e2e4 c7c5", &Default::default())?;
/// assert_eq!(fen, "rnbqkbnr/pp1ppppp/8/2p5/4P3/8/PPPP1PPP/RNBQKBNR w KQkq - 0 2");
/// # Ok::<(), pgn_replay::Error>(())
/// ```
pub fn apply(fen: &str, moves: &str, options: &Options) -> Result<String> {
    let mut last = None;
    for_each_move(fen, moves, options, |step| last = Some(step.after))?;
    last.map(|fen| fen.to_string())
        .ok_or_else(|| Error::Move { message: "no move is given".into() })
}

/// One move that has been played.
pub struct Step<'a> {
    pub before: Fen,
    /// The move as it was given.
    pub word: &'a str,
    pub coordinates: Move,
    pub after: Fen,
}

pub fn for_each_move(
    fen: &str,
    moves: &str,
    options: &Options,
    mut visit: impl FnMut(Step),
) -> Result<()> {
    let text = if fen == "startpos" { Fen::START } else { fen };
    let bad_fen =
        |error| Error::Move { message: format!("bad FEN: {error} (FEN {})", excerpt(text)) };
    let mut fen = Fen::from_ascii(text.as_bytes(), options.fen_options()).map_err(bad_fen)?;
    let mut position =
        (!options.unchecked).then(|| Position::new(fen)).transpose().map_err(bad_fen)?;

    let words = moves.split_whitespace().filter(|word| !is_move_number(word));
    for (word, number) in words.zip(1_u64..) {
        let before = fen;
        let coordinates = play(word, &mut fen, position.as_mut()).map_err(|error| Error::Move {
            message: format!("move {number}: {}: {error} (FEN {before})", excerpt(word)),
        })?;
        visit(Step { before, word, coordinates, after: fen });
    }
    Ok(())
}

/// `12.` or `12...`
fn is_move_number(word: &str) -> bool {
    word.ends_with('.') && word.trim_end_matches('.').parse::<u32>().is_ok()
}

/// Plays a move on `fen`, and on `position` too if the moves are checked.
fn play(
    word: &str,
    fen: &mut Fen,
    position: Option<&mut Position>,
) -> Result<Move, Box<dyn std::error::Error>> {
    let coordinates = match word.parse() {
        Ok(coordinates) => coordinates,
        Err(_) => {
            let san = pgn::only_move(word)
                .ok_or("not a coordinate move such as e2e4, or SAN such as Nf3")?;
            // Only the rules can tell which piece SAN means, even if the moves are not checked.
            let mut legal = Position::new(*fen)
                .map_err(|error| format!("SAN needs a legal position: {error}"))?;
            legal.play_san(san)?.coordinates
        }
    };
    match position {
        Some(position) => position.play(coordinates).map(|_| *fen = *position.fen())?,
        None => fen.play_unchecked(coordinates)?,
    }
    Ok(coordinates)
}
