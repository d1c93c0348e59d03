//! `pgn-replay apply`.

use clap::ArgMatches;
use fen_core::variant::Variant;

use super::{DONE, REJECTED, explain::explain, flags, print, say_error};
use crate::{
    apply::{Step, for_each_move, rules_of},
    error::{Error, Result},
    options::Scope,
};

pub fn run(matches: &ArgMatches) -> Result<u8> {
    let words = |name| {
        matches
            .get_many::<String>(name)
            .into_iter()
            .flatten()
            .cloned()
            .collect::<Vec<_>>()
            .join(" ")
    };
    let options = flags::read(Scope::APPLY, matches)?;
    let (variant, _) = rules_of(&options)?;
    if matches.get_flag("explain") && variant != Variant::Standard {
        return Err(Error::option(
            "explain",
            "the paper's steps are for standard chess and Chess960",
        ));
    }
    let mut out = String::new();
    let played = for_each_move(&words("fen"), &words("moves"), &options, |step| {
        let Step { before, word, coordinates, after } = step;
        if let Some(coordinates) = coordinates.standard().filter(|_| matches.get_flag("explain")) {
            out += if out.is_empty() { "" } else { "\n" };
            out += &explain(before.board(), word, coordinates, after.board());
        }
        out += &format!("{after}\n");
    });
    print(out.as_bytes())?;
    Ok(played.inspect_err(say_error).map_or(REJECTED, |()| DONE))
}
