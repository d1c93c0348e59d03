//! Lists every built-in column, in the order that `pgn-replay columns` shows them.
//!
//! The macros take a column's name and type from its getter, so the two can't disagree. The string
//! in each entry is the column's meaning, which is shown to users.

use super::column::Spread::{Counting, Distinct};
use super::column::Subject::{Fen, InputOrder, Material};
use super::column::{Column, Getter, Need, Shortcut};
use super::value::Cell;
use super::{Kind, Source, clock, evaluation, game, moves, notes, player, position, tags};
use crate::facts::judgement::Judgement;
use crate::facts::tags::TagKind;
use crate::facts::time_control::Speed;
use crate::facts::{GameFacts, PlyFacts};
use crate::replay::Variant;

const fn kind_of<Row, T: Cell<'static>>(_getter: fn(Row) -> T) -> Kind {
    T::KIND
}

const fn is_short<Row, T: Cell<'static>>(_getter: fn(Row) -> T) -> bool {
    T::IS_SHORT
}

macro_rules! game_column {
    ($subject:ident::$name:ident, $meaning:literal) => {
        Column::new(
            stringify!($name),
            kind_of::<&GameFacts, _>($subject::$name),
            $meaning,
            Getter::Game(|game| $subject::$name(game).into()),
        )
    };
}

/// A game column that reads only tags, so that conditions on it are tested before any move is
/// parsed.
macro_rules! tag_column {
    ($name:ident, $meaning:literal) => {
        game_column!(tags::$name, $meaning).known_from_tags()
    };
}

/// A game column that is the text of one tag, and so needs no getter of its own.
macro_rules! tag_text_column {
    ($name:ident, $tag:literal, $meaning:literal) => {{
        let getter = Getter::Game(|game| game.game.tag($tag).into());
        let column = Column::new(stringify!($name), Kind::Text, $meaning, getter);
        column.known_from_tags().needing(&[Need::TagText($tag)])
    }};
}

macro_rules! ply_column {
    ($subject:ident::$name:ident, $meaning:literal) => {
        Column::new(
            stringify!($name),
            kind_of::<PlyFacts, _>($subject::$name),
            $meaning,
            Getter::Ply {
                value: |row| $subject::$name(row).into(),
                extend: |cells, game, rows| cells.extend_with(game, rows, $subject::$name),
                append: if is_short::<PlyFacts, _>($subject::$name) {
                    Some(|slots, game, rows, style| {
                        slots.append_with(game, rows, style, $subject::$name)
                    })
                } else {
                    None
                },
            },
        )
    };
}

const PIECES: &[&str] = &["P", "N", "B", "R", "Q", "K"];
const MOVE_TIMES: &[Need] = &[Need::Commands, Need::MoveTimes, Need::Tag(TagKind::TimeControl)];

