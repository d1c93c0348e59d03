//! Reads back the PGN of one game, and makes the game's entry in the page's data.

use std::borrow::Cow;
use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use encoding_rs::UTF_8;
use fen_core::Color;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde::Serialize;

use super::ply::{self, ShownPly};
use crate::buffer::Buffer;
use crate::export::is_unknown;
use crate::facts::review::{PERFORMANCE_TAGS, earlier_tags};
use crate::facts::tags::TagValues;
use crate::facts::{GameFacts, commands, match_comments};
use crate::fault::Warnings;
use crate::options::{Command, Options};
use crate::read::chunk::Chunk;
use crate::read::game::{Detail, ParsedGame};
use crate::read::{ChunkParser, Entry, ParsedChunk, ReadOptions};
use crate::replay::{Replay, ReplayOptions, Replayer};
use crate::write::{Unplayed, UnplayedKind};

/// A game, or text between games.
#[derive(Serialize)]
pub struct PageEntry {
    /// `None` for text that is not a game.
    listing: Option<Listing>,
    /// A [`Body`] as JSON, compressed and in base 64. That makes the page several times smaller,
    /// and a browser need unpack only the game that is open.
    body: String,
}

/// What the list of games shows of a game.
#[derive(Default, Serialize)]
struct Listing {
    /// White's and then Black's, as in the other pairs.
    names: [Option<String>; 2],
    ratings: [Option<i32>; 2],
    accuracies: [Option<f64>; 2],
    result: Option<String>,
    date: Option<String>,
    event: Option<String>,
    eco: Option<String>,
    opening: Option<String>,
    variant: Option<String>,
    /// The side that the board is first seen from, if one is asked for: 0 is White and 1 is Black.
    orientation: Option<usize>,
    /// Why the game can't be shown on a board.
    fault: Option<String>,
}

#[derive(Default, Serialize)]
struct Body<'a> {
    pgn: Cow<'a, str>,
    tags: Vec<[Cow<'a, str>; 2]>,
    plies: Vec<ShownPly>,
    /// The average centipawn losses.
    losses: [Option<f64>; 2],
}

#[derive(Clone)]
pub struct EntryMaker {
    replay_options: ReplayOptions,
    reads_match_comments: bool,
    /// The first value of `--player`, in lower case. Each game is shown from that player's side.
    player: Option<String>,
    /// Whether the run has evaluated the games itself. Its judgements then know more than the PGN
    /// does, such as the engine's best moves.
    run_evaluates: bool,
}

impl EntryMaker {
    pub fn new(options: &Options) -> Self {
        Self {
            replay_options: ReplayOptions {
                options: options.fen_options(),
                plays_variants: true,
                starts_only: false,
            },
            reads_match_comments: options.match_comments,
            player: options.player.first().cloned(),
            run_evaluates: options.command == Command::Annotate
                && (options.engine.is_some() || options.judges()),
        }
    }

    /// `pgn` is what has been written for `original`.
    pub fn of_game(&self, pgn: Buffer, original: &GameFacts) -> PageEntry {
        read_back(pgn, |parsed, mut body| {
            let Some(game) = parsed.entries.iter().find_map(Entry::game) else {
                return PageEntry::new(None, &body);
            };
            let mut replay = Replay::default();
            let played = Replayer::new(self.replay_options, parsed.moves).replay(game, &mut replay);
            // Annotations can take a game past the limit of its text.
            if let Err(fault) = played {
                return without_board(Some(game), &fault.message, body);
            }
            let mut facts = GameFacts::new(TagValues::new(game), &replay, original.number, "");
            facts.openings = original.openings;
            // A value that can't be read is not shown, and stays in the PGN.
            let mut warnings = Warnings::default();
            facts.commands = commands::read_all(game, &replay, &mut warnings);
            if self.reads_match_comments {
                match_comments::read_all(game, &replay, &mut facts.commands, &mut warnings);
            }

            let mut listing = Listing::of_tags(&facts.tags);
            listing.result =
                facts.outcome().map(|outcome| outcome.as_str().into()).or(listing.result);
            listing.orientation = self.side_of_player(original).or(listing.orientation);
            if let Some(opening) = facts.opening().filter(|_| listing.opening.is_none()) {
                listing.eco.get_or_insert_with(|| opening.eco.into());
                listing.opening = Some(opening.name.into());
            }
            let mut judge = None;
            if facts.main_line().any(|ply| ply.commands().eval.is_some()) {
                judge = Some(if self.run_evaluates { original } else { &facts });
                [listing.accuracies, body.losses] = self.performances(&facts, original);
            }
            body.tags = tags_of(game);
            body.plies = ply::all(&facts, judge);
            PageEntry::new(Some(listing), &body)
        })
    }

