//! Runs `pgn-replay apply`, which plays moves on a FEN and prints the FEN after each.

use clap::ArgMatches;
use fen_core::variant::Variant;

use super::explain::explain;
use super::{DONE, REJECTED, flags, print, say_error};
use crate::apply::{AppliedMove, for_each_move, rules_of};
use crate::error::{Error, Result};
use crate::options::Scope;

pub fn run(matches: &ArgMatches) -> Result<u8> {
    let fen = matches.get_one::<String>("fen").expect("clap requires it");
    let moves: Vec<String> = matches.get_many("moves").into_iter().flatten().cloned().collect();
    let explains = matches.get_flag("explain");
    let options = flags::read(Scope::APPLY, matches)?;
    let (variant, _) = rules_of(&options)?;
    if explains && variant != Variant::Standard {
        let message = "the paper's steps are for standard chess and Chess960";
        return Err(Error::option("explain", message));
    }
    let mut out = String::new();
    let played = for_each_move(fen, &moves.join(" "), &options, |applied| {
        let AppliedMove { before, word, coordinates, after } = applied;
        if explains && let Some(coordinates) = coordinates.standard() {
            out += if out.is_empty() { "" } else { "\n" };
            out += &explain(before.board(), word, coordinates, after.board());
        }
        out += &format!("{after}\n");
    });
    print(out.as_bytes())?;
    Ok(played.inspect_err(say_error).map_or(REJECTED, |()| DONE))
}
