//! Version 1 of `game_key`, as `docs/formats.md` defines it. Users store these: it must not change.

use fen_core::{CastlingNotation, EnPassantMode};

use crate::{buffer::Buffer, pgn::GameText, replay::Replay};

pub fn of(game: &GameText, replay: &Replay) -> u64 {
    // The tags are reversed, so that the stable sort and `dedup` keep the last of a repeated tag.
    let tags = game
        .tags
        .iter()
        .rev()
        .map(|tag| (game.text(tag.name).as_bytes().to_ascii_lowercase(), tag));
    let mut tags: Vec<_> = tags.filter(|(name, _)| name != b"fen" && name != b"setup").collect();
    tags.sort_by(|(one, _), (other, _)| one.cmp(other));
    tags.dedup_by(|(one, _), (other, _)| one == other);

    let mut text = Buffer::default();
    for (name, tag) in tags {
        text.extend(&name);
        text.push(b' ');
        text.extend(game.value_of(tag).trim_ascii().as_bytes());
        text.push(b'\n');
    }
    let start =
        replay.plies[0].position.fen().with_style(EnPassantMode::Legal, CastlingNotation::XFen);
    text.put(|out| start.write_to(out));
    for played in replay.main_line().filter_map(|ply| ply.played) {
        text.push(b' ');
        text.put(|out| played.coordinates.write_to(out));
    }
    xxhash_rust::xxh3::xxh3_64(&text)
}
