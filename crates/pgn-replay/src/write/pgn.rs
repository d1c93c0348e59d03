//! Writes a file of PGN: the chosen games, which `export` turns into text, and what lies between
//! them.

use std::io;

use super::text::{TextBatch, WriteText};
use super::{BatchSender, Game, Unplayed, UnplayedKind};
use crate::buffer::Buffer;
use crate::export::Annotations;
use crate::options::{Command, Options};

#[derive(Clone)]
pub struct PgnWriter {
    annotations: Annotations,
    /// Whether a game that can't be replayed is written as it was.
    keeps_rejected: bool,
}

impl PgnWriter {
    pub fn new(options: &Options) -> Self {
        let keeps_rejected = options.command == Command::Annotate;
        Self { annotations: Annotations::new(options), keeps_rejected }
    }

    pub fn write_played(&self, game: &Game, out: &mut Buffer) {
        self.annotations.write(game.facts, game.edits, out);
    }

    pub fn write_if_kept(&self, unplayed: &Unplayed, out: &mut Buffer) {
        let is_kept = match unplayed.kind {
            UnplayedKind::Prose => !self.annotations.stripped.comments,
            _ => self.keeps_rejected,
        };
        if !is_kept {
            return;
        }
        let text = unplayed.text;
        match unplayed.kind {
            UnplayedKind::Prose => write_prose(text, out),
            UnplayedKind::Oversize => out.extend(text.as_bytes()),
            UnplayedKind::RejectedGame { has_result, .. } => {
                out.extend(text.trim_ascii_end().as_bytes());
                // Without a result, a reader would take the next game as a continuation of this
                // one.
                out.extend(if has_result { b"\n\n" } else { b"\n*\n\n" });
            }
        }
    }
}

impl WriteText for PgnWriter {
    fn write_game(
        &mut self,
        game: &Game,
        batch: &mut TextBatch,
        _: &mut BatchSender<Buffer>,
    ) -> io::Result<()> {
        self.write_played(game, batch.text());
        Ok(())
    }

    fn write_unplayed(&mut self, unplayed: &Unplayed, batch: &mut TextBatch) {
        self.write_if_kept(unplayed, batch.text());
    }
}

/// Text between games becomes `%` lines, so that no reader takes its words for moves.
fn write_prose(text: &str, out: &mut Buffer) {
    let lines = text.lines().flat_map(|line| line.split('\r')).map(str::trim_ascii_end);
    let mut previous = "";
    for line in lines.chain([""]) {
        // A run of empty lines is written as one, and the text always ends with an empty line.
        if !(line.is_empty() && previous.is_empty()) {
            let mark = if line.is_empty() || line.starts_with('%') { "" } else { "% " };
            out.extend(format!("{mark}{line}\n").as_bytes());
        }
        previous = line;
    }
}
