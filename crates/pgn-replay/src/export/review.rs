//! The words of a review: its sentence on a move, and its tags.

use fen_core::Color;

use super::better;
use super::tags::is_unknown;
use crate::facts::accuracy::sign_of;
use crate::facts::commands::Score;
use crate::facts::judgement::Judgement;
use crate::facts::review::{self, ANNOTATOR_TAG, MARK_TAG, Mark, PERFORMANCE_TAGS};
use crate::facts::tablebases::TheoreticalResult;
use crate::facts::{GameFacts, PlyFacts};

/// The comment on a judged move, such as `Blunder (+0.31 to -2.40). Nf3 was best.`, with its mark.
/// `nag` is the one that the review has given the move.
pub fn comment(ply: PlyFacts, judgement: Judgement, nag: Option<u8>) -> Option<String> {
    let position = ply.before()?.ply().position;
    let (initial, rest) = judgement.as_str().split_at(1);
    let change = ply.scores().map_or(String::new(), |(before, after)| {
        let after =
            if ply.ply().has_mover_lost() { "a loss".into() } else { score_in_prose(after) };
        format!(" ({} to {after})", score_in_prose(before))
    });
    let mut after_best = position;
    let best = better::best_move(ply).and_then(|best| after_best.play(best).ok());
    let sentences = [
        Some(format!("{}{rest}{change}.", initial.to_uppercase())),
        verdict(ply).or_else(|| mates(ply)),
        best.map(|best| format!("{} was best.", best.san)),
    ];
    let words: Vec<_> =
        sentences.iter().flatten().flat_map(|sentence| sentence.split(' ')).collect();
    let mark = Mark::of_sentence(&position, ply.played()?.coordinates, nag.unwrap_or(0), &words);
    Some(format!("{} {mark}", words.join(" ")))
}

/// A score as people write it: `+0.31` or `#-3`.
pub fn score_in_prose(score: Score) -> String {
    match score {
        Score::Centipawns(0) => "0.00".into(),
        Score::Centipawns(centipawns) => format!("{:+.2}", f64::from(centipawns) / 100.0),
        Score::Mate(moves) => format!("#{moves}"),
    }
}

/// Says what the move has lost by the tablebases, if they have both positions.
fn verdict(ply: PlyFacts) -> Option<String> {
    let [before, after] = ply.theoretical_results()?;
    let is_repeated = |ply: PlyFacts| ply.ends_line() && ply.repetition() >= 3;
    let in_words = |result, ply: PlyFacts| match result {
        TheoreticalResult::Win => "a win",
        TheoreticalResult::Loss => "a loss",
        TheoreticalResult::Draw if ply.wdl() == Some(0) => "a draw",
        TheoreticalResult::Draw
            if is_repeated(ply) || ply.next_in_line().is_some_and(is_repeated) =>
        {
            "a draw by repetition"
        }
        TheoreticalResult::Draw => "a draw by the fifty-move rule",
    };
    let before = in_words(before, ply.before()?);
    Some(format!("By the tablebases, this turns {before} into {}.", in_words(after, ply)))
}

/// Says which mates the move has missed or allowed, if any.
fn mates(ply: PlyFacts) -> Option<String> {
    let (before, after) = ply.scores()?;
    let sign = sign_of(ply.mover()?);
    let missed = before.mate().filter(|moves| sign * moves > 0);
    let allowed = after.mate().filter(|moves| sign * moves < 0);
    // A variant may be won in other ways than by mate.
    let win = if ply.ply().position.standard().is_some() { "mate" } else { "a win" };
    let deeds = [
        missed.map(|moves| format!("misses {win} in {}", moves.abs())),
        allowed.map(|moves| match ply.ply().has_mover_lost() {
            true => "loses at once".into(),
            false => format!("allows {win} in {}", moves.abs()),
        }),
    ];
    let deeds: Vec<_> = deeds.into_iter().flatten().collect();
    (!deeds.is_empty()).then(|| format!("This {}.", deeds.join(" and ")))
}

/// The tags that a review sets. `earlier` names those of an earlier review.
pub fn tags<'a>(facts: &'a GameFacts<'a>, earlier: &[&str]) -> Vec<(&'static str, String)> {
    let mut tags = Vec::new();
    if let [Some(white), Some(black)] =
        [Color::White, Color::Black].map(|color| facts.performance(color))
    {
        let values = [white.accuracy, black.accuracy, white.acpl, black.acpl];
        tags.extend(
            PERFORMANCE_TAGS.into_iter().zip(values.map(|value| value.round().to_string())),
        );
    }
    if let Some(engine) = &facts.engine_name
        && (earlier.contains(&ANNOTATOR_TAG)
            || facts.game.tags_named(ANNOTATOR_TAG).all(|own| is_unknown(&own)))
    {
        tags.push((ANNOTATOR_TAG, engine.to_string()));
    }
    if !tags.is_empty() {
        tags.push((MARK_TAG, review::mark_of_tags(&tags)));
    }
    tags
}
