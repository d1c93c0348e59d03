//! `pgn-replay apply`: the paper's function.

use fen_core::{Fen, Move, Position, Rules};

use super::{DONE, REJECTED, args::ApplyArgs, explain::explain, say};
use crate::{
    error::Result,
    fault::{escape_controls, excerpt},
    output::Destination,
};

pub fn run(args: &ApplyArgs) -> Result<u8> {
    let mut out = String::new();
    let outcome = apply(args, &mut out);
    Destination::open(None)?.write(out.as_bytes())?;
    Ok(outcome.map_or_else(
        |message| {
            say(&format!("pgn-replay: {}", escape_controls(&message)));
            REJECTED
        },
        |()| DONE,
    ))
}

pub fn apply(args: &ApplyArgs, out: &mut String) -> Result<(), String> {
    let mut options = args.style.options();
    options.keep_counters = args.keep_counters;
    if args.chess960 {
        options.rules = Rules::Chess960;
    }
    let text = if args.fen == "startpos" { Fen::START } else { &args.fen };
    let bad_fen = |error| format!("bad FEN: {error} (FEN {})", excerpt(text));
    let mut fen = Fen::from_ascii(text.as_bytes(), options).map_err(bad_fen)?;
    let mut position =
        (!args.unchecked).then(|| Position::new(fen)).transpose().map_err(bad_fen)?;

    for (word, number) in args.moves.iter().flat_map(|words| words.split_whitespace()).zip(1..) {
        let before = fen;
        let mut play = || -> Result<Move, fen_core::Error> {
            let coordinates = word.parse()?;
            match &mut position {
                Some(position) => position.play(coordinates).map(|_| fen = *position.fen())?,
                None => fen.play_unchecked(coordinates)?,
            }
            Ok(coordinates)
        };
        let coordinates = play()
            .map_err(|error| format!("move {number}: {}: {error} (FEN {before})", excerpt(word)))?;
        if args.explain {
            out.push_str(if number > 1 { "\n" } else { "" });
            out.push_str(&explain(&before, word, coordinates, &fen));
        }
        out.push_str(&format!("{fen}\n"));
    }
    Ok(())
}
