//! The moves and notes of a game, one by one, with ours among them.

use fen_core::{Color, Fen, Position, San};

use super::{
    Annotations, FenStyle,
    comment::{Comment, is_short_and_plain, write_unbroken},
    wrap::LineWrapper,
    write_eval,
};
use crate::{
    buffer::Buffer,
    facts::{GameFacts, PlyFacts, commands::Command},
    pgn::{Item, ItemKind, Outcome, Span},
};

pub struct Writer<'a> {
    wanted: Annotations,
    facts: &'a GameFacts<'a>,
    pub wrapper: LineWrapper<'a>,
    comment: Comment,
    /// Whether even a move of Black's must have its number.
    needs_number: bool,
    /// A move that has been judged. The engine's line follows the game's own side lines.
    improvable: Option<PlyFacts<'a>>,
}

impl<'a> Writer<'a> {
    pub fn new(wanted: Annotations, facts: &'a GameFacts<'a>, out: &'a mut Buffer) -> Self {
        let (wrapper, comment) = (LineWrapper::new(out), Comment::default());
        Self { wanted, facts, wrapper, comment, needs_number: true, improvable: None }
    }

    /// The NAGs among `leading` stood before the move.
    pub fn write_ply(&mut self, row: PlyFacts<'a>, leading: &[Item]) {
        let (Some(played), Some(before)) = (row.played(), row.before()) else { return };
        self.write_move(before.ply().position.fen(), played.san);
        let mut is_judged = false;
        for note in leading.iter().copied().chain(self.facts.replay.notes(row.index)) {
            if let ItemKind::Nag(nag) = note.kind {
                is_judged |= (1..=6).contains(&nag);
                self.write_nag(nag);
            }
        }
        let is_main = row.ply().variation == 0;
        if self.wanted.judge
            && is_main
            && !is_judged
            && let Some(judgement) = row.judgement()
        {
            self.write_nag(judgement.nag());
            self.improvable = Some(row);
        }
        if self.wanted.evals
            && is_main
            && let Some(score) = row.commands().eval
        {
            self.comment
                .clear()
                .unit(|out| write_eval(score, out))
                .write_in_braces(&mut self.wrapper);
            self.needs_number = true;
        }
        self.write_fen(row.ply().position.fen());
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

    fn write_fen(&mut self, fen: &Fen) {
        let Some(style) = self.wanted.fen else { return };
        let mut text = [0; Fen::BUFFER_LEN];
        let len = fen.write_to(&mut text);
        match style {
            FenStyle::Command => write_unbroken([b"[%fen ", &text[..len], b"]"], &mut self.wrapper),
            FenStyle::Plain => write_unbroken([&text[..len]], &mut self.wrapper),
        }
        self.needs_number = true;
    }

    /// Leaves out what [`Self::write_ply`] has written anew.
    pub fn write_comment(&mut self, kind: ItemKind, span: Span, owner: Option<PlyFacts>) {
        let style = owner.and(self.wanted.fen);
        let has_new_eval = self.wanted.evals
            && owner.is_some_and(|row| row.ply().variation == 0 && row.commands().eval.is_some());
        let text = self.facts.game.bytes(span).trim_ascii();
        if kind == ItemKind::Comment && !has_new_eval && is_short_and_plain(text) {
            self.needs_number = true;
            return write_unbroken([text], &mut self.wrapper);
        }
        let is_renewed = |command: &Command| {
            (command.is_named("fen") && style == Some(FenStyle::Command))
                || (command.is_named("eval") && has_new_eval)
        };
        let is_emptied = self.comment.read(self.facts.game.text(span).as_bytes(), is_renewed)
            && self.comment.words().is_empty();
        let is_this_fen = |row: PlyFacts| {
            let (said, fen) = (
                Fen::from_ascii(self.comment.words(), Default::default()),
                row.ply().position.fen(),
            );
            said.is_ok_and(|said| said.occupied() == fen.occupied() && said.turn() == fen.turn())
        };
        if is_emptied || (style == Some(FenStyle::Plain) && owner.is_some_and(is_this_fen)) {
            return;
        }
        // pgn-extract does not know `;` comments, and braces can't hold a brace.
        if kind == ItemKind::LineComment && text.iter().any(|byte| matches!(byte, b'{' | b'}')) {
            self.write_escape(&format!(
                " The comment was: ;{}",
                self.facts.game.text(span).trim_end()
            ));
            self.comment.round_braces();
        }
        self.comment.write_in_braces(&mut self.wrapper);
        self.needs_number = true;
    }

    /// Writes text that was no comment as one. A command in it must not pass for the move's.
    pub fn write_remark(&mut self, text: &str) {
        let text = text.replace(['{', '}'], " ").replace("[%", "[ %");
        self.comment.read(text.as_bytes(), |_| false);
        self.comment.write_in_braces(&mut self.wrapper);
        self.needs_number = true;
    }

    pub fn write_escape(&mut self, text: &str) {
        self.wrapper.block(&[b"%", text.as_bytes()].concat());
    }

    pub fn write_as_it_was(&mut self, side_line: &str) {
        self.wrapper.block(side_line.as_bytes());
        self.needs_number = true;
    }

    pub fn write_bracket(&mut self, bracket: &[u8]) {
        self.wrapper.token(bracket);
        self.needs_number = true;
    }

    pub fn write_result(&mut self, outcome: Outcome) {
        self.write_better_line();
        self.wrapper.token(outcome.as_str().as_bytes());
    }

    pub fn write_better_line(&mut self) {
        let Some(before) = self.improvable.take().and_then(PlyFacts::before) else { return };
        let line = before.engine_line();
        if line.is_empty() {
            return;
        }
        let mut position: Position = before.ply().position;
        self.write_bracket(b"(");
        for &chosen in line {
            let before = *position.fen();
            let Ok(played) = position.play(chosen) else { break };
            self.write_move(&before, played.san);
            self.write_fen(position.fen());
        }
        self.write_bracket(b")");
    }
}
