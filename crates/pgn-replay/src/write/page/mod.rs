//! Writes the games as one web page, which shows them on a board and needs no network.
//!
//! Each game is first written as PGN, and `entry.rs` then reads that text back. So the page shows
//! just what the PGN output would hold, after every edit and review, and no option needs code here.
//! `ply.rs` and `comment.rs` work out what is shown for each move, which leaves the page's script
//! with no rules of chess and no PGN to parse.
//!
//! The page, its style and its scripts are the plain files in `assets`. They are written around the
//! entries, which are one line of JSON each. `assets/games.js` declares the same types for the
//! script.

mod comment;
mod entry;
mod ply;

use std::io;

use entry::EntryMaker;

use super::pgn::PgnWriter;
use super::text::{TextBatch, WriteText};
use super::{BatchSender, Game, Unplayed};
use crate::buffer::Buffer;
use crate::options::Options;

/// The most games that a page takes.
pub const MAX_GAMES: u64 = 2_000;
pub const WRONG_COMMAND: &str = "only `annotate` and `extract` write a page";

const TEMPLATE: &str = include_str!("assets/page.html");
const PIECES: &str = include_str!("assets/pieces.svg");
const STYLE: &str = concat!(
    include_str!("assets/base.css"),
    include_str!("assets/board.css"),
    include_str!("assets/notation.css"),
    include_str!("assets/graph.css"),
    include_str!("assets/list.css"),
    include_str!("assets/viewer.css"),
    include_str!("assets/print.css"),
);
/// The scripts share one scope, and the last one starts the page.
const SCRIPT: &str = concat!(
    include_str!("assets/dom.js"),
    include_str!("assets/games.js"),
    include_str!("assets/nags.js"),
    include_str!("assets/address.js"),
    include_str!("assets/board.js"),
    include_str!("assets/players.js"),
    include_str!("assets/notation.js"),
    include_str!("assets/graph.js"),
    include_str!("assets/print.js"),
    include_str!("assets/list.js"),
    include_str!("assets/viewer.js"),
    include_str!("assets/main.js"),
);

#[derive(Clone)]
pub struct PageWriter {
    pgn: PgnWriter,
    entries: EntryMaker,
}

impl PageWriter {
    pub fn new(options: &Options) -> Self {
        Self { pgn: PgnWriter::new(options), entries: EntryMaker::new(options) }
    }
}

/// The template before and after the place of the games.
fn template() -> (&'static str, &'static str) {
    TEMPLATE.split_once("<!-- games -->").expect("the template has a place for the games")
}

impl WriteText for PageWriter {
    fn header(&self) -> Buffer {
        let start = (template().0)
            .replace("<!-- style -->", &format!("<style>\n{STYLE}</style>"))
            .replace("<!-- pieces -->", PIECES);
        format!("{start}<script id=\"games\" type=\"application/jsonl\">\n").into_bytes().into()
    }

    fn footer(&self) -> Buffer {
        let script = format!("<script type=\"module\">\n{SCRIPT}</script>");
        format!("</script>{}", template().1.replace("<!-- script -->", &script)).into_bytes().into()
    }

    fn write_game(
        &mut self,
        game: &Game,
        batch: &mut TextBatch,
        _: &mut BatchSender<Buffer>,
    ) -> io::Result<()> {
        let mut pgn = Buffer::default();
        self.pgn.write_played(game, &mut pgn);
        self.entries.of_game(pgn, game.facts).write(batch.text());
        Ok(())
    }

    fn write_unplayed(&mut self, unplayed: &Unplayed, batch: &mut TextBatch) {
        let mut pgn = Buffer::default();
        self.pgn.write_if_kept(unplayed, &mut pgn);
        if !pgn.is_empty() {
            self.entries.of_unplayed(pgn, unplayed).write(batch.text());
        }
    }
}
