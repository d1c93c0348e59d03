//! Checks the options, and works out once what they require of a run.
//!
//! A [`Plan`] holds the options, the [`Query`] that is built from them, and the [`Need`]s that say
//! which optional work is done. The settings of the reader, the replayer and the engines are all
//! derived from the plan. `wanted_tags.rs` decides which tags are read from a table, and [`Parts`]
//! describes output that is divided into numbered parts.

pub mod books;
mod pages;
mod parts;
mod wanted_tags;
mod watched;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use encoding_rs::Encoding;
pub use parts::{EngineFailures, Parts};
pub use watched::Watched;

use crate::engine::{self, Engines};
use crate::error::{Error, Result};
use crate::facts::book::Book;
use crate::facts::openings::Openings;
use crate::facts::tablebases::Tablebases;
use crate::facts::tags::TagKind;
use crate::options::{Command, OnError, Options, Placement, ShardId, Strip, Variant};
use crate::query::Query;
use crate::query::columns::{Column, Need, Source, Subject};
use crate::query::expression::Reach;
use crate::query::filter::twins::Twins;
use crate::read::ReadOptions;
use crate::read::chunk::{self, Portion, Share};
use crate::read::game::{Detail, Tag};
use crate::read::input::{InputFormat, Location};
use crate::replay::ReplayOptions;
use crate::report::Report;
use crate::write::{FileFormat, Format};

/// The largest chunk size with an engine. A chunk then holds only a few games, so the output keeps
/// pace with the engines, and `--limit` wastes few searches.
const ENGINE_CHUNK_BYTES: usize = 4 << 10;
/// The largest chunk size for positions. A parsed record takes several times the bytes of its FEN.
/// With larger chunks, the allocator would return that memory to the system after each chunk, and
/// then have to ask for it again.
const POSITION_CHUNK_BYTES: usize = 48 << 10;
const ENGINE_TIMEOUT_SECONDS: u32 = 10;

#[derive(Clone)]
pub struct Plan {
    pub options: Options,
    pub threads: usize,
    pub encoding: Option<&'static Encoding>,
    pub query: Query,
    pub needs: Vec<Need>,
    /// What the engine must search for the rows that are written.
    pub reach: Reach,
    pub watched: Vec<Watched>,
    pub openings: Arc<Openings>,
    pub tablebases: Option<Arc<Tablebases>>,
    /// The book of `--book`. If that is made of games, it is `None` until the run has read them.
    pub book: Option<Arc<Book>>,
    /// The games that `--dedupe` drops. It is `None` during the pass that finds them.
    pub twins: Option<Arc<Twins>>,
    /// Whether the games that `--dedupe` drops are written as PGN, for `--duplicates`.
    pub keeps_duplicates: bool,
    /// Whether the games go into a Polyglot book, which rejects all but standard chess.
    pub is_for_polyglot: bool,
    /// Whether the games go onto a page, which takes a limited number of them.
    pub is_for_page: bool,
    /// Whether an earlier pass has found that the games fit the page.
    pub is_counted: bool,
    pub parts: Option<Parts>,
    /// The engine's faults in the parts that an earlier run has finished.
    pub engine_failures: Arc<EngineFailures>,
    /// Whether the games go to the caller's own code, which may ask for any tag.
    pub has_callers_encoder: bool,
}

impl Plan {
    pub fn new(mut options: Options) -> Result<Self> {
        options.check()?;
        // Player names are normalised once here, so that the filter need not do it for each game.
        options.player.iter_mut().for_each(|name| *name = name.trim().to_lowercase());
        if options.command == Command::Book {
            options.plies.get_or_insert(0..=books::DEFAULT_LAST_PLY);
        }
        let query = Query::new(&options)?;
        check_known_in_shard(&options, query.built_ins())?;
        let mut needs = needs_of(&options);
        let written = query.columns.iter().map(|column| &*column.expression);
        let mut reach =
            Reach::of(written.chain(&query.review_only).chain(query.editor.expressions()));
        needs.iter().for_each(|&need| reach.add_need(need));
        needs.extend(query.needs());
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Ok(Self {
            threads: options.threads.unwrap_or_else(cores),
            encoding: options.text_encoding()?,
            watched: watched::of(&options, &query),
            query,
            needs,
            reach,
            openings: Arc::new(Openings::load(&options.openings)?),
            tablebases: match &options.syzygy[..] {
                [] => None,
                folders => Some(Arc::new(Tablebases::open(folders)?)),
            },
            book: books::open(&options)?,
            twins: None,
            keeps_duplicates: false,
            is_for_polyglot: false,
            is_for_page: false,
            is_counted: false,
            parts: None,
            engine_failures: Arc::default(),
            has_callers_encoder: false,
            options,
        })
    }

