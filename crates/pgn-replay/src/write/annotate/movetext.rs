//! Writes a game's moves, comments and NAGs one by one, and adds the requested annotations.

use fen_core::variant::{Position, San};
use fen_core::{Color, Fen};

use super::comment::{Comment, is_short_and_plain, write_unbroken};
use super::wrap::LineWrapper;
use super::{Annotations, FenStyle};
use crate::buffer::Buffer;
use crate::facts::commands::CommentCommand;
use crate::facts::{GameFacts, PlyFacts};
use crate::read::game::{Item, ItemKind, Outcome, Score, Span};

pub struct Writer<'a> {
    pub wanted: Annotations,
    facts: &'a GameFacts<'a>,
    pub wrapper: LineWrapper<'a>,
    comment: Comment,
    /// Whether the next move needs its number even if it is Black's, as after a comment.
    needs_number: bool,
    /// A move that got a judgement, and whose engine line is still to be written. That line comes
    /// after the game's own side lines.
    judged_move: Option<PlyFacts<'a>>,
}

impl<'a> Writer<'a> {
    pub fn new(wanted: Annotations, facts: &'a GameFacts<'a>, out: &'a mut Buffer) -> Self {
        let wrapper = LineWrapper::new(out);
        let comment = Comment::default();
        Self { wanted, facts, wrapper, comment, needs_number: true, judged_move: None }
    }

    /// Writes a move with its NAGs and annotations. `leading` holds the items before a side line's
    /// first move; the NAGs among them are written after the move.
    pub fn write_ply(&mut self, ply: PlyFacts<'a>, leading: &[Item]) {
        let (Some(played), Some(before)) = (ply.played(), ply.before()) else { return };
        self.write_move(before.ply().position.board(), played.san);
        let mut has_judgement_nag = false;
        for note in leading.iter().copied().chain(self.facts.replay.notes(ply.index())) {
            if let ItemKind::Nag(nag) = note.kind
                && !self.wanted.stripped.nags
            {
                has_judgement_nag |= (1..=6).contains(&nag);
                self.write_nag(nag);
            }
        }
        let is_main = ply.ply().variation == 0;
        if self.wanted.judge
            && is_main
            && !has_judgement_nag
            && let Some(judgement) = ply.judgement()
        {
            self.write_nag(judgement.nag());
            self.judged_move = Some(ply);
        }
        if self.wanted.evals
            && is_main
            && let Some(score) = ply.commands().eval
        {
            self.write_eval(ply, score);
        }
        self.write_fen(&ply.ply().position);
        self.write_listed_note(ply);
    }

    fn write_eval(&mut self, ply: PlyFacts, score: Score) {
        // Scid goes by the sign of a mate, and python-chess by the side to move, so `#-0` suits both.
        if score == Score::Mate(0) && ply.mover() == Some(Color::Black) {
            self.wrapper.comment(|out| out.extend(b"[%eval #-0]"));
        } else {
            self.wrapper.comment(|out| score.write_command(out));
        }
        self.needs_number = true;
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
            self.write_eval(ply, mate);
        }
        if !note.is_empty() {
            self.wrapper.add(|out| note.write_comment(out));
            self.needs_number = true;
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
        self.wanted.evals && ply.ply().variation == 0 && is_scored()
    }

    fn write_move(&mut self, before: &Fen, san: San) {
        let is_white = before.turn() == Color::White;
        let has_number = std::mem::take(&mut self.needs_number) || is_white;
        let number = self.facts.replay.move_number(before);
        self.wrapper.add(|out| {
            if has_number {
                out.extend(itoa::Buffer::new().format(number).as_bytes());
                out.extend(if is_white { b". " } else { b"... " });
            }
            out.put(|out| san.write_to(out));
        });
    }

    fn write_nag(&mut self, nag: u8) {
        self.wrapper.token(format!("${nag}").as_bytes());
    }

    fn write_fen(&mut self, position: &Position) {
        let Some(style) = self.wanted.fen else { return };
        let mut text = [0; Position::BUFFER_LEN];
        let len = position.write_to(&mut text);
        match style {
            FenStyle::Command => write_unbroken([b"[%fen ", &text[..len], b"]"], &mut self.wrapper),
            FenStyle::Plain => write_unbroken([&text[..len]], &mut self.wrapper),
        }
        self.needs_number = true;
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
            self.needs_number = true;
            return write_unbroken([text], &mut self.wrapper);
        }
        let is_replaced = |command: &CommentCommand| {
            stripped.commands
                || (command.is_named("fen") && style == Some(FenStyle::Command))
                || (command.is_named("eval") && has_new_eval)
        };
        let is_emptied = self.comment.read(self.facts.game.text(span).as_bytes(), is_replaced)
            && self.comment.words().is_empty();
        let is_this_fen = |ply: PlyFacts| {
            let position = &ply.ply().position;
            let words = self.comment.words();
            let written = Position::from_ascii(position.variant(), words, Default::default());
            written.is_ok_and(|written| {
                written.board().occupied() == position.board().occupied()
                    && written.board().turn() == position.board().turn()
            })
        };
        if is_emptied || (style == Some(FenStyle::Plain) && owner.is_some_and(is_this_fen)) {
            return;
        }
        // A `;` comment is rewritten in braces, because pgn-extract does not know that form. Braces
        // can't be nested, so any in the text are replaced, and a `%` line keeps the original.
        if kind == ItemKind::LineComment && text.iter().any(|byte| matches!(byte, b'{' | b'}')) {
            let own = stripped.remove_from(self.facts.game, span, &[Item { kind, span }]);
            self.write_escape(&format!(" The comment was: ;{}", own.trim_end()));
            self.comment.replace_braces();
        }
        self.comment.write_in_braces(&mut self.wrapper);
        self.needs_number = true;
    }

    /// Turns other text into a comment. `[%` becomes `[ %`, so that a command in the text is not
    /// read as the move's.
    pub fn write_as_comment(&mut self, text: &str) {
        if self.wanted.stripped.comments {
            return;
        }
        let text = text.replace(['{', '}'], " ").replace("[%", "[ %");
        self.comment.read(text.as_bytes(), |_| false);
        self.comment.write_in_braces(&mut self.wrapper);
        self.needs_number = true;
    }

    pub fn write_escape(&mut self, text: &str) {
        if !self.wanted.stripped.comments {
            self.wrapper.block(&[b"%", text.as_bytes()].concat());
        }
    }

    pub fn write_verbatim(&mut self, side_line: &str) {
        self.wrapper.block(side_line.as_bytes());
        self.needs_number = true;
    }

    pub fn write_bracket(&mut self, bracket: &[u8]) {
        self.wrapper.token(bracket);
        self.needs_number = true;
    }

    pub fn write_result(&mut self, outcome: Outcome) {
        self.write_engine_line();
        self.wrapper.token(outcome.as_str().as_bytes());
    }

    /// Writes the engine's line as an alternative to the last judged move, if one is pending.
    pub fn write_engine_line(&mut self) {
        let Some(before) = self.judged_move.take().and_then(PlyFacts::before) else { return };
        let line = before.best_line().take(10);
        if before.engine_lines().is_empty() {
            return;
        }
        let mut position: Position = before.ply().position;
        self.write_bracket(b"(");
        for engine_move in line {
            let before = *position.board();
            let Ok(played) = position.play(engine_move) else { break };
            self.write_move(&before, played.san);
            self.write_fen(&position);
        }
        self.write_bracket(b")");
    }
}
