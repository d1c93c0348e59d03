//! Repairs tags that other PGN readers would refuse or misread.

use std::borrow::Cow;

use fen_core::CastlingNotation::*;
use fen_core::EnPassantMode::*;
use fen_core::variant::Position;

use crate::facts::GameFacts;
use crate::read::game::Tag;
use crate::replay::fen_tag;

/// Tag names that other readers recognise only in this letter case.
const NAMES: [&str; 4] = ["Variant", "SetUp", "FEN", "Result"];
/// The names of standard chess and Chess960 that python-chess knows, beside `wild/2` and the like.
const VARIANTS: [&str; 10] = [
    "standard",
    "chess",
    "classical",
    "normal",
    "from position",
    "chess960",
    "chess 960",
    "fischerandom",
    "fischerrandom",
    "fischer random",
];

/// The names and repaired values of the tags that need repair.
pub fn values(facts: &GameFacts) -> Vec<(&'static str, String)> {
    let start = &facts.replay.plies[0].position;
    let [variant, setup, fen, result] = NAMES.map(|name| facts.game.tag(name));
    let mut tags = Vec::new();
    let variant = variant.map(|name| name.to_ascii_lowercase());
    let is_chess960 = start.board().is_chess960();
    // With no tag, the rules may have come from `--default-variant` or from the `Event` tag.
    let needs_name = match &variant {
        Some(name) => !is_known_variant(name, start),
        None => {
            facts.game.default_variant.is_some()
                || start.standard().is_none()
                || (is_chess960 && !fen.as_deref().is_some_and(fen_tag::is_chess960))
        }
    };
    if needs_name {
        let is_chess960 = start.standard().is_some() && is_chess960;
        let name = if is_chess960 { "Chess960".into() } else { start.variant().to_string() };
        tags.push(("Variant", name));
    }
    // If no tag says that the game is Chess960, the castling field must show it, by naming the rooks'
    // files.
    let is_named = start.standard().is_some()
        && (needs_name || variant.is_some_and(|name| name != "from position"));
    let needs_files = |fen: &str| is_chess960 && !is_named && !fen_tag::is_chess960(fen);
    let needs_fen = match &fen {
        Some(text) => !is_spelling_of(text, start) || (needs_name && needs_files(text)),
        None => setup.is_some_and(|setup| setup == "1"),
    };
    if needs_fen {
        let plain = start.with_style(Legal, XFen).to_string();
        let fen =
            if needs_files(&plain) { start.with_style(Legal, Shredder).to_string() } else { plain };
        tags.push(("FEN", fen));
    }
    if let Some(outcome) = facts.tags.outcome()
        && result.as_deref() != Some(outcome.as_str())
    {
        tags.push(("Result", outcome.as_str().into()));
    }
    tags
}

/// The repaired form of a tag name.
pub fn name(original: &str) -> Cow<'_, str> {
    match NAMES.into_iter().find(|name| name.eq_ignore_ascii_case(original)) {
        Some(canonical) => canonical.into(),
        None => Tag::standard_name(original),
    }
}

/// Whether other readers know this variant name. Beyond standard chess and Chess960, only the name
/// that Lichess uses is known to all of them.
fn is_known_variant(variant: &str, start: &Position) -> bool {
    if start.standard().is_none() {
        return variant.eq_ignore_ascii_case(&start.variant().to_string());
    }
    let is_wild = matches!(variant.as_bytes().strip_prefix(b"wild/"), Some([b'2'..=b'8'] | b"8a"));
    is_wild || VARIANTS.contains(&variant)
}

/// Whether `text` is the FEN of `start`, in one of the usual styles for en passant and castling.
fn is_spelling_of(text: &str, start: &Position) -> bool {
    // Pockets and check counts may stay as Lichess spells them, so a variant's FEN is parsed and
    // written again before the comparison. `-` for empty pockets needs repair, since python-chess
    // can't read it.
    let fields: Vec<_> = text.split(' ').collect();
    let is_whole = start.standard().is_none() && fields.len() >= 6 && !fields[0].contains('-');
    let read = || Position::from_ascii(start.variant(), text.as_bytes(), Default::default()).ok();
    let respelled = is_whole.then(read).flatten().map(|position| position.to_string());
    let text = respelled.as_deref().unwrap_or(text);
    let styles = [(Legal, XFen), (Always, XFen), (Legal, Shredder), (Always, Shredder)];
    styles
        .iter()
        .any(|&(en_passant, castling)| start.with_style(en_passant, castling).to_string() == text)
}

#[cfg(test)]
mod tests {
    use fen_core::Fen;

    use super::*;
    use crate::facts::tags::tests::with_tags;

    #[test]
    fn repairs_only_values_that_other_readers_would_misread() {
        let shredder = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w HAha - 0 1";
        for (tag, expected) in [
            (("Result", "1-0"), None),
            (("Result", "1:0"), Some(("Result", "1-0"))),
            (("Variant", "From Position"), None),
            (("Variant", "FRC"), Some(("Variant", "Chess960"))),
            (("FEN", Fen::START), None),
            (("FEN", shredder), None),
            (("FEN", "4k3/8/8/8/8/8/8/4K3 w - -"), Some(("FEN", "4k3/8/8/8/8/8/8/4K3 w - - 0 1"))),
            (("SetUp", "1"), Some(("FEN", Fen::START))),
        ] {
            let expected = Vec::from_iter(expected.map(|(name, value)| (name, value.to_string())));
            assert_eq!(with_tags(&[tag], values), expected, "{tag:?}");
        }
    }

    #[test]
    fn repairs_names() {
        assert_eq!(["fen", "Setup", "whiteelo"].map(name), ["FEN", "SetUp", "whiteelo"]);
        assert_eq!(
            ["Black Elo", "Time-Control", "A_1"].map(name),
            ["Black_Elo", "Time_Control", "A_1"]
        );
    }
}
