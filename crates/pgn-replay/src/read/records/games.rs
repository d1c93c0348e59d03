//! From a record to one game of PGN.
//!
//! The bounds and the tags of each game are noted as it is written, and are not read back from the text. So no
//! cell can reach into another game.

use std::borrow::Cow;

use super::{
    TableFault,
    fields::{Layout, cell, is_missing, list_as_words},
};
use crate::{
    buffer::Buffer,
    fault::{ChunkFault, FaultKind},
    read::{
        ReadOptions,
        game::{Span, Tag},
        pgn::{Sections, lone_game::LoneGame},
        text::on_one_line,
    },
};

/// Where the games of a chunk are from, and what is wrong with their records.
pub struct Origins {
    games: Vec<Origin>,
    /// How many lines or rows the chunk has.
    pub lines: u64,
    /// What has kept the records after these from being read.
    pub fault: Option<TableFault>,
}

pub struct Origin {
    /// Where the game starts in the chunk's PGN.
    start: usize,
    /// How many of the chunk's lines or rows come before its record.
    pub line: u64,
    pub fault: Option<ChunkFault>,
    pub warnings: Vec<ChunkFault>,
}

impl Origins {
    /// That of the game which holds this offset of the chunk's PGN.
    pub fn at(&self, offset: usize) -> Option<&Origin> {
        self.games[..self.games.partition_point(|game| game.start <= offset)].last()
    }
}

pub struct GameWriter<'a> {
    options: &'a ReadOptions,
    text: Buffer,
    records: &'a mut Sections,
    origins: Vec<Origin>,
    /// The tags of the game in hand.
    tags: Vec<Tag>,
    /// Names that PGN can't hold, each with its index in `tags`.
    outside_names: Vec<(usize, String)>,
}

impl<'a> GameWriter<'a> {
    pub fn new(options: &'a ReadOptions, text: Buffer, records: &'a mut Sections) -> Self {
        records.clear(options.detail);
        Self {
            options,
            text,
            records,
            origins: Vec::new(),
            tags: Vec::new(),
            outside_names: Vec::new(),
        }
    }

    pub fn options(&self) -> &ReadOptions {
        self.options
    }

    /// Call it for each record, and then one of [`Self::write`], [`Self::write_moves`] and [`Self::reject`].
    pub fn start_record(&mut self, line: u64) {
        self.origins.push(Origin {
            start: self.text.len(),
            line,
            fault: None,
            warnings: Vec::new(),
        });
    }

    pub fn write(&mut self, layout: &Layout, cells: &[Cow<str>]) {
        let moves =
            layout.moves.map(|column| cell(cells, column)).filter(|moves| !is_missing(moves));
        self.write_game(moves.unwrap_or_default(), layout, cells);
        layout.unread(cells).into_iter().for_each(|fault| self.warn(fault));
    }

    /// For a record that has nothing but its moves.
    pub fn write_moves(&mut self, moves: &str) {
        self.write_game(moves.trim(), &Layout::default(), &[]);
    }

    /// For a record that has no cells. Its text stands in for the moves.
    pub fn reject(&mut self, record: &str, fault: TableFault) {
        let start = self.text.len();
        self.set_fault(fault);
        self.end_game(start, record.trim());
    }

    pub fn warn(&mut self, TableFault { kind, message }: TableFault) {
        let origin = self.origin();
        origin.warnings.push(ChunkFault::new(origin.start, kind, message));
    }

    pub fn finish(self, lines: u64, fault: Option<TableFault>) -> (Buffer, Origins) {
        (self.text, Origins { games: self.origins, lines, fault })
    }

    fn origin(&mut self) -> &mut Origin {
        self.origins.last_mut().expect("a record has been started")
    }

    fn set_fault(&mut self, TableFault { kind, message }: TableFault) {
        let origin = self.origin();
        origin.fault = Some(ChunkFault::new(origin.start, kind, message));
    }

    fn write_game(&mut self, moves: &str, layout: &Layout, cells: &[Cow<str>]) {
        let (start, moves) = (self.text.len(), list_as_words(moves));
        let LoneGame { tags, mut movetext, has_several } = LoneGame::read(&moves);
        if has_several {
            self.set_fault(TableFault::new(
                FaultKind::BadRecord,
                "the record holds more than one game, or a tag among its moves",
            ));
            movetext = Cow::Borrowed(&moves);
        }
        let own_tags = if has_several { &[] } else { &tags[..] };
        let wanted = &self.options.wanted;
        for tag in own_tags.iter().filter(|tag| wanted.contains(&moves[tag.name.range()])) {
            self.write_tag(&moves[tag.name.range()], &tag.clean(moves[tag.value.range()].into()));
        }
        let first_column_tag = self.tags.len();
        layout.for_each_tag(cells, !own_tags.is_empty(), |name, value| {
            // No column replaces one of the game's own tags.
            if !own_tags.iter().any(|tag| tag.is_named(moves.as_bytes(), name.as_bytes())) {
                self.write_tag(name, value);
            }
        });
        let has_tag = |tags: &[Tag], name: &str| {
            tags.iter().any(|tag| tag.is_named(&self.text, name.as_bytes()))
        };
        if has_tag(&self.tags[first_column_tag..], "FEN") && !has_tag(&self.tags, "SetUp") {
            self.write_tag("SetUp", "1");
        }
        let movetext = layout.notes.add_to(movetext, cells, |fault| self.warn(fault));
        self.end_game(start, &movetext);
    }

    fn write_tag(&mut self, name: &str, value: &str) {
        let (start, standard_name) = (self.text.len(), Tag::standard_name(name));
        if let Cow::Owned(_) = standard_name {
            self.outside_names.push((self.tags.len(), name.into()));
        }
        [b"[", standard_name.as_bytes(), b" \""]
            .into_iter()
            .for_each(|part| self.text.extend(part));
        let value_start = self.text.len();
        self.text.extend(escaped(value).as_bytes());
        let value = Span::new(value_start, self.text.len());
        self.text.extend(b"\"]\n");
        let (whole, name) =
            (Span::new(start, value.end() + 2), Span::new(start + 1, value_start - 2));
        self.tags.push(Tag { whole, name, value, is_strict: true });
    }

    fn end_game(&mut self, start: usize, movetext: &str) {
        if !self.tags.is_empty() {
            self.text.push(b'\n');
        }
        let movetext_start = self.text.len();
        self.text.extend(movetext.as_bytes());
        let span = Span::new(start, self.text.len());
        // So no two games start at one offset, even empty ones.
        self.text.push(b'\n');
        for (index, name) in self.outside_names.drain(..) {
            self.tags[index].name = Span::new(self.text.len(), self.text.len() + name.len());
            self.text.extend(name.as_bytes());
        }
        self.records.push_game(&self.text, span, &self.tags, movetext_start);
        self.tags.clear();
    }
}

/// A tag's value is one line, with a backslash before each quote and backslash.
fn escaped(value: &str) -> Cow<'_, str> {
    if !value.bytes().any(|byte| matches!(byte, b'"' | b'\\' | b'\n' | b'\r')) {
        return value.into();
    }
    on_one_line(value).replace('\\', "\\\\").replace('"', "\\\"").into()
}
