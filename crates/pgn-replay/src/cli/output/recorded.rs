//! Records the options in a manifest, and decides whether two sets of options ask for the same
//! parts.

use std::collections::BTreeMap;

use crate::engine;
use crate::options::{Command, Options, TagFilter, Variant};
use crate::query::columns::Per;

/// The values of each option as text, keyed by the name of its flag.
pub type RecordedOptions = BTreeMap<String, Vec<String>>;

/// The options whose values are applied in the order in which they are given.
const IN_ORDER: [&str; 3] = ["set-tag", "comment", "nag"];

/// The options that decide the output and differ from their defaults.
pub fn record(options: &Options) -> RecordedOptions {
    let given = options.given().filter(|(info, _)| info.changes_output);
    given.map(|(info, texts)| (info.name().replace('_', "-"), texts)).collect()
}

/// Puts recorded options in a canonical form, in which two sets are equal if they ask for the same
/// parts.
pub fn meaning(recorded: &RecordedOptions, command: Command) -> RecordedOptions {
    let mut options = Options { command, ..Options::default() };
    // Entries that parse as fields of `Options` move there. The rest, such as the format, stay in
    // `all` and are compared as they were recorded.
    let mut all = recorded.clone();
    all.retain(|name, texts| texts.iter().any(|text| options.set(name, text).is_err()));
    let format = all.get("format").map(|format| format.concat()).unwrap_or_default();
    drop_what_has_no_effect(&mut options, &format);
    normalise(&mut options);
    all.extend(record(&options));
    for (name, texts) in &mut all {
        if name == "games-per-file" {
            texts.iter_mut().for_each(|text| *text = text.trim_start_matches(['+', '0']).into());
        }
        if !IN_ORDER.contains(&name.as_str()) {
            texts.sort();
            texts.dedup();
        }
    }
    all
}

/// Resets the options that make no difference to the output, and spells out the default columns.
/// `format` is the extension of the parts.
fn drop_what_has_no_effect(options: &mut Options, format: &str) {
    let is_parquet = format == "parquet";
    options.min_plies.take_if(|plies| *plies == 0);
    options.keep.take_if(|count| *count == 1);
    options.multipv.take_if(|count| *count == 1);
    options.sample.take_if(|probability| *probability == 1.0);
    if !options.draws() {
        options.seed = 0;
    }
    if is_parquet || format.starts_with("jsonl") {
        options.no_header = false;
        options.verbatim = false;
    }
    options.decimal_point &= !is_parquet;

    let first_ply = u32::from(!options.start);
    let plies = options.plies.take().map(|plies| first_ply.max(*plies.start())..=*plies.end());
    options.plies = plies.filter(|plies| *plies != (first_ply..=u32::MAX));

    if options.columns.is_empty() {
        let defaults = Per::of(options.command).map(|per| per.default_columns(options));
        options.columns.extend(defaults);
    }
    let is_in_files = |name: &&str| !(*name == "split" && options.split.is_some() && is_parquet);
    options.columns =
        vec![items(&options.columns).filter(is_in_files).collect::<Vec<_>>().join(",")];
}

/// Splits lists of columns into their names. A list with an expression stays whole, since spaces
/// may matter in it.
fn items(lists: &[String]) -> impl Iterator<Item = &str> {
    let most_items = |list: &str| if list.contains('=') { 1 } else { usize::MAX };
    lists.iter().flat_map(move |list| list.splitn(most_items(list), ',')).map(str::trim)
}

/// Gives one spelling to values that mean the same.
fn normalise(options: &mut Options) {
    options.player.iter_mut().for_each(|name| *name = name.trim().to_lowercase());
    options.unique_by = items(&options.unique_by).map(str::to_owned).collect();
    if options.variant.contains(&Variant::All) {
        options.variant = vec![Variant::All];
    }
    options.tag.iter_mut().for_each(TagFilter::normalise);
    options.since.iter_mut().for_each(|since| since.last = since.first);
    options.until.iter_mut().for_each(|until| until.first = until.last);
    if let Ok(Some(encoding)) = options.text_encoding() {
        options.encoding = Some(encoding.name().into());
    }
    if let Some(program) = options.engine.take() {
        options.engine = Some(engine::locate(&program).unwrap_or(program));
        options.nodes = options.node_limit();
    }
    // If an engine option is set twice, the last value counts.
    let by_name: BTreeMap<_, _> =
        options.engine_option.drain(..).map(|(name, value)| (name.to_lowercase(), value)).collect();
    options.engine_option.extend(by_name);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn meaning_of(flags: &str) -> RecordedOptions {
        let mut recorded = RecordedOptions::new();
        for (name, text) in flags.split_whitespace().filter_map(|flag| flag.split_once('=')) {
            recorded.entry(name.into()).or_default().push(text.into());
        }
        meaning(&recorded, Command::Plies)
    }

    #[test]
    fn what_earlier_releases_recorded_as_typed_is_compared_by_its_meaning() {
        for (one, other, is_same) in [
            ("games-per-file=020 chunk-bytes=9", "games-per-file=20", true),
            ("engine=./gone", "engine=./gone nodes=100000", true),
            (
                "engine=e engine-option=Hash=1 engine-option=hash=2",
                "engine=e engine-option=HASH=2",
                true,
            ),
            (
                "format=parquet verbatim=true split=a=1 columns=fen,split",
                "format=parquet split=a=1.0 columns=fen",
                true,
            ),
            ("games-per-file=20", "games-per-file=2", false),
            ("engine=e depth=5", "engine=e depth=5 nodes=100000", false),
            ("format=csv.gz verbatim=true", "format=csv.gz", false),
            ("tag=A=1", "tag=A!=1", false),
            (
                "unique-by=san,ply strip=nags,comments",
                "unique-by=ply unique-by=san strip=comments,nags",
                true,
            ),
            ("where=ply>1", "where=ply>2", false),
            ("from-a-later-release=1", "", false),
        ] {
            assert_eq!(meaning_of(one) == meaning_of(other), is_same, "{one}");
        }
    }
}
