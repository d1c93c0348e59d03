//! Replays a game, and decides whether it is chosen, filtered out or rejected.

use fen_core::Color;

use crate::facts::book::polyglot;
use crate::facts::commands::{self, Commands};
use crate::facts::tags::{TagKind, TagValues};
use crate::facts::{GameFacts, match_comments, review};
use crate::fault::{ChunkFault, FaultKind, Warnings};
use crate::options::{Command, OnError, Options};
use crate::query::columns::Need;
use crate::query::filter::{self, Conditions};
use crate::read::MoveReader;
use crate::read::game::{Outcome, ParsedGame};
use crate::replay::{Replay, Replayer};
use crate::run::plan::Plan;

/// What is to become of a game. If it is neither chosen nor has a fault, it is filtered out. If it
/// is chosen and has a fault, it is kept up to the fault.
#[derive(Default)]
pub struct Verdict<'a> {
    pub chosen: Option<GameFacts<'a>>,
    pub fault: Option<ChunkFault>,
    pub warnings: Warnings,
}

pub struct GameChecker<'a> {
    plan: &'a Plan,
    /// The name of the input.
    file: &'a str,
    replayer: Replayer<'a>,
    replay: &'a mut Replay,
    /// An empty replay, which stands in for the moves while the conditions on tags are tested.
    unplayed: Replay,
    conditions: Conditions,
    /// The kinds of tag that the filters read. An unreadable one gets a warning before the game is
    /// replayed.
    filter_tags: Vec<TagKind>,
    /// The kinds of tag that only the columns read. An unreadable one gets a warning after the game
    /// is replayed.
    column_tags: Vec<TagKind>,
}

impl<'a> GameChecker<'a> {
    pub fn new(
        plan: &'a Plan,
        file: &'a str,
        moves: MoveReader<'a>,
        replay: &'a mut Replay,
    ) -> Self {
        let conditions = plan.query.conditions.clone();
        let is_in_filters = |kind: &TagKind| {
            filter::games::tag_kinds(&plan.options).any(|read| read == *kind)
                || conditions.tag_needs.contains(&Need::Tag(*kind))
        };
        let filter_tags: Vec<_> = TagKind::ALL.into_iter().filter(is_in_filters).collect();
        let is_in_columns =
            |kind: &TagKind| plan.needs(Need::Tag(*kind)) && !filter_tags.contains(kind);
        let column_tags = TagKind::ALL.into_iter().filter(is_in_columns).collect();
        let replayer = Replayer::new(plan.replay_options(), moves);
        let unplayed = Replay::default();
        Self { plan, file, replayer, replay, unplayed, conditions, filter_tags, column_tags }
    }

    pub fn check<'g>(&'g mut self, game: &'g ParsedGame<'g>, number: u64) -> Verdict<'g> {
        if self.plan.parts.is_some_and(|parts| parts.is_skipped(parts.part_of(number))) {
            return Verdict::default();
        }
        let mut tags = TagValues::new(game);
        let mut warnings = Warnings::default();
        for warning in game.warnings.iter() {
            warnings.push(warning.clone());
        }
        // A game that could not be parsed is always rejected, since the filters can't judge it.
        if game.fault.is_some() {
            return Verdict { chosen: None, fault: game.fault.clone(), warnings };
        }
        for &kind in &self.filter_tags {
            tags.check(kind, &mut warnings);
        }
        if !filter::games::accepts_tags(&self.plan.options, &tags) {
            return Verdict { warnings, ..Verdict::default() };
        }
        if self.conditions.reads_tags() {
            let facts = GameFacts::new(tags, &self.unplayed, number, self.file);
            if !self.conditions.accepts_tags(&facts) {
                return Verdict { warnings, ..Verdict::default() };
            }
            tags = facts.tags;
        }
        self.replay.warnings = warnings;
        let mut fault = self.replayer.replay(game, self.replay).err();
        // An earlier review is taken out before anything reads the game, so that it can't affect
        // the next one.
        if self.plan.options.drops_review() && fault.is_none() {
            fault = drop_review(&self.plan.options, &self.replayer, game, self.replay).err();
        }
        let mut warnings = std::mem::take(&mut self.replay.warnings);
        let keeps_rows = self.plan.options.on_error == OnError::Keep
            && self.plan.options.command != Command::Annotate;
        if fault.is_some() && (!keeps_rows || self.replay.plies.is_empty()) {
            return Verdict { chosen: None, fault, warnings };
        }

        if self.plan.is_for_polyglot && !polyglot::can_hold(&self.replay.plies[0].position) {
            let message = "a Polyglot book is for standard chess alone; --variant standard leaves other games out";
            let fault = Some(ChunkFault::new(game.span.start(), FaultKind::OtherVariant, message));
            return Verdict { chosen: None, fault, warnings };
        }
        for &kind in &self.column_tags {
            tags.check(kind, &mut warnings);
        }
        warnings.extend(contradicted_tag(&tags, self.replay));
        let is_position = self.plan.options.command == Command::Positions;
        if fault.is_none() && !is_position {
            warnings.extend(contradicted_by_position(&tags, self.replay));
        }
        let mut facts = GameFacts::new(tags, self.replay, number, self.file);
        facts.openings = Some(&self.plan.openings);
        facts.tablebases = self.plan.tablebases.as_deref();
        facts.book = self.plan.book.as_deref();
        facts.is_position = is_position;
        facts.is_rejected = fault.is_some();
        facts.is_without_review = self.plan.options.drops_review();
        facts.mirrors_black = self.plan.options.mirror;
        if self.plan.reads_commands() {
            facts.commands = commands::read_all(game, self.replay, &mut warnings);
            if self.plan.options.match_comments {
                match_comments::read_all(game, self.replay, &mut facts.commands, &mut warnings);
            } else if lacks_values(&facts.commands) {
                warnings.extend(match_comments::hint(
                    game,
                    self.replay,
                    wants_only_clocks(self.plan),
                ));
            }
        }
        let is_chosen = filter::games::accepts_moves(&self.plan.options, &facts);
        Verdict { chosen: is_chosen.then_some(facts), fault, warnings }
    }
}

