//! Writes a game's moves, comments and NAGs one by one, and adds the requested annotations.

use std::collections::HashSet;

use fen_core::variant::{Move, Position, San};
use fen_core::{Color, Fen};

use super::comment::{is_short_and_plain, write_unbroken};
use super::tokens::TokenWriter;
use super::{Annotations, Edits, FenStyle, better, review, values_at};
use crate::buffer::Buffer;
use crate::facts::book::NOVELTY_NAG;
use crate::facts::commands::{self, CommentCommand};
use crate::facts::engine_line::EngineLine;
use crate::facts::judgement::Judgement;
use crate::facts::review::Mark;
use crate::facts::{GameFacts, PlyFacts, fen_text, notes};
use crate::read::game::{Item, ItemKind, MAX_PLIES, Outcome, Score, Span};

/// How many plies of the engine's line `--judge` writes.
const JUDGE_PLIES: usize = 10;

pub struct Writer<'a> {
    pub wanted: &'a Annotations,
    facts: &'a GameFacts<'a>,
    edits: &'a Edits,
    /// Whether `edits` has anything for a move. Most games have nothing, and skip the search for
    /// it.
    edits_moves: bool,
    pub tokens: TokenWriter<'a>,
    /// The NAGs that the latest move has been given.
    nags: Vec<u8>,
    /// Every move of the game and of the lines that were added, with the ply that it is played
    /// from. It is filled when the first better line is to be written.
    branches: HashSet<(u32, Move)>,
    /// How many more plies the game may have.
    spare_plies: usize,
}

impl<'a> Writer<'a> {
    pub fn new(
        wanted: &'a Annotations,
        facts: &'a GameFacts<'a>,
        edits: &'a Edits,
        out: &'a mut Buffer,
    ) -> Self {
        Self {
            wanted,
            facts,
            edits,
            edits_moves: edits.has_any_for_moves(),
            tokens: TokenWriter::new(out, wanted.review),
            nags: Vec::new(),
            branches: HashSet::new(),
            spare_plies: MAX_PLIES.saturating_sub(facts.replay.plies.len()),
        }
    }

    /// Writes a move with its NAGs and annotations. `leading` holds the items before a side line's
    /// first move; the NAGs among them are written after the move.
    pub fn write_ply(&mut self, ply: PlyFacts<'a>, leading: &[Item]) {
        let (Some(played), Some(before)) = (ply.played(), ply.before()) else { return };
        self.write_move(before.ply().position.board(), played.san);
        self.nags.clear();
        for note in leading.iter().copied().chain(self.facts.replay.notes(ply.index())) {
            if let ItemKind::Nag(nag) = note.kind
                && !self.wanted.stripped.nags
            {
                self.write_nag(nag);
            }
        }
        let judgement_nag =
            if self.edits_moves { self.write_added_nags(ply, played.coordinates) } else { None };
        if self.wanted.evals
            && self.is_annotated(ply)
            && let Some(score) = ply.commands().eval
        {
            self.write_eval(&ply.ply().position, score);
        }
        self.write_fen(&ply.ply().position);
        if self.edits_moves {
            self.write_added_comments(ply, judgement_nag);
        }
        self.write_listed_note(ply);
    }

    /// Returns the NAG that a judgement has given the move, if any.
    #[inline(never)]
    fn write_added_nags(&mut self, ply: PlyFacts, played: Move) -> Option<u8> {
        for &nag in values_at(&self.edits.nags, ply.index()) {
            self.write_nag_if_new(nag);
        }
        let is_graded = self.nags.iter().any(|nag| (1..=6).contains(nag));
        let judgement_nag = self.judgement_of(ply).filter(|_| !is_graded).map(Judgement::nag);
        if let Some(nag) = judgement_nag {
            self.write_nag(nag);
        }
        let is_novelty = self.edits.novelties.binary_search(&(ply.index() as u32)).is_ok();
        if is_novelty && self.write_nag_if_new(NOVELTY_NAG) {
            let mark = Mark::of_sentence(&ply.before()?.ply().position, played, NOVELTY_NAG, &[]);
            self.tokens.write_comment(&mark.to_string());
        }
        judgement_nag
    }

    #[inline(never)]
    fn write_added_comments(&mut self, ply: PlyFacts, judgement_nag: Option<u8>) {
        if let Some(judgement) = self.judgement_of(ply).filter(|_| self.wanted.review)
            && let Some(comment) = review::comment(ply, judgement, judgement_nag)
        {
            self.tokens.write_comment(&comment);
        }
        for text in values_at(&self.edits.comments, ply.index()) {
            if !self.has_comment(ply, text) {
                self.tokens.write_comment(text);
            }
        }
    }

