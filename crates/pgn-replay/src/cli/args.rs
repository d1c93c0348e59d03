//! Declares the subcommands to clap, along with the arguments about files and the terminal, which
//! are not part of [`Options`](crate::Options).

use std::ffi::OsString;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::{flags, format};
use crate::options::Scope;
use crate::write::Format;

const EXAMPLES: &str = "\
Examples:
  pgn-replay games.pgn.zst -o fens.csv
  pgn-replay games.pgn.zst --speed rapid --min-elo 2000 -c fen_before,uci,clock -o moves.parquet
  pgn-replay extract games.pgn.zst --where \"pieces = 'KRPvKR'\" -o endings.pgn
  pgn-replay annotate club.pgn --engine stockfish --review -o club.html
  pgn-replay apply startpos e2e4 --explain

Exit status: 0 done; 1 done, but a game or an input was rejected; 2 could not do the job.";

const GAMES_EXAMPLES: &str = "\
Examples:
  pgn-replay games club.pgn -o games.csv
  pgn-replay games club.pgn --since 2024 -c game_key,white,black,moves -o games.jsonl";

const POSITIONS_EXAMPLES: &str = "\
Examples:
  pgn-replay positions suite.epd -c fen,tag:bm,legal_sans -o suite.jsonl
  pgn-replay positions scores.csv -c 'board,cp=TRY_CAST(tag:cp AS INTEGER)' -o boards.parquet";

const EXTRACT_EXAMPLES: &str = "\
Examples:
  pgn-replay extract games.pgn.zst --min-elo 2000 --strip comments -o strong.pgn
  pgn-replay extract club/ --where \"promotion = 'N'\" --limit 100 -o knights.html
  pgn-replay extract club.pgn bulletins.pgn --dedupe -o merged.pgn";

const ANNOTATE_EXAMPLES: &str = "\
Examples:
  pgn-replay annotate club.pgn --fen --opening -o annotated.pgn
  pgn-replay annotate club.pgn --engine stockfish --review --cache evals.db -o reviewed.pgn
  pgn-replay annotate club.pgn --engine stockfish --review -o club.html";

const BOOK_EXAMPLES: &str = "\
Examples:
  pgn-replay book games.pgn.zst --min-elo 2400 --plies ..24 --min-games 3 -o strong.bin
  pgn-replay book mine.pgn --where \"white = 'North, Anna'\" --variations -o repertoire.pgn";

const CHECK_EXAMPLES: &str = "\
Examples:
  pgn-replay check club/ --rejects bad.pgn";

const APPLY_EXAMPLES: &str = "\
Examples:
  pgn-replay apply startpos e4 e5 Nf3
  pgn-replay apply '4k3/8/8/8/8/8/8/4K2R w K - 0 1' e1g1 --explain";

/// The commands whose names an earlier release read as those of inputs.
const NEWER_COMMANDS: [&str; 3] = ["plies", "positions", "book"];

/// Parses the arguments. A lone input that has the name of a newer command is still an input.
pub fn parse(args: Vec<OsString>) -> Result<ArgMatches, clap::Error> {
    command().try_get_matches_from(&args).or_else(|error| {
        let is_input = |name: &OsString| {
            NEWER_COMMANDS.iter().any(|newer| name == newer) && Path::new(name).exists()
        };
        if !error.use_stderr() || !args.get(1).is_some_and(is_input) {
            return Err(error);
        }
        let matches =
            reading_games(Command::new("pgn-replay"), Scope::PLIES).try_get_matches_from(&args);
        matches.ok().filter(|matches| Files::read(matches).inputs.len() == 1).ok_or(error)
    })
}

