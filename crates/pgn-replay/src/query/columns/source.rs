//! Defines [`Source`], which says where a column's values come from if an input may lack them.

use fen_core::Color;

use crate::facts::{PlyFacts, commands};

/// What a column needs from the input or from an engine. A run that never finds it says so.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Clock,
    ClockBefore,
    MoveTime,
    Score,
    ScoreBefore,
    WinPercent,
    WinPercentBefore,
    Loss,
    Judgement,
    MainLineScores,
    BestMove,
    Tablebases,
    Book,
    Comment,
    TimeControl,
    /// A move that `--review-only` accepts.
    MoveToJudge,
}

impl Source {
    /// Whether the input gives this value for `ply`. A column may be empty even so, as `eval_mate` is
    /// where the score is not a mate, but that is an answer and not a lack of input.
    pub fn is_at(self, ply: PlyFacts) -> bool {
        let has_clock = |ply: PlyFacts| ply.commands().clock.is_some();
        let has_score = |ply: PlyFacts| ply.commands().eval.is_some();
        match self {
            Self::Clock => has_clock(ply),
            Self::ClockBefore => ply.previous_move().is_some_and(has_clock),
            Self::MoveTime => ply.move_time().is_some(),
            Self::Score => has_score(ply),
            Self::ScoreBefore => ply.before().is_some_and(has_score),
            // The start and the end of a game have a win percent even without a score. That alone
            // must not hide the warning for an input that has no evaluations.
            Self::WinPercent => Self::Score.is_at(ply) || Self::Loss.is_at(ply),
            Self::WinPercentBefore => Self::ScoreBefore.is_at(ply) || Self::Loss.is_at(ply),
            Self::Loss => ply.centipawn_loss().is_some(),
            Self::Judgement => ply.scores().is_some() || ply.theoretical_results().is_some(),
            Self::MainLineScores => ply.game.performance(Color::White).is_some(),
            Self::Tablebases => ply.wdl().or_else(|| ply.before()?.wdl()).is_some(),
            Self::Book => ply.is_in_book().is_some(),
            Self::BestMove => ply.searched_before().is_some(),
            Self::MoveToJudge => ply.game.has_move_to_judge,
            Self::TimeControl => ply.game.tags.speed().is_some(),
            Self::Comment => {
                let mut comments = ply.game.replay.comments(ply.index());
                comments.any(|comment| commands::has_prose(ply.game.game.bytes(comment)))
            }
        }
    }

    /// Whether this value comes from the engine, in a run that has one.
    pub fn is_search(self) -> bool {
        match self {
            Self::Score | Self::ScoreBefore | Self::WinPercent | Self::WinPercentBefore => true,
            Self::Loss | Self::Judgement | Self::MainLineScores | Self::BestMove => true,
            Self::Clock | Self::ClockBefore | Self::MoveTime => false,
            Self::Tablebases
            | Self::Book
            | Self::Comment
            | Self::TimeControl
            | Self::MoveToJudge => false,
        }
    }

    /// What the input must have to give this value. A warning names it if no ply has the value.
    pub fn requirement(self) -> &'static str {
        match self {
            Self::Clock => "[%clk] comments, other than those of chess.com's daily games",
            Self::ClockBefore => "a [%clk] comment on the mover's previous move",
            Self::MoveTime => "[%emt] comments, or two [%clk] of one player and a TimeControl tag",
            Self::Score | Self::ScoreBefore | Self::WinPercent | Self::WinPercentBefore => {
                "[%eval] comments that can be read, or --engine"
            }
            Self::Loss | Self::Judgement => "an [%eval] before and after a move, or --engine",
            Self::MainLineScores => "an [%eval] after every move of a game, or --engine",
            Self::Tablebases => "a position that the tables of --syzygy have",
            Self::Book => "games of standard chess, if --book is a Polyglot book",
            Self::BestMove => "--engine",
            Self::MoveToJudge => "a move for which it is true; text must match in letter case too",
            Self::Comment => "comments with words outside their [%…] commands",
            Self::TimeControl => "a TimeControl tag; a table's own column is read as tag:NAME",
        }
    }
}
