//! From flags to a [`Job`]. Whatever is wrong with them is found here, before any work starts.

use std::{num::NonZeroUsize, path::PathBuf, time::Duration};

use clap::ArgMatches;
use fen_core::{CastlingNotation, CodePath, EnPassantMode, Options};

use super::{
    args::{AnnotateArgs, GamesArgs, PliesArgs},
    flags::{
        Castling, CommonArgs, DrawArgs, EnPassant, EngineArgs, FilterArgs, StyleArgs, TableArgs,
    },
    format::{self, FileFormat},
    resume,
};
use crate::{
    chunk,
    columns::{Column, Need, Per},
    encode::Table,
    encode::annotate::{Annotations, FenStyle},
    engine,
    error::{Error, Result},
    facts::openings::Openings,
    input::is_pgn_name,
    job::{Job, OnError, Parts, Product},
    output::RecordedOptions,
    pgn::Tag,
    replay::ReplayOptions,
    select::{GameFilter, Reached, RowChoice},
};

const MAX_THREADS: usize = 1024;
pub const DEFAULT_NODES: u64 = 100_000;
/// A few games, so that output keeps pace with the engines and a limit wastes few searches.
const ENGINE_CHUNK_BYTES: usize = 4 << 10;

/// A job, with where its input comes from and where its results go.
pub struct Settings {
    pub job: Job,
    pub engine: Option<engine::Settings>,
    pub inputs: Vec<PathBuf>,
    pub output: Option<Output>,
    pub rejects: Option<PathBuf>,
    pub report: Option<PathBuf>,
    pub is_quiet: bool,
    /// Options that will not do what they seem to ask for.
    pub warnings: Vec<String>,
}

pub struct Output {
    pub path: PathBuf,
    pub has_header: bool,
    /// A table named like PGN is a slip that could overwrite a database.
    pub is_misnamed: bool,
    pub folder: Option<FolderSettings>,
}

pub struct FolderSettings {
    pub extension: String,
    pub resume: bool,
    pub per: Per,
    pub options: RecordedOptions,
}

pub fn plies(
    PliesArgs { table, rows, draws, engine, common }: PliesArgs,
    matches: &ArgMatches,
) -> Result<Settings> {
    let mut settings = from_common(common)?;
    let job = &mut settings.job;
    (job.rows.with_start, job.rows.plies) = (rows.start, rows.plies);
    job.unique = rows.unique.then_some(rows.unique_memory);
    job.replay_options.with_side_lines = rows.variations;
    Ok(with_engine(with_table(settings, Per::Ply, table, draws, matches)?, engine))
}

pub fn games(
    GamesArgs { table, draws, common }: GamesArgs,
    matches: &ArgMatches,
) -> Result<Settings> {
    let mut settings = from_common(common)?;
    settings.job.rows.only_start = true;
    with_table(settings, Per::Game, table, draws, matches)
}

pub fn annotate(args: AnnotateArgs) -> Result<Settings> {
    let AnnotateArgs { fen, opening, final_fen, judge, .. } = args;
    let evals = args.engine.engine.is_some();
    let is_idle = opening.is_none() && !(final_fen || judge || evals);
    let path = args.output.unwrap_or_else(|| "-".into());
    let mut settings = from_common(args.common)?;
    let job = &mut settings.job;
    job.compression = format::for_pgn(&path, args.compression, &mut settings.warnings)?;
    job.product = Product::Pgn(Annotations {
        fen: fen.or(is_idle.then_some(FenStyle::Command)),
        opening,
        final_fen,
        evals,
        judge,
    });
    (job.rows.only_start, job.replay_options.with_side_lines) = (true, true);
    let needs =
        [(true, Need::Notes), (judge || evals, Need::ScoreAfter), (judge, Need::ScoreBefore)];
    job.needs.extend(needs.into_iter().filter_map(|(is_needed, need)| is_needed.then_some(need)));
    Ok(with_engine(
        Settings {
            output: Some(Output { path, has_header: false, is_misnamed: false, folder: None }),
            ..settings
        },
        args.engine,
    ))
}

fn with_engine(mut settings: Settings, args: EngineArgs) -> Settings {
    let needs = |need| settings.job.needs(need);
    let warning = match args.engine {
        None if needs(Need::BestMove) => Some("best_move is empty without --engine"),
        Some(_) if !needs(Need::ScoreAfter) && !needs(Need::BestMove) => Some(
            "no column needs the engine; ask for eval_cp, eval_mate, best_move or judgement with -c",
        ),
        _ => None,
    };
    settings.warnings.extend(warning.map(str::to_owned));
    let Some(program) = args.engine else { return settings };
    let has_limit = args.depth.is_some() || args.movetime.is_some();
    settings.job.chunk_bytes = settings.job.chunk_bytes.min(ENGINE_CHUNK_BYTES);
    settings.engine = Some(engine::Settings {
        program,
        options: args.engine_option,
        nodes: args.nodes.map(u64::from).or((!has_limit).then_some(DEFAULT_NODES)),
        depth: args.depth,
        movetime: args.movetime.map(|time| Duration::from_millis(time.into())),
        timeout: Duration::from_secs(args.engine_timeout.into()),
        cache: args.cache,
    });
    settings
}

pub fn check(common: CommonArgs) -> Result<Settings> {
    let mut settings = from_common(common)?;
    settings.job.replay_options.with_side_lines = true;
    Ok(settings)
}