    /// Whether the comments that are kept for this move already say `text`. That holds if it is one
    /// of them, one of their commands, or their words without the commands.
    fn has_comment(&self, ply: PlyFacts, text: &str) -> bool {
        let stripped = self.wanted.stripped;
        if stripped.comments {
            return false;
        }
        let spans = self.facts.replay.comments(ply.index());
        let own: Vec<_> = spans.map(|span| self.facts.game.text(span)).collect();
        let words = || text.split(' ');
        let is_text = |own: &str| own.split_whitespace().eq(words());
        let has_with_commands = |own: &str| {
            is_text(own) || commands::find(own.as_bytes()).any(|found| is_text(&own[found.range]))
        };
        own.iter().flat_map(|own| commands::prose(own)).eq(words())
            || own.iter().any(|own| commands::prose(own).eq(words()))
            || (!stripped.commands && own.iter().any(|own| has_with_commands(own)))
    }

    /// Whether the ply is in a line that gets evaluations.
    fn is_annotated(&self, ply: PlyFacts) -> bool {
        ply.ply().variation == 0 || self.wanted.side_lines
    }

    /// The judgement that is written for this ply, if any.
    #[inline]
    fn judgement_of(&self, ply: PlyFacts) -> Option<Judgement> {
        values_at(&self.edits.judged, ply.index()).next().copied()
    }

    fn write_eval(&mut self, position: &Position, score: Score) {
        self.tokens.wrapper.comment(|out| write_eval_command(position, score, out));
        self.tokens.needs_number = true;
    }

    /// Writes a comment with the move's clock and evaluation, if the game came from a table that
    /// lists them.
    fn write_listed_note(&mut self, ply: PlyFacts) {
        let Some(mut note) = self.facts.game.listed.get(ply.index() - 1).copied() else { return };
        if self.wanted.stripped.comments || self.wanted.stripped.commands {
            return;
        }
        if self.has_new_eval(ply) {
            note.eval = None;
        }
        // A mate in zero needs the sign that `write_eval` gives it.
        if let Some(mate) = note.eval.take_if(|score| *score == Score::Mate(0)) {
            self.write_eval(&ply.ply().position, mate);
        }
        if !note.is_empty() {
            self.tokens.wrapper.add(|out| note.write_comment(out));
            self.tokens.needs_number = true;
        }
    }

    /// Whether the engine's evaluation replaces the one that the input has for this move. A move
    /// that loses the game on the spot, as in Antichess, gets no score. The input's evaluation is
    /// dropped there too if the position before was scored, so that it can't pass for the engine's.
    fn has_new_eval(&self, ply: PlyFacts) -> bool {
        let is_scored = || {
            let scored = if ply.ply().has_mover_lost() { ply.before() } else { Some(ply) };
            scored.is_some_and(|ply| ply.commands().eval.is_some())
        };
        self.wanted.evals && self.is_annotated(ply) && is_scored()
    }

    fn write_move(&mut self, before: &Fen, san: San) {
        self.tokens.write_move(self.facts.replay.move_number(before), before.turn(), san);
    }

    fn write_nag(&mut self, nag: u8) {
        self.nags.push(nag);
        self.tokens.write_nag(nag);
    }

    /// Returns whether the NAG was written.
    fn write_nag_if_new(&mut self, nag: u8) -> bool {
        let is_new = !self.nags.contains(&nag);
        if is_new {
            self.write_nag(nag);
        }
        is_new
    }

    fn write_fen(&mut self, position: &Position) {
        let Some(style) = self.wanted.fen else { return };
        let mut text = [0; Position::BUFFER_LEN];
        let len = position.write_to(&mut text);
        match style {
            FenStyle::Command => {
                write_unbroken([b"[%fen ", &text[..len], b"]"], &mut self.tokens.wrapper)
            }
            FenStyle::Plain => write_unbroken([&text[..len]], &mut self.tokens.wrapper),
        }
        self.tokens.needs_number = true;
    }

