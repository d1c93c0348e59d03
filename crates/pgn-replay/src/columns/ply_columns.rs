//! The columns that have a value for each ply.

use std::borrow::Cow;

use fen_core::{Color, Fen, Move, Role, Square};

use super::{
    column::{Column, Need},
    value::{Kind::*, Token, Value},
};
use crate::{
    facts::{
        PlyFacts,
        commands::{self, Score},
        position::{material, sorted_legal_moves, zobrist},
        tags::TagKind,
        time::SECOND,
    },
    pgn::ItemKind,
};

pub static PLY_COLUMNS: &[Column] = &[
    Column::of_ply(
        "ply",
        Int32,
        "1 for the first move in the record, whatever the starting position.",
        |row| row.ply().number.into(),
    ),
    Column::of_ply("move_number", Int32, "The mover's move number.", |row| {
        row.before().map(|before| fen(before).move_number()).into()
    }),
    Column::of_ply("side", Text, "The mover: `w` or `b`.", |row| {
        row.mover()
            .map(|color| Token::Letter(if color == Color::White { b'w' } else { b'b' }))
            .into()
    }),
    Column::of_ply(
        "san",
        Text,
        "Canonical SAN, with the true `+` or `#`. A null move is `--`.",
        |row| row.played().map(|played| played.san).into(),
    ),
    Column::of_ply(
        "uci",
        Text,
        "The coordinate move. Castling is `e1g1`, but king takes rook in Chess960. A null move is `0000`.",
        |row| row.played().map(|played| played.coordinates).into(),
    ),
    Column::of_ply("fen", Text, "The position after the move.", |row| fen(row).into()),
    Column::of_ply("fen_before", Text, "The position before the move.", |row| {
        row.before().map(fen).into()
    }),
    Column::of_ply("epd", Text, "The first four fields of `fen`.", |row| {
        Token::Epd(fen(row)).into()
    }),
    Column::of_ply("piece", Text, "What moved, as a capital letter.", |row| {
        row.played().and_then(|played| played.role).into()
    }),
    Column::of_ply("from", Text, "The first square of `uci`.", |row| {
        parts(row).map(|(from, ..)| from).into()
    }),
    Column::of_ply("to", Text, "The second square of `uci`.", |row| {
        parts(row).map(|(_, to, _)| to).into()
    }),
    Column::of_ply("captured", Text, "What was taken, as a capital letter.", |row| {
        row.played().and_then(|played| played.captured).into()
    }),
    Column::of_ply("promotion", Text, "What a pawn became, as a capital letter.", |row| {
        parts(row).and_then(|(.., promotion)| promotion).into()
    }),
    Column::of_ply("is_check", Boolean, "Whether the side to move is now in check.", |row| {
        row.ply().position.is_check().into()
    }),
    Column::of_ply("is_checkmate", Boolean, "Whether it is mated.", |row| {
        row.ply().position.is_checkmate().into()
    }),
    Column::of_ply("is_stalemate", Boolean, "Whether it is stalemated.", |row| {
        row.ply().position.is_stalemate().into()
    }),
    Column::of_ply(
        "is_insufficient_material",
        Boolean,
        "Whether neither side has the pieces to mate.",
        |row| row.ply().position.is_insufficient_material().into(),
    ),
    Column::of_ply("is_castle", Boolean, "Whether the move castled.", |row| {
        row.played().map(|played| played.is_castle).into()
    }),
    Column::of_ply("is_en_passant", Boolean, "Whether it took en passant.", |row| {
        row.played().map(|played| played.is_en_passant).into()
    }),
    Column::of_ply(
        "repetition",
        Int32,
        "How often this position has stood in the game, this time included.",
        |row| row.repetition().into(),
    ),
    Column::of_ply(
        "piece_count",
        Int32,
        "Pieces after the move, kings and pawns included.",
        |row| fen(row).occupied().bits().count_ones().into(),
    ),
    Column::of_ply(
        "material",
        Int32,
        "White's less Black's after the move, at 1, 3, 3, 5 and 9.",
        |row| material(fen(row)).into(),
    ),
    Column::of_ply("zobrist", Text, "16 hex digits: the Polyglot key after the move.", |row| {
        Token::Hex(zobrist(fen(row))).into()
    }),
    Column::of_ply(
        "legal_moves",
        TextList,
        "The `uci` moves that were open in `fen_before`, sorted.",
        |row| row.before().map(|before| sorted_legal_moves(&before.ply().position)).into(),
    ),
    Column::of_ply("clock", Float, "The mover's seconds left, from `[%clk]`.", |row| {
        row.commands().clock.map(seconds).into()
    })
    .needing(&[Need::Commands]),
    Column::of_ply(
        "move_time",
        Float,
        "The seconds that the move took, from `[%emt]`, `[%timestamp]` or two clocks.",
        |row| row.move_time().map(seconds).into(),
    )
    .needing(&[Need::Commands, Need::Tag(TagKind::TimeControl)]),
    Column::of_ply(
        "eval_cp",
        Int32,
        "Centipawns from White's side after the move, from `[%eval]` or the engine.",
        |row| match row.commands().eval {
            Some(Score::Centipawns(centipawns)) => centipawns.into(),
            _ => Value::Absent,
        },
    )
    .needing(&[Need::ScoreAfter]),
    Column::of_ply(
        "eval_mate",
        Int32,
        "Moves to mate instead: negative if Black mates, 0 if the move has mated.",
        |row| match row.commands().eval {
            Some(Score::Mate(moves)) => moves.into(),
            _ => Value::Absent,
        },
    )
    .needing(&[Need::ScoreAfter]),
    Column::of_ply("best_move", Text, "The engine's choice in `fen_before`.", |row| {
        row.before().and_then(|before| before.engine_line().first().copied()).into()
    })
    .needing(&[Need::BestMove]),
    Column::of_ply(
        "judgement",
        Text,
        "`inaccuracy`, `mistake` or `blunder`, from the engine's or the file's evaluations.",
        |row| row.judgement().map(|judgement| Token::Word(judgement.as_str())).into(),
    )
    .needing(&[Need::ScoreBefore, Need::ScoreAfter]),
    Column::of_ply("nags", IntList, "The move's NAGs; `!` is 1, `?` is 2, and so on.", nags)
        .needing(&[Need::Notes]),
    Column::of_ply(
        "comment",
        Text,
        "The move's comments less their `[%…]` commands, on one line.",
        comment,
    )
    .needing(&[Need::Notes]),
    Column::of_ply("player", Text, "The mover's name.", |row| {
        row.mover().and_then(|color| row.game.player(color).name.as_deref()).into()
    }),
    Column::of_ply("elo", Int32, "The mover's rating.", |row| {
        row.mover().and_then(|color| row.game.tags.elo(color)).into()
    })
    .needing(&[Need::Tag(TagKind::Ratings)]),
    Column::of_ply("opponent_elo", Int32, "The other side's rating.", |row| {
        row.mover().and_then(|color| row.game.tags.elo(!color)).into()
    })
    .needing(&[Need::Tag(TagKind::Ratings)]),
    Column::of_ply("score", Float, "The mover's result: 1, 0.5 or 0.", |row| {
        row.mover().and_then(|color| row.game.player(color).score).into()
    })
    .needing(&[Need::Tag(TagKind::Result)]),
    Column::of_ply(
        "variation",
        Int32,
        "0 on the main line; side lines are numbered in the order that they open.",
        |row| row.ply().variation.into(),
    ),
];

fn fen(row: PlyFacts<'_>) -> &Fen {
    row.ply().position.fen()
}

fn parts(row: PlyFacts) -> Option<(Square, Square, Option<Role>)> {
    let Move::Piece { from, to, promotion } = row.played()?.coordinates else { return None };
    Some((from, to, promotion))
}

fn seconds(micros: i64) -> f64 {
    micros as f64 / SECOND as f64
}

fn nags(row: PlyFacts) -> Value {
    let mut nags = Vec::new();
    for note in row.game.replay.notes(row.index) {
        if let ItemKind::Nag(nag) = note.kind
            && !nags.contains(&nag)
        {
            nags.push(nag);
        }
    }
    Value::Nags(nags)
}

/// Line breaks in a comment are layout, so all white space becomes one space.
fn comment(row: PlyFacts) -> Value {
    let mut text = String::new();
    for comment in row.game.replay.comments(row.index) {
        for word in commands::prose(&row.game.game.text(comment)) {
            text.extend([if text.is_empty() { "" } else { " " }, word]);
        }
    }
    (!text.is_empty()).then_some(Cow::from(text)).into()
}
