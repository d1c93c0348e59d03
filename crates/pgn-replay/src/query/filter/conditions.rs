//! `--where`, in parts that each decide as early as they can.

use crate::{
    facts::{GameFacts, tags::TagKind},
    query::{
        columns::{Level, Need},
        expression::{Evaluator, Expression},
    },
};

/// Each thread needs its own clone.
#[derive(Clone)]
pub struct Conditions {
    /// What the tags must meet for the rest to have a chance.
    tags: Option<Evaluator>,
    /// The same without the result, for a game whose closing token gives that.
    tags_without_result: Option<Evaluator>,
    game: Option<Evaluator>,
    /// Groups of conditions that must hold at the same ply.
    plies: Vec<Vec<Evaluator>>,
    /// These wait for the engine, which then searches only for rows that the others have left.
    plies_with_engine: Vec<Vec<Evaluator>>,
    /// Whether they choose plies. Otherwise each must hold at some ply of a game's main line.
    is_per_ply: bool,
    /// What the conditions on tags need, and what those that wait for the engine need.
    pub tag_needs: Vec<Need>,
    pub engine_needs: Vec<Need>,
}

impl Conditions {
    pub fn new(conditions: &[Expression], is_per_ply: bool, has_engine: bool) -> Self {
        let needs =
            |group: &Vec<Expression>| group.iter().flat_map(Expression::needs).collect::<Vec<_>>();
        let needs_engine =
            |group: &Vec<_>| has_engine && needs(group).into_iter().any(Need::is_search);
        let compile = |group: Vec<_>| group.into_iter().map(Evaluator::new).collect();
        let mut of_game = Vec::new();
        let mut of_plies = Vec::new();
        for condition in conditions {
            let parts = condition.conjuncts().into_iter().cloned();
            let (plies, game): (Vec<_>, Vec<_>) = parts.partition(|part| part.level == Level::Ply);
            of_game.extend(game);
            if is_per_ply {
                // Each part is a group of its own, so only the parts that need the engine wait.
                of_plies.extend(plies.into_iter().map(|part| vec![part]));
            } else if !plies.is_empty() {
                of_plies.push(plies);
            }
        }
        let (with_engine, plies): (Vec<_>, Vec<_>) = of_plies.into_iter().partition(needs_engine);

        let on_tags = |has_result: bool| {
            let reads_result =
                |part: &Expression| part.needs().any(|need| need == Need::Tag(TagKind::Result));
            let is_known = |part: &Expression| {
                part.level == Level::Tags && (has_result || !reads_result(part))
            };
            Expression::all_of(
                conditions.iter().filter_map(|condition| condition.necessary_for(true, &is_known)),
            )
        };
        let tags = on_tags(true);
        Self {
            tag_needs: tags.iter().flat_map(Expression::needs).collect(),
            engine_needs: with_engine.iter().flat_map(needs).collect(),
            tags: tags.map(Evaluator::new),
            tags_without_result: on_tags(false).map(Evaluator::new),
            game: Expression::all_of(of_game).map(Evaluator::new),
            plies: plies.into_iter().map(compile).collect(),
            plies_with_engine: with_engine.into_iter().map(compile).collect(),
            is_per_ply,
        }
    }

    pub fn reads_tags(&self) -> bool {
        self.tags.is_some()
    }

    /// `game` need not be replayed. A game that passes must still pass [`Self::keep`].
    pub fn accepts_tags(&mut self, game: &GameFacts) -> bool {
        let lacks_result =
            self.tag_needs.contains(&Need::Tag(TagKind::Result)) && game.tags.outcome().is_none();
        let condition = if lacks_result { &mut self.tags_without_result } else { &mut self.tags };
        condition.as_mut().is_none_or(|condition| condition.holds(game.at(0)))
    }

    /// Keeps the rows that meet all but the conditions that wait for the engine. Returns `false` if
    /// that filters the game out.
    pub fn keep(&mut self, game: &GameFacts, rows: &mut Vec<u32>) -> bool {
        self.game.as_mut().is_none_or(|condition| condition.holds(game.at(0)))
            && keep(&mut self.plies, self.is_per_ply, game, rows)
    }

    /// The same for the other conditions, once the engine has searched.
    pub fn keep_searched(&mut self, game: &GameFacts, rows: &mut Vec<u32>) -> bool {
        keep(&mut self.plies_with_engine, self.is_per_ply, game, rows)
    }
}

fn keep(
    groups: &mut [Vec<Evaluator>],
    is_per_ply: bool,
    game: &GameFacts,
    rows: &mut Vec<u32>,
) -> bool {
    groups.iter_mut().all(|group| {
        if !is_per_ply {
            return game
                .main_line()
                .any(|row| group.iter_mut().all(|condition| condition.holds(row)));
        }
        for condition in group {
            condition.retain(game, rows);
        }
        !rows.is_empty()
    })
}