pub fn command() -> Command {
    // A subcommand's arguments are declared only if it is used, which saves a fifth of a short run.
    let subcommands = [
        Command::new("plies")
            .about("Write one row for each ply, as with no command")
            .defer(|command| reading_games(command, Scope::PLIES)),
        Command::new("games")
            .about("Write one row for each game")
            .after_help(GAMES_EXAMPLES)
            .defer(|command| reading_games(command, Scope::GAMES)),
        Command::new("positions")
            .about("Write one row for each position of a list of FENs or EPDs")
            .after_help(POSITIONS_EXAMPLES)
            .defer(positions),
        Command::new("extract")
            .about("Write the chosen games as PGN, or as a web page")
            .after_help(EXTRACT_EXAMPLES)
            .defer(|command| reading_games(command, Scope::EXTRACT)),
        Command::new("annotate")
            .about("Add FENs, openings, evaluations or a review to games, for PGN or a web page")
            .after_help(ANNOTATE_EXAMPLES)
            .defer(|command| reading_games(command, Scope::ANNOTATE)),
        Command::new("book")
            .about("Count the moves from each position, for a table, PGN or a Polyglot book")
            .after_help(BOOK_EXAMPLES)
            .defer(book),
        Command::new("check")
            .about("Replay everything, side lines too, and report faults; write no table")
            .after_help(CHECK_EXAMPLES)
            .defer(|command| reading_games(command, Scope::CHECK)),
        apply(),
        Command::new("columns").about("List every column, with its type and meaning"),
        Command::new("completions")
            .about("Print a script that completes commands and flags in a shell")
            .arg(
                Arg::new("shell")
                    .value_name("SHELL")
                    .required(true)
                    .value_parser(value_parser!(clap_complete::Shell)),
            ),
    ];
    reading_games(Command::new("pgn-replay"), Scope::PLIES)
        .about(
            "Turns chess games into positions: a row with a FEN, or other columns, for every ply",
        )
        .bin_name("pgn-replay")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXAMPLES)
        .max_term_width(100)
        .subcommands(subcommands)
        .args_conflicts_with_subcommands(true)
        .subcommand_negates_reqs(true)
        .arg_required_else_help(true)
}

fn positions(command: Command) -> Command {
    let inputs = "Lists of FENs or EPDs, tables with a column fen, or PGN (plain or compressed), \
        folders, or - for standard input";
    reading_games(command, Scope::POSITIONS).mut_arg("inputs", |arg| arg.help(inputs))
}

fn book(command: Command) -> Command {
    reading_games(command, Scope::BOOK)
        .mut_arg("plies", |arg| {
            arg.help("Only these plies; both ends are included [default: ..40]")
                .hide_short_help(false)
        })
        .mut_arg("variations", |arg| arg.help("Count side lines too").hide_short_help(false))
}

/// Gives a command that reads games the arguments that apply to `scope`.
fn reading_games(command: Command, scope: Scope) -> Command {
    let mut command = command.arg(
        Arg::new("inputs")
            .value_name("INPUT")
            .help("PGN, Parquet, CSV or JSON files (plain, zstd, gzip, bzip2, xz or zip), folders, or - for standard input")
            .required(true)
            .action(ArgAction::Append)
            .value_parser(value_parser!(PathBuf)),
    );
    if Scope::TABLES.includes(scope) {
        let help = format!(
            "Write here: {}, with .gz or .zst after a text format [default: CSV on standard output]",
            format::table_extensions()
        );
        command = command.args(output(help, format::names().collect()));
    } else if Scope::BOOK.includes(scope) {
        let help = format!(
            "Write here: .pgn, .bin for Polyglot, or a table as {} [default: CSV on standard output]",
            format::table_extensions()
        );
        command = command
            .args(output(help, format::names().chain(format::BOOKS.map(|book| book.0)).collect()));
    } else if Scope::PGN.includes(scope) {
        let help = "Write here: .pgn, with .gz or .zst to compress it, or .html for a page with a board \
            [default: PGN on standard output]";
        command = command.arg(path("output", "PATH", help).short('o').help_heading("Output"));
    }
    if Scope::TABLES.and(Scope::EXTRACT).includes(scope) {
        command = command.args(parts().map(|arg| arg.help_heading("Output").hide_short_help(true)));
    }
    if !Scope::POSITIONS.includes(scope) {
        let duplicates =
            path("duplicates", "FILE", "Write the games that --dedupe drops here, as PGN");
        command =
            command.arg(duplicates.requires("dedupe").hide_short_help(true).help_heading("Output"));
    }
    let rejects_help = "Write rejected games here, as they were read; those of a table as PGN";
    let rejects = path("rejects", "FILE", rejects_help).help_heading("Faults");
    let command = command.args(flags::for_command(scope));
    command.mut_arg("where", |arg| arg.help(where_help(scope))).args([
        rejects.hide_short_help(!Scope::CHECK.includes(scope)),
        path("report", "FILE", "Write the run's counts and all its faults here, as JSON")
            .hide_short_help(true)
            .help_heading("Faults"),
        switch("quiet", "No progress bar and no summary; faults are still shown")
            .short('q')
            .help_heading("Running"),
    ])
}