fn with_table(
    mut settings: Settings,
    per: Per,
    args: TableArgs,
    draws: DrawArgs,
    matches: &ArgMatches,
) -> Result<Settings> {
    let path = args.output.unwrap_or_else(|| "-".into());
    let (format, compression) =
        format::choose(&path, args.format, args.compression, &mut settings.warnings)?;
    let (has_splits, has_parts) = (draws.split.is_some(), args.games_per_file.is_some());
    if has_parts && path.as_os_str() == "-" {
        return Err(Error::option("games_per_file", "it needs a folder: give it with -o"));
    }
    let names = match args.columns.is_empty() {
        true if has_splits && !has_parts => format!("{},split", per.default_columns()),
        true => per.default_columns().into(),
        false => args.columns.join(","),
    };
    let mut columns = Column::parse_list(&names, per)?;
    // Readers take it from the folder's name, and pyarrow refuses to find it in the files too.
    if has_splits && has_parts && format == FileFormat::Parquet {
        columns.retain(|column| column.name != "split");
        if columns.is_empty() {
            return Err(Error::option(
                "columns",
                "the split is in the folders' names, so the parts need another column",
            ));
        }
    }

    let tag_names = columns.iter().filter_map(Column::tag_name);
    settings.warnings.extend(tag_names.filter_map(impossible_tag));

    let job = &mut settings.job;
    job.needs.extend(columns.iter().flat_map(|column| column.needs));
    (job.rows.sample, job.rows.seed, job.rows.splits) = (draws.sample, draws.seed, draws.split);
    job.product = Product::Table(Table {
        per,
        columns,
        format: format.for_table(!args.verbatim, args.decimal_point),
    });
    job.compression = compression;
    let replays_finished = job.unique.is_some()
        || job.limit.is_some()
        || job.keeps_rejects
        || settings.report.is_some()
        || job.on_error == OnError::Stop;
    job.parts = args.games_per_file.map(|games| Parts { games, finished: 0, replays_finished });

    let folder = has_parts.then(|| {
        let packing = compression.map(|compression| format!(".{}", compression.extension()));
        let extension = format!("{}{}", format.extension(), packing.unwrap_or_default());
        let mut options = resume::given_options(matches, per);
        // The folder's name may have chosen these.
        options.remove("compression");
        options.insert("format".into(), vec![extension.clone()]);
        if let Some(digest) = settings.job.openings.digest() {
            options
                .insert("openings".into(), vec![format!("a list with the digest {digest:016x}")]);
        }
        FolderSettings { extension, resume: args.resume, per, options }
    });
    Ok(Settings {
        output: Some(Output {
            is_misnamed: args.format.is_none() && is_pgn_name(&path.to_string_lossy()),
            path,
            has_header: !args.no_header,
            folder,
        }),
        ..settings
    })
}

fn from_common(args: CommonArgs) -> Result<Settings> {
    let threads =
        args.threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    if args.threads.is_some() && threads > MAX_THREADS {
        return Err(Error::option("threads", format!("at most {MAX_THREADS}")));
    }
    let letters = args.piece_letters.unwrap_or_default();
    let mut job = Job {
        threads,
        chunk_bytes: args.chunk_bytes.unwrap_or(chunk::DEFAULT_BYTES),
        encoding: args.encoding,
        replay_options: ReplayOptions {
            options: args.style.options(),
            letters,
            ..ReplayOptions::default()
        },
        on_error: args.on_error,
        keeps_rejects: args.rejects.is_some(),
        limit: args.filter.limit,
        filter: filter(args.filter)?,
        rows: RowChoice::default(),
        unique: None,
        needs: Vec::new(),
        openings: Openings::load(&args.openings)?,
        engines: None,
        product: Product::Nothing,
        compression: None,
        parts: None,
    };
    if job.filter.with_eval {
        job.needs.push(Need::Commands);
    }
    let tag_names = job.filter.tags.iter().map(|test| test.name.as_str());
    let unreachable = job.filter.reaches.iter().filter_map(Reached::why_unreachable);
    let warnings = tag_names.filter_map(impossible_tag).chain(unreachable).collect();
    Ok(Settings {
        job,
        warnings,
        engine: None,
        inputs: args.inputs,
        output: None,
        rejects: args.rejects,
        report: args.report,
        is_quiet: args.quiet,
    })
}

fn impossible_tag(name: &str) -> Option<String> {
    (!Tag::is_possible_name(name)).then(|| {
        format!("no tag can be named '{name}', so no game has it; a name is not a pattern")
    })
}

fn filter(args: FilterArgs) -> Result<GameFilter> {
    let FilterArgs { min_elo, max_elo, since, until, with_eval, .. } = args;
    if min_elo.zip(max_elo).is_some_and(|(low, high)| low > high) {
        return Err(Error::option("min_elo", "it is above --max-elo"));
    }
    if since.zip(until).is_some_and(|(since, until)| since.first > until.last) {
        return Err(Error::option("since", "it is after --until"));
    }
    Ok(GameFilter {
        min_elo,
        max_elo,
        speeds: args.speed,
        results: args.result,
        players: args.player.iter().map(|name| name.trim().to_lowercase()).collect(),
        since,
        until,
        tags: args.tag,
        with_eval,
        min_plies: args.min_plies.unwrap_or(0),
        reaches: args.reaches,
    })
}

impl StyleArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.en_passant = match self.en_passant {
            EnPassant::Legal => EnPassantMode::Legal,
            EnPassant::Adjacent => EnPassantMode::Adjacent,
            EnPassant::Always => EnPassantMode::Always,
        };
        options.castling = match self.castling {
            Castling::Xfen => CastlingNotation::XFen,
            Castling::Shredder => CastlingNotation::Shredder,
        };
        if self.portable {
            options.path = CodePath::PORTABLE;
        }
        options
    }
}
