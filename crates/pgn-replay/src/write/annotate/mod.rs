//! A game as PGN again, for `annotate` and `extract`. Nothing is lost unless it is stripped, and annotating
//! twice changes nothing.

mod comment;
mod lines;
mod movetext;
mod repair;
mod strip;
mod wrap;

use std::io;

use super::{
    BatchSender, Game, Unplayed, UnplayedKind,
    text::{TextBatch, WriteText},
};
use crate::{
    buffer::Buffer,
    facts::GameFacts,
    options::{Command, FenStyle, OpeningTags, Options},
    read::game::{Quoting, Tag, escaped},
};
use strip::Stripped;

#[derive(Clone, Copy, Default)]
pub struct Annotations {
    pub fen: Option<FenStyle>,
    pub opening: Option<OpeningTags>,
    pub final_fen: bool,
    /// Whether the evaluations are an engine's, and so to be written.
    pub evals: bool,
    pub judge: bool,
    pub stripped: Stripped,
    /// Whether a game that can't be replayed is written as it was.
    pub keeps_rejected: bool,
}

impl Annotations {
    pub fn new(options: &Options) -> Self {
        let &Options { fen, opening, final_fen, judge, .. } = options;
        let evals = options.engine.is_some();
        let annotates = options.command == Command::Annotate;
        let asks_for_nothing = annotates && opening.is_none() && !(final_fen || judge || evals);
        Self {
            fen: fen.or(asks_for_nothing.then_some(FenStyle::Command)),
            opening,
            final_fen,
            evals,
            judge,
            stripped: Stripped::new(&options.strip),
            keeps_rejected: annotates,
        }
    }

    /// A rejected game is written as far as it was replayed.
    pub fn write(self, facts: &GameFacts, is_rejected: bool, out: &mut Buffer) {
        let start = out.len();
        let changes = self.write_tags(facts, out);
        if out.len() > start {
            out.push(b'\n');
        }
        let mut writer = movetext::Writer::new(self, facts, out);
        changes.iter().for_each(|change| writer.write_escape(change));
        match is_rejected {
            true => lines::write_up_to_fault(facts, writer),
            false => lines::write(facts, writer),
        }
        out.push(b'\n');
    }

    /// A tag that the game has already keeps its place. Returns a line for each that was repaired.
    fn write_tags(self, facts: &GameFacts, out: &mut Buffer) -> Vec<String> {
        let (game, end) = (facts.game, facts.replay.end());
        let mut ours = repair::values(facts);
        let was = |name| Some(format!(" The {name} tag was: {}", game.tag(name)?.trim()));
        let mut changes: Vec<String> = ours.iter().filter_map(|&(name, _)| was(name)).collect();
        if let Some((mode, opening)) = self.opening.and_then(|mode| Some((mode, facts.opening()?)))
        {
            let is_open = |name| {
                mode == OpeningTags::Replace
                    || game.tag(name).is_none_or(|own| matches!(own.trim(), "" | "?"))
            };
            let tags = [("ECO", opening.eco), ("Opening", opening.name)];
            ours.extend(
                tags.into_iter()
                    .filter(|(name, _)| is_open(name))
                    .map(|(name, value)| (name, value.into())),
            );
        }
        if self.final_fen {
            ours.extend([
                ("FinalFEN", end.position.to_string()),
                ("PlyCount", end.number.to_string()),
            ]);
        }

        let is_named = |tag: &Tag, name: &str| tag.is_named(game.chunk, name.as_bytes());
        for tag in game.tags {
            let own = game.text(tag.name);
            let name = repair::name(&own);
            if !name.eq_ignore_ascii_case(&own) && tag.quoting != Quoting::Cell {
                changes.push(format!(" The {name} tag was named: {own}"));
            }
            let name = name.as_bytes();
            match ours.iter().find(|(ours, _)| is_named(tag, ours)) {
                Some((_, value)) => write_tag(name, &escaped(value), out),
                None if tag.quoting == Quoting::Strict => {
                    write_tag(name, &game.text(tag.value), out)
                }
                None => write_tag(name, &escaped(&game.value_of(tag)), out),
            }
        }
        for (name, value) in
            ours.iter().filter(|(name, _)| !game.tags.iter().any(|tag| is_named(tag, name)))
        {
            write_tag(name.as_bytes(), &escaped(value), out);
        }
        changes
    }
}

impl WriteText for Annotations {
    fn write_game(
        &mut self,
        game: &Game,
        batch: &mut TextBatch,
        _: &mut BatchSender<Buffer>,
    ) -> io::Result<()> {
        self.write(game.facts, game.is_rejected, batch.text());
        Ok(())
    }

    fn write_unplayed(&mut self, unplayed: &Unplayed, batch: &mut TextBatch) {
        let is_kept = match unplayed.kind {
            UnplayedKind::Prose => !self.stripped.comments,
            _ => self.keeps_rejected,
        };
        if !is_kept {
            return;
        }
        let (text, out) = (unplayed.text(), batch.text());
        match unplayed.kind {
            UnplayedKind::Prose => write_prose(&text, out),
            UnplayedKind::Oversize => out.extend(text.as_bytes()),
            UnplayedKind::RejectedGame { has_result } => {
                out.extend(text.trim_ascii_end().as_bytes());
                // With no result, a reader would take the next game for more of this one.
                out.extend(if has_result { b"\n\n" } else { b"\n*\n\n" });
            }
        }
    }
}

/// Text between games becomes `%` lines, so that no reader takes its words for moves.
fn write_prose(text: &str, out: &mut Buffer) {
    let lines = text.lines().flat_map(|line| line.split('\r')).map(str::trim_ascii_end);
    let mut previous = "";
    for line in lines.chain([""]) {
        // One empty line stands for several, and ends the text.
        if !(line.is_empty() && previous.is_empty()) {
            let mark = if line.is_empty() || line.starts_with('%') { "" } else { "% " };
            [mark, line, "\n"].iter().for_each(|part| out.extend(part.as_bytes()));
        }
        previous = line;
    }
}

fn write_tag(name: &[u8], value: &str, out: &mut Buffer) {
    [b"[", name, b" \"", value.as_bytes(), b"\"]\n"].iter().for_each(|part| out.extend(part));
}