/// What a condition chooses depends on the command.
fn where_help(scope: Scope) -> &'static str {
    if Scope::PLIES.includes(scope) {
        "Only the rows for which this SQL is true: 'ply > 10 AND clock >= 30'"
    } else if Scope::POSITIONS.includes(scope) {
        "Only the positions for which this SQL is true: 'piece_count <= 6'"
    } else if Scope::BOOK.includes(scope) {
        "Only the moves for which this SQL is true"
    } else {
        "Only the games in which this SQL is true at some move: 'is_checkmate AND ply < 20'"
    }
}

fn output(help: String, formats: Vec<&'static str>) -> [Arg; 2] {
    [
        path("output", "PATH", help).short('o'),
        Arg::new("format")
            .long("format")
            .value_name("FORMAT")
            .help("The format, if the name of the output does not tell it")
            .value_parser(PossibleValuesParser::new(formats))
            .hide_short_help(true)
            .ignore_case(true),
    ]
    .map(|arg| arg.help_heading("Output"))
}

fn parts() -> [Arg; 2] {
    /// A display order that puts a flag after the others under its heading.
    const LAST: usize = 900;
    [
        Arg::new("games-per-file")
            .long("games-per-file")
            .value_name("N")
            .help(
                "Make the output a folder of numbered parts, each for this many games of the input",
            )
            .value_parser(value_parser!(NonZeroU64))
            .display_order(LAST),
        switch("resume", "Go on with a folder of parts that an earlier run did not finish")
            .requires("games-per-file")
            .display_order(LAST),
    ]
}

fn apply() -> Command {
    Command::new("apply")
        .about("Play moves on a FEN, and print the FEN after each")
        .after_help(APPLY_EXAMPLES)
        .args([
            Arg::new("fen")
                .value_name("FEN|startpos")
                .help("The position, in quotes, or startpos")
                .required(true),
            Arg::new("moves")
                .value_name("MOVE")
                .help("Coordinates (e2e4, e2-e4, c7c8q) or SAN (Nf3, O-O); 0000 passes")
                .required(true)
                .action(ArgAction::Append),
            switch("explain", "Print the twelve steps of Iqbal's algorithm for each move"),
        ])
        .args(flags::for_command(Scope::APPLY))
        .mut_arg("variant", |arg| {
            let help =
                "Play by the rules of this variant, such as atomic; startpos is then its start";
            arg.value_name("NAME").help(help).hide_possible_values(true).hide_short_help(false)
        })
}

fn path(name: &'static str, value_name: &'static str, help: impl Into<String>) -> Arg {
    Arg::new(name)
        .long(name)
        .value_name(value_name)
        .help(help.into())
        .value_parser(value_parser!(PathBuf))
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
}

/// The arguments of a command that reads games, other than its [`Options`](crate::Options).
pub struct Files {
    pub inputs: Vec<PathBuf>,
    /// The output path, which is `-` for standard output.
    pub output: PathBuf,
    pub format: Option<Format>,
    pub games_per_file: Option<NonZeroU64>,
    pub resume: bool,
    pub rejects: Option<PathBuf>,
    pub duplicates: Option<PathBuf>,
    pub report: Option<PathBuf>,
    pub is_quiet: bool,
}

impl Files {
    pub fn read(matches: &ArgMatches) -> Self {
        /// Returns `None` if the argument was not given, or if this command does not have it.
        fn get<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Option<T> {
            matches.try_get_one(name).ok()?.cloned()
        }
        Self {
            inputs: matches.get_many("inputs").into_iter().flatten().cloned().collect(),
            output: get(matches, "output").unwrap_or_else(|| "-".into()),
            format: get(matches, "format").and_then(|name: String| {
                format::of_extension(&name).or(format::of_book_extension(&name))
            }),
            games_per_file: get(matches, "games-per-file"),
            resume: get(matches, "resume").unwrap_or(false),
            rejects: get(matches, "rejects"),
            duplicates: get(matches, "duplicates"),
            report: get(matches, "report"),
            is_quiet: matches.get_flag("quiet"),
        }
    }
}