pub static GAME_COLUMNS: &[Column] = &[
    game_column!(
        game::game,
        "The game's place in all the input, from 1. Rejected and filtered games keep theirs."
    )
    .about(InputOrder)
    .known_from_tags(),
    game_column!(game::game_key, "16 hex digits: a stable hash of the tags and the main line."),
    game_column!(game::file, "The input that the game is in.").known_from_tags(),
    game_column!(game::line, "The line that the game starts on, or its row in Parquet.")
        .needing(&[Need::Line]),
    Column::TAG,
    tag_text_column!(event, "Event", "The `Event` tag."),
    tag_text_column!(site, "Site", "The `Site` tag."),
    tag_text_column!(white, "White", "The `White` tag."),
    tag_text_column!(black, "Black", "The `Black` tag."),
    tag_column!(result, "The `Result` tag, else the closing token.")
        .one_of(&["1-0", "0-1", "1/2-1/2", "*"])
        .needing(&[Need::Tag(TagKind::Result)]),
    tag_column!(white_score, "White's result: 1, 0.5 or 0.").needing(&[Need::Tag(TagKind::Result)]),
    tag_text_column!(time_control, "TimeControl", "The `TimeControl` tag."),
    tag_text_column!(termination, "Termination", "The `Termination` tag."),
    tag_column!(white_elo, "White's rating.").needing(&[Need::Tag(TagKind::Ratings)]),
    tag_column!(black_elo, "Black's rating.").needing(&[Need::Tag(TagKind::Ratings)]),
    tag_column!(
        date,
        "From `UTCDate` where `Date` allows it, else `Date`; absent unless complete."
    )
    .needing(&[Need::Tag(TagKind::Date)]),
    tag_column!(
        speed,
        "`ultrabullet`, `bullet`, `blitz`, `rapid`, `classical` or `correspondence`."
    )
    .one_of(&Speed::NAMES)
    .needing(&[Need::Tag(TagKind::TimeControl)]),
    tag_column!(base_time, "The seconds of the time control's first period.")
        .read_from(Source::TimeControl)
        .yielding_name()
        .needing(&[Need::Tag(TagKind::TimeControl)]),
    tag_column!(increment, "The seconds that each move adds in that period.")
        .read_from(Source::TimeControl)
        .yielding_name()
        .needing(&[Need::Tag(TagKind::TimeControl)]),
    tag_column!(variant, "`standard`, `chess960`, or another of the names that `--variant` takes.")
        .one_of(Variant::NAMES.split_last().unwrap().1),
    game_column!(game::eco, "The ECO code of the last named position in the main line."),
    game_column!(game::opening, "Its name. The file's own tags are `tag:ECO` and `tag:Opening`."),
    game_column!(game::plies, "The length of the main line.").of_moves(),
    game_column!(game::start_fen, "The position before the first move.").about(Fen),
    game_column!(game::final_fen, "The position after the main line.")
        .of_moves()
        .about(Fen)
        .spread(Distinct),
    game_column!(game::moves, "The main line, as `uci`.").of_moves(),
    game_column!(game::sans, "The main line, as `san`.").of_moves(),
    game_column!(
        game::movetext,
        "The main line as `1. e4 e5 2. Nf3`, with no comments and no result."
    )
    .of_moves(),
    game_column!(game::pgn, "The whole game, with its tags and notes, as `extract` writes it.")
        .of_moves()
        .yielding_name()
        .needing(&[Need::WholeGame]),
    game_column!(clock::clocks, "The `clock` of each move of the main line.")
        .of_moves()
        .needing(&[Need::Commands])
        .read_from(Source::Clock),
    game_column!(clock::move_times, "The `move_time` of each.")
        .of_moves()
        .needing(MOVE_TIMES)
        .read_from(Source::MoveTime),
    game_column!(evaluation::white_accuracy, "Lichess's accuracy of White's play, from 0 to 100.")
        .of_moves()
        .yielding_name()
        .needing(&[Need::MainLineScores])
        .read_from(Source::MainLineScores),
    game_column!(evaluation::black_accuracy, "The same for Black.")
        .of_moves()
        .yielding_name()
        .needing(&[Need::MainLineScores])
        .read_from(Source::MainLineScores),
    game_column!(evaluation::white_acpl, "The mean of White's `cp_loss`.")
        .of_moves()
        .yielding_name()
        .needing(&[Need::MainLineScores])
        .read_from(Source::MainLineScores),
    game_column!(evaluation::black_acpl, "The same for Black.")
        .of_moves()
        .yielding_name()
        .needing(&[Need::MainLineScores])
        .read_from(Source::MainLineScores),
    game_column!(game::split, "The set that `--split` puts the game in."),
];

