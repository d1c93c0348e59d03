//! The options that a folder of parts records, and what they mean.

use std::{fmt::Debug, path::Path, str::FromStr};

use clap::{ArgMatches, CommandFactory};

use super::{args::Cli, flags, settings::DEFAULT_NODES};
use crate::{
    columns::Per,
    engine,
    facts::date::DateRange,
    output::RecordedOptions,
    pgn::PieceLetters,
    select::{PlyRange, Probability, Reached, Splits, TagTest},
};

/// Options that leave the parts as they are, and so may change when a run is resumed.
const FREE_OPTIONS: [&str; 10] = [
    "output",
    "resume",
    "threads",
    "quiet",
    "rejects",
    "report",
    "unique-memory",
    "portable",
    "cache",
    "engine-timeout",
];

/// The options that decide the output and differ from their defaults, as they were typed.
pub fn given_options(matches: &ArgMatches, per: Per) -> RecordedOptions {
    let mut command = Cli::command();
    command.build();
    let command = command.find_subcommand("games").filter(|_| per == Per::Game).unwrap_or(&command);
    let given = |argument: &clap::Arg| {
        let name = argument.get_long().filter(|name| !FREE_OPTIONS.contains(name))?;
        let values: Vec<_> = matches.try_get_raw(argument.get_id().as_str()).ok()??.collect();
        let is_default = argument
            .get_default_values()
            .iter()
            .map(|value| value.as_os_str())
            .eq(values.iter().copied());
        (!is_default).then(|| {
            (name.into(), values.iter().map(|value| value.to_string_lossy().into()).collect())
        })
    };
    command.get_arguments().filter_map(given).collect()
}

/// A form in which two sets of options are equal if they ask for the same parts.
pub fn meaning(options: &RecordedOptions, per: Per) -> RecordedOptions {
    let has = |name: &str| options.contains_key(name);
    let is_format = |start: &str| {
        options.get("format").is_some_and(|format| format.concat().starts_with(start))
    };
    let mut all = options.clone();
    let columns =
        all.remove("columns").map_or(per.default_columns().into(), |lists| lists.join(","));
    let is_in_files = |name: &&str| !(*name == "split" && has("split") && is_format("parquet"));
    let columns = columns.split(',').map(str::trim).filter(is_in_files);
    all.insert("columns".into(), vec![columns.collect::<Vec<_>>().join(",")]);
    if has("engine") && !has("depth") && !has("movetime") {
        all.entry("nodes".into()).or_insert(vec![DEFAULT_NODES.to_string()]);
    }
    all.retain(|name, values| {
        *values = values.iter().filter_map(|text| value(name, text, options, per)).collect();
        if name == "engine-option" {
            // Of one that is set twice, the last counts.
            values.reverse();
            values.sort_by(|one, other| one.split('=').next().cmp(&other.split('=').next()));
            values.dedup_by(|one, other| one.split('=').next() == other.split('=').next());
        }
        values.sort();
        values.dedup();
        let has_effect = match name.as_str() {
            "seed" => has("sample") || has("split"),
            "no-header" | "verbatim" => is_format("csv") || is_format("tsv"),
            "decimal-point" => !is_format("parquet"),
            // It is not among the free options, because earlier manifests have recorded it.
            "chunk-bytes" => false,
            _ => true,
        };
        has_effect && !values.is_empty()
    });
    all
}

/// One spelling for each value, or `None` for one that changes nothing. An option that is not
/// named here is compared as it was typed.
fn value(name: &str, text: &str, options: &RecordedOptions, per: Per) -> Option<String> {
    fn read<T: FromStr + Debug>(text: &str) -> Option<String> {
        text.parse::<T>().ok().map(|value| format!("{value:?}"))
    }
    let days = || text.parse::<DateRange>().ok();
    let spelling = match name {
        "seed" | "min-plies" if text.parse() == Ok(0_u64) => return None,
        "sample" if text.trim().parse() == Ok(1_f64) => return None,
        "seed" | "min-plies" | "min-elo" | "max-elo" | "limit" | "games-per-file" | "nodes"
        | "depth" | "movetime" => read::<i128>(text),
        "sample" => read::<Probability>(text),
        "split" => read::<Splits>(text),
        "reaches" => read::<Reached>(text),
        "piece-letters" => read::<PieceLetters>(text),
        "speed" | "player" => Some(text.trim().to_lowercase()),
        "result" => flags::outcome(text).ok().map(|outcome| outcome.as_str().into()),
        "encoding" => flags::encoding(text).ok().map(|encoding| encoding.name().into()),
        "since" => days().map(|days| days.first.to_string()),
        "until" => days().map(|days| days.last.to_string()),
        "tag" => text.parse().ok().map(|mut test: TagTest| {
            test.name.make_ascii_lowercase();
            format!("{test:?}")
        }),
        "plies" => {
            let first_ply = u32::from(per == Per::Ply && !options.contains_key("start"));
            match text.parse().map(|PlyRange { first, last }| (first.max(first_ply), last)) {
                Ok(range) if range == (first_ply, u32::MAX) => return None,
                range => range.ok().map(|range| format!("{range:?}")),
            }
        }
        "engine" => engine::locate(Path::new(text)).map(|path| path.display().to_string()),
        "engine-option" => (flags::engine_option(text).ok())
            .map(|(name, value)| format!("{}={value}", name.to_lowercase())),
        _ => None,
    };
    Some(spelling.unwrap_or_else(|| text.into()))
}
