//! Computes version 1 of `game_key`, as `docs/formats.md` defines it. Users store these keys, so
//! the result must never change.

use std::collections::BTreeMap;

use fen_core::{CastlingNotation, EnPassantMode};

use crate::buffer::Buffer;
use crate::read::game::ParsedGame;
use crate::replay::Replay;

pub fn of(game: &ParsedGame, replay: &Replay) -> u64 {
    // The map sorts the tags by name, and keeps the last of a repeated tag.
    let mut tags = BTreeMap::new();
    for tag in game.hashed_tags() {
        tags.insert(game.text(tag.name).as_bytes().to_ascii_lowercase(), tag);
    }
    tags.retain(|name, _| name != b"fen" && name != b"setup");

    let mut text = Buffer::default();
    for (name, tag) in tags {
        text.extend(&name);
        text.push(b' ');
        text.extend(game.value_of(tag).trim_ascii().as_bytes());
        text.push(b'\n');
    }
    let start = replay.plies[0].position.with_style(EnPassantMode::Legal, CastlingNotation::XFen);
    text.put(|out| start.write_to(out));
    for played in replay.main_line().filter_map(|ply| ply.played) {
        text.push(b' ');
        text.put(|out| played.coordinates.write_to(out));
    }
    xxhash_rust::xxh3::xxh3_64(&text)
}

#[cfg(test)]
mod tests {
    use crate::facts::tags::tests::with_game;

    #[test]
    fn hashes_the_documented_text() {
        let pgn = r#"[White "Tal"]
[Source "first"]
[event " The \"Open\" "]
[SetUp "1"]
[FEN "4k3/8/8/8/8/8/8/4K2R w K - 0 1"]
[Source "last"]

1. O-O {safe} (1. Rh8+) Kd7 *"#;
        let text =
            "event The \"Open\"\nsource last\nwhite Tal\n4k3/8/8/8/8/8/8/4K2R w K - 0 1 e1g1 e8d7";
        assert_eq!(
            with_game(pgn, |facts| facts.key()),
            xxhash_rust::xxh3::xxh3_64(text.as_bytes())
        );
    }
}
