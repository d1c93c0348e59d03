//! The moves, notes and side lines of a game, in their order, with ours among them.

use fen_core::{Color, Fen, Position, San};

use super::{
    Annotations, FenStyle,
    comment::{Comment, is_short_and_plain, write_unbroken},
    flow::Flow,
    write_eval,
};
use crate::{
    buffer::Buffer,
    facts::{GameFacts, PlyFacts, commands::Command},
    pgn::{Item, ItemKind, Outcome, Span},
};

pub fn write(wanted: Annotations, facts: &GameFacts, out: &mut Buffer) {
    let mut writer = Writer {
        wanted,
        facts,
        flow: Flow::new(out),
        comment: Comment::default(),
        needs_number: true,
        improvable: None,
    };
    let (items, links) = (&facts.replay.movetext.items, &facts.replay.links);
    // For each line that is open, the ply that its notes belong to.
    let (mut outer, mut current) = (Vec::new(), None);
    let mut index = 0;
    while let Some(&Item { kind, span }) = items.get(index) {
        if outer.is_empty() && matches!(kind, ItemKind::Move(_) | ItemKind::Result(_)) {
            writer.write_better_line();
        }
        match kind {
            ItemKind::Move(_) => {
                current = links
                    .ply_of(index)
                    .map(|place| facts.at(place))
                    .inspect(|&row| writer.write_ply(row))
            }
            ItemKind::Nag(nag) if current.is_none() => writer.write_nag(nag),
            ItemKind::Nag(_) | ItemKind::BlacksNumber | ItemKind::Unreadable => {}
            ItemKind::Comment | ItemKind::LineComment => writer.write_comment(kind, span, current),
            ItemKind::Escape => {
                writer.flow.block(&[b"%", facts.game.text(span).as_bytes()].concat())
            }
            ItemKind::Open if links.is_broken(index) => {
                index = closing(items, index);
                writer.flow.block(
                    facts.game.text(Span::new(span.start(), items[index].span.end())).as_bytes(),
                );
            }
            ItemKind::Open => {
                outer.push(current.take());
                writer.flow.token(b"(");
            }
            ItemKind::Close => {
                current = outer.pop().flatten();
                writer.flow.token(b")");
            }
            ItemKind::Result(outcome) => writer.flow.token(outcome.as_str().as_bytes()),
        }
        writer.needs_number |= matches!(kind, ItemKind::Open | ItemKind::Close);
        index += 1;
    }
    writer.write_better_line();
    if facts.replay.movetext.outcome.is_none() {
        writer.flow.token(facts.outcome().unwrap_or(Outcome::Unknown).as_str().as_bytes());
    }
    writer.flow.end_line();
}

/// The item that closes the side line which `open` opens.
fn closing(items: &[Item], open: usize) -> usize {
    let mut depth = 0;
    let closes = |item: &Item| {
        depth += i32::from(item.kind == ItemKind::Open) - i32::from(item.kind == ItemKind::Close);
        depth == 0
    };
    open + items[open..].iter().position(closes).unwrap_or(0)
}

struct Writer<'a> {
    wanted: Annotations,
    facts: &'a GameFacts<'a>,
    flow: Flow<'a>,
    comment: Comment,
    /// Whether even a move of Black's must have its number.
    needs_number: bool,
    /// A move that has been judged. The engine's line follows the game's own side lines.
    improvable: Option<PlyFacts<'a>>,
}

impl<'a> Writer<'a> {
    fn write_ply(&mut self, row: PlyFacts<'a>) {
        let (Some(played), Some(before)) = (row.played(), row.before()) else { return };
        self.write_move(before.ply().position.fen(), played.san);
        let mut is_judged = false;
        for note in self.facts.replay.notes(row.place) {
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
            self.comment.clear().unit(|out| write_eval(score, out)).write_in_braces(&mut self.flow);
            self.needs_number = true;
        }
        self.write_fen(row.ply().position.fen());
    }

    fn write_move(&mut self, before: &Fen, san: San) {
        let is_white = before.turn() == Color::White;
        let has_number = std::mem::take(&mut self.needs_number) || is_white;
        let number = self.facts.replay.move_number(before);
        self.flow.add(|out| {
            if has_number {
                out.extend(itoa::Buffer::new().format(number).as_bytes());
                out.extend(if is_white { b". " } else { b"... " });
            }
            out.put(|out| san.write_to(out));
        });
    }

    fn write_nag(&mut self, nag: u8) {
        self.flow.token(format!("${nag}").as_bytes());
    }

    fn write_fen(&mut self, fen: &Fen) {
        let Some(style) = self.wanted.fen else { return };
        let mut text = [0; Fen::BUFFER_LEN];
        let len = fen.write_to(&mut text);
        match style {
            FenStyle::Command => write_unbroken([b"[%fen ", &text[..len], b"]"], &mut self.flow),
            FenStyle::Plain => write_unbroken([&text[..len]], &mut self.flow),
        }
        self.needs_number = true;
    }

    /// Leaves out what [`Self::write_ply`] has written anew.
    fn write_comment(&mut self, kind: ItemKind, span: Span, owner: Option<PlyFacts>) {
        let style = owner.and(self.wanted.fen);
        let has_new_eval = self.wanted.evals
            && owner.is_some_and(|row| row.ply().variation == 0 && row.commands().eval.is_some());
        let text = self.facts.game.bytes(span).trim_ascii();
        if kind == ItemKind::Comment && !has_new_eval && is_short_and_plain(text) {
            self.needs_number = true;
            return write_unbroken([text], &mut self.flow);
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
        match kind {
            ItemKind::Comment => self.comment.write_in_braces(&mut self.flow),
            _ => self.comment.write_to_line_end(&mut self.flow),
        }
        self.needs_number = true;
    }

    fn write_better_line(&mut self) {
        let Some(before) = self.improvable.take().and_then(PlyFacts::before) else { return };
        let line = before.engine_line();
        if line.is_empty() {
            return;
        }
        let mut position: Position = before.ply().position;
        self.flow.token(b"(");
        self.needs_number = true;
        for &chosen in line {
            let before = *position.fen();
            let Ok(played) = position.play(chosen) else { break };
            self.write_move(&before, played.san);
            self.write_fen(position.fen());
        }
        self.flow.token(b")");
        self.needs_number = true;
    }
}