    fn side_of_player(&self, game: &GameFacts) -> Option<usize> {
        let player = self.player.as_ref()?;
        let is_player = |tag: &&str| {
            game.game.tag(tag).is_some_and(|name| name.trim().to_lowercase() == *player)
        };
        ["White", "Black"].iter().position(is_player)
    }

    /// Both sides' accuracies, and both sides' average centipawn losses, for the moves that are
    /// shown.
    fn performances<'a>(
        &self,
        shown: &'a GameFacts<'a>,
        original: &'a GameFacts<'a>,
    ) -> [[Option<f64>; 2]; 2] {
        // PGN has no evaluation for the starting position, which these values need unless that is
        // the usual one. The engine of this run may have one, and so did an earlier review.
        let is_whole = shown.replay.end().number == original.replay.end().number;
        let facts = if is_whole && self.run_evaluates { original } else { shown };
        let both = [Color::White, Color::Black].map(|color| facts.performance(color));
        let has_earlier_review =
            !self.run_evaluates && earlier_tags(shown.game).contains(&PERFORMANCE_TAGS[0]);
        if both[0].is_none() && is_whole && has_earlier_review {
            let values = PERFORMANCE_TAGS.map(|name| shown.game.tag(name)?.trim().parse().ok());
            return [[values[0], values[1]], [values[2], values[3]]];
        }
        [both.map(|side| Some(side?.accuracy.round())), both.map(|side| Some(side?.acpl.round()))]
    }

    /// The moves of a rejected game are not played again, since they are as the input has them, and
    /// may be in another language.
    pub fn of_unplayed(&self, pgn: Buffer, unplayed: &Unplayed) -> PageEntry {
        let UnplayedKind::RejectedGame { fault, .. } = unplayed.kind else {
            return PageEntry::new(None, &Body::of_text(&pgn));
        };
        read_back(pgn, |parsed, body| {
            without_board(parsed.entries.iter().find_map(Entry::game), fault, body)
        })
    }
}

fn read_back(
    pgn: Buffer,
    make: impl for<'a> FnOnce(ParsedChunk<'a>, Body<'a>) -> PageEntry,
) -> PageEntry {
    let mut chunk = Chunk::default();
    chunk.text = pgn;
    let detail = Detail { notes: true, only_comments: false, side_lines: true };
    let options = ReadOptions { detail, encoding: Some(UTF_8), ..ReadOptions::default() };
    make(ChunkParser::default().parse(&chunk, &options), Body::of_text(&chunk.text))
}

fn without_board<'a>(game: Option<&ParsedGame<'a>>, fault: &str, body: Body<'a>) -> PageEntry {
    let listing = game.map(|game| Listing::of_tags(&TagValues::new(game))).unwrap_or_default();
    let tags = game.map(tags_of).unwrap_or_default();
    PageEntry::new(Some(Listing { fault: Some(fault.into()), ..listing }), &Body { tags, ..body })
}

fn tags_of<'a>(game: &ParsedGame<'a>) -> Vec<[Cow<'a, str>; 2]> {
    game.tags.iter().map(|tag| [game.text(tag.name), game.value_of(tag)]).collect()
}

impl Listing {
    fn of_tags(tags: &TagValues) -> Self {
        let known = |name| tags.game.tag(name).filter(|text| !is_unknown(text)).map(String::from);
        // A tag that can't be read is shown as it is, unless it is like `????.??.??`.
        let own_result = known("Result");
        let own_date = known("Date").filter(|text| text.contains(|c| matches!(c, '1'..='9')));
        Self {
            names: ["White", "Black"].map(known),
            ratings: [Color::White, Color::Black].map(|color| tags.elo(color)),
            result: tags.outcome().map(|outcome| outcome.as_str().into()).or(own_result),
            date: tags.date().map(|date| date.to_known_parts()).or(own_date),
            orientation: known("Orientation").map(|side| side.eq_ignore_ascii_case("black").into()),
            event: known("Event"),
            eco: known("ECO"),
            opening: known("Opening"),
            variant: known("Variant").filter(|name| !name.eq_ignore_ascii_case("standard")),
            ..Self::default()
        }
    }
}

impl<'a> Body<'a> {
    fn of_text(pgn: &'a [u8]) -> Self {
        Self { pgn: String::from_utf8_lossy(pgn), ..Self::default() }
    }
}

impl PageEntry {
    fn new(listing: Option<Listing>, body: &Body) -> Self {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        let packed = encoder.write_all(to_json(body).as_bytes()).and_then(|()| encoder.finish());
        Self { listing, body: BASE64_STANDARD.encode(packed.expect("it is written to memory")) }
    }

    /// Writes one line of JSON. It has no `<`, so no text of a game can end the `<script>` element
    /// that holds it.
    pub fn write(&self, out: &mut Buffer) {
        out.extend(to_json(self).replace('<', "\\u003c").as_bytes());
        out.push(b'\n');
    }
}

fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("an entry has no map, and so no key that JSON can't hold")
}
