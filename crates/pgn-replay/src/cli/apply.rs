//! `pgn-replay apply`.

use clap::ArgMatches;

use super::{DONE, REJECTED, explain::explain, flags, print, say_error};
use crate::{
    apply::{Step, for_each_move},
    error::Result,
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
    let mut out = String::new();
    let played = for_each_move(&words("fen"), &words("moves"), &options, |step| {
        let Step { before, word, coordinates, after } = step;
        if matches.get_flag("explain") {
            out += if out.is_empty() { "" } else { "\n" };
            out += &explain(&before, word, coordinates, &after);
        }
        out += &format!("{after}\n");
    });
    print(out.as_bytes())?;
    Ok(played.inspect_err(say_error).map_or(REJECTED, |()| DONE))
}