/// Replays the game without what an earlier review wrote, if it has any of that.
fn drop_review(
    options: &Options,
    replayer: &Replayer,
    game: &ParsedGame,
    replay: &mut Replay,
) -> Result<(), ChunkFault> {
    let Some(items) = review::without_review(game, replay) else { return Ok(()) };
    let plies_with_review = replay.plies.len();
    replayer.replay_items(game, items, replay)?;
    if replay.plies.len() < plies_with_review && options.review && options.engine.is_none() {
        let message = "the lines of an earlier review are taken out, and without --engine there are no new ones";
        replay.warnings.push(ChunkFault::new(game.span.start(), FaultKind::LostReview, message));
    }
    Ok(())
}

/// Whether clocks are all that the run reads in the comments' commands.
fn wants_only_clocks(plan: &Plan) -> bool {
    !(plan.needs(Need::MoveTimes) || plan.options.with_eval || plan.reads_scores())
}

/// Whether some move has neither a clock nor an evaluation. Only such a game is searched for match
/// comments, which spares Lichess's games a second pass.
fn lacks_values(commands: &[Commands]) -> bool {
    commands.iter().skip(1).any(|ply| ply.clock.is_none() && ply.eval.is_none())
}

/// Returns a warning if the result after the moves differs from the `Result` tag. A closing `*`
/// states no result, so it contradicts no tag.
fn contradicted_tag(tags: &TagValues, replay: &Replay) -> Option<ChunkFault> {
    let token = replay.movetext.outcome.filter(|&token| token != Outcome::Unknown)?;
    let tag = tags.outcome().filter(|&tag| tag != token)?.as_str();
    let token = token.as_str();
    let message =
        format!("the moves end in {token}, but the Result tag says {tag}; the tag counts");
    Some(ChunkFault::new(tags.game.span.end(), FaultKind::ContradictedResult, message))
}

/// Returns a warning if the last position has ended the game with another result than it states.
fn contradicted_by_position(tags: &TagValues, replay: &Replay) -> Option<ChunkFault> {
    let position = &replay.end().position;
    let stated =
        tags.outcome().or(replay.movetext.outcome).filter(|&stated| stated != Outcome::Unknown)?;
    let outcome_of = |winner| match winner {
        Some(Color::White) => (Outcome::WhiteWins, "a win for White"),
        Some(Color::Black) => (Outcome::BlackWins, "a win for Black"),
        None => (Outcome::Draw, "a draw"),
    };
    // Looking for a legal move is slow. In chess a check can only be a mate, and any other position
    // only a stalemate, so there is no need to look if the result fits that.
    let checker = position.is_check().then(|| !position.board().turn());
    if position.standard().is_some() && outcome_of(checker).0 == stated {
        return None;
    }
    let (by_rules, meaning) = outcome_of(position.end()?.winner);
    if stated == by_rules {
        return None;
    }
    let end = if position.is_checkmate() {
        "checkmate"
    } else if position.is_stalemate() {
        "stalemate"
    } else {
        "a rule of the variant"
    };
    let stated = stated.as_str();
    let message = format!(
        "the game ends by {end}, which is {meaning}, but its result is {stated}; that result is kept"
    );
    Some(ChunkFault::new(tags.game.span.end(), FaultKind::ContradictedResult, message))
}