pub static PLY_COLUMNS: &[Column] = &[
    ply_column!(moves::ply, "1 for the first move in the record, whatever the starting position.")
        .of_moves()
        .spread(Counting)
        .shortcut(Shortcut::Ply),
    ply_column!(moves::move_number, "The mover's move number."),
    ply_column!(moves::side, "The mover: `w` or `b`.").one_of(&["w", "b"]),
    ply_column!(moves::san, "Canonical SAN, with the true `+` or `#`. A null move is `--`.")
        .of_moves()
        .shortcut(Shortcut::San),
    ply_column!(
        moves::uci,
        "The coordinate move. Castling is `e1g1`, but king takes rook in Chess960. A null move is `0000`."
    )
    .of_moves()
    .shortcut(Shortcut::Uci),
    ply_column!(position::fen, "The position after the move.")
        .about(Fen)
        .spread(Distinct)
        .shortcut(Shortcut::Fen),
    ply_column!(position::fen_before, "The position before the move.")
        .about(Fen)
        .before()
        .spread(Distinct),
    ply_column!(position::epd, "`fen` without its two counters.")
        .about(Fen)
        .spread(Distinct),
    ply_column!(moves::piece, "What moved, as a capital letter.")
        .of_moves()
        .one_of(PIECES),
    ply_column!(moves::from, "The first square of `uci`.").of_moves(),
    ply_column!(moves::to, "The second square of `uci`.").of_moves(),
    ply_column!(moves::captured, "What was taken, as a capital letter.")
        .of_moves()
        .one_of(PIECES),
    ply_column!(moves::promotion, "What a pawn became, as a capital letter.")
        .of_moves()
        .one_of(&["N", "B", "R", "Q", "K"]),
    ply_column!(position::is_check, "Whether the side to move is now in check."),
    ply_column!(position::is_checkmate, "Whether it is mated."),
    ply_column!(position::is_stalemate, "Whether it is stalemated."),
    ply_column!(position::is_insufficient_material, "Whether neither side has the pieces to mate."),
    ply_column!(position::is_variant_end, "Whether a rule of the variant has ended the game."),
    ply_column!(moves::is_castle, "Whether the move castled.").of_moves(),
    ply_column!(moves::is_en_passant, "Whether it took en passant.").of_moves(),
    ply_column!(
        position::repetition,
        "How often this position has stood in the game, this time included."
    )
    .of_moves(),
    ply_column!(
        position::halfmove_clock,
        "Plies since the last capture or pawn move: the FEN's fifth field."
    )
    .yielding_name(),
    ply_column!(position::piece_count, "Pieces after the move, kings and pawns included.")
        .about(Material),
    ply_column!(position::material, "White's less Black's after the move, at 1, 3, 3, 5 and 9.")
        .about(Material),
    ply_column!(position::white_material, "White's alone.").about(Material),
    ply_column!(position::black_material, "Black's alone.").about(Material),
    ply_column!(position::pieces, "The pieces after the move, as tablebases name them: `KRPvKR`.")
        .about(Material),
    ply_column!(position::zobrist, "16 hex digits: the Polyglot key after the move.")
        .spread(Distinct),
    ply_column!(position::legal_moves, "The `uci` moves that were open in `fen_before`, sorted."),
    ply_column!(position::legal_sans, "The same moves as `san`, in the same order.")
        .yielding_name(),
    ply_column!(
        moves::movetext_before,
        "The moves that lead to `fen_before`, written as `movetext` is."
    )
    .of_moves()
    .yielding_name(),
    ply_column!(position::epd_before, "`epd` before the move.")
        .about(Fen)
        .before()
        .spread(Distinct),
    ply_column!(position::zobrist_before, "`zobrist` before the move.")
        .before()
        .spread(Distinct),
    ply_column!(position::is_check_before, "`is_check` before the move.").before(),
    ply_column!(position::halfmove_clock_before, "`halfmove_clock` before the move.")
        .before()
        .yielding_name(),
    ply_column!(position::piece_count_before, "`piece_count` before the move.")
        .about(Material)
        .before(),
    ply_column!(position::material_before, "`material` before the move.")
        .about(Material)
        .before(),
    ply_column!(position::white_material_before, "`white_material` before the move.")
        .about(Material)
        .before(),
    ply_column!(position::black_material_before, "`black_material` before the move.")
        .about(Material)
        .before(),
    ply_column!(position::pieces_before, "`pieces` before the move.")
        .about(Material)
        .before(),
    ply_column!(
        position::board,
        "The squares a1, b1 … h8 after the move: 0 is empty, 1 to 6 are White's PNBRQK, and 7 to 12 Black's."
    ),
    ply_column!(position::board_before, "`board` before the move.").before(),
    ply_column!(
        position::planes,
        "Bitboards after the move: White's PNBRQK, Black's, the turn, `KQkq` and en passant."
    ),
    ply_column!(position::planes_before, "`planes` before the move.").before(),
    ply_column!(
        moves::move_index,
        "The place of `uci`, from 0, among the 1,968 moves of queens, knights and promoting pawns."
    )
    .of_moves(),
    ply_column!(position::legal_move_indexes, "The same for `legal_moves`."),
    ply_column!(clock::clock, "The mover's seconds left, from `[%clk]`.")
        .of_moves()
        .needing(&[Need::Commands])
        .read_from(Source::Clock),
    ply_column!(clock::clock_before, "The mover's `clock` after their previous move.")
        .of_moves()
        .before()
        .needing(&[Need::Commands])
        .read_from(Source::ClockBefore),
    ply_column!(
        clock::move_time,
        "The seconds that the move took, from `[%emt]`, `[%timestamp]` or two clocks."
    )
    .of_moves()
    .needing(MOVE_TIMES)
    .read_from(Source::MoveTime),
    ply_column!(
        evaluation::eval_cp,
        "Centipawns from White's side after the move, from `[%eval]` or the engine."
    )
    .needing(&[Need::ScoreAfter])
    .read_from(Source::Score),
    ply_column!(
        evaluation::eval_mate,
        "Moves to mate instead: negative if Black mates, 0 if the move has mated."
    )
    .needing(&[Need::ScoreAfter])
    .read_from(Source::Score),
    ply_column!(evaluation::eval_cp_before, "`eval_cp` before the move.")
        .before()
        .needing(&[Need::ScoreBefore])
        .read_from(Source::ScoreBefore),
    ply_column!(evaluation::eval_mate_before, "`eval_mate` before the move.")
        .before()
        .needing(&[Need::ScoreBefore])
        .read_from(Source::ScoreBefore),
    ply_column!(evaluation::win_percent, "White's chances after the move, from 0 to 100.")
        .yielding_name()
        .needing(&[Need::ScoreAfter])
        .read_from(Source::WinPercent),
    ply_column!(evaluation::win_percent_before, "`win_percent` before the move.")
        .before()
        .yielding_name()
        .needing(&[Need::ScoreBefore])
        .read_from(Source::WinPercentBefore),
    ply_column!(
        evaluation::cp_loss,
        "The centipawns that the mover lost by the move; never negative."
    )
    .of_moves()
    .yielding_name()
    .needing(&[Need::ScoreBefore, Need::ScoreAfter])
    .read_from(Source::Loss),
    ply_column!(evaluation::accuracy, "Lichess's accuracy of the move, from 0 to 100.")
        .of_moves()
        .yielding_name()
        .needing(&[Need::ScoreBefore, Need::ScoreAfter])
        .read_from(Source::Loss),
    ply_column!(evaluation::best_move, "The engine's choice in `fen_before`.")
        .needing(&[Need::BestMove])
        .read_from(Source::BestMove),
    ply_column!(evaluation::best_line, "The engine's line from `fen_before`, as `uci`.")
        .yielding_name()
        .needing(&[Need::BestMove])
        .read_from(Source::BestMove),
    ply_column!(evaluation::best_movetext, "The same line as `12... Nf6 13. e5`.")
        .yielding_name()
        .needing(&[Need::BestMove])
        .read_from(Source::BestMove),
    ply_column!(
        evaluation::top_moves,
        "The first move of each of the `--multipv` lines, best first."
    )
    .yielding_name()
    .needing(&[Need::BestMove])
    .read_from(Source::BestMove),
    ply_column!(evaluation::top_cps, "Their centipawns from White's side; absent for a mate.")
        .with_absent_items()
        .yielding_name()
        .needing(&[Need::BestMove])
        .read_from(Source::BestMove),
    ply_column!(evaluation::top_mates, "Their moves to mate; absent for any other line.")
        .with_absent_items()
        .yielding_name()
        .needing(&[Need::BestMove])
        .read_from(Source::BestMove),
    ply_column!(evaluation::move_rank, "The place of `uci` in `top_moves`, from 1.")
        .of_moves()
        .yielding_name()
        .needing(&[Need::BestMove])
        .read_from(Source::BestMove),
    ply_column!(
        evaluation::judgement,
        "`inaccuracy`, `mistake` or `blunder`, from the engine's or the file's evaluations."
    )
    .of_moves()
    .one_of(&Judgement::NAMES)
    .needing(&[Need::ScoreBefore, Need::ScoreAfter])
    .read_from(Source::Judgement),
    ply_column!(
        evaluation::wdl,
        "The tablebases' result after the move: 2 if White wins, 0 for a draw, -2 if Black wins."
    )
    .yielding_name()
    .needing(&[Need::Tablebases])
    .read_from(Source::Tablebases),
    ply_column!(evaluation::wdl_before, "`wdl` before the move.")
        .before()
        .yielding_name()
        .needing(&[Need::Tablebases])
        .read_from(Source::Tablebases),
    ply_column!(
        evaluation::dtz,
        "Plies to a capture, pawn move or mate with best play; negative if Black wins."
    )
    .yielding_name()
    .needing(&[Need::Tablebases])
    .read_from(Source::Tablebases),
    ply_column!(evaluation::dtz_before, "`dtz` before the move.")
        .before()
        .yielding_name()
        .needing(&[Need::Tablebases])
        .read_from(Source::Tablebases),
    ply_column!(moves::in_book, "Whether the book of `--book` has this move in this position.")
        .of_moves()
        .yielding_name()
        .read_from(Source::Book),
    ply_column!(moves::is_novelty, "Whether it is the game's first move that is not in the book.")
        .of_moves()
        .yielding_name()
        .read_from(Source::Book),
    ply_column!(notes::nags, "The move's NAGs; `!` is 1, `?` is 2, and so on.")
        .of_moves()
        .needing(&[Need::Notes]),
    ply_column!(notes::comment, "The move's comments less their `[%…]` commands, on one line.")
        .of_moves()
        .needing(&[Need::Notes])
        .read_from(Source::Comment),
    ply_column!(player::player, "The mover's name.")
        .needing(&[Need::TagText("White"), Need::TagText("Black")]),
    ply_column!(player::elo, "The mover's rating.").needing(&[Need::Tag(TagKind::Ratings)]),
    ply_column!(player::opponent_elo, "The other side's rating.")
        .needing(&[Need::Tag(TagKind::Ratings)]),
    ply_column!(player::score, "The mover's result: 1, 0.5 or 0.")
        .needing(&[Need::Tag(TagKind::Result)]),
    ply_column!(
        moves::variation,
        "0 on the main line; side lines are numbered in the order that they open."
    )
    .of_moves(),
];