    /// Returns a warning for each option that will not do what it seems to ask for.
    pub fn warnings(&self) -> Vec<String> {
        let impossible_tag = |name: &str| {
            (!Tag::is_possible_name(name)).then(|| {
                format!("no tag can be named '{name}', so no game of PGN has it; a name is not a pattern")
            })
        };
        let mut warnings = Vec::new();
        warnings.extend(self.options.tag.iter().filter_map(|filter| impossible_tag(&filter.name)));
        if self.options.named_variants().all(Variant::is_chess) {
            warnings.extend(self.options.reaches.iter().filter_map(Placement::why_unreachable));
        }
        warnings.extend(self.query.tag_names().filter_map(impossible_tag));
        warnings.extend(self.query.warnings.iter().cloned());
        warnings.extend(self.query.built_ins().iter().filter_map(|column| {
            let flag = watched::missing_option(&self.options, column.source?)?;
            Some(format!("{} is empty without {flag}", column.name))
        }));
        if self.options.engine.is_some() && !self.needs.iter().any(|need| need.is_search()) {
            warnings.push("no column needs the engine; ask for one such as eval_cp, best_move or white_accuracy".into());
        }
        let judges = self.options.judges() || self.query.reads("judgement");
        if self.tablebases.is_some() && !judges && !self.needs(Need::Tablebases) {
            warnings.push("no column needs the tablebases; ask for wdl, dtz or judgement".into());
        }
        if let Some(plies) =
            self.options.plies.as_ref().filter(|_| self.options.command == Command::Book)
            && let ply @ 2.. = *plies.start()
            && ply == *plies.end()
        {
            warnings.push(format!(
                "--plies {ply} is that ply alone; for the first {ply}, write ..{ply}"
            ));
        }
        let reads_book =
            self.query.built_ins().iter().any(|column| column.source == Some(Source::Book));
        if self.options.book.is_some() && !reads_book && !self.options.review {
            warnings.push("nothing needs --book; ask for in_book, is_novelty or --review".into());
        }
        if self.options.sets_multipv_option() {
            warnings.push(
                "--engine-option MultiPV gives only the best line; --multipv gives them all".into(),
            );
        }
        warnings
    }

    pub fn needs(&self, need: Need) -> bool {
        self.needs.contains(&need)
    }

    /// Whether `[%clk]`, `[%eval]` and the other commands in comments are read.
    pub fn reads_commands(&self) -> bool {
        self.needs(Need::Commands) || self.reads_scores()
    }

    /// Whether evaluations are wanted, and come from the comments.
    pub fn reads_scores(&self) -> bool {
        let scores = [Need::ScoreAfter, Need::ScoreBefore, Need::MainLineScores];
        self.options.engine.is_none() && scores.into_iter().any(|need| self.needs(need))
    }

    pub fn replay_options(&self) -> ReplayOptions {
        let plays_variants = !self.options.variant.is_empty();
        let starts_only = self.options.command == Command::Positions;
        ReplayOptions { options: self.options.fen_options(), plays_variants, starts_only }
    }

    pub fn read_options(&self) -> ReadOptions {
        let options = &self.options;
        let writes_side_lines =
            options.command.writes_pgn() && !options.strip.contains(&Strip::Variations);
        let all_notes = self.needs(Need::Notes) || self.needs(Need::WholeGame);
        let most_bytes = match options.command {
            _ if options.engine.is_some() => ENGINE_CHUNK_BYTES,
            Command::Positions => POSITION_CHUNK_BYTES,
            _ => usize::MAX,
        };
        let game_columns = Column::all().filter(|column| !column.is_per_ply());
        ReadOptions {
            format: options.input_format,
            encoding: self.encoding,
            letters: options.piece_letters.clone().unwrap_or_default(),
            default_variant: options.default_variant.map(Variant::as_str),
            detail: Detail {
                notes: all_notes || self.reads_commands(),
                only_comments: !all_notes,
                side_lines: options.variations
                    || options.command == Command::Check
                    || writes_side_lines
                    || self.needs(Need::WholeGame),
            },
            chunk_bytes: options.chunk_bytes.unwrap_or(chunk::DEFAULT_BYTES).min(most_bytes),
            threads: self.threads,
            listed_format: self.listed_format(),
            reads_positions: options.command == Command::Positions,
            moves_column: options.moves_column.clone().or_else(|| options.fen_column.clone()),
            wanted: wanted_tags::of(self),
            reads_time_control: self.needs(Need::Tag(TagKind::TimeControl))
                || !options.speed.is_empty(),
            own_columns: game_columns.map(|column| &*column.name).collect(),
        }
    }