    /// Writes one of the game's comments, without any FEN or evaluation that [`Self::write_ply`]
    /// has replaced. `owner` is the move that it belongs to.
    pub fn write_comment(&mut self, kind: ItemKind, span: Span, owner: Option<PlyFacts>) {
        let stripped = self.wanted.stripped;
        if stripped.comments {
            return;
        }
        let style = owner.and(self.wanted.fen);
        let has_new_eval = owner.is_some_and(|ply| self.has_new_eval(ply));
        let text = self.facts.game.bytes(span).trim_ascii();
        if kind == ItemKind::Comment
            && !has_new_eval
            && !stripped.commands
            && is_short_and_plain(text)
        {
            self.tokens.needs_number = true;
            return write_unbroken([text], &mut self.tokens.wrapper);
        }
        let is_replaced = |command: &CommentCommand| {
            stripped.commands
                || (command.is_named("fen") && style == Some(FenStyle::Command))
                || (command.is_named("eval") && has_new_eval)
        };
        let is_emptied =
            self.tokens.comment.read(self.facts.game.text(span).as_bytes(), is_replaced)
                && self.tokens.comment.words().is_empty();
        let is_this_fen =
            |ply: PlyFacts| fen_text::is_fen_of(self.tokens.comment.words(), &ply.ply().position);
        if is_emptied || (style == Some(FenStyle::Plain) && owner.is_some_and(is_this_fen)) {
            return;
        }
        // A `;` comment is rewritten in braces, because pgn-extract does not know that form. Braces
        // can't be nested, so any in the text are replaced, and a `%` line keeps the original.
        if kind == ItemKind::LineComment && text.iter().any(|byte| matches!(byte, b'{' | b'}')) {
            let own = stripped.remove_from(self.facts.game, span, &[Item { kind, span }]);
            self.write_escape(&format!(" The comment was: ;{}", own.trim_end()));
            self.tokens.comment.replace_braces();
        }
        self.tokens.comment.write_in_braces(&mut self.tokens.wrapper);
        self.tokens.needs_number = true;
    }

    /// Turns other text into a comment.
    pub fn write_as_comment(&mut self, text: &str) {
        if self.wanted.stripped.comments {
            return;
        }
        self.tokens.write_comment(&notes::as_prose(text));
    }

    pub fn write_escape(&mut self, text: &str) {
        if !self.wanted.stripped.comments {
            self.tokens.wrapper.block(&[b"%", text.as_bytes()].concat());
        }
    }

    pub fn write_verbatim(&mut self, side_line: &str) {
        self.tokens.wrapper.block(side_line.as_bytes());
        self.tokens.needs_number = true;
    }

    pub fn write_result(&mut self, outcome: Outcome) {
        self.tokens.wrapper.token(self.edits.outcome.unwrap_or(outcome).as_str().as_bytes());
    }

    /// Writes the engine's lines as alternatives to a move, if that is judged. Call this after the
    /// move's own side lines.
    #[inline]
    pub fn write_better_lines(&mut self, ply: Option<PlyFacts<'a>>) {
        if let Some(ply) = ply.filter(|&ply| self.edits_moves && self.judgement_of(ply).is_some()) {
            self.write_lines_in_place_of(ply);
        }
    }

    #[inline(never)]
    fn write_lines_in_place_of(&mut self, ply: PlyFacts<'a>) {
        let plies = &self.facts.replay.plies;
        let parent = ply.ply().parent;
        let start = &plies[parent as usize].position;
        let most = if self.wanted.review { usize::MAX } else { 1 };
        for line in better::lines(ply).into_iter().take(most) {
            if self.branches.is_empty() {
                self.branches.extend(
                    plies.iter().filter_map(|ply| Some((ply.parent, ply.played?.coordinates))),
                );
            }
            let line = match self.wanted.review {
                true => line.shortened(start),
                false => EngineLine {
                    moves: line.moves.iter().copied().take(JUDGE_PLIES).collect(),
                    ..*line
                },
            };
            // A game over the limit could not be read again, not even to strip the review.
            if line.moves.len() <= self.spare_plies && self.branches.insert((parent, line.moves[0]))
            {
                self.spare_plies -= line.moves.len();
                self.write_line(start, &line);
            }
        }
    }

    fn write_line(&mut self, start: &Position, line: &EngineLine) {
        if self.wanted.review {
            self.tokens.wrapper.end_line();
        }
        self.tokens.write_bracket(b"(");
        let mut position = *start;
        for &next in &line.moves {
            let before = *position.board();
            let Ok(played) = position.play(next) else { break };
            self.write_move(&before, played.san);
            self.write_fen(&position);
        }
        if self.wanted.review {
            self.tokens.wrapper.comment(|out| {
                write_eval_command(&position, line.score, out);
                out.extend(format!(" {}", Mark::of_line(start, &line.moves)).as_bytes());
            });
        }
        self.tokens.write_bracket(b")");
    }
}

fn write_eval_command(position: &Position, score: Score, out: &mut Buffer) {
    // Scid goes by the sign of a mate, and python-chess by the side to move, so `#-0` suits both.
    if score == Score::Mate(0) && position.board().turn() == Color::White {
        out.extend(b"[%eval #-0]");
    } else {
        score.write_command(out);
    }
}
