//! The columns that have one value for a whole game.

use fen_core::Color;

use super::{
    column::{Column, Need},
    value::{Kind::*, Token, Value},
};
use crate::facts::{date::DateRange, tags::TagKind};

pub static GAME_COLUMNS: &[Column] = &[
    Column::of_game(
        "game",
        Int64,
        "The game's place in all the input, from 1. Rejected and filtered games keep theirs.",
        |facts| facts.number.into(),
    ),
    Column::of_game(
        "game_key",
        Text,
        "16 hex digits: a stable hash of the tags and the main line.",
        |facts| Token::Hex(facts.key()).into(),
    ),
    Column::of_game("file", Text, "The input that the game is in.", |facts| facts.file.into()),
    Column::of_game("line", Int64, "The line that the game starts on.", |facts| facts.line.into())
        .needing(&[Need::Line]),
    Column::TAG,
    Column::of_game("event", Text, "The `Event` tag.", |facts| facts.game.tag("Event").into()),
    Column::of_game("site", Text, "The `Site` tag.", |facts| facts.game.tag("Site").into()),
    Column::of_game("white", Text, "The `White` tag.", |facts| facts.game.tag("White").into()),
    Column::of_game("black", Text, "The `Black` tag.", |facts| facts.game.tag("Black").into()),
    Column::of_game("result", Text, "The `Result` tag, else the closing token.", |facts| {
        facts.outcome().map(|outcome| Token::Word(outcome.as_str())).into()
    })
    .needing(&[Need::Tag(TagKind::Result)]),
    Column::of_game("time_control", Text, "The `TimeControl` tag.", |facts| {
        facts.game.tag("TimeControl").into()
    }),
    Column::of_game("termination", Text, "The `Termination` tag.", |facts| {
        facts.game.tag("Termination").into()
    }),
    Column::of_game("white_elo", Int32, "White's rating.", |facts| {
        facts.tags.elo(Color::White).into()
    })
    .needing(&[Need::Tag(TagKind::Ratings)]),
    Column::of_game("black_elo", Int32, "Black's rating.", |facts| {
        facts.tags.elo(Color::Black).into()
    })
    .needing(&[Need::Tag(TagKind::Ratings)]),
    Column::of_game(
        "date",
        Date,
        "From `UTCDate` where `Date` allows it, else `Date`; absent unless complete.",
        |facts| facts.tags.date().and_then(DateRange::exact).into(),
    )
    .needing(&[Need::Tag(TagKind::Date)]),
    Column::of_game(
        "speed",
        Text,
        "`ultrabullet`, `bullet`, `blitz`, `rapid`, `classical` or `correspondence`.",
        |facts| facts.tags.speed().map(|speed| Token::Word(speed.as_str())).into(),
    )
    .needing(&[Need::Tag(TagKind::TimeControl)]),
    Column::of_game(
        "eco",
        Text,
        "The ECO code of the last named position in the main line.",
        |facts| facts.opening().map(|opening| opening.eco).into(),
    ),
    Column::of_game(
        "opening",
        Text,
        "Its name. The file's own tags are `tag:ECO` and `tag:Opening`.",
        |facts| facts.opening().map(|opening| opening.name).into(),
    ),
    Column::of_game("plies", Int32, "The length of the main line.", |facts| {
        facts.replay.end().number.into()
    }),
    Column::of_game("start_fen", Text, "The position before the first move.", |facts| {
        facts.replay.plies[0].position.fen().into()
    }),
    Column::of_game("final_fen", Text, "The position after the main line.", |facts| {
        facts.replay.end().position.fen().into()
    }),
    Column::of_game("moves", TextList, "The main line, as `uci`.", |facts| {
        Value::Moves(
            facts.replay.main_line().filter_map(|ply| Some(ply.played?.coordinates)).collect(),
        )
    }),
    Column::of_game("split", Text, "The game's share of `--split`.", |facts| facts.split.into()),
];