    /// The format of the files to pick from a folder or an archive.
    pub fn listed_format(&self) -> InputFormat {
        let is_positions = self.options.command == Command::Positions;
        self.options.input_format.unwrap_or(if is_positions {
            InputFormat::Fen
        } else {
            InputFormat::Pgn
        })
    }

    /// Decides which portion of each input the run reads. That is all of it, except with `--shard`.
    pub fn portions(&self, inputs: Vec<Location>) -> Result<Vec<Portion>> {
        if self.options.dedupe
            && let Some(pipe) = inputs.iter().find(|input| !input.can_be_read_twice())
        {
            let message =
                "--dedupe reads its input twice, so that must be a file and not a pipe or a stream";
            return Err(Error::path(pipe.name(), message));
        }
        let Some(ShardId { index, count }) = self.options.shard_of_several() else {
            return Ok(inputs.into_iter().map(Portion::whole).collect());
        };
        // A file is cut at byte offsets only if it is PGN with no named encoding, because in some
        // encodings a byte can't be decoded without those before it.
        let may_cut = self.encoding.is_none() && self.listed_format() == InputFormat::Pgn;
        Share { index, count, may_cut, needs_lines: self.needs(Need::Line) }.portions(inputs)
    }

    /// Returns the format's implementation, and adds what that needs to the plan.
    pub fn open_format(&mut self, format: Format) -> Result<Box<dyn FileFormat>> {
        self.prepare_book(format)?;
        self.is_for_page = format == Format::Html;
        format.open(&self.options, &self.query.columns, self.threads)
    }

    /// Whether `--on-error stop` ends a run that has the faults in `report`.
    pub fn stops_at(&self, report: &Report) -> bool {
        self.options.on_error == OnError::Stop && report.has_rejections()
    }

    /// Starts the engines. Call it after all validation, so that a usage error spawns no process.
    pub fn start_engines(&self) -> Result<Option<Engines>> {
        let options = &self.options;
        let Some(program) = options.engine.clone() else { return Ok(None) };
        let timeout = options.engine_timeout.unwrap_or(ENGINE_TIMEOUT_SECONDS);
        let settings = engine::Settings {
            program,
            options: options.engine_option.clone(),
            nodes: options.node_limit(),
            depth: options.depth,
            movetime: options.movetime.map(|time| Duration::from_millis(time.into())),
            multipv: options.multipv.unwrap_or(1),
            timeout: Duration::from_secs(timeout.into()),
            cache: options.cache.clone(),
        };
        Engines::start(settings, self.threads).map(Some)
    }

    /// How many files the rows of one part go to: one for each split.
    pub fn files_per_part(&self) -> usize {
        self.parts.and(self.options.split.as_ref()).map_or(1, |splits| splits.0.len())
    }
}

/// Refuses the column `game` when the run is one shard of several, since a shard can't count the
/// games of the others. Whether `line` is known depends on the inputs, so [`Share::portions`]
/// checks that.
pub fn check_known_in_shard<'a>(
    options: &Options,
    columns: impl IntoIterator<Item = &'a Column>,
) -> Result<()> {
    let unknown = columns.into_iter().find(|column| column.subject == Subject::InputOrder);
    match options.shard_of_several().and(unknown) {
        Some(column) => {
            Err(Error::column(&column.name, "can't be known with --shard; use 'game_key'"))
        }
        None => Ok(()),
    }
}

/// The optional work that the options require, whichever columns are chosen.
fn needs_of(options: &Options) -> Vec<Need> {
    let annotates = options.command == Command::Annotate;
    let needs = [
        (Need::Commands, options.with_eval),
        (Need::Notes, options.command.writes_pgn()),
        // Both passes must read the games alike, so that they reject the same ones.
        (Need::WholeGame, options.dedupe),
        (Need::ScoreBefore, options.judges()),
        (Need::ScoreAfter, options.judges() || (annotates && options.engine.is_some())),
    ];
    needs.into_iter().filter_map(|(need, is_needed)| is_needed.then_some(need)).collect()
}
