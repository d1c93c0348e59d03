//! A rejected record as PGN, for `--rejects` and `annotate`.

use super::games::Origin;
use crate::read::{
    game::{ParsedGame, Span},
    pgn::{ends_with_result, lone_game::is_self_contained},
    text::{on_one_line, trimmed_lines},
};

/// One whole game, whatever the record holds. Text that a reader could take for more than that game's moves is
/// kept in `%` lines.
pub fn rejected_game(game: &ParsedGame, origin: &Origin) -> String {
    let header_end = game.header_end();
    let header = match game.tags {
        [] => "[Event \"?\"]".into(),
        _ => game.text(Span::new(game.span.start(), header_end)),
    };
    let movetext = game.text(Span::new(header_end, game.span.end()));
    let joined = on_one_line(&movetext);
    if origin.fault.is_none() && is_self_contained(joined.as_bytes()) {
        let result = if ends_with_result(joined.as_bytes()) { "" } else { " *" };
        return format!("{header}\n\n{}", format!("{joined}{result}").trim_start());
    }
    let escaped: String = trimmed_lines(&movetext).flat_map(|line| ["% ", line, "\n"]).collect();
    format!("{header}\n\n{escaped}*")
}
